//! Model order reduction of `C·dθ/dt + G·θ = p`, for a symmetric `G` and a diagonal `C`.
//!
//! Each load's step response is converged by rational Krylov projection. A few snapshots of it then
//! join a common basis: as many as the Galerkin model needs to reproduce it within the tolerance.

mod basis;
pub mod descriptor;
mod discrete;
mod krylov;
mod modes;
#[cfg(test)]
mod tests;

use nalgebra::{DMatrix, DVector};

use basis::{Basis, Pencil};
pub use discrete::change_over;
use krylov::ShiftedSolvers;
pub use modes::Modes;

use crate::linear::{LinearError, LinearMethod};

/// A conductance between two unknowns. An index past the last unknown stands for a known temperature.
pub type Branch = (usize, usize, f64);

/// Why a network was not reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReductionError {
    /// The tolerance needs more states than are allowed, or is below rounding error.
    NotConverged,
    /// The network is unstable, or a capacity is negative.
    Indefinite,
    /// A linear solve failed.
    Linear(LinearError),
}

impl From<LinearError> for ReductionError {
    fn from(error: LinearError) -> Self {
        Self::Linear(error)
    }
}

/// A reduced model that grows to cover one load after another.
pub struct Reduction {
    pencil: Pencil,
    solvers: ShiftedSolvers,
    basis: Basis,
    /// The unknowns at which errors count; all of them if this is empty.
    outputs: Vec<usize>,
    most_states: usize,
}

impl Reduction {
    /// An empty model, to be accurate up to `duration` after a step. That may be infinite only if a
    /// known temperature reaches every unknown.
    pub fn new(
        branches: Vec<Branch>,
        capacities: Vec<f64>,
        duration: f64,
        most_states: usize,
    ) -> Result<Self, ReductionError> {
        if capacities.iter().any(|&capacity| capacity < 0.0) {
            return Err(ReductionError::Indefinite);
        }
        let pencil = Pencil::new(branches, capacities, duration.recip());
        Ok(Self {
            solvers: ShiftedSolvers::new(&pencil)?,
            basis: Basis::new(pencil.size()),
            outputs: Vec::new(),
            most_states,
            pencil,
        })
    }

    /// Measures errors at these unknowns alone, which takes fewer states.
    pub fn with_outputs(self, outputs: Vec<usize>) -> Self {
        Self { outputs, ..self }
    }

    /// Uses `method` for its linear systems.
    pub fn with_method(mut self, method: LinearMethod) -> Self {
        self.solvers.method = method;
        self
    }

    /// Adds the state in which all unknowns warm alike. With it the model conserves energy exactly.
    pub fn conserve_energy(&mut self) {
        let uniform = DVector::from_element(self.pencil.size(), 1.0);
        self.basis.push(&self.pencil, uniform);
    }

    /// How many states the model has.
    pub fn order(&self) -> usize {
        self.basis.len()
    }

    /// Adds states until the response to a step of `load`, in watts for each unknown, is within
    /// `tolerance` kelvin at all times. Returns the estimate of the error that is left.
    pub fn include(&mut self, load: &[f64], tolerance: f64) -> Result<f64, ReductionError> {
        let load = DVector::from_column_slice(load);
        if load.iter().all(|&power| power == 0.0) {
            return Ok(0.0);
        }
        let (times, snapshots) = self.converged_response(&load, 0.5 * tolerance)?;
        let mut missing = snapshots.clone();
        self.basis.project_out(&self.pencil, &mut missing);
        loop {
            let sizes = missing.column_iter().map(|each| each.amax());
            let worst = sizes.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let column = worst.map_or(0, |(column, _)| column);
            // The Galerkin model is seldom better than the projection, and costs more to test.
            if self.error_of(&missing) <= 4.0 * tolerance {
                let reduced = self.basis.step_response(&self.pencil, &load, &times)?;
                let error = self.error_of(&(reduced - &snapshots));
                if error <= 0.8 * tolerance {
                    return Ok(error + 0.2 * tolerance);
                }
            }
            let candidate = missing.column(column).into_owned();
            if self.order() >= self.most_states || !self.basis.push(&self.pencil, candidate) {
                return Err(ReductionError::NotConverged);
            }
            self.basis.project_out_last(&self.pencil, &mut missing);
        }
    }

    /// The error of the settled response to `load`, in kelvin. It costs one linear solve.
    pub fn settled_error(&mut self, load: &[f64]) -> Result<f64, ReductionError> {
        let load = DVector::from_column_slice(load);
        let reduced = self.basis.vectors() * self.basis.vectors().tr_mul(&load);
        let mut error = load - self.pencil.multiply(reduced.as_slice());
        self.solvers.solve(self.pencil.shift, &mut error, 1e-2)?;
        Ok(error.amax())
    }

    /// The modes of the model.
    pub fn modes(&self) -> Result<Modes, ReductionError> {
        self.modes_with(&[], 0.0)
    }

    /// The modes with more branches added to the network. None may grow faster than `growth_rate`.
    pub fn modes_with(&self, added: &[Branch], growth_rate: f64) -> Result<Modes, ReductionError> {
        let modes = self.basis.modes(&self.pencil, added, growth_rate)?;
        Ok(modes.lifted(self.basis.vectors()))
    }

    fn error_of(&self, errors: &DMatrix<f64>) -> f64 {
        match self.outputs.is_empty() {
            true => errors.amax(),
            false => errors.select_rows(&self.outputs).amax(),
        }
    }
}
