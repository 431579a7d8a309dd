//! Least squares within bounds: Levenberg-Marquardt, holding the variables that press on a bound.
//!
//! It is written by hand because a trial may have no answer at all, as in runaway, and because the
//! columns of a Jacobian have to be found in parallel.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

/// A step that removes less than this share of the squares is no progress.
const LEAST_GAIN: f64 = 1e-6;
/// So many such steps in a row end the search.
const STALLED_STEPS: usize = 3;
/// A mean square residual that is rounding error.
const EXACT: f64 = 1e-22;
const GREATEST_DAMPING: f64 = 1e8;
/// Of a variable's scale, for forward differences.
const DIFFERENCE_STEP: f64 = 1e-4;

/// The residuals to be made small.
pub trait LeastSquares: Sync + Sized {
    /// `None` where the model has no answer.
    fn residuals(&self, at: &[f64]) -> Option<DVector<f64>>;

    /// The least and the greatest value of a variable.
    fn bounds(&self, variable: usize) -> [f64; 2];

    /// The size of a change that is large for a variable at this value.
    fn scale(&self, variable: usize, value: f64) -> f64;

    /// The farthest that one step may move a variable.
    fn longest_step(&self, variable: usize) -> f64;

    /// The derivatives of the residuals, a column for each variable.
    fn jacobian(&self, trial: &Trial) -> DMatrix<f64> {
        trial.finite_differences(self, DIFFERENCE_STEP, false)
    }
}

/// A point, with its residuals.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The variables.
    pub at: Vec<f64>,
    /// The residuals there.
    pub residuals: DVector<f64>,
    /// The sum of their squares.
    pub squares: f64,
}

/// Where a search ended.
#[derive(Clone, Debug)]
pub struct Minimum {
    /// The point with the least squares.
    pub best: Trial,
    /// The Jacobians that it took.
    pub iterations: usize,
    /// False if the iterations ran out first.
    pub has_converged: bool,
}

impl Trial {
    /// `None` where the problem has no residuals.
    pub fn new(problem: &impl LeastSquares, at: Vec<f64>) -> Option<Self> {
        let residuals = problem.residuals(&at)?;
        Some(Self {
            at,
            squares: residuals.norm_squared(),
            residuals,
        })
    }

    /// The Jacobian by differences, to first order or with `both_sides` to second. `relative_step` is a share of each variable's scale.
    pub fn finite_differences(
        &self,
        problem: &impl LeastSquares,
        relative_step: f64,
        both_sides: bool,
    ) -> DMatrix<f64> {
        let rows = self.residuals.len();
        let mut jacobian = DMatrix::zeros(rows, self.at.len());
        let columns = jacobian.as_mut_slice().par_chunks_mut(rows).enumerate();
        columns.for_each(|(variable, column)| {
            let (value, [low, high]) = (self.at[variable], problem.bounds(variable));
            let step = (relative_step * problem.scale(variable, value)).min((high - low) / 4.0);
            let slope = |step: f64| {
                let mut at = self.at.clone();
                at[variable] = Some(value + step).filter(|moved| (low..=high).contains(moved))?;
                Some((problem.residuals(&at)? - &self.residuals) / step)
            };
            let ahead = slope(step);
            let behind = (both_sides || ahead.is_none())
                .then(|| slope(-step))
                .flatten();
            let found = match (ahead, behind) {
                (Some(ahead), Some(behind)) => Some((ahead + behind) / 2.0),
                (ahead, behind) => {
                    let step = if ahead.is_some() { step } else { -step };
                    let far = both_sides.then(|| slope(2.0 * step)).flatten();
                    let near = ahead.or(behind);
                    near.map(|near| far.map_or(near.clone(), |far| near * 2.0 - far))
                }
            };
            if let Some(found) = found {
                column.copy_from_slice(found.as_slice());
            }
        });
        jacobian
    }
}

/// The local minimum downhill from `start`. `on_iteration` is given the number of those done.
pub fn levenberg_marquardt(
    problem: &impl LeastSquares,
    start: Trial,
    most_iterations: usize,
    on_iteration: impl Fn(usize),
) -> Minimum {
    let (mut best, mut damping, mut stalled) = (start, 1e-3, 0);
    let mut weights = DVector::<f64>::zeros(best.at.len());
    let mut iterations = 0;
    let is_exact = |trial: &Trial| trial.squares <= EXACT * trial.residuals.len() as f64;
    while stalled < STALLED_STEPS && !is_exact(&best) && iterations < most_iterations {
        on_iteration(iterations);
        iterations += 1;
        let jacobian = problem.jacobian(&best);
        let (normal, gradient) = (jacobian.tr_mul(&jacobian), jacobian.tr_mul(&best.residuals));
        // A variable whose effect fades keeps some of its damping, or it would be flung to a bound.
        weights = (weights / 4.0).sup(&normal.diagonal());
        let mut growth = 2.0;
        let better = loop {
            let damped = &normal + DMatrix::from_diagonal(&(&weights * damping));
            let moved = step(problem, &best.at, damped, &gradient);
            if damping > GREATEST_DAMPING || moved.as_ref() == Some(&best.at) {
                break None;
            }
            let trial = moved.and_then(|at| Trial::new(problem, at));
            match trial.filter(|trial| trial.squares < best.squares) {
                Some(trial) => break Some(trial),
                None => (damping, growth) = (damping * growth, growth * 2.0),
            }
        };
        let Some(better) = better else {
            stalled = STALLED_STEPS;
            break;
        };
        let taken = DVector::from_column_slice(&better.at) - DVector::from_column_slice(&best.at);
        let predicted = -taken.dot(&(&gradient * 2.0 + &normal * &taken));
        let gain = best.squares - better.squares;
        // Nielsen's rule: the nearer the gain is to the predicted one, the less damping.
        let gain_ratio = (gain / predicted).clamp(0.0, 1.0);
        damping = (damping * (1.0 - (2.0 * gain_ratio - 1.0).powi(3)).max(0.1)).max(1e-12);
        stalled = if gain < LEAST_GAIN * best.squares {
            stalled + 1
        } else {
            0
        };
        best = better;
    }
    Minimum {
        has_converged: stalled >= STALLED_STEPS || is_exact(&best),
        best,
        iterations,
    }
}

/// The least of the damped quadratic within the bounds and the longest steps, by an active set.
fn step(
    problem: &impl LeastSquares,
    at: &[f64],
    damped: DMatrix<f64>,
    gradient: &DVector<f64>,
) -> Option<Vec<f64>> {
    let count = at.len();
    let ends = |variable: usize| {
        let ([low, high], longest_step) =
            (problem.bounds(variable), problem.longest_step(variable));
        [
            low.max(at[variable] - longest_step),
            high.min(at[variable] + longest_step),
        ]
    };
    let has_no_effect = |variable: usize| damped[(variable, variable)] == 0.0;
    let mut is_held: Vec<bool> = (0..count).map(has_no_effect).collect();
    let mut moved = at.to_vec();
    let downhill = |moved: &[f64]| {
        let taken = DVector::from_fn(count, |variable, _| moved[variable] - at[variable]);
        -(gradient + &damped * taken)
    };
    for _ in 0..4 * count + 4 {
        let free: Vec<usize> = (0..count).filter(|&variable| !is_held[variable]).collect();
        let factors = damped.select_rows(&free).select_columns(&free).cholesky()?;
        let newton_step = factors.solve(&downhill(&moved).select_rows(&free));
        let room = free
            .iter()
            .zip(&newton_step)
            .filter(|(_, newton_step)| **newton_step != 0.0)
            .map(|(&variable, &newton_step)| {
                let end = ends(variable)[usize::from(newton_step > 0.0)];
                (variable, end, (end - moved[variable]) / newton_step)
            });
        let blocked = room
            .filter(|room| room.2 < 1.0)
            .min_by(|a, b| a.2.total_cmp(&b.2));
        for (&variable, newton_step) in free.iter().zip(&newton_step) {
            let [low, high] = ends(variable);
            let share = blocked.map_or(1.0, |blocked| blocked.2);
            moved[variable] = (moved[variable] + share * newton_step).clamp(low, high);
        }
        if let Some((variable, end, _)) = blocked {
            (moved[variable], is_held[variable]) = (end, true);
            continue;
        }
        let downhill = downhill(&moved);
        let would_leave = |&variable: &usize| {
            let end = ends(variable)[usize::from(downhill[variable] > 0.0)];
            is_held[variable]
                && !has_no_effect(variable)
                && downhill[variable] != 0.0
                && moved[variable] != end
        };
        match (0..count).find(would_leave) {
            Some(variable) => is_held[variable] = false,
            None => break,
        }
    }
    moved.iter().all(|value| value.is_finite()).then_some(moved)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rosenbrock's valley, with the first variable kept below a ceiling.
    struct Rosenbrock(f64);

    impl LeastSquares for Rosenbrock {
        fn residuals(&self, at: &[f64]) -> Option<DVector<f64>> {
            let residuals = [10.0 * (at[1] - at[0] * at[0]), 1.0 - at[0]];
            (at[1] > -0.5).then(|| DVector::from_column_slice(&residuals))
        }

        fn bounds(&self, variable: usize) -> [f64; 2] {
            [-2.0, [self.0, 2.0][variable]]
        }

        fn scale(&self, _: usize, _: f64) -> f64 {
            1.0
        }

        fn longest_step(&self, _: usize) -> f64 {
            f64::INFINITY
        }
    }

    #[test]
    fn follows_a_curved_valley_past_trials_with_no_answer_and_stops_at_a_bound() {
        for (ceiling, least) in [(2.0, [1.0, 1.0]), (0.5, [0.5, 0.25])] {
            let start = Trial::new(&Rosenbrock(ceiling), vec![-1.2, 1.0]).unwrap();
            let found = levenberg_marquardt(&Rosenbrock(ceiling), start, 300, |_| {});
            assert!(found.has_converged);
            for (found, least) in found.best.at.iter().zip(least) {
                assert!((found - least).abs() < 1e-7, "{found}, not {least}");
            }
        }
    }
}
