//! Flow inside a straight duct: heat transfer and friction, from rest to fully turbulent.

use std::f64::consts::{LN_10, PI};

use super::Number::{LengthRatio, Prandtl, Reynolds};
use super::{Correlation, Film, ValidRange};
use crate::fluids::Properties;
use crate::math::{greater, lesser, magnitude, polynomial, power};
use crate::{DualNum, Real, real};

/// Flow is laminar up to this Re.
pub const LAMINAR_UNTIL: f64 = 2300.0;
/// Flow is turbulent from this Re. In between, Nu and friction are interpolated.
pub const TURBULENT_FROM: f64 = 4000.0;
/// Dittus and Boelter's two laws are joined over so many kelvin of cooling, so that h has no jump.
const COOLED_FROM: f64 = 1e-3;

const POWER_LAW_RANGES: &[ValidRange] = &[
    Reynolds.above(1e4),
    Prandtl.within(0.6, 160.0),
    LengthRatio.above(10.0),
];

static LAMINAR: Correlation = Correlation {
    name: "laminar duct, with Hausen's entry term",
    ranges: &[],
};
static TRANSITIONAL: Correlation = Correlation {
    name: "duct between laminar and turbulent flow",
    ranges: &[Reynolds.above(TURBULENT_FROM)],
};
static GNIELINSKI: Correlation = Correlation {
    name: "Gnielinski",
    ranges: &[Reynolds.below(5e6), Prandtl.within(0.5, 2000.0)],
};
static DITTUS_BOELTER: Correlation = Correlation {
    name: "Dittus-Boelter",
    ranges: POWER_LAW_RANGES,
};
static COLBURN: Correlation = Correlation {
    name: "Colburn",
    ranges: POWER_LAW_RANGES,
};

/// A duct's cross-section, in metres.
#[derive(Clone, Copy, Debug)]
pub enum Section {
    /// A tube.
    Round {
        /// The bore.
        diameter: Real,
    },
    /// A channel that exchanges heat on all four sides.
    Rectangular {
        /// One side.
        width: Real,
        /// The other.
        height: Real,
    },
    /// The space between two concentric tubes.
    Annular {
        /// Outside of the inner tube.
        inner_diameter: Real,
        /// Bore of the outer tube.
        outer_diameter: Real,
        /// Which walls exchange heat.
        heated: Heated,
    },
}

/// The walls of an annulus that exchange heat; any other is insulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heated {
    /// The inner tube.
    Inner,
    /// The outer tube.
    Outer,
    /// Both, at one temperature.
    Both,
}

/// The law for turbulent flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Turbulent {
    /// (f/8)(Re − 1000)·Pr/[1 + 12.7·√(f/8)·(Pr^⅔ − 1)], with a smooth tube's f.
    #[default]
    Gnielinski,
    /// 0.023·Re^0.8·Prⁿ, with n = 0.4 for a fluid that is heated and 0.3 for one that is cooled.
    DittusBoelter,
    /// 0.023·Re^0.8·Pr^⅓.
    Colburn,
}

impl Section {
    /// The area that the fluid flows through.
    pub fn area(&self) -> Real {
        self.hydraulic_diameter() * self.wetted_perimeter() * 0.25
    }

    /// The length of wall around the fluid.
    pub fn wetted_perimeter(&self) -> Real {
        match *self {
            Section::Round { diameter } => diameter * PI,
            Section::Rectangular { width, height } => (width + height) * 2.0,
            Section::Annular {
                inner_diameter,
                outer_diameter,
                ..
            } => (inner_diameter + outer_diameter) * PI,
        }
    }

    /// The part of the perimeter that exchanges heat.
    pub fn heated_perimeter(&self) -> Real {
        match *self {
            Section::Annular {
                inner_diameter: diameter,
                heated: Heated::Inner,
                ..
            }
            | Section::Annular {
                outer_diameter: diameter,
                heated: Heated::Outer,
                ..
            } => diameter * PI,
            _ => self.wetted_perimeter(),
        }
    }

    /// Four times the area over the wetted perimeter.
    pub fn hydraulic_diameter(&self) -> Real {
        match *self {
            Section::Round { diameter } => diameter,
            Section::Rectangular { width, height } => width * height * 2.0 / (width + height),
            Section::Annular {
                inner_diameter,
                outer_diameter,
                ..
            } => outer_diameter - inner_diameter,
        }
    }

    /// The smaller dimension over the larger.
    fn aspect(&self) -> Real {
        match *self {
            Section::Round { .. } => real(1.0),
            Section::Rectangular { width, height } => {
                lesser(width, height) / greater(width, height)
            }
            Section::Annular {
                inner_diameter,
                outer_diameter,
                ..
            } => inner_diameter / outer_diameter,
        }
    }

    /// Nu of developed laminar flow, with the wall at one temperature.
    pub fn laminar_nusselt(&self) -> Real {
        let aspect = self.aspect();
        match self {
            Section::Round { .. } => real(3.66),
            Section::Rectangular { .. } => {
                polynomial(aspect, &[1.0, -2.610, 4.970, -5.119, 2.702, -0.548]) * 7.541
            }
            Section::Annular { heated, .. } => {
                let gain = match heated {
                    Heated::Inner => power(aspect, 0.8).recip() * 1.2,
                    Heated::Outer => power(aspect, 0.5) * 1.2,
                    Heated::Both => ((aspect + 0.02).recip() * -0.102 + 4.0) * power(aspect, 0.04),
                };
                gain + 3.66
            }
        }
    }

    /// Darcy's f·Re of developed laminar flow.
    pub fn laminar_friction(&self) -> Real {
        match self {
            Section::Round { .. } => real(64.0),
            Section::Rectangular { .. } => {
                polynomial(
                    self.aspect(),
                    &[24.0, -32.527, 46.721, -40.829, 22.954, -6.089],
                ) * 4.0
            }
            Section::Annular { .. } => {
                // Thinner gaps cancel in this form, and are parallel plates to six digits.
                let ratio = lesser(self.aspect(), real(0.995));
                let square = ratio * ratio;
                (ratio - 1.0).powi(2) * 64.0 / (square + 1.0 - (square - 1.0) / ratio.ln())
            }
        }
    }
}

/// A straight duct. Mass flows are in kg/s through this one duct, in either direction.
#[derive(Clone, Copy, Debug)]
pub struct Duct {
    /// Its cross-section.
    pub section: Section,
    /// m.
    pub length: Real,
    /// The height of the wall's roughness, m. It adds friction; no gain in h is credited to it.
    pub roughness: Real,
    /// The law for turbulent flow.
    pub turbulent: Turbulent,
}

impl Duct {
    /// A smooth duct with Gnielinski's law.
    pub fn new(section: Section, length: Real) -> Duct {
        Duct {
            section,
            length,
            roughness: real(0.0),
            turbulent: Turbulent::default(),
        }
    }

    /// The area of wall that exchanges heat.
    pub fn heated_area(&self) -> Real {
        self.section.heated_perimeter() * self.length
    }

    /// The mean velocity.
    pub fn velocity(&self, fluid: &Properties, mass_flow: Real) -> Real {
        magnitude(mass_flow) / (fluid.density * self.section.area())
    }

    /// Re on the hydraulic diameter.
    pub fn reynolds(&self, fluid: &Properties, mass_flow: Real) -> Real {
        magnitude(mass_flow) * 4.0 / (fluid.viscosity * self.section.wetted_perimeter())
    }

    /// The mean film over the duct's length, between the wall and the bulk of the fluid.
    /// `difference` is the wall's temperature less the fluid's.
    pub fn film(&self, fluid: &Properties, mass_flow: Real, difference: Real) -> Film {
        let (reynolds, prandtl) = (self.reynolds(fluid, mass_flow), fluid.prandtl());
        let diameter = self.section.hydraulic_diameter();
        let graetz = lesser(reynolds, real(LAMINAR_UNTIL)) * prandtl * diameter / self.length;
        let laminar = self.section.laminar_nusselt()
            + graetz * 0.0668 / (power(graetz, 2.0 / 3.0) * 0.04 + 1.0);
        let (correlation, nusselt) = if reynolds.re <= LAMINAR_UNTIL {
            (&LAMINAR, laminar)
        } else {
            let (correlation, turbulent) = self.turbulent.nusselt(
                greater(reynolds, real(TURBULENT_FROM)),
                prandtl,
                difference,
            );
            let correlation = if reynolds.re < TURBULENT_FROM {
                &TRANSITIONAL
            } else {
                correlation
            };
            // In a very short duct the laminar entry is worth more than developed turbulence.
            (
                correlation,
                blend(reynolds, laminar, greater(turbulent, laminar)),
            )
        };
        Film {
            reynolds: Some(reynolds.re),
            length_ratio: Some(self.length.re / diameter.re),
            ..Film::new(correlation, nusselt, fluid, diameter)
        }
    }

    /// Darcy's friction factor of developed flow, for Re above zero; Colebrook's when turbulent.
    pub fn friction_factor(&self, reynolds: Real) -> Real {
        let laminar = self.section.laminar_friction() / lesser(reynolds, real(LAMINAR_UNTIL));
        if reynolds.re <= LAMINAR_UNTIL {
            return laminar;
        }
        let roughness = self.roughness / self.section.hydraulic_diameter();
        blend(
            reynolds,
            laminar,
            colebrook(greater(reynolds, real(TURBULENT_FROM)), roughness),
        )
    }

    /// The pressure lost to friction in developed flow, Pa, without entry, exit or bends.
    pub fn pressure_drop(&self, fluid: &Properties, mass_flow: Real) -> Real {
        // f·Re is constant in laminar flow, which keeps this finite at rest.
        let reynolds = greater(self.reynolds(fluid, mass_flow), real(1.0));
        let shear = self.friction_factor(reynolds)
            * reynolds
            * fluid.viscosity
            * self.velocity(fluid, mass_flow);
        shear * self.length * 0.5 / self.section.hydraulic_diameter().powi(2)
    }
}

impl Turbulent {
    fn nusselt(
        self,
        reynolds: Real,
        prandtl: Real,
        difference: Real,
    ) -> (&'static Correlation, Real) {
        let power_law = |exponent| power(reynolds, 0.8) * power(prandtl, exponent) * 0.023;
        match self {
            Turbulent::DittusBoelter => {
                let (heated, cooled) = (power_law(0.4), power_law(0.3));
                let share = lesser(greater(-difference / COOLED_FROM, real(0.0)), real(1.0));
                (&DITTUS_BOELTER, heated + (cooled - heated) * share)
            }
            Turbulent::Colburn => (&COLBURN, power_law(1.0 / 3.0)),
            Turbulent::Gnielinski => {
                let eighth = (reynolds.ln() * 0.79 - 1.64).powi(2).recip() / 8.0;
                let sublayer = eighth.sqrt() * (power(prandtl, 2.0 / 3.0) - 1.0) * 12.7 + 1.0;
                (
                    &GNIELINSKI,
                    eighth * (reynolds - 1000.0) * prandtl / sublayer,
                )
            }
        }
    }
}

fn blend(reynolds: Real, laminar: Real, turbulent: Real) -> Real {
    let share = (reynolds - LAMINAR_UNTIL) / (TURBULENT_FROM - LAMINAR_UNTIL);
    laminar + (turbulent - laminar) * lesser(share, real(1.0))
}

/// Solves 1/√f = −2·log₁₀(ε/3.7 + 2.51/(Re·√f)) by Newton's method, which four steps finish.
fn colebrook(reynolds: Real, relative_roughness: Real) -> Real {
    let rough = lesser(relative_roughness, real(0.5)) / 3.7;
    let smooth = reynolds.recip() * 2.51;
    let mut root = (rough + smooth * 7.0).ln() * (-2.0 / LN_10);
    for _ in 0..4 {
        let sum = rough + smooth * root;
        root -= (root + sum.ln() * (2.0 / LN_10)) / (smooth / sum * (2.0 / LN_10) + 1.0);
    }
    root.powi(2).recip()
}
