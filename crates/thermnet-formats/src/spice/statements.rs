//! Text to statements: comments dropped, continuations joined, included files spliced in.

use std::path::{Path, PathBuf};

use thermnet_diagnostics::limits::{self, INCLUDED_FILES, NESTING};

use super::words::{first_word, words};
use crate::{FileError, quoted, text};

/// Where a statement starts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub file: usize,
    pub line: usize,
}

#[derive(Debug)]
pub(super) struct Statement {
    pub place: Place,
    pub text: String,
}

impl Statement {
    /// The first word in lower case, and the rest.
    pub fn keyword(&self) -> (String, &str) {
        let (word, rest) = first_word(&self.text).unwrap_or_default();
        (word.to_lowercase(), rest)
    }
}

/// The files that were read, and those that could not be.
#[derive(Debug, Default)]
pub(super) struct Files {
    names: Vec<String>,
    /// Of all that were read.
    pub bytes: usize,
    /// A library often includes files that only its electrical part needs, so these can wait.
    pub unread: Vec<FileError>,
}

impl Files {
    pub fn error(&self, place: Place, message: impl Into<String>) -> FileError {
        FileError::new(&self.names[place.file], message).on_line(place.line)
    }
}

pub(super) fn read(
    name: &str,
    text: &str,
    folder: &Path,
) -> Result<(Vec<Statement>, Files), FileError> {
    let mut reader = Reader::default();
    reader.read(name, text, folder, None)?;
    Ok((reader.statements, reader.files))
}

#[derive(Default)]
struct Reader {
    statements: Vec<Statement>,
    files: Files,
    /// The files and sections being read, outermost first.
    open: Vec<(PathBuf, Option<String>)>,
}

impl Reader {
    fn read(
        &mut self,
        name: &str,
        text: &str,
        folder: &Path,
        section: Option<&str>,
    ) -> Result<(), FileError> {
        self.files.names.push(name.to_owned());
        self.files.bytes += text.len();
        let statements = split(text, self.files.names.len() - 1);
        let has_sections = statements
            .iter()
            .any(|statement| statement.keyword().0 == ".endl");
        let (mut current, mut is_script) = (None, false);
        for statement in statements {
            let (keyword, rest) = statement.keyword();
            match keyword.as_str() {
                ".control" | ".endc" => is_script = keyword == ".control",
                _ if is_script => {}
                ".lib" if has_sections && words(rest).count() == 1 => {
                    current = Some(rest.trim().to_lowercase())
                }
                ".endl" => current = None,
                _ if section.is_some() && current.as_deref() != section => {}
                ".include" | ".inc" | ".lib" => {
                    self.include(statement.place, &keyword, rest.trim(), folder)?
                }
                ".end" if !self.open.is_empty() => {}
                _ => self.statements.push(statement),
            }
        }
        Ok(())
    }

    fn include(
        &mut self,
        place: Place,
        keyword: &str,
        rest: &str,
        folder: &Path,
    ) -> Result<(), FileError> {
        let is_one_name =
            !rest.starts_with(['"', '\'']) && (keyword != ".lib" || folder.join(rest).is_file());
        let (name, section) = first_word(rest)
            .filter(|_| !is_one_name)
            .unwrap_or((rest, ""));
        let name = name.trim_matches(['"', '\'']).replace('\\', "/");
        let section = words(section).next().map(str::to_lowercase);
        let path = folder.join(&name);
        let identity = (
            path.canonicalize().unwrap_or_else(|_| path.clone()),
            section.clone(),
        );
        if self.open.contains(&identity) {
            return Err(self.files.error(
                place,
                format!(
                    "the include is recursive: {} includes itself",
                    quoted(&name)
                ),
            ));
        }
        if self.open.len() >= NESTING
            || self.files.names.len() + self.files.unread.len() >= INCLUDED_FILES
        {
            let message = format!("includes are limited to {INCLUDED_FILES} files, {NESTING} deep");
            return Err(self.files.error(place, message));
        }
        // A pipe or a terminal might never end.
        let read = match path.exists() && !path.is_file() {
            true => Err("it is not an ordinary file".to_owned()),
            false => text::read(
                &path,
                limits::MODEL_BYTES.saturating_sub(self.files.bytes as u64),
            ),
        };
        match read {
            Ok(text) => {
                self.open.push(identity);
                self.read(
                    &name,
                    &text,
                    path.parent().unwrap_or(folder),
                    section.as_deref(),
                )?;
                self.open.pop();
            }
            Err(cause) => {
                let error = self
                    .files
                    .error(place, format!("cannot include {}: {cause}", quoted(&name)));
                self.files.unread.push(error);
            }
        }
        Ok(())
    }
}

fn split(text: &str, file: usize) -> Vec<Statement> {
    let mut statements: Vec<Statement> = Vec::new();
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    for (index, line) in text.split(line_end).enumerate() {
        let line = without_comment(line).trim_matches(|c: char| c.is_whitespace() || c == '\u{1a}');
        match (line.strip_prefix('+'), statements.last_mut()) {
            (Some(more), Some(statement)) => statement.text.extend([" ", more]),
            _ if line.is_empty() || line.starts_with(['*', '#', '$']) => {}
            _ => statements.push(Statement {
                place: Place {
                    file,
                    line: index + 1,
                },
                text: line.to_owned(),
            }),
        }
    }
    statements
}

fn without_comment(line: &str) -> &str {
    let bytes = line.as_bytes();
    let is_gap = |at: usize| bytes.get(at).is_none_or(u8::is_ascii_whitespace);
    let starts_comment = |&at: &usize| match bytes[at] {
        b';' => true,
        b'$' => is_gap(at.wrapping_sub(1)) && is_gap(at + 1),
        b'/' => is_gap(at.wrapping_sub(1)) && bytes.get(at + 1) == Some(&b'/'),
        _ => false,
    };
    &line[..(0..bytes.len()).find(starts_comment).unwrap_or(bytes.len())]
}
