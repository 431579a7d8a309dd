//! A column that has been read, and the account of how it was.

use thermnet_diagnostics::Problem;
use thermnet_expr::{Type, Unit};

/// A column's numbers.
#[derive(Clone, Debug)]
pub struct Column {
    /// One for each row, in SI.
    pub values: Vec<f64>,
    /// What the unit makes of them; bare without one.
    pub value_type: Type,
    /// Whoever reads a column must pass these on to the user.
    pub warnings: Vec<Problem>,
    /// A unit that the heading may end in, as `gap_in` does, and the warning to give if the column is used as such a quantity.
    pub possible_unit: Option<(Unit, Problem)>,
    pub source: ColumnSource,
}

/// How a column was read, for `check`.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnSource {
    pub file: String,
    pub header_line: Option<usize>,
    pub first_line: usize,
    pub rows: usize,
    /// Rows under the header that are not data.
    pub skipped_rows: usize,
    /// From 1; `None` for times that come from an interval.
    pub number: Option<usize>,
    pub heading: Option<String>,
    pub is_time: bool,
    /// As it is written; for times, their unit or their form.
    pub unit: Option<String>,
    /// The least and the greatest value in that unit, or the first and the last time in seconds.
    pub range: [f64; 2],
    /// How many readings were bridged.
    pub missing: usize,
}
