//! Why there is no answer.

use std::fmt;

use crate::{Diagnostic, Problem, Sources};

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The model, a file that it names or an option is wrong.
    BadInput,
    /// A loss grows with temperature faster than the network sheds it.
    Runaway,
    /// The solver found no answer that it can stand behind.
    NoSolution,
    /// The study was cancelled through its `Progress`.
    Cancelled,
}

/// Everything that was found wrong, together.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        Self { kind, diagnostics }
    }

    /// The error of a study that was cancelled.
    #[doc(hidden)]
    pub fn cancelled() -> Self {
        let problem = Problem::coded("cancelled", "the study was cancelled");
        Sources::default().error(ErrorKind::Cancelled, vec![problem])
    }

    /// Whether the input or the physics is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Each problem, in the order of the file.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Adds to each message, in brackets.
    #[doc(hidden)]
    pub fn noting(mut self, note: &str) -> Self {
        for diagnostic in &mut self.diagnostics {
            diagnostic.message = format!("{} ({note})", diagnostic.message);
        }
        self
    }

    /// Adds to each problem where or how it arose.
    #[doc(hidden)]
    pub fn with_hint(mut self, hint: &str) -> Self {
        for diagnostic in &mut self.diagnostics {
            diagnostic.hints.push(hint.to_owned());
        }
        self
    }

    /// The first problem in one line, for a row of a study.
    #[doc(hidden)]
    pub fn reason(&self) -> String {
        self.diagnostics
            .first()
            .map(|first| first.message.clone())
            .unwrap_or_default()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rendered: Vec<_> = self
            .diagnostics
            .iter()
            .map(|one| one.render_error(false))
            .collect();
        out.write_str(&rendered.join("\n\n"))
    }
}

impl std::error::Error for Error {}
