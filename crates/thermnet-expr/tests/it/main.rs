//! The crate as its callers see it.

mod enclosures;
mod expressions;
mod mistakes;
mod model;
mod properties;
mod spellings;
