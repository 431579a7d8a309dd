//! The points that a fit's search starts from, and the best of the minima that they lead to.

use rayon::prelude::*;
use thermnet_diagnostics::{Error, limits};
use thermnet_lower::Regime;
use thermnet_solver::search::{Minimum, Trial, levenberg_marquardt};

use super::covariance::readings_per_independent;
use super::least_squares::{FitProblem, parameter_values, variable_bounds, variable_of};
use super::record::Record;
use super::warnings::{misfit_threshold, spread};
use crate::studies::range::Range;

/// Points spread over the ranges, for each parameter, of which the best are further starts.
const START_SAMPLES: usize = 8;
const FURTHER_STARTS: usize = 2;
/// Rows times nodes times parameters, past which further starts are tried only if the first fits badly.
const SMALL_WORK: usize = 200_000;
/// A further start must do this much better, so that what the data leaves open stays near the model's own values.
const CLEARLY_BETTER: f64 = 0.99;

/// The model's own values, where the search begins.
pub(super) struct OwnValues {
    /// The parameters' variables; the middle of a range that does not hold the model's value.
    pub at: Vec<f64>,
    node_count: usize,
}

impl OwnValues {
    pub fn new(record: &Record, ranges: &[Range]) -> Self {
        let lower = |regime| {
            record
                .model
                .design()
                .try_lower(regime, &record.first_inputs)
                .ok()
        };
        let lowered = lower(Regime::Transient).or_else(|| lower(Regime::Steady));
        let variable = |range: &Range| {
            let own = lowered
                .as_ref()
                .and_then(|own| own.parameters[range.parameter].constant());
            let [low, high] = variable_bounds(range);
            own.filter(|own| (range.low..=range.high).contains(own))
                .map_or(low.midpoint(high), |own| variable_of(range, own))
        };
        Self {
            at: ranges.iter().map(variable).collect(),
            node_count: lowered.map_or(1, |lowered| lowered.network.node_count()),
        }
    }

    /// Each a little way off, and by another share, so that whatever follows any of them changes.
    pub fn moved(&self, ranges: &[Range]) -> Vec<f64> {
        let moved = |(place, (range, &own)): (usize, (&Range, &f64))| {
            let [low, high] = variable_bounds(range);
            let farther = if own - low > high - own { low } else { high };
            own + (farther - own) * 1e-3 / (place as f64 + 2.0).sqrt()
        };
        ranges.iter().zip(&self.at).enumerate().map(moved).collect()
    }
}

impl FitProblem<'_> {
    pub fn solve(&mut self, own: &OwnValues) -> Result<Minimum, Error> {
        let records = || self.blocks.iter().map(|block| block.record);
        let rows: usize = records().map(|record| record.table.row_count()).sum();
        let is_small = rows.saturating_mul(own.node_count * own.at.len()) <= SMALL_WORK;
        let runs = if is_small { 2 + FURTHER_STARTS } else { 1 } as f64;
        let first = Trial::new(self, self.with_first_readings(own.at.clone()));
        let first = first.map(|start| self.descend(start, [0.0, 1.0 / runs]));
        let threshold = misfit_threshold(spread(records().flat_map(|record| &record.measured)));
        let fits_well =
            |own: &Minimum| own.best.squares <= threshold.powi(2) * self.reading_count() as f64;
        let further = match is_small || !first.as_ref().is_some_and(fits_well) {
            true => self.sampled_starts(),
            false => Vec::new(),
        };
        let further = further.into_iter().zip(1..).map(|(start, done)| {
            self.descend(start, [done, done + 1].map(|done| f64::from(done) / runs))
        });
        let best = first.into_iter().chain(further).reduce(better);
        let best = best.ok_or_else(|| {
            let values = parameter_values(self.ranges, &own.at);
            let error = records()
                .find_map(|record| record.predict(&values, &record.first_readings()).err());
            error.unwrap_or_else(|| {
                super::no_solution("the residuals are too large to compute with")
            })
        })?;

        // Where the model's own error fills the residuals, a start must not be drawn from its reading to take that up.
        self.readings_per_independent =
            readings_per_independent(self, best.best.residuals.as_slice());
        let is_reweighted =
            self.readings_per_independent > 1.0 && best.has_converged && !own.at.is_empty();
        let start = is_reweighted
            .then(|| Trial::new(self, best.best.at.clone()))
            .flatten();
        let Some(start) = start.filter(|start| start.squares != best.best.squares) else {
            return Ok(best);
        };
        let last = self.descend(start, [1.0 - 0.1 / runs, 1.0]);
        Ok(Minimum {
            iterations: best.iterations + last.iterations,
            ..last
        })
    }

    /// Its progress runs between two shares of the whole.
    fn descend(&self, start: Trial, [from, to]: [f64; 2]) -> Minimum {
        levenberg_marquardt(self, start, limits::FIT_ITERATIONS, |steps| {
            // The number of steps is not known beforehand.
            let share = 1.0 - 0.9_f64.powi(steps as i32);
            self.blocks[0]
                .record
                .progress
                .tell(from + share * (to - from));
        })
    }

    /// The best points of a low-discrepancy sequence: multiples of the powers of a generalised golden ratio.
    fn sampled_starts(&self) -> Vec<Trial> {
        let count = self.ranges.len();
        let ratio = (0..40).fold(2.0, |ratio: f64, _| {
            (1.0 + ratio).powf(1.0 / (count + 1) as f64)
        });
        let point = |index: usize| -> Vec<f64> {
            let variable = |(range, power): (&Range, i32)| {
                let share = (0.5 + index as f64 / ratio.powi(power)).fract();
                let [low, high] = variable_bounds(range);
                low + share * (high - low)
            };
            self.with_first_readings(self.ranges.iter().zip(1..).map(variable).collect())
        };
        let mut scores: Vec<(usize, f64)> = (0..START_SAMPLES * count)
            .into_par_iter()
            .filter_map(|index| Some((index, Trial::new(self, point(index))?.squares)))
            .collect();
        scores.sort_by(|a, b| a.1.total_cmp(&b.1));
        let best = scores.into_iter().take(FURTHER_STARTS);
        best.filter_map(|(index, _)| Trial::new(self, point(index)))
            .collect()
    }
}

fn better(best: Minimum, next: Minimum) -> Minimum {
    let floor = 1e-12 * best.best.residuals.len() as f64;
    let needed = if best.has_converged {
        CLEARLY_BETTER
    } else {
        1.0
    };
    match next.best.squares + floor < needed * best.best.squares {
        true => next,
        false => best,
    }
}
