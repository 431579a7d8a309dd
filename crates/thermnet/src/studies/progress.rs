//! How far a long study has come, and the way to cancel it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use thermnet_diagnostics::Error;
use thermnet_solver::Solver;

/// Is told the share of a study's work that is done, and can cancel the study.
///
/// ```
/// use thermnet::{ErrorKind, Model, Progress, SimulateOptions, Transient};
///
/// let model = Model::parse(thermnet::template("heatsink")?)?;
/// let progress = Progress::new(|share| eprintln!("{:.0} %", 100.0 * share));
/// let options = SimulateOptions::new(Transient::until("1 h")).progress(progress.clone());
/// // Usually from another thread, while the study runs.
/// progress.cancel();
/// assert_eq!(model.simulate(&options).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), thermnet::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Progress {
    listener: Option<Arc<dyn Fn(f64) + Send + Sync>>,
    cancelled: Arc<AtomicBool>,
}

impl Progress {
    /// Calls `listener` with a share from 0 to 1 as the work goes on: from any thread, and often.
    pub fn new(listener: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self {
            listener: Some(Arc::new(listener)),
            cancelled: Arc::default(),
        }
    }

    /// Cancels every study that has this `Progress` or a clone of it, now or later.
    ///
    /// A study ends after the time step or the steady solve that it is in, with an error of kind
    /// [`Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub(crate) fn tell(&self, share: f64) {
        if let Some(listener) = &self.listener {
            listener(share.clamp(0.0, 1.0));
        }
    }

    /// An error once it is cancelled.
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self.is_cancelled() {
            true => Err(Error::cancelled()),
            false => Ok(()),
        }
    }

    /// A search takes a cancelled run for a failed design, so whatever it then returns is dropped.
    pub(crate) fn unless_cancelled<T>(
        &self,
        study: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let result = study();
        self.check().and(result)
    }

    /// The same solver, with runs in time that end when this is cancelled.
    pub(crate) fn stopping(&self, solver: Solver) -> Solver {
        solver.stopped_by(self.cancelled.clone())
    }

    /// Cancelled with this one, but with no listener.
    pub(crate) fn silent(&self) -> Self {
        Self {
            listener: None,
            ..self.clone()
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Progress")
    }
}
