//! Why a linear system has no answer, and the limits that decide it.

/// A pivot below this share of the terms that formed it is rounding error.
pub(super) const LEAST_PIVOT: f64 = 2.0 * f64::EPSILON;

/// The most entries that a factor may have: 4 GB of them.
pub(super) const MOST_FACTOR_ENTRIES: usize = 500_000_000;

/// Why a linear system has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinearError {
    /// The matrix is singular to working precision.
    Singular,
    /// The matrix, the right-hand side or the solution holds an infinity or a NaN.
    NotFinite,
    /// The matrix or its factors would not fit in memory.
    TooLarge,
    /// The iteration stalled, and the system is too large to factorise.
    NotConverged,
    /// No matrix of this size has been prepared.
    NotPrepared,
}

impl std::fmt::Display for LinearError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Singular => "the equations are singular",
            Self::NotFinite => "the equations hold a value that is not finite",
            Self::TooLarge => "the equations are too large to factorise",
            Self::NotConverged => "multigrid stalled, and the equations are too large to factorise",
            Self::NotPrepared => "the equations were not prepared",
        })
    }
}

impl std::error::Error for LinearError {}
