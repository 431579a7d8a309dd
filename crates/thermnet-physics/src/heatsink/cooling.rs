//! The films on a plate-fin heatsink, and its pressure drop.
//!
//! Each channel's h refers to the fluid as it enters, so its warming is already counted.

use super::PlateFins;
use crate::convection::Number::{ChannelReynolds, Elenbaas, Prandtl, Rayleigh, Reynolds};
use crate::convection::duct::Section;
use crate::convection::{Correlation, Film, natural};
use crate::fluids::Properties;
use crate::math::{magnitude, power};
use crate::{DualNum, Real, real};

static VERTICAL: Correlation = Correlation {
    name: "Bar-Cohen and Rohsenow, vertical channels",
    ranges: &[Elenbaas.within(0.1, 1e5), Prandtl.above(0.6)],
};
static FACING_UP: Correlation = Correlation {
    name: "Jones and Smith, fins facing up",
    ranges: &[Rayleigh.within(200.0, 6e5), Prandtl.within(0.6, 0.8)],
};
static DUCTED: Correlation = Correlation {
    name: "Teertstra, ducted channels",
    ranges: &[ChannelReynolds.within(0.1, 100.0), Reynolds.below(2300.0)],
};

/// Convection from a heatsink.
#[derive(Clone, Copy, Debug)]
pub struct Films {
    /// On the walls and floors of the channels; Nu, Ra and Re are on the gap.
    pub channel: Film,
    /// On the outer faces, tips and edges, W/(m²·K).
    pub outside: Real,
}

/// Nu = (576/El² + 2.873/√El)^−½ between vertical plates at one temperature.
pub fn elenbaas_nusselt(elenbaas: Real) -> Real {
    elenbaas / (power(elenbaas, 1.5) * 2.873 + 576.0).sqrt()
}

impl PlateFins {
    /// Still fluid, with the channels running vertically.
    pub fn vertical(&self, fluid: &Properties, difference: Real) -> Films {
        let length_ratio = self.length / self.gap();
        let channel = natural::buoyant(&VERTICAL, fluid, difference, self.gap(), |rayleigh| {
            elenbaas_nusselt(rayleigh / length_ratio)
        });
        Films {
            channel: Film {
                length_ratio: Some(length_ratio.re),
                ..channel
            },
            outside: natural::vertical_plate(fluid, difference, self.length).h,
        }
    }

    /// The gap at which thin vertical fins shed the most for their width: 2.714·L/Ra^¼.
    pub fn best_gap(&self, fluid: &Properties, difference: Real) -> Real {
        let rayleigh = magnitude(fluid.signed_rayleigh(difference, self.length));
        self.length * 2.714 / power(rayleigh, 0.25)
    }

    /// Still fluid, with the base level and the fins on top:
    /// Nu = [(Ra/1500)⁻² + (0.081·Ra^0.39)⁻²]^−½.
    pub fn facing_up(&self, fluid: &Properties, difference: Real) -> Films {
        Films {
            channel: natural::buoyant(&FACING_UP, fluid, difference, self.gap(), |rayleigh| {
                let ratio = power(rayleigh, 0.61) / (1500.0 * 0.081);
                rayleigh / 1500.0 / (ratio * ratio + 1.0).sqrt()
            }),
            outside: natural::vertical_plate(fluid, difference, self.height).h,
        }
    }

    /// A mass flow (kg/s) that a duct keeps within the channels, so that the outside gets none.
    ///
    /// Nu = [(Re*·Pr/2)⁻³ + (0.664·√Re*·Pr^⅓·√(1 + 3.65/√Re*))⁻³]^−⅓. The first term is the fluid
    /// leaving at the walls' temperature; it is spread over the floor as well as the fins, or a
    /// slow flow would leave hotter than the metal.
    pub fn ducted(&self, fluid: &Properties, mass_flow: Real) -> Films {
        let (gap, prandtl) = (self.gap(), fluid.prandtl());
        let reynolds = mass_flow * gap / (self.flow_area() * fluid.viscosity);
        let scaled = reynolds * gap / self.length;
        let developed = scaled * prandtl * self.height / (self.height * 2.0 + gap);
        let nusselt = if scaled.re > 1e-30 {
            let developing = (scaled + scaled.sqrt() * 3.65).sqrt() * prandtl.cbrt() * 0.664;
            let ratio = developed / developing;
            developed / (ratio * ratio * ratio + 1.0).cbrt()
        } else {
            developed
        };
        Films {
            channel: Film {
                reynolds: Some(reynolds.re),
                length_ratio: Some(self.length.re / gap.re),
                ..Film::new(&DUCTED, nusselt, fluid, gap)
            },
            outside: real(0.0),
        }
    }

    /// The pressure (Pa) that a volume flow loses in entry, developing laminar friction and exit.
    pub fn pressure_drop(&self, fluid: &Properties, volume_flow: Real) -> Real {
        let section = Section::Rectangular {
            width: self.gap(),
            height: self.height,
        };
        let (diameter, velocity) = (section.hydraulic_diameter(), volume_flow / self.flow_area());
        let blocked = real(1.0) - (self.open_width() / self.width).powi(2);
        let ends = (blocked * 0.42 + blocked * blocked) * fluid.density * velocity * velocity;
        // Darcy's f·Re, four times Fanning's.
        let entry =
            fluid.reynolds(velocity, diameter) * diameter / self.length * (4.0 * 3.44 * 4.0 * 3.44);
        let friction = (entry + section.laminar_friction().powi(2)).sqrt();
        (ends + friction * fluid.viscosity * velocity * self.length / (diameter * diameter)) * 0.5
    }
}
