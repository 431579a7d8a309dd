//! Bodies in a still fluid.

use std::f64::consts::FRAC_2_PI;

use super::Number::{Prandtl, Rayleigh};
use super::{Correlation, Film};
use crate::fluids::Properties;
use crate::math::{greater, magnitude, power};
use crate::{DualNum, Real, real};

static VERTICAL_PLATE: Correlation = Correlation {
    name: "Churchill-Chu, vertical plate",
    ranges: &[Rayleigh.within(0.1, 1e12)],
};
static HORIZONTAL_CYLINDER: Correlation = Correlation {
    name: "Churchill-Chu, horizontal cylinder",
    ranges: &[Rayleigh.within(1e-5, 1e12)],
};
static SPHERE: Correlation = Correlation {
    name: "Churchill, sphere",
    ranges: &[Rayleigh.below(1e13), Prandtl.above(0.6)],
};
static UNSTABLE_FACE: Correlation = Correlation {
    name: "McAdams, hot face up or cold face down",
    ranges: &[Rayleigh.within(1e4, 1e11), Prandtl.above(0.6)],
};
static STABLE_FACE: Correlation = Correlation {
    name: "McAdams, hot face down or cold face up",
    ranges: &[Rayleigh.within(1e5, 1e10), Prandtl.above(0.6)],
};
static POWER_LAW: Correlation = Correlation {
    name: "C·Ra^n",
    ranges: &[],
};

/// The least Ra or Re that a user's power law is given, since it has no h at zero.
pub(super) const LEAST_NUMBER: Real = real(1e-6);

/// Which way a horizontal surface looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facing {
    /// The fluid is above it.
    Up,
    /// The fluid is below it.
    Down,
}

/// The film whose Nusselt number is a function of Ra on `length`.
pub(crate) fn buoyant(
    correlation: &'static Correlation,
    fluid: &Properties,
    difference: Real,
    length: Real,
    nusselt: impl FnOnce(Real) -> Real,
) -> Film {
    let rayleigh = magnitude(fluid.signed_rayleigh(difference, length));
    Film {
        rayleigh: Some(rayleigh.re),
        ..Film::new(correlation, nusselt(rayleigh), fluid, length)
    }
}

/// Ra/[1 + (c/Pr)^(9/16)]^(16/9), on which Churchill's laws hold for any fluid.
fn modified_rayleigh(rayleigh: Real, fluid: &Properties, constant: f64) -> Real {
    rayleigh
        / power(
            power(fluid.prandtl().recip() * constant, 9.0 / 16.0) + 1.0,
            16.0 / 9.0,
        )
}

/// A vertical plate: Nu = (0.825 + 0.387·Ra^⅙/[1 + (0.492/Pr)^(9/16)]^(8/27))².
pub fn vertical_plate(fluid: &Properties, difference: Real, height: Real) -> Film {
    buoyant(&VERTICAL_PLATE, fluid, difference, height, |rayleigh| {
        (power(modified_rayleigh(rayleigh, fluid, 0.492), 1.0 / 6.0) * 0.387 + 0.825).powi(2)
    })
}

/// A long horizontal cylinder: the same form, with 0.6 and 0.559.
pub fn horizontal_cylinder(fluid: &Properties, difference: Real, diameter: Real) -> Film {
    buoyant(
        &HORIZONTAL_CYLINDER,
        fluid,
        difference,
        diameter,
        |rayleigh| {
            (power(modified_rayleigh(rayleigh, fluid, 0.559), 1.0 / 6.0) * 0.387 + 0.6).powi(2)
        },
    )
}

/// A sphere: Nu = 2 + 0.589·R^¼·(1 + 7.44e-8·R)^(1/12), R = Ra/[1 + (0.469/Pr)^(9/16)]^(16/9).
pub fn sphere(fluid: &Properties, difference: Real, diameter: Real) -> Film {
    buoyant(&SPHERE, fluid, difference, diameter, |rayleigh| {
        let scaled = modified_rayleigh(rayleigh, fluid, 0.469);
        power(scaled, 0.25) * power(scaled * 7.44e-8 + 1.0, 1.0 / 12.0) * 0.589 + 2.0
    })
}

/// One face of a horizontal plate, whose `length` is its area over its perimeter.
///
/// Where the fluid can rise or fall away, Nu is the greater of 0.54·Ra^¼ and 0.15·Ra^⅓; where the
/// plate traps it, 0.27·Ra^¼. It is never below 2/π, which is conduction from a disc.
pub fn horizontal_plate(
    fluid: &Properties,
    difference: Real,
    length: Real,
    facing: Facing,
) -> Film {
    let escapes = (fluid.expansion.re * difference.re >= 0.0) == (facing == Facing::Up);
    let correlation = if escapes {
        &UNSTABLE_FACE
    } else {
        &STABLE_FACE
    };
    buoyant(correlation, fluid, difference, length, |rayleigh| {
        let nusselt = if escapes {
            greater(
                power(rayleigh, 0.25) * 0.54,
                power(rayleigh, 1.0 / 3.0) * 0.15,
            )
        } else {
            power(rayleigh, 0.25) * 0.27
        };
        greater(nusselt, real(FRAC_2_PI))
    })
}

/// The user's own Nu = C·Raⁿ.
pub fn power_law(
    fluid: &Properties,
    difference: Real,
    length: Real,
    coefficient: Real,
    exponent: Real,
) -> Film {
    buoyant(&POWER_LAW, fluid, difference, length, |rayleigh| {
        coefficient * greater(rayleigh, LEAST_NUMBER).powd(exponent)
    })
}
