//! A layer of fluid shut between two parallel walls. The h spans from wall to wall.

use super::Number::{LengthRatio, Prandtl, Rayleigh};
use super::natural::buoyant;
use super::{Correlation, Film};
use crate::fluids::Properties;
use crate::math::{greater, power};
use crate::{DualNum, Real, real};

static HEATED_BELOW: Correlation = Correlation {
    name: "Hollands, layer heated from below",
    ranges: &[Rayleigh.below(1e11)],
};
static HEATED_ABOVE: Correlation = Correlation {
    name: "conduction, layer heated from above",
    ranges: &[],
};
static VERTICAL: Correlation = Correlation {
    name: "ElSherbiny-Raithby-Hollands, vertical layer",
    ranges: &[
        Rayleigh.below(2e7),
        LengthRatio.within(5.0, 110.0),
        Prandtl.within(0.6, 0.8),
    ],
};
static THIN_AIR: Correlation = Correlation {
    name: "0.059·Ra^0.4, thin air layer",
    ranges: &[Rayleigh.below(1e5), Prandtl.within(0.6, 0.8)],
};

/// Below this Ra a layer heated from below does not stir.
const ONSET: f64 = 1708.0;

/// A wide horizontal layer; `difference` is the lower wall's temperature less the upper's.
pub fn horizontal(fluid: &Properties, difference: Real, gap: Real) -> Film {
    if fluid.expansion.re * difference.re < 0.0 {
        return buoyant(&HEATED_ABOVE, fluid, difference, gap, |_| real(1.0));
    }
    buoyant(&HEATED_BELOW, fluid, difference, gap, |rayleigh| {
        if rayleigh.re <= ONSET {
            return real(1.0);
        }
        let inverse = fluid.prandtl().recip();
        let first = (inverse * (inverse * 0.00136 + 0.018) + 1.0).recip() * 1.44;
        let logarithm = rayleigh.ln() / 3.0 - inverse.sqrt() * 1.5 - 75f64.ln();
        let cells = first + (logarithm - logarithm * logarithm).exp() * 2.0;
        let turbulence = greater((rayleigh / 5803.0).cbrt() - 1.0, real(0.0));
        (rayleigh - ONSET) / rayleigh * cells + turbulence + 1.0
    })
}

/// A vertical layer of gas: the greatest of 0.0605·Ra^⅓, 0.242·(Ra·gap/height)^0.272 and
/// [1 + (0.104·Ra^0.293/(1 + (6310/Ra)^1.36))³]^⅓.
pub fn vertical(fluid: &Properties, difference: Real, gap: Real, height: Real) -> Film {
    let film = buoyant(&VERTICAL, fluid, difference, gap, |rayleigh| {
        let onset = power(rayleigh / 6310.0, 1.36);
        let cells = power(rayleigh, 0.293) * onset / (onset + 1.0) * 0.104;
        let laminar = power(rayleigh * gap / height, 0.272) * 0.242;
        let turbulent = power(rayleigh, 1.0 / 3.0) * 0.0605;
        greater(
            (cells * cells * cells + 1.0).cbrt(),
            greater(laminar, turbulent),
        )
    });
    Film {
        length_ratio: Some(height.re / gap.re),
        ..film
    }
}

/// A thin layer of air: Nu = max(1, 0.059·Ra^0.4).
pub fn thin_air(fluid: &Properties, difference: Real, gap: Real) -> Film {
    buoyant(&THIN_AIR, fluid, difference, gap, |rayleigh| {
        greater(power(rayleigh, 0.4) * 0.059, real(1.0))
    })
}
