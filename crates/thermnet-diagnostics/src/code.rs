//! The stable names of errors and warnings.

/// The kind of a [`Problem`](crate::Problem). One that any code branches on has a variant of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    BadInput,
    InitialUnused,
    NeedsData,
    NoTimes,
    PoorFit,
    ProfileAtTimeZero,
    /// One that is only shown.
    Other(&'static str),
}

impl Code {
    /// As a result gives it.
    pub fn name(self) -> &'static str {
        match self {
            Self::BadInput => "bad_input",
            Self::InitialUnused => "initial_unused",
            Self::NeedsData => "needs_data",
            Self::NoTimes => "no_times",
            Self::PoorFit => "poor_fit",
            Self::ProfileAtTimeZero => "profile_at_time_zero",
            Self::Other(name) => name,
        }
    }
}

impl From<&'static str> for Code {
    fn from(name: &'static str) -> Self {
        Self::Other(name)
    }
}
