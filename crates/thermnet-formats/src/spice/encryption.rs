//! Libraries that only their vendor's simulator can read.

use crate::FileError;

/// How a line starts, after any `*`, in LTspice's two forms, PSpice's, SIMetrix's, HSPICE's and TINA's.
const MARKS: [&str; 6] = [
    "LTspice Encrypted File",
    "<Binary File>",
    "$CDNENCSTART",
    "?@@--START ENCRYPTION",
    ".prot freelib",
    "<Encrypted Library>",
];

pub(super) fn is_encrypted(text: &str) -> bool {
    let is_marked = |line: &str| {
        let line = line.trim_start_matches(['*', ' ', '\t']).as_bytes();
        MARKS.iter().any(|mark| {
            let start = line.get(..mark.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(mark.as_bytes()))
        })
    };
    !text.trim_start().starts_with(['{', '/']) && text.split(['\n', '\r']).any(is_marked)
}

/// `text` may be only the start of the file.
pub fn refuse_encrypted(name: &str, text: &str) -> Result<(), FileError> {
    if !is_encrypted(text) {
        return Ok(());
    }
    let message = "the library is encrypted, so its networks cannot be read";
    Err(FileError::new(name, message)
        .hint("ask the vendor for a plain one, or fit the datasheet's Zth curve"))
}
