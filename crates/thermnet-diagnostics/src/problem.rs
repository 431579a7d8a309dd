//! An error or warning whose place is a span of bytes, not yet a line and column.

use crate::Code;

use crate::{Error, ErrorKind, Sources, Span};

/// A mistake or a warning. [`Sources`] turns it into a [`Diagnostic`](crate::Diagnostic).
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub code: Code,
    pub message: String,
    pub hints: Vec<String>,
    pub span: Option<Span>,
    /// The assembly instance that it arose in.
    pub within: Option<Span>,
}

impl Problem {
    /// A mistake in the input, with no place yet.
    pub fn new(message: impl Into<String>) -> Self {
        Self::coded(Code::BadInput, message)
    }

    /// A problem that a program may want to recognise: every warning has its own code.
    pub fn coded(code: impl Into<Code>, message: impl Into<String>) -> Self {
        Self {
            code: code.into(),
            message: message.into(),
            hints: Vec::new(),
            span: None,
            within: None,
        }
    }

    /// `name` is not among the `known` names of a `what`: offers the nearest, or lists them.
    pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let problem = Self::new(format!("unknown {what} `{name}`"));
        let known: Vec<&str> = known.into_iter().collect();
        match thermnet_expr::nearest(name, known.iter().copied()) {
            Some(nearest) => problem.hint(thermnet_expr::did_you_mean(name, nearest)),
            None if known.is_empty() => problem.hint("there is none to choose from"),
            None => problem.hint(format!("choose from {}", name_list(known, 40))),
        }
    }

    /// Places it, unless it has a closer place already.
    pub fn at(mut self, span: Span) -> Self {
        self.span.get_or_insert(span);
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Names the component, node or parameter that it is about.
    pub fn about(mut self, name: &str) -> Self {
        self.message = format!("`{name}`: {}", self.message);
        self
    }
}

impl From<thermnet_expr::Error> for Problem {
    fn from(error: thermnet_expr::Error) -> Self {
        Self {
            hints: error.hints,
            ..Self::new(error.message)
        }
    }
}

/// For a mistake in an option, which has no place in a file.
impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Sources::default().error(ErrorKind::BadInput, vec![problem])
    }
}

/// "`a`, `b`, `c` and 12 more".
pub fn name_list<T: AsRef<str>>(names: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names
        .by_ref()
        .take(most)
        .map(|name| format!("`{}`", name.as_ref()))
        .collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

pub fn unreadable(name: &str, why: &str) -> Problem {
    Problem::new(format!("cannot read `{name}`: {why}"))
}
