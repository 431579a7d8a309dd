//! Bodies in a stream.

use super::Number::{Peclet, Prandtl, Reynolds, Richardson};
use super::natural::LEAST_NUMBER;
use super::{Correlation, Film, ValidRange};
use crate::fluids::Properties;
use crate::math::{greater, lesser, power};
use crate::{DualNum, Real, real};

const FORCED: ValidRange = Richardson.below(1.0);
const TURBULENT_RANGES: &[ValidRange] = &[
    Reynolds.within(100.0, 1e8),
    Prandtl.within(0.6, 60.0),
    FORCED,
];

static LAMINAR_PLATE: Correlation = Correlation {
    name: "Pohlhausen, laminar flat plate",
    ranges: &[Reynolds.above(100.0), Prandtl.above(0.6), FORCED],
};
static MIXED_PLATE: Correlation = Correlation {
    name: "flat plate, laminar then turbulent",
    ranges: TURBULENT_RANGES,
};
static TURBULENT_PLATE: Correlation = Correlation {
    name: "flat plate, turbulent from its edge",
    ranges: TURBULENT_RANGES,
};
static CYLINDER: Correlation = Correlation {
    name: "Churchill-Bernstein, cylinder in crossflow",
    ranges: &[Peclet.above(0.2), Reynolds.below(1e7), FORCED],
};
static POWER_LAW: Correlation = Correlation {
    name: "C·Re^a·Pr^b",
    ranges: &[],
};

/// Where a plate's boundary layer turns turbulent.
const TRANSITION: f64 = 5e5;

/// A stream past a body.
#[derive(Clone, Copy, Debug)]
pub struct Stream<'a> {
    /// At the film temperature.
    pub fluid: &'a Properties,
    /// Far from the body, m/s.
    pub velocity: Real,
    /// The surface's temperature less the fluid's; it only tells whether buoyancy matters.
    pub difference: Real,
}

/// How a flat plate's film is taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plate {
    /// At the distance given from the leading edge, not the mean up to there.
    pub local: bool,
    /// The boundary layer is turbulent from the leading edge.
    pub tripped: bool,
}

impl Stream<'_> {
    /// A plate along the stream: Nu/Pr^⅓ is 0.664·Re^½, then 0.037·Re^0.8 − 871 past Re = 5e5.
    ///
    /// The local values are 0.332·Re^½ and 0.0296·Re^0.8, joined between 5e5 and 6e5.
    /// Nu is never below 1, so that the plate still conducts to a fluid at rest.
    pub fn flat_plate(&self, length: Real, plate: Plate) -> Film {
        let reynolds = self.fluid.reynolds(self.velocity, length);
        let (laminar, turbulent) = if plate.local {
            (0.332, 0.0296)
        } else {
            (0.664, 0.037)
        };
        let laminar = power(reynolds, 0.5) * laminar;
        let turbulent = || power(reynolds, 0.8) * turbulent;
        let (correlation, group) = if plate.tripped {
            (&TURBULENT_PLATE, greater(turbulent(), laminar))
        } else if reynolds.re <= TRANSITION {
            (&LAMINAR_PLATE, laminar)
        } else if plate.local {
            let share = lesser((reynolds - TRANSITION) / 1e5, real(1.0));
            (&MIXED_PLATE, laminar + (turbulent() - laminar) * share)
        } else {
            // 871, to the digits at which the two laws meet.
            let laminar_part = 0.037 * TRANSITION.powf(0.8) - 0.664 * TRANSITION.sqrt();
            (&MIXED_PLATE, turbulent() - laminar_part)
        };
        self.film(
            correlation,
            greater(group * self.fluid.prandtl().cbrt(), real(1.0)),
            length,
        )
    }

    /// A long cylinder across the stream:
    /// Nu = 0.3 + 0.62·Re^½·Pr^⅓·[1 + (Re/282000)^⅝]^⅘/[1 + (0.4/Pr)^⅔]^¼.
    pub fn cylinder(&self, diameter: Real) -> Film {
        let (reynolds, prandtl) = (
            self.fluid.reynolds(self.velocity, diameter),
            self.fluid.prandtl(),
        );
        let wake = power(power(reynolds / 282_000.0, 0.625) + 1.0, 0.8);
        let fluid = prandtl.cbrt() / power(power(prandtl.recip() * 0.4, 2.0 / 3.0) + 1.0, 0.25);
        self.film(
            &CYLINDER,
            power(reynolds, 0.5) * fluid * wake * 0.62 + 0.3,
            diameter,
        )
    }

    /// The user's own Nu = C·Reᵃ·Prᵇ, from `[C, a, b]`.
    pub fn power_law(&self, length: Real, [coefficient, a, b]: [Real; 3]) -> Film {
        let reynolds = greater(self.fluid.reynolds(self.velocity, length), LEAST_NUMBER);
        self.film(
            &POWER_LAW,
            coefficient * reynolds.powd(a) * self.fluid.prandtl().powd(b),
            length,
        )
    }

    fn film(&self, correlation: &'static Correlation, nusselt: Real, length: Real) -> Film {
        let film = Film::new(correlation, nusselt, self.fluid, length);
        let reynolds = self.fluid.reynolds(self.velocity, length).re;
        let grashof = self.fluid.signed_rayleigh(self.difference, length).re.abs() / film.prandtl;
        Film {
            reynolds: Some(reynolds),
            richardson: (reynolds > 0.0).then(|| grashof / (reynolds * reynolds)),
            ..film
        }
    }
}
