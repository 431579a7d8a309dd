//! The one entry to every method.

use std::sync::Arc;

use super::choice::Choice;
use super::clusters::Clusters;
use super::direct::{Direct, LARGEST_DENSE};
use super::error::LinearError;
use super::matrix::Pattern;
use super::matrix::SparseMatrix;
use super::multigrid::Multigrid;
use super::{LinearMethod, LinearStatistics};

/// Solves systems with one matrix after another, keeping what it can from each for the next.
#[derive(Default)]
pub struct LinearSolver {
    method: LinearMethod,
    pattern: Option<Arc<Pattern>>,
    prepared: bool,
    symmetric: bool,
    /// Whether the prepared matrix is with multigrid rather than factorised.
    iterating: bool,
    definite: Option<bool>,
    /// The basis that the prepared matrix was put in, if it needed another.
    clusters: Option<Box<Clusters>>,
    direct: Direct,
    factorisations: usize,
    multigrid: Multigrid,
    choice: Choice,
}

impl std::fmt::Debug for LinearSolver {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("LinearSolver")
            .field("method", &self.method)
            .field("statistics", &self.statistics())
            .finish_non_exhaustive()
    }
}

impl LinearSolver {
    /// A solver that uses `method`.
    pub fn new(method: LinearMethod) -> Self {
        Self {
            method,
            ..Self::default()
        }
    }

    /// Makes later answers independent, to the last bit, of what was solved before. Orderings are
    /// kept, and so are factors and multigrid levels if the very same matrix comes again.
    pub fn restart(&mut self) {
        self.prepared = false;
        self.choice.restart();
        self.multigrid.restart();
    }

    /// Gets ready to solve with `matrix`. `symmetric` promises that its values are symmetric.
    pub fn prepare(&mut self, matrix: &SparseMatrix, symmetric: bool) -> Result<(), LinearError> {
        self.prepared = false;
        self.iterating = false;
        self.definite = None;
        self.clusters = None;
        check_finite(matrix.values())?;
        self.adopt_pattern(matrix.pattern());
        self.symmetric = symmetric;
        self.iterating =
            self.wants_multigrid(matrix) && self.multigrid.prepare(matrix, symmetric).is_ok();
        if self.iterating {
            self.prepared = true;
            return Ok(());
        }
        self.factorise(matrix)
    }

    /// As [`prepare`](Self::prepare), for a matrix whose row sums were added up apart from its
    /// diagonal. Its entries may then be any number of orders of magnitude apart.
    pub fn prepare_with_row_sums(
        &mut self,
        matrix: &SparseMatrix,
        row_sums: &[f64],
        symmetric: bool,
    ) -> Result<(), LinearError> {
        self.prepared = false;
        let Some(clusters) = Clusters::find(matrix, row_sums)? else {
            return self.prepare(matrix, symmetric);
        };
        self.prepare(&clusters.matrix, symmetric)?;
        self.clusters = Some(Box::new(clusters));
        Ok(())
    }

    fn wants_multigrid(&mut self, matrix: &SparseMatrix) -> bool {
        match self.method {
            LinearMethod::Direct => false,
            LinearMethod::Iterative => matrix.size() > LARGEST_DENSE,
            LinearMethod::Automatic => self.choice.prefers_multigrid(matrix, self.symmetric),
        }
    }

    fn factorise(&mut self, matrix: &SparseMatrix) -> Result<(), LinearError> {
        self.iterating = false;
        let definite = match self.direct.standing(matrix, self.symmetric) {
            Some(definite) => Ok(definite),
            None => {
                self.factorisations += 1;
                self.direct.factorise(matrix, self.symmetric)
            }
        };
        self.definite = match definite {
            Err(LinearError::TooLarge) => None,
            _ => self.symmetric.then_some(definite == Ok(true)),
        };
        self.prepared = definite.is_ok();
        definite.map(drop)
    }

    fn adopt_pattern(&mut self, pattern: &Arc<Pattern>) {
        match &self.pattern {
            Some(known) if Arc::ptr_eq(known, pattern) => return,
            Some(known) if known == pattern => {}
            _ => {
                self.direct = Direct::default();
                self.choice = Choice::default();
                self.multigrid.forget();
            }
        }
        self.pattern = Some(Arc::clone(pattern));
    }

    /// Turns the right-hand side in `vector` into the solution. After an error it holds neither.
    ///
    /// `matrix` must be as it was prepared: multigrid keeps no copy of it. Multigrid stops once the
    /// residual has fallen by the factor `tolerance`, or to the level of rounding; factors ignore it.
    pub fn solve(
        &mut self,
        matrix: &SparseMatrix,
        vector: &mut [f64],
        tolerance: f64,
    ) -> Result<(), LinearError> {
        self.solve_either(matrix, vector, tolerance, false)
    }

    /// As [`solve`](Self::solve), with the transpose of the matrix.
    pub fn solve_transposed(
        &mut self,
        matrix: &SparseMatrix,
        vector: &mut [f64],
        tolerance: f64,
    ) -> Result<(), LinearError> {
        self.solve_either(matrix, vector, tolerance, true)
    }

    fn solve_either(
        &mut self,
        matrix: &SparseMatrix,
        vector: &mut [f64],
        tolerance: f64,
        transposed: bool,
    ) -> Result<(), LinearError> {
        let size = self.pattern.as_ref().map(|pattern| pattern.size());
        if !self.prepared || size != Some(vector.len()) || size != Some(matrix.size()) {
            return Err(LinearError::NotPrepared);
        }
        if let Some(clusters) = self.clusters.take() {
            clusters.gather(vector);
            let outcome = self.solve_either(&clusters.matrix, vector, tolerance, transposed);
            clusters.spread(vector);
            self.clusters = Some(clusters);
            return outcome;
        }
        if self.iterating && self.iterate(matrix, vector, tolerance, transposed)? {
            return check_finite(vector);
        }
        self.direct.solve(vector, transposed)?;
        check_finite(vector)
    }

    /// Solves by multigrid and returns true, or else factorises and leaves `vector` as it was.
    fn iterate(
        &mut self,
        matrix: &SparseMatrix,
        vector: &mut [f64],
        tolerance: f64,
        transposed: bool,
    ) -> Result<bool, LinearError> {
        check_finite(vector)?;
        if self.method == LinearMethod::Automatic && self.choice.factors_would_pay() {
            return self.factorise(matrix).map(|()| false);
        }
        let before = self.multigrid.iterations;
        let converged = self.multigrid.solve(matrix, vector, tolerance, transposed);
        self.choice.count_solve(self.multigrid.iterations - before);
        if converged {
            return Ok(true);
        }
        match self.factorise(matrix) {
            Err(LinearError::TooLarge) => {
                self.definite = self.multigrid.definite().filter(|definite| !definite);
                Err(LinearError::NotConverged)
            }
            outcome => outcome.map(|()| false),
        }
    }

    /// Whether the prepared matrix is positive definite; `None` if it is not symmetric.
    ///
    /// Factors know at once. Multigrid may only find out that it is not while it solves, so ask
    /// after a solve.
    pub fn positive_definite(&self) -> Option<bool> {
        if self.iterating {
            self.multigrid.definite()
        } else {
            self.definite
        }
    }

    /// The method in use for the prepared matrix: `Direct` or `Iterative`.
    pub fn method_used(&self) -> LinearMethod {
        if self.iterating {
            LinearMethod::Iterative
        } else {
            LinearMethod::Direct
        }
    }

    /// The work done so far.
    pub fn statistics(&self) -> LinearStatistics {
        LinearStatistics {
            factorisations: self.factorisations,
            hierarchies: self.multigrid.hierarchies,
            iterations: self.multigrid.iterations,
        }
    }
}

fn check_finite(values: &[f64]) -> Result<(), LinearError> {
    // No early exit, so that the loop is vectorised.
    let finite = values
        .iter()
        .fold(true, |finite, value| finite & value.is_finite());
    finite.then_some(()).ok_or(LinearError::NotFinite)
}
