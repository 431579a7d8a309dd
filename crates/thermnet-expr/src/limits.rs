//! The largest expressions that are read.

/// The longest expression, in bytes.
pub const MAX_LENGTH: usize = 10_000;

/// The deepest nesting of brackets, calls, signs and powers.
pub const MAX_DEPTH: usize = 64;

/// The most places in one expression at which it may jump or kink.
pub const MAX_SWITCHES: usize = 256;
