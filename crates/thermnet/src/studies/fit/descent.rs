//! Least squares within bounds: Levenberg-Marquardt, holding the variables that press on a bound.
//!
//! It is written here because a trial may have no answer at all, as in runaway, and because the
//! trials for one set of slopes have to run side by side.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use thermnet_diagnostics::limits;

/// A step that removes less than this share of the squares is no progress.
const LEAST_GAIN: f64 = 1e-6;
/// So many such steps in a row end the search.
const IDLE_STEPS: usize = 3;
/// A mean square, in K², that is rounding error.
const EXACT: f64 = 1e-22;
const GREATEST_DAMPING: f64 = 1e8;
/// Of a variable's scale, for slopes taken to one side.
const NUDGE: f64 = 1e-4;

/// The residuals to be made small.
pub(super) trait Objective: Sync {
    /// `None` where the model has no answer.
    fn residuals(&self, at: &[f64]) -> Option<DVector<f64>>;

    /// The least and the greatest value of a variable.
    fn bounds(&self, variable: usize) -> [f64; 2];

    /// The size of a change that is large for a variable at this value.
    fn scale(&self, variable: usize, value: f64) -> f64;

    /// The farthest that one step may move a variable.
    fn reach(&self, variable: usize) -> f64;
}

#[derive(Clone)]
pub(super) struct Trial {
    pub at: Vec<f64>,
    pub residuals: DVector<f64>,
    pub squares: f64,
}

pub(super) struct Descent {
    pub best: Trial,
    pub iterations: usize,
    pub has_settled: bool,
}

impl Trial {
    pub fn new(objective: &impl Objective, at: Vec<f64>) -> Option<Self> {
        let residuals = objective.residuals(&at)?;
        Some(Self {
            at,
            squares: residuals.norm_squared(),
            residuals,
        })
    }

    /// The residuals' slopes, a column for each variable. `nudge` is a share of the variable's scale.
    pub fn slopes(&self, objective: &impl Objective, nudge: f64, both_sides: bool) -> DMatrix<f64> {
        let rows = self.residuals.len();
        let mut slopes = DMatrix::zeros(rows, self.at.len());
        let columns = slopes.as_mut_slice().par_chunks_mut(rows).enumerate();
        columns.for_each(|(variable, column)| {
            let (value, [low, high]) = (self.at[variable], objective.bounds(variable));
            let step = (nudge * objective.scale(variable, value)).min((high - low) / 4.0);
            let slope = |step: f64| {
                let mut at = self.at.clone();
                at[variable] = Some(value + step).filter(|moved| (low..=high).contains(moved))?;
                Some((objective.residuals(&at)? - &self.residuals) / step)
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
        slopes
    }
}

/// `tell` hears of each step.
pub(super) fn descend(objective: &impl Objective, start: Trial, tell: impl Fn(usize)) -> Descent {
    let (mut best, mut damping, mut idle) = (start, 1e-3, 0);
    let mut weights = DVector::<f64>::zeros(best.at.len());
    let mut iterations = 0;
    let is_exact = |trial: &Trial| trial.squares <= EXACT * trial.residuals.len() as f64;
    while idle < IDLE_STEPS && !is_exact(&best) && iterations < limits::FIT_ITERATIONS {
        tell(iterations);
        iterations += 1;
        let slopes = best.slopes(objective, NUDGE, false);
        let (normal, gradient) = (slopes.tr_mul(&slopes), slopes.tr_mul(&best.residuals));
        // A variable whose effect fades keeps some of its damping, or it would be flung to a bound.
        weights = (weights / 4.0).sup(&normal.diagonal());
        let mut growth = 2.0;
        let better = loop {
            let damped = &normal + DMatrix::from_diagonal(&(&weights * damping));
            let moved = step(objective, &best.at, damped, &gradient);
            if damping > GREATEST_DAMPING || moved.as_ref() == Some(&best.at) {
                break None;
            }
            let trial = moved.and_then(|at| Trial::new(objective, at));
            match trial.filter(|trial| trial.squares < best.squares) {
                Some(trial) => break Some(trial),
                None => (damping, growth) = (damping * growth, growth * 2.0),
            }
        };
        let Some(better) = better else {
            idle = IDLE_STEPS;
            break;
        };
        let taken = DVector::from_column_slice(&better.at) - DVector::from_column_slice(&best.at);
        let promised = -taken.dot(&(&gradient * 2.0 + &normal * &taken));
        let gain = best.squares - better.squares;
        // Nielsen's rule: the better the promise was kept, the less damping.
        let kept = (gain / promised).clamp(0.0, 1.0);
        damping = (damping * (1.0 - (2.0 * kept - 1.0).powi(3)).max(0.1)).max(1e-12);
        idle = if gain < LEAST_GAIN * best.squares {
            idle + 1
        } else {
            0
        };
        best = better;
    }
    Descent {
        has_settled: idle >= IDLE_STEPS || is_exact(&best),
        best,
        iterations,
    }
}

/// The least of the damped quadratic within the bounds and the reach, by an active set.
fn step(
    objective: &impl Objective,
    at: &[f64],
    damped: DMatrix<f64>,
    gradient: &DVector<f64>,
) -> Option<Vec<f64>> {
    let count = at.len();
    let ends = |variable: usize| {
        let ([low, high], reach) = (objective.bounds(variable), objective.reach(variable));
        [
            low.max(at[variable] - reach),
            high.min(at[variable] + reach),
        ]
    };
    let is_idle = |variable: usize| damped[(variable, variable)] == 0.0;
    let mut is_held: Vec<bool> = (0..count).map(is_idle).collect();
    let mut moved = at.to_vec();
    let pull = |moved: &[f64]| {
        let taken = DVector::from_fn(count, |variable, _| moved[variable] - at[variable]);
        -(gradient + &damped * taken)
    };
    for _ in 0..4 * count + 4 {
        let free: Vec<usize> = (0..count).filter(|&variable| !is_held[variable]).collect();
        let factors = damped.select_rows(&free).select_columns(&free).cholesky()?;
        let wish = factors.solve(&pull(&moved).select_rows(&free));
        let room = free
            .iter()
            .zip(&wish)
            .filter(|(_, wish)| **wish != 0.0)
            .map(|(&variable, &wish)| {
                let end = ends(variable)[usize::from(wish > 0.0)];
                (variable, end, (end - moved[variable]) / wish)
            });
        let blocked = room
            .filter(|room| room.2 < 1.0)
            .min_by(|a, b| a.2.total_cmp(&b.2));
        for (&variable, wish) in free.iter().zip(&wish) {
            let [low, high] = ends(variable);
            let share = blocked.map_or(1.0, |blocked| blocked.2);
            moved[variable] = (moved[variable] + share * wish).clamp(low, high);
        }
        if let Some((variable, end, _)) = blocked {
            (moved[variable], is_held[variable]) = (end, true);
            continue;
        }
        let pull = pull(&moved);
        let would_leave = |&variable: &usize| {
            let end = ends(variable)[usize::from(pull[variable] > 0.0)];
            is_held[variable]
                && !is_idle(variable)
                && pull[variable] != 0.0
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
    struct Valley(f64);

    impl Objective for Valley {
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

        fn reach(&self, _: usize) -> f64 {
            f64::INFINITY
        }
    }

    #[test]
    fn follows_a_curved_valley_past_trials_with_no_answer_and_stops_at_a_bound() {
        for (ceiling, least) in [(2.0, [1.0, 1.0]), (0.5, [0.5, 0.25])] {
            let start = Trial::new(&Valley(ceiling), vec![-1.2, 1.0]).unwrap();
            let found = descend(&Valley(ceiling), start, |_| {});
            assert!(found.has_settled);
            for (found, least) in found.best.at.iter().zip(least) {
                assert!((found - least).abs() < 1e-7, "{found}, not {least}");
            }
        }
    }
}
