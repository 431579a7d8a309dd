//! Components in series or in parallel.

pub(crate) mod parallel;
pub(crate) mod series;
