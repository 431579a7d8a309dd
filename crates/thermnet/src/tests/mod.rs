//! Tests of the lower crates that need a whole [`Model`](crate::Model).

mod block;
mod compact;
mod components;
mod heat_flows;
mod import;
