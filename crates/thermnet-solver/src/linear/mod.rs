//! Sparse linear systems: dense and sparse factorisations, and multigrid for large ones.

mod choice;
mod cholesky;
mod clusters;
mod dense;
mod direct;
mod error;
mod matrix;
mod multigrid;
mod pivoted;
mod solver;
#[cfg(test)]
mod tests;

pub use error::LinearError;
pub use matrix::SparseMatrix;
pub use solver::LinearSolver;

/// How linear systems are solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LinearMethod {
    /// Whichever is expected to be faster.
    #[default]
    Automatic,
    /// Cholesky or LU factors.
    Direct,
    /// Multigrid, falling back on factors where it stalls.
    Iterative,
}

/// The work that a [`LinearSolver`] has done since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LinearStatistics {
    /// Numeric factorisations of the whole matrix.
    pub factorisations: usize,
    /// Multigrid hierarchies built.
    pub hierarchies: usize,
    /// Multigrid iterations.
    pub iterations: usize,
}
