//! The outer iteration: flexible conjugate directions in single precision, steered by residuals of
//! the true matrix in double precision.

use std::collections::VecDeque;

use super::super::matrix::SparseMatrix;
use super::cycle::cycle;
use super::hierarchy::Hierarchy;
use super::operator::Orientation;
use super::parts;

/// How a step's length is chosen.
#[derive(Clone, Copy, PartialEq)]
pub enum Projection {
    /// The residual is made orthogonal to the directions: conjugate gradients, if symmetric.
    Galerkin,
    /// The residual is made least (GCR), which cannot break down but needs more directions.
    LeastResidual,
}

/// A search direction and the matrix times it.
struct Direction {
    values: Vec<f32>,
    product: Vec<f32>,
    curvature: f64,
}

impl Direction {
    fn test(&self, projection: Projection) -> &[f32] {
        match projection {
            Projection::Galerkin => &self.values,
            Projection::LeastResidual => &self.product,
        }
    }
}

/// The vectors of an iteration, kept from one solve to the next.
#[derive(Default)]
pub struct Krylov {
    pub solution: Vec<f64>,
    /// The residual in multiples of `unit`, which keeps it in single precision's range.
    residual: Vec<f32>,
    unit: f64,
    directions: VecDeque<Direction>,
    spare: Vec<Direction>,
}

/// What one step did.
pub struct Step {
    /// The norm of the residual, as updated in single precision.
    pub residual: f64,
    /// The norm of the change, over that of the solution.
    pub change: f64,
    /// Not positive only if the matrix is not positive definite.
    pub curvature: f64,
}

impl Krylov {
    /// Starts from zero, for a `load` whose norm is `norm`.
    pub fn start(&mut self, load: &[f64], norm: f64) {
        self.forget_directions();
        self.unit = norm;
        if self.solution.len() == load.len() {
            self.solution.fill(0.0);
        } else {
            self.solution = vec![0.0; load.len()];
            self.residual = vec![0.0; load.len()];
        }
        parts::each(load.len(), &mut self.residual[..], |rows, residual| {
            for (residual, load) in residual.iter_mut().zip(&load[rows]) {
                *residual = (load / norm) as f32;
            }
        });
    }

    pub fn forget_directions(&mut self) {
        self.spare.extend(self.directions.drain(..));
    }

    /// Replaces the residual by the true one, expected to be of about the norm `unit`. Returns its
    /// norm, and the norm that rounding alone would give it.
    pub fn replace_residual(&mut self, matrix: &SparseMatrix, load: &[f64], unit: f64) -> [f64; 2] {
        self.unit = unit;
        let (solution, inverse) = (&self.solution, 1.0 / unit);
        let squares = parts::sum(load.len(), &mut self.residual[..], |rows, residual| {
            let mut squares = [0.0; 2];
            for (row, residual) in rows.zip(residual) {
                let (mut sum, mut magnitude) = (load[row], load[row].abs());
                for (column, value) in matrix.row(row) {
                    sum -= value * solution[column];
                    magnitude += (value * solution[column]).abs();
                }
                *residual = (sum * inverse) as f32;
                squares[0] += (sum * inverse).powi(2);
                // Rounding errors in a long row add up as a random walk does.
                squares[1] += (magnitude * inverse).powi(2) * matrix.slots(row).len() as f64;
            }
            squares
        });
        [
            squares[0].sqrt() * unit,
            squares[1].sqrt() * unit * f64::EPSILON / 2.0,
        ]
    }

    /// One cycle, and a step along it once it is made conjugate to the last `window` directions.
    pub fn step(
        &mut self,
        hierarchy: &mut Hierarchy,
        orientation: Orientation,
        projection: Projection,
        window: usize,
    ) -> Step {
        let size = self.residual.len();
        let mut new = self.spare.pop().unwrap_or_else(|| Direction {
            values: vec![0.0; size],
            product: vec![0.0; size],
            curvature: 0.0,
        });
        let Hierarchy {
            levels, coarsest, ..
        } = hierarchy;
        cycle(
            levels,
            coarsest,
            orientation,
            &self.residual,
            &mut new.values,
        );
        levels[0]
            .operator
            .multiply(orientation, &new.values, &mut new.product);
        for old in &self.directions {
            let [overlap] = parts::dots([(old.test(projection), &new.product)]);
            let factor = (-overlap / old.curvature) as f32;
            let outputs = (&mut new.values[..], &mut new.product[..]);
            parts::each(size, outputs, |rows, (values, product)| {
                parts::add_multiple(values, factor, &old.values[rows.clone()]);
                parts::add_multiple(product, factor, &old.product[rows]);
            });
        }
        let test = new.test(projection);
        let [curvature, gain] = parts::dots([(test, &new.product), (test, &self.residual)]);
        new.curvature = curvature;
        let step = self.advance(&new, gain / curvature, hierarchy.scale);
        self.directions.push_back(new);
        if self.directions.len() > window {
            self.spare.extend(self.directions.pop_front());
        }
        step
    }

    fn advance(&mut self, direction: &Direction, length: f64, scale: f64) -> Step {
        let length = if length.is_finite() { length } else { 0.0 };
        let stride = length * self.unit * scale;
        let size = self.residual.len();
        let outputs = (&mut self.solution[..], &mut self.residual[..]);
        let [residual, values, solution] =
            parts::sum(size, outputs, |rows, (solution, residual)| {
                let (values, product) = (&direction.values[rows.clone()], &direction.product[rows]);
                let mut squares = [0.0; 3];
                for block in parts::blocks(0..solution.len()) {
                    let (values, residual) = (&values[block.clone()], &mut residual[block.clone()]);
                    let solution = &mut solution[block.clone()];
                    parts::add_multiple(residual, -length as f32, &product[block]);
                    for (solution, &value) in solution.iter_mut().zip(values) {
                        *solution += stride * f64::from(value);
                    }
                    squares[0] += parts::dot(residual, residual);
                    squares[1] += parts::dot(values, values);
                    squares[2] += parts::dot(solution, solution);
                }
                squares
            });
        Step {
            residual: residual.sqrt() * self.unit,
            change: stride.abs() * (values / solution).sqrt(),
            curvature: direction.curvature,
        }
    }
}
