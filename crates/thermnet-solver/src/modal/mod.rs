//! A linear network, mode by mode: its closed form over a step, and the exact method built on it.

mod eigen;
mod elimination;
mod exact;
mod expansion;
mod inputs;
mod linear_part;
mod propagator;
mod span;
mod trajectory;

pub(crate) use eigen::{GREATEST_SIZE, ModeCache, dense_modes};
pub(crate) use exact::ExactIntegrator;
pub(crate) use expansion::{Expansion, Outputs};
pub(crate) use linear_part::{KNOWN, LinearPart};
pub(crate) use propagator::{Motion, Propagators};
pub(crate) use span::ModalSpan;
pub(crate) use trajectory::Trajectory;
