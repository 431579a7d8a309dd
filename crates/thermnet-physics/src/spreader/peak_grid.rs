//! The peaks of a plate from a fixed grid on each footprint, for a run in time that needs them at every step.

use super::{Layout, Slab, Span, lateral_kernel};
use crate::math::{greater, lesser};
use crate::{Real, real};

/// Intervals along each side of a footprint. The peak is missed by under 2 % of its excess over the mean.
const INTERVALS: u32 = 16;

/// How far the points of each footprint lie above its mean, in the steady field of one [`Slab`].
#[derive(Clone, Debug)]
pub struct PeakGrid {
    /// By footprint, source and point, per watt. The first point is the footprint's own peak.
    excesses: Vec<Vec<Vec<f64>>>,
    /// By footprint: the lateral kernel of its own peak less that of its mean, and that excess per watt.
    own: Vec<(Vec<f64>, f64)>,
}

impl Layout {
    /// Where each of the first `count` footprints is hottest when it alone is heated.
    pub fn own_peaks(&self, slab: &Slab, count: usize) -> Vec<[f64; 2]> {
        let peak = |source| {
            let powers = self.one_watt(source);
            self.field(slab, &powers).peak(&self.footprints[source]).1
        };
        (0..count).map(peak).collect()
    }

    /// On the footprints that have these [`own_peaks`](Self::own_peaks).
    pub fn peak_grid(&self, slab: &Slab, peaks: &[[f64; 2]]) -> PeakGrid {
        let points = |span: Span| -> Vec<f64> {
            (0..=INTERVALS)
                .map(|step| span.start() + span.size * f64::from(step) / f64::from(INTERVALS))
                .collect()
        };
        let units: Vec<_> = (0..self.footprints.len())
            .map(|source| self.one_watt(source))
            .collect();
        let fields: Vec<_> = (units.iter())
            .map(|powers| self.field(slab, powers))
            .collect();
        let footprints = &self.footprints[..peaks.len()];
        let each_footprint = footprints.iter().zip(peaks).zip(self.resistances(slab));
        let excesses = each_footprint.map(|((footprint, &[x, y]), means)| {
            let (xs, ys) = (points(footprint.x), points(footprint.y));
            let each = fields.iter().zip(means).map(|(field, mean)| {
                let rises = [field.rises(&[x], &[y]), field.rises(&xs, &ys)].concat();
                rises.into_iter().map(|rise| rise - mean.re).collect()
            });
            each.collect()
        });
        let weights = self.weights(slab);
        let own = footprints.iter().zip(peaks).map(|(footprint, &peak)| {
            let [peak, mean] = [&peak.into(), footprint]
                .map(|probe| lateral_kernel(self.axes, probe, footprint, &self.times));
            let kernel: Vec<f64> = peak.iter().zip(mean).map(|(a, b)| a - b).collect();
            let excess = weighted(&weights, &kernel).re;
            (kernel, excess)
        });
        PeakGrid {
            excesses: excesses.collect(),
            own: own.collect(),
        }
    }

    fn one_watt(&self, source: usize) -> Vec<f64> {
        (0..self.footprints.len())
            .map(|other| f64::from(other == source))
            .collect()
    }
}

fn weighted(weights: &[Real], kernel: &[f64]) -> Real {
    let terms = weights.iter().zip(kernel);
    terms.map(|(&weight, &part)| weight * part).sum()
}

impl PeakGrid {
    /// How much further each footprint's peak lies above its mean in another `slab`, per watt of its own.
    pub fn corrections(&self, layout: &Layout, slab: &Slab) -> Vec<Real> {
        let weights = layout.weights(slab);
        (self.own.iter())
            .map(|(kernel, excess)| weighted(&weights, kernel) - *excess)
            .collect()
    }

    /// The hottest point, from each footprint's mean temperature, the steady `powers` that would give
    /// those means, and the heat that really `flows` into each.
    ///
    /// Away from a footprint's own peak, a source counts for no more than really flows: a steady
    /// field would draw heat out of a neighbour that is merely still cold.
    pub fn hottest(&self, means: &[Real], powers: &[Real], flows: &[Real]) -> Real {
        let zero = real(0.0);
        let bounded: Vec<Real> = (powers.iter().zip(flows))
            .map(|(&power, &flow)| lesser(greater(power, lesser(flow, zero)), greater(flow, zero)))
            .collect();
        let peak = |(by_source, &mean): (&Vec<Vec<f64>>, &Real)| {
            let excess = |point: usize, powers: &[Real]| {
                let terms = by_source.iter().zip(powers);
                terms
                    .map(|(excess, &power)| power * excess[point])
                    .sum::<Real>()
            };
            let points = (0..by_source[0].len()).map(|point| excess(point, &bounded));
            mean + excess(0, powers) - excess(0, &bounded) + points.fold(zero, greater)
        };
        (self.excesses.iter().zip(means))
            .map(peak)
            .fold(real(f64::MIN), greater)
    }
}
