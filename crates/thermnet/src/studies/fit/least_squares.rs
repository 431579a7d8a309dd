//! The fit as a least-squares problem, and where its search starts.

use nalgebra::DVector;
use rayon::prelude::*;
use thermnet_diagnostics::{Error, limits};
use thermnet_lower::Regime;
use thermnet_solver::search::{LeastSquares, Minimum, Trial, levenberg_marquardt};

use super::record::Record;
use crate::studies::range::Range;

/// Points spread over the ranges, for each parameter, of which the best are further starts.
const START_SAMPLES: usize = 8;
const FURTHER_STARTS: usize = 2;
/// Rows times nodes times parameters, past which only one start is tried.
const SMALL_WORK: usize = 200_000;
/// A further start must do this much better, so that what the data leaves open stays near the model's own values.
const CLEARLY_BETTER: f64 = 0.99;

pub(super) struct FitProblem<'a> {
    pub records: &'a [Record],
    pub ranges: &'a [Range],
}

/// A positive range of more than an octave is searched by its logarithm.
fn is_logarithmic(range: &Range) -> bool {
    range.low > 0.0 && range.high > 2.0 * range.low
}

impl FitProblem<'_> {
    /// The parameters by index, in SI.
    pub fn values(&self, at: &[f64]) -> Vec<(usize, f64)> {
        let value = |(variable, range): (usize, &Range)| {
            let value = match (at[variable], self.bounds(variable)) {
                (place, [low, _]) if place == low => range.low,
                (place, [_, high]) if place == high => range.high,
                (place, _) if is_logarithmic(range) => place.exp(),
                (place, _) => place,
            };
            (range.parameter, value)
        };
        self.ranges.iter().enumerate().map(value).collect()
    }

    /// What a parameter changes by, in SI, for each unit of its variable.
    pub fn derivative(&self, variable: usize, at: &[f64]) -> f64 {
        match is_logarithmic(&self.ranges[variable]) {
            true => at[variable].exp(),
            false => 1.0,
        }
    }

    /// The model's own values where they lie in their ranges, and else the middles; and the size of its network.
    pub fn own_start(&self) -> (Vec<f64>, usize) {
        let record = &self.records[0];
        let lowered = record
            .model
            .design()
            .try_lower(Regime::Transient, &record.first_inputs)
            .or_else(|_| {
                record
                    .model
                    .design()
                    .try_lower(Regime::Steady, &record.first_inputs)
            })
            .ok();
        let place = |(variable, range): (usize, &Range)| {
            let own = lowered
                .as_ref()
                .and_then(|own| own.parameters[range.parameter].constant());
            let [low, high] = self.bounds(variable);
            match own.filter(|own| (range.low..=range.high).contains(own)) {
                Some(own) if is_logarithmic(range) => own.ln().clamp(low, high),
                own => own.unwrap_or(low.midpoint(high)),
            }
        };
        let start = self.ranges.iter().enumerate().map(place).collect();
        (
            start,
            lowered.map_or(1, |lowered| lowered.network.node_count()),
        )
    }

    pub fn solve(&self) -> Result<Minimum, Error> {
        let progress = &self.records[0].progress;
        let (own, nodes) = self.own_start();
        let rows: usize = self
            .records
            .iter()
            .map(|record| record.table.row_count())
            .sum();
        let is_small = rows.saturating_mul(nodes * own.len()) <= SMALL_WORK;
        let mut starts = Vec::from_iter(Trial::new(self, own.clone()));
        if is_small || starts.is_empty() {
            starts.extend(self.sampled_starts());
        }
        let count = starts.len() as f64;
        let minima = starts.into_iter().enumerate().map(|(done, start)| {
            // The number of steps is not known beforehand.
            let share = |steps: usize| 1.0 - 0.9_f64.powi(steps as i32);
            levenberg_marquardt(self, start, limits::FIT_ITERATIONS, |steps| {
                progress.tell((done as f64 + share(steps)) / count)
            })
        });
        let best = minima.reduce(|best, next| {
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
        });
        best.ok_or_else(|| {
            let values = self.values(&own);
            let error = self
                .records
                .iter()
                .find_map(|record| record.predict(&values).err());
            error.unwrap_or_else(|| {
                super::no_solution("the residuals are too large to compute with")
            })
        })
    }

    /// The best points of a low-discrepancy sequence: multiples of the powers of a generalised golden ratio.
    fn sampled_starts(&self) -> Vec<Trial> {
        let count = self.ranges.len();
        let ratio = (0..40).fold(2.0, |ratio: f64, _| {
            (1.0 + ratio).powf(1.0 / (count + 1) as f64)
        });
        let point = |index: usize| -> Vec<f64> {
            let place = |variable: usize| {
                let share = (0.5 + index as f64 / ratio.powi(variable as i32 + 1)).fract();
                let [low, high] = self.bounds(variable);
                low + share * (high - low)
            };
            (0..count).map(place).collect()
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

impl LeastSquares for FitProblem<'_> {
    fn residuals(&self, at: &[f64]) -> Option<DVector<f64>> {
        let values = self.values(at);
        let of_record = |record: &Record| {
            let mut errors = record.predict(&values).ok()?;
            errors
                .iter_mut()
                .zip(&record.measured)
                .for_each(|(error, measured)| *error -= measured);
            Some(errors.split_off(record.first_counted()))
        };
        let parts: Option<Vec<Vec<f64>>> = self.records.par_iter().map(of_record).collect();
        Some(DVector::from_vec(parts?.concat()))
    }

    fn bounds(&self, variable: usize) -> [f64; 2] {
        let range = &self.ranges[variable];
        [range.low, range.high].map(|end| if is_logarithmic(range) { end.ln() } else { end })
    }

    fn scale(&self, variable: usize, value: f64) -> f64 {
        let range = &self.ranges[variable];
        let width = range.high - range.low;
        match is_logarithmic(range) {
            true => 1.0,
            false => value.abs().clamp(1e-3 * width, width),
        }
    }

    fn longest_step(&self, variable: usize) -> f64 {
        match is_logarithmic(&self.ranges[variable]) {
            true => 1.5,
            false => f64::INFINITY,
        }
    }
}
