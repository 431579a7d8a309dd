//! A fault in a file that a model names, and helpers for its message.

use std::fmt;

use thermnet_diagnostics::Problem;

/// A fault in a data file or a vendor's file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    /// The file's name, as the user wrote it.
    pub file: String,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// What was expected and what was found.
    pub message: String,
    /// How to put it right.
    pub hints: Vec<String>,
}

impl FileError {
    /// A fault of the file as a whole.
    pub fn new(file: &str, message: impl Into<String>) -> Self {
        Self {
            file: file.to_owned(),
            line: None,
            message: message.into(),
            hints: Vec::new(),
        }
    }

    /// Places the fault on a line, counted from 1.
    pub fn on_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    /// Adds a way to put it right.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }
}

/// The file, the line and the message; the hints are left to the caller.
impl fmt::Display for FileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "{}, line {line}: {}", self.file, self.message),
            None => write!(formatter, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for FileError {}

impl From<FileError> for Problem {
    fn from(
        FileError {
            file,
            line,
            message,
            hints,
        }: FileError,
    ) -> Self {
        let place = line.map_or(file.clone(), |line| format!("{file}, line {line}"));
        Self {
            hints,
            ..Self::new(format!("{place}: {message}"))
        }
    }
}

/// `text` in backticks, cut short enough for a message.
pub fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(MOST_CHARACTERS).collect();
    let rest = if characters.next().is_some() {
        "…"
    } else {
        ""
    };
    format!("`{start}{rest}`")
}

/// The first few of `names`, quoted, and how many more there are.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_NAMES: usize = 30;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(MOST_NAMES).map(quoted).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
