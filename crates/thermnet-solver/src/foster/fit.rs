//! A Foster chain fitted to a Zth curve, with as many stages as the curve supports.

use nalgebra::{DMatrix, DVector};

use super::{FosterStage, step_response};
use crate::search::{LeastSquares, Trial, levenberg_marquardt};

/// Stages closer than this in τ describe noise, and their ladder has an absurd last capacity.
const LEAST_RATIO: f64 = 1.5;
/// An error so small that no further stage is worth having.
const EXACT_ENOUGH: f64 = 1e-5;
/// Errors count relative to the curve, down to this share of its greatest value.
const RELATIVE_ABOVE: f64 = 0.01;
const BINS_PER_DECADE: f64 = 200.0;
const MOST_POINTS: usize = 1000;
const MOST_ITERATIONS: usize = 200;

/// A fitted chain and how well it follows the curve.
#[derive(Clone, Debug)]
pub struct FosterFit {
    /// Fastest first.
    pub chain: Vec<FosterStage>,
    /// The root mean square of the relative errors.
    pub rms_error: f64,
    /// The largest relative error.
    pub largest_error: f64,
}

/// Fits at most `most_stages` to `(time, Zth)` points, in any order. Stages are added while the
/// Bayesian information criterion improves. `None` without two points at a positive time, or
/// without a positive Zth.
pub fn fit(points: &[(f64, f64)], most_stages: usize) -> Option<FosterFit> {
    let curve = Curve::new(points)?;
    let count = curve.points.len() as f64;
    let criterion = |fit: &FosterFit| {
        count * fit.rms_error.max(EXACT_ENOUGH).ln() + fit.chain.len() as f64 * count.ln()
    };
    let mut best = curve.refine(&curve.spread(1))?;
    let mut previous = best.chain.clone();
    for order in 2..=most_stages.min((curve.points.len() - 1) / 2) {
        if best.rms_error < EXACT_ENOUGH || order > best.chain.len() + 2 {
            break;
        }
        let starts = curve
            .with_one_more(&previous)
            .into_iter()
            .chain([curve.spread(order)]);
        let fits = starts
            .filter_map(|start| curve.refine(&start))
            .filter(|fit| is_distinct(&fit.chain));
        let Some(fit) = fits.min_by(|a, b| a.rms_error.total_cmp(&b.rms_error)) else {
            break;
        };
        previous.clone_from(&fit.chain);
        if criterion(&fit) < criterion(&best) {
            best = fit;
        }
    }
    Some(best)
}

fn is_distinct(chain: &[FosterStage]) -> bool {
    chain
        .windows(2)
        .all(|pair| pair[1].time_constant > LEAST_RATIO * pair[0].time_constant)
}

struct Curve {
    points: Vec<(f64, f64)>,
    peak: f64,
    /// The logarithms of the least and the greatest τ that the curve can show.
    bounds: (f64, f64),
}

impl Curve {
    fn new(points: &[(f64, f64)]) -> Option<Self> {
        let mut points: Vec<_> = points
            .iter()
            .copied()
            .filter(|&(time, _)| time > 0.0)
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        if points.len() > MOST_POINTS {
            // A logger's even steps would otherwise give the last decade all the weight.
            let bin = |point: &(f64, f64)| (point.0.log10() * BINS_PER_DECADE).floor();
            let mean = |bin: &[(f64, f64)]| {
                let (time, value) = bin
                    .iter()
                    .fold((0.0, 0.0), |sum, p| (sum.0 + p.0, sum.1 + p.1));
                (time / bin.len() as f64, value / bin.len() as f64)
            };
            points = points.chunk_by(|a, b| bin(a) == bin(b)).map(mean).collect();
        }
        let [(first, _), .., (last, _)] = points[..] else {
            return None;
        };
        let peak = points.iter().map(|point| point.1).fold(0.0, f64::max);
        let bounds = ((first / 10.0).ln(), (last * 2.0).ln());
        (peak > 0.0).then_some(Self {
            points,
            peak,
            bounds,
        })
    }

    fn error_scale(&self, value: f64) -> f64 {
        value.max(RELATIVE_ABOVE * self.peak)
    }

    /// Equal stages, evenly spread over the time in which the curve rises.
    fn spread(&self, order: usize) -> Vec<FosterStage> {
        let reaches = |share: f64| {
            self.points
                .iter()
                .find(|point| point.1 >= share * self.peak)
                .map_or(0.0, |p| p.0.ln())
        };
        let (start, end) = (reaches(0.01) - 1.0, reaches(0.9));
        let stage = |index: usize| FosterStage {
            resistance: self.peak / order as f64,
            time_constant: (start + (end - start) * (index as f64 + 0.5) / order as f64).exp(),
        };
        (0..order).map(stage).collect()
    }

    /// `chain` with a small stage added, in each gap in turn.
    fn with_one_more(&self, chain: &[FosterStage]) -> Vec<Vec<FosterStage>> {
        let inner = chain.iter().map(|stage| stage.time_constant.ln());
        let edges: Vec<f64> = [self.bounds.0]
            .into_iter()
            .chain(inner)
            .chain([self.bounds.1])
            .collect();
        let with_stage_in = |gap: &[f64]| {
            let time_constant = gap[0].midpoint(gap[1]).exp();
            let resistance = 0.2 * step_response(chain, time_constant);
            [
                chain,
                &[FosterStage {
                    resistance,
                    time_constant,
                }],
            ]
            .concat()
        };
        edges.windows(2).map(with_stage_in).collect()
    }

    /// The nearest least-squares chain to `start`.
    fn refine(&self, start: &[FosterStage]) -> Option<FosterFit> {
        let (low, high) = self.bounds;
        let logarithms = |stage: &FosterStage| {
            [
                stage.resistance.ln(),
                stage.time_constant.ln().clamp(low, high),
            ]
        };
        let start = Trial::new(self, start.iter().flat_map(logarithms).collect())?;
        let best = levenberg_marquardt(self, start, MOST_ITERATIONS, |_| {}).best;
        let mut chain = chain_at(&best.at);
        chain.sort_by(|a, b| a.time_constant.total_cmp(&b.time_constant));
        Some(FosterFit {
            chain,
            rms_error: (best.squares / self.points.len() as f64).sqrt(),
            largest_error: best.residuals.amax(),
        })
    }
}

/// The variables are each stage's ln R and ln τ, which keeps every value positive.
fn chain_at(logarithms: &[f64]) -> Vec<FosterStage> {
    let stage = |pair: &[f64]| FosterStage {
        resistance: pair[0].exp(),
        time_constant: pair[1].exp(),
    };
    logarithms.chunks(2).map(stage).collect()
}

impl LeastSquares for Curve {
    fn residuals(&self, at: &[f64]) -> Option<DVector<f64>> {
        let chain = chain_at(at);
        let error = |&(time, value): &(f64, f64)| {
            (step_response(&chain, time) - value) / self.error_scale(value)
        };
        let errors = DVector::from_iterator(self.points.len(), self.points.iter().map(error));
        errors.norm_squared().is_finite().then_some(errors)
    }

    fn bounds(&self, variable: usize) -> [f64; 2] {
        [[f64::NEG_INFINITY, f64::INFINITY], self.bounds.into()][variable % 2]
    }

    fn scale(&self, _: usize, _: f64) -> f64 {
        1.0
    }

    fn longest_step(&self, _: usize) -> f64 {
        1.0
    }

    fn jacobian(&self, trial: &Trial) -> DMatrix<f64> {
        let chain = chain_at(&trial.at);
        DMatrix::from_fn(self.points.len(), trial.at.len(), |row, column| {
            let ((time, value), stage) = (self.points[row], chain[column / 2]);
            let ratio = time / stage.time_constant;
            let derivative = if column % 2 == 0 {
                -(-ratio).exp_m1()
            } else {
                -ratio * (-ratio).exp()
            };
            stage.resistance * derivative / self.error_scale(value)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{assert_close, chain};
    use super::*;

    const STAGES: [(f64, f64); 4] = [(0.012, 1e-4), (0.05, 2e-3), (0.21, 0.03), (0.3, 0.4)];

    fn curve(noise: f64) -> Vec<(f64, f64)> {
        let point = |index: i32| {
            let time = 1e-5 * 1.25f64.powi(index);
            let scatter = 1.0 + noise * f64::from(index * index).sin();
            (time, step_response(&chain(&STAGES), time) * scatter)
        };
        (0..60).map(point).collect()
    }

    #[test]
    fn an_exact_curve_gives_its_own_chain() {
        let found = fit(&curve(0.0), 10).unwrap();
        assert_eq!(found.chain.len(), 4);
        for (stage, (resistance, time_constant)) in found.chain.iter().zip(STAGES) {
            assert_close(stage.resistance, resistance, 1e-6);
            assert_close(stage.time_constant, time_constant, 1e-6);
        }
    }

    #[test]
    fn noise_adds_no_stage() {
        let found = fit(&curve(0.02), 10).unwrap();
        assert_eq!(found.chain.len(), 4);
        assert_close(step_response(&found.chain, 100.0), 0.572, 0.01);
    }

    #[test]
    fn a_long_even_record_is_fitted() {
        let one = chain(&[(2.0, 30.0)]);
        let points: Vec<_> = (0..20_000)
            .map(|i| f64::from(i) * 0.01)
            .map(|t| (t, step_response(&one, t)))
            .collect();
        let found = fit(&points, 10).unwrap();
        assert_eq!(found.chain.len(), 1);
        assert_close(found.chain[0].time_constant, 30.0, 1e-4);
    }

    #[test]
    fn a_curve_that_shows_nothing_is_refused() {
        assert!(fit(&[(0.0, 0.0), (1.0, 1.0)], 4).is_none());
        assert!(fit(&[(1.0, 0.0), (2.0, -1.0)], 4).is_none());
    }
}
