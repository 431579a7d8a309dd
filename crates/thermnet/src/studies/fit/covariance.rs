//! How well the data determines the parameters: their covariance, and the combinations that it leaves open.

use nalgebra::DMatrix;
use petgraph::unionfind::UnionFind;
use thermnet_solver::search::{LeastSquares, Trial};

use super::least_squares::FitProblem;
use super::record::Rows;

/// Of a variable's scale. Central differences allow a step wide enough to outweigh the solver's own error.
const DIFFERENCE_STEP: f64 = 1e-3;
/// In kelvin rms: a variable that moves the readings less than this, over its own scale, has no effect.
const NO_EFFECT: f64 = 1e-7;
/// An eigenvalue of the scaled normal matrix below this is the Jacobian's own error.
const RANK_TOLERANCE: f64 = 1e-8;
/// A variable with less weight than this in the null space is determined.
const LEAST_NULL_WEIGHT: f64 = 1e-4;
/// The fewest blocks whose scatter says anything.
const FEWEST_BLOCKS: usize = 8;
/// Nodes scatter unequally if their variances differ by this factor, with at least so many readings of each.
const UNEQUAL_VARIANCES: f64 = 2.5;
const FEWEST_READINGS: usize = 20;

pub(super) struct Covariance {
    /// Of the variables, for residuals whose variance is 1.
    unscaled: DMatrix<f64>,
    /// Of one independent reading; `None` if there is none to spare.
    variance: Option<f64>,
    /// The parameters that are not determined, in groups that trade against one another.
    pub groups: Vec<Vec<usize>>,
    /// The parameters that are a group of one only since the starts that they trade against are left out.
    pub tied_to_start: Vec<usize>,
}

impl Covariance {
    pub fn new(problem: &FitProblem<'_>, best: &Trial) -> Self {
        let (count, readings) = (best.at.len(), problem.reading_count());
        let jacobian = problem.differences(best, DIFFERENCE_STEP, true);
        let normal = jacobian.tr_mul(&jacobian);
        let weights = normal.map_diagonal(f64::sqrt);
        let weight = |variable: usize| {
            let effect = weights[variable] * problem.scale(variable, best.at[variable]);
            match effect > NO_EFFECT * (readings as f64).sqrt() {
                true => weights[variable].recip(),
                false => 0.0,
            }
        };
        let scaled = |matrix: &DMatrix<f64>| {
            matrix.map_with_location(|row, column, entry| entry * weight(row) * weight(column))
        };
        let (mut inverse, mut null_space) =
            (DMatrix::zeros(count, count), DMatrix::zeros(count, count));
        let mut rank = 0;
        if count > 0 {
            let eigen = scaled(&normal).symmetric_eigen();
            for (direction, &size) in eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues) {
                let projection = direction * direction.transpose();
                if size > RANK_TOLERANCE {
                    (inverse, rank) = (inverse + projection / size, rank + 1);
                } else {
                    null_space += projection;
                }
            }
        }
        let mut unscaled = scaled(&inverse);
        if let Some(scatter) = relative_scatter(problem, best.residuals.as_slice()) {
            // The sandwich estimator, for readings that were weighted alike and do not scatter alike.
            let weighted =
                jacobian.map_with_location(|row, _, entry| entry * scatter[row % scatter.len()]);
            unscaled = &unscaled * weighted.tr_mul(&weighted) * &unscaled;
        }
        let (mut groups, mut tied_to_start) = (groups(&null_space), Vec::new());
        for group in &mut groups {
            let with_starts = group.len();
            group.retain(|&variable| variable < problem.ranges.len());
            tied_to_start.extend(
                group
                    .first()
                    .filter(|_| group.len() == 1 && with_starts > 1),
            );
        }
        groups.retain(|group| !group.is_empty());
        Self {
            unscaled,
            variance: (readings > rank).then(|| {
                best.squares / (readings - rank) as f64 * problem.readings_per_independent
            }),
            groups,
            tied_to_start,
        }
    }

    pub fn has_spare_readings(&self) -> bool {
        self.variance.is_some()
    }

    pub fn standard_error(&self, variable: usize) -> Option<f64> {
        let is_determined = !self.groups.iter().flatten().any(|&other| other == variable);
        let variance = self.variance.filter(|_| is_determined)?;
        Some((variance * self.unscaled[(variable, variable)]).sqrt())
    }

    pub fn correlation(&self, a: usize, b: usize) -> f64 {
        let unscaled = &self.unscaled;
        (unscaled[(a, b)] / (unscaled[(a, a)] * unscaled[(b, b)]).sqrt()).clamp(-1.0, 1.0)
    }
}

/// `null_space` projects onto the combinations of variables that leave the residuals unchanged.
fn groups(null_space: &DMatrix<f64>) -> Vec<Vec<usize>> {
    let mut members: Vec<usize> = (0..null_space.nrows()).collect();
    members.retain(|&variable| null_space[(variable, variable)] > LEAST_NULL_WEIGHT);
    let mut sets = UnionFind::new(null_space.nrows());
    for &a in &members {
        for &b in members
            .iter()
            .filter(|&&b| null_space[(a, b)].abs() > LEAST_NULL_WEIGHT)
        {
            sets.union(a, b);
        }
    }
    members.sort_by_key(|&variable| sets.find(variable));
    let groups = members.chunk_by(|&a, &b| sets.equiv(a, b));
    let mut groups: Vec<_> = groups.map(<[usize]>::to_vec).collect();
    groups.sort();
    groups
}

/// Each node's rms residual over that of all, if they differ clearly. The residuals take the nodes by turns.
fn relative_scatter(problem: &FitProblem<'_>, residuals: &[f64]) -> Option<Vec<f64>> {
    let nodes = problem.blocks[0].record.nodes.len();
    let squares = |node: usize| {
        residuals[node..]
            .iter()
            .step_by(nodes)
            .map(|error| error * error)
            .sum()
    };
    let squares: Vec<f64> = (0..nodes).map(squares).collect();
    let mean = squares.iter().sum::<f64>() / nodes as f64;
    let least = squares.iter().copied().fold(f64::INFINITY, f64::min);
    let is_unequal = squares.iter().any(|&own| own > UNEQUAL_VARIANCES * least);
    (is_unequal && residuals.len() >= FEWEST_READINGS * nodes)
        .then(|| squares.iter().map(|own| (own / mean).sqrt()).collect())
}

/// The residuals' correlation time, in rows: how much more their sums over long blocks scatter than independent ones would.
pub(super) fn readings_per_independent(problem: &FitProblem<'_>, residuals: &[f64]) -> f64 {
    let mut series: Vec<Vec<f64>> = Vec::new();
    for block in &problem.blocks {
        let (own, nodes) = (&residuals[block.rows.clone()], block.record.nodes.len());
        if let Rows::Timed(..) = block.record.rows {
            series.extend(
                (0..nodes).map(|node| own[node..].iter().step_by(nodes).copied().collect()),
            );
        }
    }
    correlation_time(&series)
}

fn correlation_time(series: &[Vec<f64>]) -> f64 {
    let count: usize = series.iter().map(Vec::len).sum();
    let block_squares = |length: usize| -> f64 {
        let blocks = series.iter().flat_map(|own| own.chunks(length));
        blocks.map(|block| block.iter().sum::<f64>().powi(2)).sum()
    };
    let squares = block_squares(1);
    let neighbours = series.iter().flat_map(|own| own.windows(2));
    let autocorrelation = neighbours.map(|pair| pair[0] * pair[1]).sum::<f64>() / squares;
    // White noise gives an autocorrelation that scatters by one over the root of the count.
    if autocorrelation.is_nan() || autocorrelation * (count as f64).sqrt() < 3.0 {
        return 1.0;
    }
    let lengths = std::iter::successors(Some(2), |length| Some(length * 2));
    let lengths = lengths.take_while(|length| length * FEWEST_BLOCKS <= count);
    lengths
        .map(|length| block_squares(length) / squares)
        .fold(1.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::correlation_time;

    #[test]
    fn readings_that_repeat_count_once() {
        let signs = (0..4096_u64).map(|index| {
            let mixed = (index + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let mixed = (mixed ^ (mixed >> 31)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            if mixed >> 63 == 0 { 1.0 } else { -1.0 }
        });
        assert_eq!(correlation_time(&[signs.clone().collect()]), 1.0);
        let repeated = correlation_time(&[signs.flat_map(|sign| [sign; 16]).collect()]);
        assert!((16.0..32.0).contains(&repeated), "{repeated}");
    }
}
