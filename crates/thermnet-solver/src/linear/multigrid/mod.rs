//! Aggregation multigrid, whose time and memory grow in proportion to the network.

mod accumulator;
mod band;
mod convergence;
mod cycle;
mod hierarchy;
mod krylov;
mod operator;
mod pairing;
mod parts;
mod strip;

use super::error::LinearError;
use super::matrix::SparseMatrix;
use convergence::Convergence;
use hierarchy::Hierarchy;
use krylov::{Krylov, Projection};
use operator::Orientation;

/// Building the coarse levels takes about as long as this many iterations.
const BUILD_COST: f64 = 6.0;

/// Iterative solves with matrices of one pattern.
#[derive(Default)]
pub(super) struct Multigrid {
    hierarchy: Option<Hierarchy>,
    krylov: Krylov,
    symmetric: bool,
    definite: bool,
    /// Whether the coarse levels come from an earlier matrix.
    stale: bool,
    /// Decades gained per iteration while the coarse levels were fresh.
    fresh_rate: f64,
    /// The iterations that stale levels have cost, over what fresh ones would have.
    wasted: f64,
    pub hierarchies: usize,
    pub iterations: usize,
}

/// One right-hand side to solve for.
struct Task<'a> {
    /// The matrix, already transposed if the solve is.
    matrix: &'a SparseMatrix,
    orientation: Orientation,
    load: &'a [f64],
    norm: f64,
    tolerance: f64,
}

impl Multigrid {
    /// Drops all that belongs to the last pattern.
    pub fn forget(&mut self) {
        self.hierarchy = None;
        self.krylov = Krylov::default();
    }

    /// Lets the levels serve again only for the matrix that they were built from.
    pub fn restart(&mut self) {
        (self.fresh_rate, self.wasted) = (0.0, 0.0);
    }

    pub fn prepare(&mut self, matrix: &SparseMatrix, symmetric: bool) -> Result<(), LinearError> {
        let alike = std::mem::replace(&mut self.symmetric, symmetric) == symmetric;
        let worth_keeping = self.fresh_rate > 0.0 && self.wasted < BUILD_COST / 2.0;
        parts::in_pool(matrix.size(), || {
            match &mut self.hierarchy {
                Some(hierarchy) if alike && !self.stale && hierarchy.is_of(matrix) => {
                    self.definite = hierarchy.definite;
                }
                Some(hierarchy) if worth_keeping => {
                    hierarchy.refresh(matrix, symmetric);
                    self.stale = true;
                    self.definite = hierarchy.definite;
                }
                _ => self.build(matrix)?,
            }
            Ok(())
        })
    }

    fn build(&mut self, matrix: &SparseMatrix) -> Result<(), LinearError> {
        self.hierarchy = None;
        self.hierarchies += 1;
        self.stale = false;
        self.restart();
        let hierarchy = Hierarchy::new(matrix, self.symmetric)?;
        self.definite = self.hierarchy.insert(hierarchy).definite;
        Ok(())
    }

    /// False once anything has shown a symmetric matrix not to be positive definite.
    pub fn definite(&self) -> Option<bool> {
        self.symmetric.then_some(self.definite)
    }

    /// Turns `vector` into the solution and returns true, or stalls and leaves it as it was.
    pub fn solve(
        &mut self,
        matrix: &SparseMatrix,
        vector: &mut [f64],
        tolerance: f64,
        transposed: bool,
    ) -> bool {
        let norm = norm(vector);
        if norm == 0.0 {
            return true;
        }
        let transpose = (transposed && !self.symmetric).then(|| matrix.transposed());
        let task = Task {
            matrix: transpose.as_ref().unwrap_or(matrix),
            orientation: if transpose.is_some() {
                Orientation::Transposed
            } else {
                Orientation::Plain
            },
            load: vector,
            norm,
            tolerance: tolerance.max(1e-15),
        };
        let converged = parts::in_pool(matrix.size(), || {
            self.krylov.start(task.load, norm);
            if self.stale {
                if self.iterate(&task, Projection::Galerkin) {
                    return true;
                }
                if self.build(matrix).is_err() {
                    return false;
                }
            }
            [Projection::Galerkin, Projection::LeastResidual]
                .into_iter()
                .any(|projection| self.iterate(&task, projection))
        });
        if converged {
            vector.copy_from_slice(&self.krylov.solution);
        }
        converged
    }

    /// Goes on from the present solution. Returns true once the true residual is small enough.
    fn iterate(&mut self, task: &Task, projection: Projection) -> bool {
        let Some(hierarchy) = &mut self.hierarchy else {
            return false;
        };
        let window = match projection {
            Projection::Galerkin if self.symmetric && self.definite => 1,
            Projection::Galerkin => 6,
            Projection::LeastResidual => 20,
        };
        self.krylov.forget_directions();
        let mut convergence = Convergence::new(task.tolerance, task.norm);
        loop {
            let step = self
                .krylov
                .step(hierarchy, task.orientation, projection, window);
            self.iterations += 1;
            self.definite &= step.curvature >= 0.0;
            convergence.record(&step);
            let settled = convergence.looks_settled(&step);
            if settled || convergence.has_drifted(&step) {
                let unit = step.residual.max(task.norm * 1e-20);
                let [residual, floor] = self.krylov.replace_residual(task.matrix, task.load, unit);
                if convergence.accept(residual, floor) && settled {
                    break;
                }
            }
            let wasteful =
                self.stale && self.wasted + convergence.excess(self.fresh_rate) > BUILD_COST;
            if wasteful || convergence.has_stalled() {
                if !wasteful || step.residual.is_nan() || step.residual > task.norm {
                    self.krylov.start(task.load, task.norm);
                }
                return false;
            }
        }
        if self.stale {
            self.wasted = (self.wasted + convergence.excess(self.fresh_rate)).max(0.0);
        } else if self.fresh_rate == 0.0 {
            self.fresh_rate = convergence.rate();
        }
        true
    }
}

/// The Euclidean norm, safe from overflow and underflow.
fn norm(vector: &[f64]) -> f64 {
    let plain = parts::dot(vector, vector).sqrt();
    if (1e-140..1e140).contains(&plain) {
        return plain;
    }
    vector.iter().fold(0.0, |norm, value| value.hypot(norm))
}
