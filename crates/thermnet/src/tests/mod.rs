//! Tests of the lower crates that need a whole [`Model`](crate::Model).

mod block;
mod components;
mod import;
