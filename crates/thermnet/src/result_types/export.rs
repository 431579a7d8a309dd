//! The text of a translated file.

use schemars::JsonSchema;
use serde::Serialize;
use thermnet_diagnostics::Diagnostic;

use super::VERSION;

/// A file that was translated from another format.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Export {
    /// The version of the results' format.
    pub version: u32,
    /// The warnings of what was read, and what the translation could not hold.
    pub warnings: Vec<Diagnostic>,
    /// The file's content.
    pub text: String,
}

impl Export {
    pub(crate) fn new(text: String, warnings: Vec<Diagnostic>) -> Self {
        Self {
            version: VERSION,
            warnings,
            text,
        }
    }
}
