//! The entry to every analysis.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::failure::Failure;
use crate::linear::{LinearMethod, LinearSolver};
use crate::modal::ModeCache;
use crate::network::Network;
use crate::pace::Pace;
use crate::state::State;
use crate::statistics::Statistics;
use crate::steady::{Search, Workspace};
use crate::system::{Jacobian, System};

/// Solves one network after another, keeping orderings and buffers while the topology stands.
///
/// An answer never depends on what was solved before it.
#[derive(Debug, Default)]
pub struct Solver {
    pub(crate) work: Workspace,
    pub(crate) pace: Arc<Pace>,
    pub(crate) stage_matrix: Jacobian,
    pub(crate) modes: ModeCache,
}

impl Solver {
    /// A solver that uses `method` for its linear systems.
    pub fn with_method(method: LinearMethod) -> Self {
        Self {
            work: Workspace::new(Jacobian::new(LinearSolver::new(method))),
            pace: Arc::default(),
            stage_matrix: Jacobian::new(LinearSolver::new(method)),
            modes: ModeCache::default(),
        }
    }

    /// Once `flag` is set, from any thread, a run in time ends at its next step with
    /// [`RunFailure::Stopped`](crate::RunFailure::Stopped).
    pub fn stopped_by(mut self, flag: Arc<AtomicBool>) -> Self {
        self.work.stop = flag;
        self
    }

    /// Its runs in time tell `pace` how far they have come.
    pub fn reporting_to(self, pace: Arc<Pace>) -> Self {
        Self { pace, ..self }
    }

    /// The stable steady state, with every profile at time 0.
    pub fn steady(&mut self, network: &Network) -> Result<State, Failure> {
        let mut system = System::for_search(network)?;
        let floating = system.floating();
        if !floating.is_empty() {
            return Err(Failure::Floating(floating));
        }
        let before = self.work.jacobian.factorisations();
        let work = &mut self.work;
        work.adopt(&system)?;
        let mut search = Search {
            system: &mut system,
            work,
        };
        search.settle_from_rest()?;
        let statistics = Statistics {
            unknowns: system.layout.size(),
            iterations: self.work.iterations,
            factorisations: self.work.jacobian.factorisations() - before,
            method: self.work.jacobian.solver.method_used(),
        };
        system.evaluate_rest();
        State::evaluated(system, statistics)
    }
}
