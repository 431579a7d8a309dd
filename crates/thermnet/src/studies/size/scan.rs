//! The search behind `size`: a scan from the preferred end, a search of each local maximum of the margin, then the exact boundary.

use thermnet_diagnostics::{Error, ErrorKind, Problem, option, option_with};
use thermnet_model::Named;
use thermnet_solver::search::{boundary, golden_maximum};

use super::{Goal, SizeOptions};
use crate::collect::limit_result;
use crate::model::Model;
use crate::result_types::LimitResult;
use crate::studies::evaluator::{Analysis, Evaluator, on_all_cores};
use crate::studies::range::Range;

/// Up to this many whole numbers, each one is tried.
const EVERY_WHOLE_NUMBER: f64 = 2000.0;
/// Values scanned across a continuous range, and as many again in ratio across a wide one.
const SAMPLES: u32 = 48;
/// Values evaluated together. It is fixed, so that the answer does not depend on the number of threads.
const BATCH: usize = 8;
/// A steady network this small is scanned to the end, so that a plot shows the whole curve.
const QUICK_NODES: usize = 2000;
/// The highest local maxima of the margin, which are searched for a narrow window.
const MOST_MAXIMA: usize = 6;

pub(super) struct Trial {
    pub value: f64,
    pub limits: Result<Named<LimitResult>, Error>,
    node_count: usize,
}

impl Trial {
    fn run(evaluator: &mut Evaluator<'_>, parameter: usize, value: f64) -> Self {
        let point = evaluator.evaluate(&[(parameter, value)]);
        let node_count = point
            .as_ref()
            .map_or(0, |point| point.lowered.network.node_count());
        let limits = point.map(|point| {
            let result = |limit| limit_result(limit, point.reached(limit));
            point
                .lowered
                .limits
                .iter()
                .map(|limit| (limit.name(&point.lowered.definition), result(limit)))
                .collect()
        });
        Self {
            value,
            limits,
            node_count,
        }
    }

    /// The least margin; minus infinity where there is no state, or nothing left to have a limit.
    fn margin(&self) -> f64 {
        let margins = self
            .limits
            .iter()
            .flat_map(|limits| limits.iter())
            .map(|(_, limit)| limit.margin_k);
        margins.reduce(f64::min).unwrap_or(f64::NEG_INFINITY)
    }

    /// Whether the solver gave up on it, so that it is not known to be infeasible.
    pub fn is_unsolved(&self) -> bool {
        self.limits
            .as_ref()
            .is_err_and(|error| error.kind() == ErrorKind::NoSolution)
    }
}

pub(super) struct Scan<'a> {
    model: &'a Model,
    options: &'a SizeOptions,
    range: &'a Range,
    evaluator: Evaluator<'a>,
    trials: Vec<Trial>,
}

impl<'a> Scan<'a> {
    pub fn new(model: &'a Model, options: &'a SizeOptions, range: &'a Range) -> Self {
        Self {
            model,
            options,
            range,
            evaluator: options.evaluator(model),
            trials: Vec::new(),
        }
    }

    /// The best value that keeps every limit, or else the one that comes nearest; `None` if none can be solved.
    pub fn run(&mut self) -> Result<Option<f64>, Error> {
        let (values, is_exhaustive) = self.scan_values();
        self.scan(&values)?;
        if !is_exhaustive {
            self.search_maxima();
        }
        let Some(first) = self.trials.iter().position(|trial| trial.margin() >= 0.0) else {
            // Reversed, so that the preferred of equals wins.
            let nearest = self
                .trials
                .iter()
                .rev()
                .filter(|trial| trial.margin().is_finite())
                .max_by(|a, b| a.margin().total_cmp(&b.margin()));
            return Ok(nearest.map(|trial| trial.value));
        };
        let pair = |trial: &Trial| (trial.value, trial.margin());
        let inside = pair(&self.trials[first]);
        let Some(outside) = first
            .checked_sub(1)
            .map(|before| pair(&self.trials[before]))
        else {
            return Ok(Some(inside.0));
        };
        let tolerance = if matches!(self.options.analysis, Analysis::Steady) {
            1e-11
        } else {
            1e-6
        };
        Ok(Some(boundary(
            inside,
            outside,
            self.range.is_whole,
            tolerance,
            |value| self.margin(value),
        )))
    }

    pub fn into_trials(mut self) -> Vec<Trial> {
        self.trials.sort_by(|a, b| a.value.total_cmp(&b.value));
        self.trials.dedup_by_key(|trial| trial.value);
        self.trials
    }

    /// The values to scan, the preferred first, and whether they are all that there are.
    fn scan_values(&self) -> (Vec<f64>, bool) {
        let Range {
            low,
            high,
            is_whole,
            ..
        } = *self.range;
        let is_exhaustive = is_whole && high - low <= EVERY_WHOLE_NUMBER;
        let steps = if is_exhaustive {
            (high - low) as u32
        } else {
            SAMPLES
        };
        let shares = (1..steps).map(|step| f64::from(step) / f64::from(steps));
        let mut values: Vec<f64> = shares
            .clone()
            .map(|share| low + (high - low) * share)
            .chain([low, high])
            .collect();
        if !is_exhaustive && low >= 0.0 && high > 10.0 * low {
            let least = if low > 0.0 { low } else { high * 1e-6 };
            values.extend(shares.map(|share| least * (high / least).powf(share)));
        }
        if is_whole {
            values.iter_mut().for_each(|value| *value = value.round());
        }
        values.sort_by(|a, b| self.preference(*a, *b));
        values.dedup();
        (values, is_exhaustive)
    }

    fn preference(&self, a: f64, b: f64) -> std::cmp::Ordering {
        if self.options.goal == Goal::Min {
            a.total_cmp(&b)
        } else {
            b.total_cmp(&a)
        }
    }

    fn scan(&mut self, values: &[f64]) -> Result<(), Error> {
        let (analysis, parameter) = (&self.options.analysis, self.range.parameter);
        let mut is_found = false;
        for batch in values.chunks(BATCH) {
            let trials = on_all_cores(
                || self.options.evaluator(self.model),
                batch,
                |evaluator, &value| Trial::run(evaluator, parameter, value),
            );
            is_found |= trials.iter().any(|trial| trial.margin() >= 0.0);
            let is_quick = matches!(analysis, Analysis::Steady)
                && trials.iter().all(|trial| trial.node_count <= QUICK_NODES);
            if trials
                .iter()
                .all(|trial| trial.limits.as_ref().is_ok_and(Named::is_empty))
            {
                let problem = Problem::new("the model has no limit to keep");
                return Err(problem
                    .hint(format!(
                        "give a node a `limit`, or add `{}`",
                        option_with("limit", "NODE=TEMPERATURE")
                    ))
                    .hint(format!(
                        "to keep a heat flow or a mass, use `optimize` with `{}` and `{}`",
                        option("minimize"),
                        option("constraint")
                    ))
                    .into());
            }
            self.trials.extend(trials);
            self.options
                .progress
                .tell(self.trials.len() as f64 / values.len() as f64);
            if is_found && !is_quick {
                break;
            }
        }
        Ok(())
    }

    /// A window narrower than the scan's step can only lie near a value that is cooler than its neighbours.
    fn search_maxima(&mut self) {
        let before_feasible = self
            .trials
            .iter()
            .take_while(|trial| trial.margin() < 0.0)
            .count();
        let beside = |index: usize| {
            [
                &self.trials[index.saturating_sub(1)],
                &self.trials[(index + 1).min(self.trials.len() - 1)],
            ]
        };
        let is_maximum = |&index: &usize| {
            let margin = self.trials[index].margin();
            margin.is_finite()
                && beside(index).iter().all(|other| other.margin() <= margin)
                && beside(index).iter().any(|other| other.margin() < margin)
        };
        let mut maxima: Vec<usize> = (0..before_feasible).filter(is_maximum).collect();
        maxima.sort_by(|&a, &b| self.trials[b].margin().total_cmp(&self.trials[a].margin()));
        let brackets: Vec<_> = maxima
            .iter()
            .take(MOST_MAXIMA)
            .map(|&index| {
                (
                    self.trials[index].value,
                    beside(index).map(|trial| trial.value),
                )
            })
            .collect();
        for (middle, ends) in brackets {
            // Where there is no state, the way to the maximum is towards the value that has one.
            golden_maximum(ends, 1e-6, |value| {
                self.margin(value)
                    .max(-1e300 * (1.0 + ((value - middle) / (ends[1] - ends[0])).abs()))
            });
        }
        let mut trials = std::mem::take(&mut self.trials);
        trials.sort_by(|a, b| self.preference(a.value, b.value));
        self.trials = trials;
    }

    fn margin(&mut self, value: f64) -> f64 {
        let value = if self.range.is_whole {
            value.round()
        } else {
            value
        };
        let trial = Trial::run(&mut self.evaluator, self.range.parameter, value);
        let margin = trial.margin();
        self.trials.push(trial);
        margin
    }
}
