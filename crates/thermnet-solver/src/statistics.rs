//! Counts of the work done by a solve.

use crate::linear::LinearMethod;

/// The work that an answer took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Temperatures solved for.
    pub unknowns: usize,
    /// Newton steps; 1 for a linear network's steady state.
    pub iterations: usize,
    /// Factorisations, or multigrid hierarchies built.
    pub factorisations: usize,
    /// How the linear systems were solved.
    pub method: LinearMethod,
}
