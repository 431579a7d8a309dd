//! The peaks of a plate from a fixed grid on each footprint, for a run in time that needs them at every step.

use super::{Layout, Slab, Span};
use crate::math::greater;
use crate::{Real, real};

/// Intervals along each side of a footprint. The peak is missed by under 2 % of its excess over the mean.
const INTERVALS: u32 = 16;

/// For each footprint and each source, how far each point lies above the footprint's mean per watt.
#[derive(Clone, Debug)]
pub struct PeakGrid(Vec<Vec<Vec<f64>>>);

impl Layout {
    /// On the first `count` footprints.
    pub fn peak_grid(&self, slab: &Slab, count: usize) -> PeakGrid {
        let points = |span: Span| -> Vec<f64> {
            (0..=INTERVALS)
                .map(|step| span.start() + span.size * f64::from(step) / f64::from(INTERVALS))
                .collect()
        };
        let sources = self.footprints.len();
        let units: Vec<Vec<f64>> = (0..sources)
            .map(|source| {
                (0..sources)
                    .map(|other| f64::from(other == source))
                    .collect()
            })
            .collect();
        let fields: Vec<_> = units
            .iter()
            .map(|powers| self.field(slab, powers))
            .collect();
        let on = self.footprints[..count].iter().zip(self.resistances(slab));
        let excesses = on.map(|(footprint, means)| {
            let (xs, ys) = (points(footprint.x), points(footprint.y));
            let each = fields.iter().zip(means);
            each.map(|(field, mean)| {
                field
                    .rises(&xs, &ys)
                    .iter()
                    .map(|rise| rise - mean.re)
                    .collect()
            })
            .collect()
        });
        PeakGrid(excesses.collect())
    }
}

impl PeakGrid {
    /// The hottest point, from each footprint's mean temperature and the heat into it.
    pub fn hottest(&self, means: &[Real], powers: &[Real]) -> Real {
        let peak = |(by_source, &mean): (&Vec<Vec<f64>>, &Real)| {
            let terms = || by_source.iter().zip(powers);
            let at = |point: usize| {
                mean + terms()
                    .map(|(excess, &power)| power * excess[point])
                    .sum::<Real>()
            };
            (0..by_source[0].len()).map(at).fold(mean, greater)
        };
        self.0
            .iter()
            .zip(means)
            .map(peak)
            .fold(real(f64::MIN), greater)
    }
}
