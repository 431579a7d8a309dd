//! What a fit is asked.

use std::path::{Path, PathBuf};

use crate::studies::progress::Progress;
use crate::studies::range::Vary;

/// The measurements for [`Model::fit`](crate::Model::fit), and the parameters that it may change.
#[derive(Clone, Debug, Default)]
pub struct FitOptions {
    pub(super) varied: Vec<Vary>,
    /// Each with whether it is held out.
    pub(super) files: Vec<(PathBuf, bool)>,
    /// Nodes with their columns.
    pub(super) matches: Vec<(String, String)>,
    pub(super) match_unit: Option<String>,
    pub(super) clock: Clock,
    pub(super) is_from_steady: bool,
    pub(super) wants_text: bool,
    pub(super) progress: Progress,
}

/// Where the files' times come from.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Clock {
    /// From the model's `column` parameters, or else from a column that looks like time.
    #[default]
    Found,
    Column(String),
    Interval(String),
    /// Each row is a steady test point.
    None,
}

impl FitOptions {
    /// No files and no parameters yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// One more parameter to fit, within a range. With none, the model is scored as it stands.
    pub fn vary(mut self, vary: Vary) -> Self {
        self.varied.push(vary);
        self
    }

    /// One more CSV file to fit to. Parameters that name a `column` but no `csv` read each file in turn.
    pub fn data(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push((path.as_ref().to_owned(), false));
        self
    }

    /// One more CSV file to score the fitted model on, kept out of the fit.
    pub fn hold_out(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push((path.as_ref().to_owned(), true));
        self
    }

    /// The column that holds a node's measured temperature. Several for one node are averaged.
    pub fn match_node(mut self, node: &str, column: &str) -> Self {
        self.matches.push((node.to_owned(), column.to_owned()));
        self
    }

    /// The unit of the matched columns. Where neither this nor a heading gives one, °C is taken with a warning.
    pub fn match_unit(mut self, unit: &str) -> Self {
        self.match_unit = Some(unit.to_owned());
        self
    }

    /// The files are time records, with their times in this column.
    pub fn time_column(mut self, column: &str) -> Self {
        self.clock = Clock::Column(column.to_owned());
        self
    }

    /// The files are time records with no times, and their rows are this far apart, such as `"1 s"`.
    pub fn sample_interval(mut self, time: &str) -> Self {
        self.clock = Clock::Interval(time.to_owned());
        self
    }

    /// Each row is a steady test point, even where a file has times.
    pub fn steady(mut self) -> Self {
        self.clock = Clock::None;
        self
    }

    /// The records begin in operation: nodes that are not measured start in balance with the first row's sources on.
    pub fn starting_steady(mut self) -> Self {
        self.is_from_steady = true;
        self
    }

    /// Asks for [`Fit::calibrated_text`](crate::results::Fit::calibrated_text).
    pub fn calibrated_text(mut self) -> Self {
        self.wants_text = true;
        self
    }

    /// Is told roughly how far the fit has come.
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}
