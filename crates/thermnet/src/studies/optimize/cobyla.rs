//! The local search: Powell's COBYLA on the continuous parameters, with the discrete ones held.

use std::cell::RefCell;

use ::cobyla::{RhoBeg, StopTols, SuccessStatus};
use thermnet_solver::search::boundary;

use super::objective::{Objective, Trial};
use crate::studies::evaluator::{Analysis, Evaluator};

/// The first step, as a share of each axis.
const FIRST_STEP: f64 = 0.02;
/// What COBYLA is told of a design that failed, and the most it is told of any: it cannot take infinities.
const PENALTY: f64 = 1e3;
/// Evaluations kept back for the last step inside the constraints, and onto the ends of the axes.
const RESERVE: u64 = 12;

pub(super) struct Refined {
    pub best: Trial,
    pub evaluations: u64,
    pub has_converged: bool,
}

struct LocalSearch<'j, 'a> {
    objective: &'j Objective<'a>,
    evaluator: Evaluator<'a>,
    free: Vec<usize>,
    last: Trial,
    best: Trial,
    evaluations: u64,
    most: u64,
}

impl LocalSearch<'_, '_> {
    /// COBYLA asks for the objective and each constraint in turn, at one point.
    fn visit(&mut self, free: &[f64]) -> &Trial {
        let mut coordinates = self.last.coordinates.clone();
        self.free
            .iter()
            .zip(free)
            .for_each(|(&axis, place)| coordinates[axis] = place.clamp(0.0, 1.0));
        if coordinates != self.last.coordinates
            && self.evaluations < self.most
            && coordinates.iter().all(|place| place.is_finite())
        {
            self.evaluations += 1;
            self.last = self.objective.evaluate(&mut self.evaluator, coordinates);
            if self.objective.compare(&self.last, &self.best).is_lt() {
                self.best = self.last.clone();
            }
        }
        &self.last
    }

    fn best_coordinates(&self) -> Vec<f64> {
        self.free
            .iter()
            .map(|&axis| self.best.coordinates[axis])
            .collect()
    }

    /// Takes the best design towards `end` as far as it stays feasible.
    fn approach(&mut self, end: &[f64]) {
        let (start, objective) = (self.best_coordinates(), self.objective);
        let least = |trial: &Trial| {
            trial.score.as_ref().map_or(f64::NEG_INFINITY, |score| {
                objective.scaled(score).fold(PENALTY, f64::min)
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
        let coordinates: Vec<f64> = self.best_coordinates().into_iter().map(snapped).collect();
        if self.visit(&coordinates).is_feasible() {
            self.best = self.last.clone();
        }
    }
}

/// The best design near `start`, in at most so many evaluations.
pub(super) fn refine(objective: &Objective<'_>, start: Vec<f64>, most: u64) -> Refined {
    let mut evaluator = objective.evaluator();
    let first = objective.evaluate(&mut evaluator, start);
    let free: Vec<usize> = (0..objective.axes.len())
        .filter(|&axis| objective.axes[axis].count().is_none())
        .collect();
    let Some(first_cost) = first
        .score
        .as_ref()
        .ok()
        .map(|score| score.cost)
        .filter(|_| !free.is_empty())
    else {
        return Refined {
            best: first,
            evaluations: 1,
            has_converged: true,
        };
    };
    let last_step = if matches!(objective.outputs.analysis, Analysis::Steady) {
        1e-8
    } else {
        1e-5
    };
    let local = RefCell::new(LocalSearch {
        objective,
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
    let cost = |coordinates: &[f64], (): &mut ()| match &local.borrow_mut().visit(coordinates).score
    {
        Ok(score) => ((score.cost - first_cost) / cost_scale).clamp(-1e12, 1e12),
        Err(_) => PENALTY,
    };
    // COBYLA may end just outside a constraint, so each is tightened by about its last step.
    let slack = |place: usize| {
        let local = &local;
        move |coordinates: &[f64], (): &mut ()| match &local.borrow_mut().visit(coordinates).score {
            Ok(score) => {
                (score.slacks[place] / objective.scales[place] - last_step).clamp(-PENALTY, PENALTY)
            }
            Err(_) => -PENALTY,
        }
    };
    let slacks: Vec<_> = (0..objective.scales.len()).map(slack).collect();
    let start = local.borrow().best_coordinates();
    let tolerances = StopTols {
        xtol_abs: vec![last_step; start.len()],
        ..StopTols::default()
    };
    let steps = most.saturating_sub(RESERVE).max(1) as usize;
    let outcome = ::cobyla::minimize(
        cost,
        &start,
        &vec![(0.0, 1.0); start.len()],
        &slacks,
        (),
        steps,
        RhoBeg::All(FIRST_STEP),
        Some(tolerances),
    );
    let (has_converged, end) = match outcome {
        Ok((status, end, _)) => (!matches!(status, SuccessStatus::MaxEvalReached), end),
        Err((_, end, _)) => (true, end),
    };
    drop(slacks);
    let mut local = local.into_inner();
    local.approach(&end);
    local.snap(10.0 * last_step);
    Refined {
        best: local.best,
        evaluations: local.evaluations,
        has_converged,
    }
}
