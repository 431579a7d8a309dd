//! The local finish: Powell's COBYLA on the continuous parameters, with the discrete ones held.

use std::cell::RefCell;

use cobyla::{RhoBeg, StopTols, SuccessStatus};
use thermnet_solver::search::boundary;

use super::judge::{Judge, Trial};
use crate::studies::evaluator::{Analysis, Evaluator};

/// The first step, as a share of each axis.
const FIRST_STEP: f64 = 0.02;
/// What COBYLA is told of a design that failed, and the most it is told of any: it cannot take infinities.
const FAILED: f64 = 1e3;
/// Evaluations kept back for the last step inside the constraints, and onto the ends of the axes.
const RESERVE: u64 = 12;

pub(super) struct Polished {
    pub best: Trial,
    pub evaluations: u64,
    pub has_settled: bool,
}

struct Walk<'j, 'a> {
    judge: &'j Judge<'a>,
    evaluator: Evaluator<'a>,
    free: Vec<usize>,
    last: Trial,
    best: Trial,
    evaluations: u64,
    most: u64,
}

impl Walk<'_, '_> {
    /// COBYLA asks for the objective and each constraint in turn, at one place.
    fn visit(&mut self, free: &[f64]) -> &Trial {
        let mut places = self.last.places.clone();
        self.free
            .iter()
            .zip(free)
            .for_each(|(&axis, place)| places[axis] = place.clamp(0.0, 1.0));
        if places != self.last.places
            && self.evaluations < self.most
            && places.iter().all(|place| place.is_finite())
        {
            self.evaluations += 1;
            self.last = self.judge.try_one(&mut self.evaluator, places);
            if self.judge.compare(&self.last, &self.best).is_lt() {
                self.best = self.last.clone();
            }
        }
        &self.last
    }

    fn best_places(&self) -> Vec<f64> {
        self.free
            .iter()
            .map(|&axis| self.best.places[axis])
            .collect()
    }

    /// Takes the best design towards `end` as far as it stays feasible.
    fn approach(&mut self, end: &[f64]) {
        let (start, judge) = (self.best_places(), self.judge);
        let least = |trial: &Trial| {
            trial.score.as_ref().map_or(f64::NEG_INFINITY, |score| {
                judge.scaled(score).fold(FAILED, f64::min)
            })
        };
        let (inside, outside) = (least(&self.best), least(self.visit(end)));
        if inside > 0.0 && outside < 0.0 {
            boundary((1.0, inside), (2.0, outside), false, 1e-6, |at| {
                least(
                    self.visit(
                        &start
                            .iter()
                            .zip(end)
                            .map(|(a, b)| a + (b - a) * (at - 1.0))
                            .collect::<Vec<_>>(),
                    ),
                )
            });
        }
    }

    /// A value within rounding of the end of its range is that end, unless something is then broken.
    fn snap(&mut self, nearness: f64) {
        let snapped = |place: f64| {
            if (place - place.round()).abs() <= nearness {
                place.round()
            } else {
                place
            }
        };
        let places: Vec<f64> = self.best_places().into_iter().map(snapped).collect();
        if self.visit(&places).is_feasible() {
            self.best = self.last.clone();
        }
    }
}

/// The best design near `start`, in at most so many evaluations.
pub(super) fn polish(judge: &Judge<'_>, start: Vec<f64>, most: u64) -> Polished {
    let mut evaluator = judge.evaluator();
    let first = judge.try_one(&mut evaluator, start);
    let free: Vec<usize> = (0..judge.axes.len())
        .filter(|&axis| judge.axes[axis].count().is_none())
        .collect();
    let Some(first_cost) = first
        .score
        .as_ref()
        .ok()
        .map(|score| score.cost)
        .filter(|_| !free.is_empty())
    else {
        return Polished {
            best: first,
            evaluations: 1,
            has_settled: true,
        };
    };
    let last_step = if matches!(judge.outputs.analysis, Analysis::Steady) {
        1e-8
    } else {
        1e-5
    };
    let walk = RefCell::new(Walk {
        judge,
        evaluator,
        free,
        last: first.clone(),
        best: first,
        evaluations: 1,
        most,
    });
    let cost_scale = if first_cost == 0.0 {
        1.0
    } else {
        first_cost.abs()
    };
    let cost = |places: &[f64], (): &mut ()| match &walk.borrow_mut().visit(places).score {
        Ok(score) => ((score.cost - first_cost) / cost_scale).clamp(-1e12, 1e12),
        Err(_) => FAILED,
    };
    // It ends on either side of a constraint, so each is drawn in by about its last step.
    let slack = |place: usize| {
        let walk = &walk;
        move |places: &[f64], (): &mut ()| match &walk.borrow_mut().visit(places).score {
            Ok(score) => {
                (score.slacks[place] / judge.scales[place] - last_step).clamp(-FAILED, FAILED)
            }
            Err(_) => -FAILED,
        }
    };
    let slacks: Vec<_> = (0..judge.scales.len()).map(slack).collect();
    let start = walk.borrow().best_places();
    let tolerances = StopTols {
        xtol_abs: vec![last_step; start.len()],
        ..StopTols::default()
    };
    let steps = most.saturating_sub(RESERVE).max(1) as usize;
    let outcome = cobyla::minimize(
        cost,
        &start,
        &vec![(0.0, 1.0); start.len()],
        &slacks,
        (),
        steps,
        RhoBeg::All(FIRST_STEP),
        Some(tolerances),
    );
    let (has_settled, end) = match outcome {
        Ok((status, end, _)) => (!matches!(status, SuccessStatus::MaxEvalReached), end),
        Err((_, end, _)) => (true, end),
    };
    drop(slacks);
    let mut walk = walk.into_inner();
    walk.approach(&end);
    walk.snap(10.0 * last_step);
    Polished {
        best: walk.best,
        evaluations: walk.evaluations,
        has_settled,
    }
}
