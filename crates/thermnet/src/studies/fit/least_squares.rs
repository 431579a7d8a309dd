//! The fit as a least-squares problem. Its variables are the parameters, then each record's unknown starts.

use std::ops::Range as Span;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use thermnet_diagnostics::limits;
use thermnet_solver::search::{LeastSquares, Trial};

use super::record::{Record, Rows};
use super::start_estimate::START_SCALE;
use crate::studies::range::Range;

/// The most starts that are estimated, since the normal equations are dense.
const MOST_STARTS: usize = 300;
/// Of a variable's scale, for the forward differences of the search.
const DIFFERENCE_STEP: f64 = 1e-4;

pub(super) struct FitProblem<'a> {
    pub ranges: &'a [Range],
    pub blocks: Vec<Block<'a>>,
    /// How many neighbouring readings count as one. A first reading is an independent one, and so weighs that much.
    pub readings_per_independent: f64,
    /// Whether there are too many starts to estimate, so that each is taken from its first reading.
    pub has_too_many_starts: bool,
}

/// One record's part of the problem.
pub(super) struct Block<'a> {
    pub record: &'a Record,
    /// One residual for each reading; that of a first reading which does not count is zero.
    pub rows: Span<usize>,
    starts: Span<usize>,
    /// By matched node, whether its first reading counts.
    counts_first: Vec<bool>,
}

/// A positive range of more than an octave is searched by its logarithm.
fn is_logarithmic(range: &Range) -> bool {
    range.low > 0.0 && range.high > 2.0 * range.low
}

/// The least and the greatest value of a parameter's variable.
pub(super) fn variable_bounds(range: &Range) -> [f64; 2] {
    [range.low, range.high].map(|end| if is_logarithmic(range) { end.ln() } else { end })
}

/// The variable for a value within the range.
pub(super) fn variable_of(range: &Range, value: f64) -> f64 {
    let [low, high] = variable_bounds(range);
    if is_logarithmic(range) {
        value.ln().clamp(low, high)
    } else {
        value
    }
}

/// The parameters by index, in SI, for the first of these variables.
pub(super) fn parameter_values(ranges: &[Range], at: &[f64]) -> Vec<(usize, f64)> {
    let value = |(range, &variable): (&Range, &f64)| {
        let value = match variable_bounds(range) {
            [low, _] if variable == low => range.low,
            [_, high] if variable == high => range.high,
            _ if is_logarithmic(range) => variable.exp(),
            _ => variable,
        };
        (range.parameter, value)
    };
    ranges.iter().zip(at).map(value).collect()
}

impl<'a> FitProblem<'a> {
    pub fn new(records: &'a [Record], ranges: &'a [Range]) -> Self {
        let starts: usize = records.iter().map(|record| record.unknowns.len()).sum();
        let readings: usize = records.iter().map(|record| record.measured.len()).sum();
        let entries = (ranges.len() + starts).saturating_mul(readings);
        let is_too_large = starts > MOST_STARTS || entries > limits::FIT_JACOBIAN_ENTRIES;
        // With nothing varied the model is only scored, and a start must not take up its error.
        let estimates_starts = !ranges.is_empty() && !is_too_large;
        let (mut row, mut variable) = (0, ranges.len());
        let block = |record: &'a Record| {
            let unknowns = if estimates_starts {
                &record.unknowns[..]
            } else {
                &[]
            };
            let mut counts_first = vec![matches!(record.rows, Rows::Steady(_)); record.nodes.len()];
            let shown = unknowns.iter().filter(|unknown| unknown.is_in_first_row);
            for matched in shown
                .map(|unknown| unknown.matched)
                .chain(record.fitted_initials.iter().copied())
            {
                counts_first[matched] = true;
            }
            let (rows, starts) = (
                row..row + record.measured.len(),
                variable..variable + unknowns.len(),
            );
            (row, variable) = (rows.end, starts.end);
            Block {
                record,
                rows,
                starts,
                counts_first,
            }
        };
        Self {
            ranges,
            blocks: records.iter().map(block).collect(),
            readings_per_independent: 1.0,
            has_too_many_starts: is_too_large && starts > 0 && !ranges.is_empty(),
        }
    }

    /// How many of the residuals count.
    pub fn reading_count(&self) -> usize {
        let left_out =
            |block: &Block<'_>| block.counts_first.iter().filter(|counts| !**counts).count();
        self.blocks
            .iter()
            .map(|block| block.rows.len() - left_out(block))
            .sum()
    }

    /// All the variables, from those of the parameters and each record's first readings.
    pub fn with_first_readings(&self, mut parameters: Vec<f64>) -> Vec<f64> {
        for block in &self.blocks {
            parameters.extend(&block.record.first_readings()[..block.starts.len()]);
        }
        parameters
    }

    /// What a parameter changes by, in SI, for each unit of its variable.
    pub fn derivative(&self, variable: usize, at: &[f64]) -> f64 {
        match is_logarithmic(&self.ranges[variable]) {
            true => at[variable].exp(),
            false => 1.0,
        }
    }

    /// Of the record in this place; `None` if they are not estimated.
    pub fn starts<'v>(&self, record: usize, at: &'v [f64]) -> Option<&'v [f64]> {
        let starts = self.blocks.get(record)?.starts.clone();
        (!starts.is_empty()).then(|| &at[starts])
    }

    /// A start moves only its own record, so each record is differenced on its own.
    pub fn differences(&self, trial: &Trial, relative_step: f64, both_sides: bool) -> DMatrix<f64> {
        let of_block = |block: &Block<'_>| {
            let problem = RecordProblem { whole: self, block };
            let residuals = trial.residuals.rows_range(block.rows.clone()).into_owned();
            let own = Trial {
                at: problem
                    .variables()
                    .map(|variable| trial.at[variable])
                    .collect(),
                squares: residuals.norm_squared(),
                residuals,
            };
            own.finite_differences(&problem, relative_step, both_sides)
        };
        let parts: Vec<_> = self.blocks.par_iter().map(of_block).collect();
        let mut jacobian = DMatrix::zeros(trial.residuals.len(), trial.at.len());
        for (block, part) in self.blocks.iter().zip(parts) {
            let variables = RecordProblem { whole: self, block }.variables();
            for (variable, column) in variables.zip(part.column_iter()) {
                jacobian
                    .view_range_mut(block.rows.clone(), variable)
                    .copy_from(&column);
            }
        }
        jacobian
    }
}

impl LeastSquares for FitProblem<'_> {
    fn residuals(&self, at: &[f64]) -> Option<DVector<f64>> {
        let of_block = |block: &Block<'_>| {
            let problem = RecordProblem { whole: self, block };
            problem.errors(
                &problem
                    .variables()
                    .map(|variable| at[variable])
                    .collect::<Vec<_>>(),
            )
        };
        let parts: Option<Vec<Vec<f64>>> = self.blocks.par_iter().map(of_block).collect();
        Some(DVector::from_vec(parts?.concat()))
    }

    fn bounds(&self, variable: usize) -> [f64; 2] {
        self.ranges
            .get(variable)
            .map(variable_bounds)
            .unwrap_or_else(|| {
                let block = &self.blocks[self
                    .blocks
                    .partition_point(|block| block.starts.end <= variable)];
                block.record.start_bounds(variable - block.starts.start)
            })
    }

    fn scale(&self, variable: usize, value: f64) -> f64 {
        match self.ranges.get(variable) {
            None => START_SCALE,
            Some(range) if is_logarithmic(range) => 1.0,
            Some(Range { low, high, .. }) => value.abs().clamp(1e-3 * (high - low), high - low),
        }
    }

    fn longest_step(&self, variable: usize) -> f64 {
        match self.ranges.get(variable).is_some_and(is_logarithmic) {
            true => 1.5,
            false => f64::INFINITY,
        }
    }

    fn jacobian(&self, trial: &Trial) -> DMatrix<f64> {
        self.differences(trial, DIFFERENCE_STEP, false)
    }
}

/// One record, against the parameters and its own starts.
struct RecordProblem<'a> {
    whole: &'a FitProblem<'a>,
    block: &'a Block<'a>,
}

impl RecordProblem<'_> {
    /// Its variables' places in the whole problem.
    fn variables(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.whole.ranges.len()).chain(self.block.starts.clone())
    }

    fn in_whole(&self, variable: usize) -> usize {
        self.variables().nth(variable).unwrap_or(variable)
    }

    fn errors(&self, at: &[f64]) -> Option<Vec<f64>> {
        let (record, ranges) = (self.block.record, self.whole.ranges);
        let values = parameter_values(ranges, at);
        let mut errors = match &at[ranges.len()..] {
            [] => record.predict(&values, &record.forecast_starts(&values)),
            starts => record.predict(&values, starts),
        }
        .ok()?;
        errors
            .iter_mut()
            .zip(&record.measured)
            .for_each(|(error, measured)| *error -= measured);
        if matches!(record.rows, Rows::Timed(..)) {
            let weight = self.whole.readings_per_independent.sqrt();
            for (error, &counts) in errors.iter_mut().zip(&self.block.counts_first) {
                *error *= if counts { weight } else { 0.0 };
            }
        }
        Some(errors)
    }
}

impl LeastSquares for RecordProblem<'_> {
    fn residuals(&self, at: &[f64]) -> Option<DVector<f64>> {
        self.errors(at).map(DVector::from_vec)
    }

    fn bounds(&self, variable: usize) -> [f64; 2] {
        self.whole.bounds(self.in_whole(variable))
    }

    fn scale(&self, variable: usize, value: f64) -> f64 {
        self.whole.scale(self.in_whole(variable), value)
    }

    fn longest_step(&self, variable: usize) -> f64 {
        self.whole.longest_step(self.in_whole(variable))
    }
}
