//! The endings of output files. They are checked before the work starts, so that a long study is not lost to a typo.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

pub fn is(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// A spreadsheet would refuse to open text under such a name.
pub fn is_spreadsheet(path: &Path) -> bool {
    ["xlsx", "xlsm", "xlsb", "xls", "ods"]
        .iter()
        .any(|ending| is(path, ending))
}

/// Parses the name of a file that must have one of these endings.
pub fn one_of(endings: &'static [&'static str]) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| {
        match endings.iter().any(|ending| is(&path, ending)) {
            true => Ok(path),
            false => Err(format!("the file's name must end in .{}", endings[0])),
        }
    })
}

/// Parses the name of a file for text that is no table.
pub fn no_table() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match is_spreadsheet(&path) {
        true => Err("this is written as text, and has no table for a workbook; give the file another ending"),
        false => Ok(path),
    })
}
