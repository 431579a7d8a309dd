//! The solver against closed forms, dense algebra and physical laws.

mod exact;
mod exponential;
mod nonlinear;
mod periodic;
mod properties;
mod response;
mod sensitivity;
mod stability;
mod steady;
mod support;
mod switching;
mod transient;
