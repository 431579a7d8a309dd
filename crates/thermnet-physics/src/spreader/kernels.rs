//! One-dimensional responses to an impulse of heat: by images early on, by modes later.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::{DualNum, Real, real};

/// A term is dropped once its exponent is below minus this.
const NEGLIGIBLE: f64 = 23.0;
/// Until this time over an axis's size squared, one reflection in each edge is enough.
const IMAGES_UNTIL: f64 = 0.25 / NEGLIGIBLE;
/// Enough modes from that time on, along an axis and through the thickness.
const AXIS_MODES: usize = 15;
const DEPTH_MODES: usize = 8;

/// A stretch of one axis, in metres from the plate's corner; a point if its size is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// Its middle.
    pub centre: f64,
    /// From end to end.
    pub size: f64,
}

impl Span {
    /// The end nearer the corner.
    pub fn start(self) -> f64 {
        self.centre - 0.5 * self.size
    }

    /// The other end.
    pub fn end(self) -> f64 {
        self.centre + 0.5 * self.size
    }
}

/// One direction along the plate, between insulated edges.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub size: f64,
}

impl Axis {
    /// The mean over `probe`, at each of the rising times, of a unit of heat released on `source`.
    pub fn kernel(self, probe: Span, source: Span, times: &[f64]) -> Vec<f64> {
        let weights: [f64; AXIS_MODES] = std::array::from_fn(|index| {
            2.0 * self.mode(index + 1, probe) * self.mode(index + 1, source)
        });
        let images = [
            source.centre,
            -source.centre,
            2.0 * self.size - source.centre,
        ];
        let at = |&time: &f64| {
            let scaled = time / (self.size * self.size);
            if scaled < IMAGES_UNTIL {
                let diffusion_length = 2.0 * time.sqrt();
                return images
                    .iter()
                    .map(|centre| {
                        unbounded(
                            (probe.centre - centre).abs(),
                            probe.size,
                            source.size,
                            diffusion_length,
                        )
                    })
                    .sum();
            }
            // Mode m decays as first^(m²), and squares are sums of odd numbers.
            let first = (-PI * PI * scaled).exp();
            let (mut sum, mut decay, mut odd) = (1.0, first, first);
            for weight in weights {
                if decay < 1e-16 {
                    break;
                }
                sum += weight * decay;
                odd *= first * first;
                decay *= odd;
            }
            sum / self.size
        };
        times.iter().map(at).collect()
    }

    /// The mean of a cosine mode over a span.
    fn mode(self, order: usize, span: Span) -> f64 {
        let wavenumber = order as f64 * PI / self.size;
        let half = 0.5 * wavenumber * span.size;
        (wavenumber * span.centre).cos() * if half > 0.0 { half.sin() / half } else { 1.0 }
    }
}

/// The kernel on an endless axis between spans whose centres are `distance` apart, once heat has
/// diffused as far as `diffusion_length` = 2√time.
fn unbounded(distance: f64, probe: f64, source: f64, diffusion_length: f64) -> f64 {
    let tail = |offset: f64| offset * offset < NEGLIGIBLE * diffusion_length * diffusion_length;
    if probe == 0.0 {
        let beyond = |offset: f64| {
            if tail(offset) {
                0.5 * pxfm::f_erfc(offset / diffusion_length)
            } else {
                f64::from(offset < 0.0)
            }
        };
        return (beyond(distance - 0.5 * source) - beyond(distance + 0.5 * source)) / source;
    }
    let edge_term = |offset: f64| {
        let z = offset.abs() / diffusion_length;
        if tail(offset) {
            0.5 * diffusion_length * ((-z * z).exp() / PI.sqrt() - z * pxfm::f_erfc(z))
        } else {
            0.0
        }
    };
    let (outer, inner) = (0.5 * (probe + source), 0.5 * (probe - source));
    let shared = (outer - distance).min(probe).min(source).max(0.0);
    (shared + edge_term(distance + outer) + edge_term(distance - outer)
        - edge_term(distance + inner)
        - edge_term(distance - inner))
        / (probe * source)
}

/// The heated face's response at each time, through a plate whose far face has this Biot number.
pub fn through(thickness: Real, biot: Real, times: &[f64]) -> impl Iterator<Item = Real> {
    let inverse = thickness.recip();
    let modes: [(Real, Real); DEPTH_MODES] = std::array::from_fn(|order| {
        let (square, weight) = depth_mode(order, biot);
        (square * inverse * inverse, weight * inverse)
    });
    times.iter().map(move |&time| {
        if time * NEGLIGIBLE < thickness.re * thickness.re {
            return real((PI * time).sqrt().recip());
        }
        let significant = modes
            .iter()
            .take_while(|(rate, _)| rate.re * time < NEGLIGIBLE);
        significant
            .map(|&(rate, weight)| weight * (rate * -time).exp())
            .sum()
    })
}

/// The square of the root of z·tan z = Bi that follows `order`·π, and its mode's weight.
fn depth_mode(order: usize, biot: Real) -> (Real, Real) {
    if order == 0 && biot.re < 1e-8 {
        return (biot, biot / 3.0 + 1.0);
    }
    // z − order·π − atan(Bi/z) rises and is concave, so Newton's method cannot stray.
    let base = order as f64 * PI;
    let number = biot.re;
    // Both starts are right to second order in Bi, so one step is usually enough.
    let past_base = match order {
        0 => (number / (1.0 + number / 3.0)).sqrt(),
        _ => number / (base + number / base),
    };
    let mut root = base + past_base.min(FRAC_PI_2);
    for _ in 0..8 {
        let step = (root - base - (number / root).atan())
            / (number / (root * root + number * number) + 1.0);
        root -= step;
        if step.abs() <= 1e-8 * root {
            break;
        }
    }
    let root = Real::new(
        root,
        biot.eps * root / (root * root + number * (number + 1.0)),
    );
    let square = root * root;
    (square, (biot / (square + biot * biot) + 1.0).recip() * 2.0)
}
