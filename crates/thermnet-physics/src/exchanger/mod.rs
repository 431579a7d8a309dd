//! Heat exchangers by effectiveness and number of transfer units.
//!
//! `ntu` is UA over the lesser capacity rate, and `ratio` the lesser rate over the greater. Every
//! form holds at a ratio of 0 (a phase change) and of 1, where the usual ones are 0/0.

#[cfg(test)]
mod tests;

use crate::math::{greater, lesser, magnitude};
use crate::{DualNum, Real, real};

/// Past this many transfer units on the greater rate, crossflow's series gives way to its asymptote.
const LONGEST_SERIES: f64 = 2000.0;

/// How two streams pass each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrangement {
    /// In opposite directions.
    Counterflow,
    /// In the same direction.
    Parallel,
    /// At right angles. A mixed stream has one temperature across its width.
    Crossflow {
        /// Whether the first and the second stream are mixed.
        mixed: [bool; 2],
    },
    /// Shells in series, each with an even number of tube passes.
    ShellAndTube {
        /// How many.
        shells: f64,
    },
    /// The same, with both streams passing the shells in the same order.
    CocurrentShells {
        /// How many.
        shells: f64,
    },
}

/// Where an exchanger works.
#[derive(Clone, Copy, Debug)]
pub struct Rating {
    /// The lesser capacity rate, W/K.
    pub min_rate: Real,
    /// The lesser capacity rate over the greater.
    pub ratio: Real,
    /// UA over the lesser capacity rate.
    pub ntu: Real,
    /// The duty over the most that any exchanger could pass.
    pub effectiveness: Real,
}

impl Arrangement {
    /// With one of the streams flowing the other way.
    pub fn reversed(self) -> Self {
        match self {
            Self::Counterflow => Self::Parallel,
            Self::Parallel => Self::Counterflow,
            Self::Crossflow { .. } => self,
            Self::ShellAndTube { shells } => Self::CocurrentShells { shells },
            Self::CocurrentShells { shells } => Self::ShellAndTube { shells },
        }
    }

    /// The rating for two capacity rates above zero. `None` is a side at constant temperature.
    pub fn rate(self, ua: Real, rates: [Option<Real>; 2]) -> Option<Rating> {
        let (min_rate, ratio, is_first_less) = match rates {
            [Some(first), Some(second)] => {
                let is_first_less = first.re <= second.re;
                let [less, more] = if is_first_less {
                    [first, second]
                } else {
                    [second, first]
                };
                (less, less / more, is_first_less)
            }
            [first, second] => (first.or(second)?, real(0.0), first.is_some()),
        };
        let ntu = ua / min_rate;
        let effectiveness = match self {
            Self::Counterflow => counterflow(ntu, ratio),
            Self::Parallel => ntu * mean_decay(ntu * (ratio + 1.0)),
            Self::ShellAndTube { shells } => shell_and_tube(ntu, ratio, shells),
            Self::CocurrentShells { shells } => {
                // Each shell leaves this share of the difference between the streams.
                let left = -shell_and_tube(ntu / shells, ratio, 1.0) * (ratio + 1.0) + 1.0;
                let all = (0..shells as u32).fold(real(1.0), |all, _| all * left);
                (-all + 1.0) / (ratio + 1.0)
            }
            Self::Crossflow {
                mixed: [first, second],
            } => crossflow(
                ntu,
                ratio,
                if is_first_less {
                    [first, second]
                } else {
                    [second, first]
                },
            ),
        };
        Some(Rating {
            min_rate,
            ratio,
            ntu,
            effectiveness,
        })
    }
}

/// (1 − e⁻ˣ)/x, the mean of an exponential decay over x of its lengths.
pub fn mean_decay(x: Real) -> Real {
    if x.re.abs() < 1e-4 {
        return ((x / -24.0 + 1.0 / 6.0) * x - 0.5) * x + 1.0;
    }
    -(-x).exp_m1() / x
}

/// The share of the duty that is passed within a `share` of UA from one end, if the difference
/// between the streams falls by e^(−`decay`) from that end to the other.
pub fn duty_share(decay: Real, share: f64) -> Real {
    // Counted from the end with the greater difference, so that nothing overflows.
    let size = magnitude(decay);
    let from_wide_end = |share: f64| mean_decay(size * share) / mean_decay(size) * share;
    if decay.re >= 0.0 {
        from_wide_end(share)
    } else {
        -from_wide_end(1.0 - share) + 1.0
    }
}

/// The transfer units that counterflow needs for this effectiveness.
pub fn counterflow_ntu(effectiveness: Real, ratio: Real) -> Real {
    let balanced = effectiveness / (-effectiveness + 1.0);
    let x = balanced * (-ratio + 1.0);
    if x.re < 1e-4 {
        return balanced * (((x / -4.0 + 1.0 / 3.0) * x - 0.5) * x + 1.0);
    }
    balanced * x.ln_1p() / x
}

fn counterflow(ntu: Real, ratio: Real) -> Real {
    let passed = ntu * mean_decay(ntu * (-ratio + 1.0));
    passed / (passed * ratio + 1.0)
}

/// Units in counterflow with one another add their equivalent counterflow NTU.
fn shell_and_tube(ntu: Real, ratio: Real, shells: f64) -> Real {
    let root = (ratio * ratio + 1.0).sqrt();
    let tanh = lesser(ntu * root / (2.0 * shells), real(20.0)).tanh();
    let one = tanh * 2.0 / (tanh * (ratio + 1.0) + root);
    if shells == 1.0 || one.re >= 1.0 - 1e-15 {
        return one;
    }
    counterflow(counterflow_ntu(one, ratio) * shells, ratio)
}

/// `mixed` is said of the lesser stream, then of the greater.
fn crossflow(ntu: Real, ratio: Real, mixed: [bool; 2]) -> Real {
    let [less, more] = [mean_decay(ntu), mean_decay(ntu * ratio)];
    match mixed {
        [true, true] => ntu / (less.recip() + more.recip() - 1.0),
        [true, false] => -(-ntu * more).exp_m1(),
        [false, true] => ntu * less * mean_decay(ntu * less * ratio),
        [false, false] if (ntu * ratio).re < 1e-17 => ntu * less,
        [false, false] => {
            // What is left falls as 1/√NTU at equal rates, and is long gone at unequal ones.
            let shortening = lesser(
                greater(ntu * ratio, real(1.0)).recip() * LONGEST_SERIES,
                real(1.0),
            );
            let found = unmixed(ntu * shortening, ntu * ratio * shortening);
            found + (-found + 1.0) * (-shortening.sqrt() + 1.0)
        }
    }
}

/// The exact solution, Σ P(n + 1, a)·P(n + 1, b)/b, where P is the regularised gamma function.
fn unmixed(a: Real, b: Real) -> Real {
    let (log_a, log_b) = (a.ln(), b.ln());
    // Poisson terms by their logarithms, since e⁻ᵃ may underflow. Those of b are divided by b.
    let (mut term_a, mut term_b) = (-a, -b - log_b);
    let (mut tail_a, mut tail_b) = (a * mean_decay(a), mean_decay(b));
    let mut sum = tail_a * tail_b;
    for n in 1..=(b.re + 9.0 * b.re.sqrt() + 12.0) as u32 {
        let log_n = f64::from(n).ln();
        term_a += log_a - log_n;
        term_b += log_b - log_n;
        tail_a -= term_a.exp();
        tail_b -= term_b.exp();
        sum += tail_a * tail_b;
    }
    lesser(sum, real(1.0))
}
