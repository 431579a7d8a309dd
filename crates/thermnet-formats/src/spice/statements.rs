//! Text to statements: comments dropped, continuations joined, included files spliced in.

use std::path::{Path, PathBuf};

use thermnet_diagnostics::Problem;
use thermnet_diagnostics::limits::{self, INCLUDED_FILES, NESTING};

use super::encryption::is_encrypted;
use super::sections::{Sections, plain_name};
use super::words::{first_word, words};
use crate::{FileError, listed, quoted, text};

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

    pub fn is(&self, keyword: &str) -> bool {
        self.text.starts_with('.')
            && first_word(&self.text).is_some_and(|(word, _)| word.eq_ignore_ascii_case(keyword))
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
    /// Files whose sections are alternatives, of which none was named. All were read.
    pub unchosen: Vec<FileError>,
}

impl Files {
    pub fn error(&self, place: Place, message: impl Into<String>) -> FileError {
        FileError::new(&self.names[place.file], message).on_line(place.line)
    }

    pub fn warning(&self, code: &'static str, place: Place, message: impl Into<String>) -> Problem {
        Problem::coded(code, self.error(place, message).to_string())
    }
}

pub(super) fn read(
    name: &str,
    text: &str,
    folder: &Path,
) -> Result<(Vec<Statement>, Files), FileError> {
    let mut reader = Reader::default();
    reader.read(name, text, folder, None, None)?;
    Ok((reader.statements, reader.files))
}

#[derive(Default)]
struct Reader {
    statements: Vec<Statement>,
    files: Files,
    /// The files and sections being read, outermost first.
    open: Vec<(PathBuf, Option<String>)>,
    /// Whether the outermost file's `.end` has passed.
    has_ended: bool,
}

impl Reader {
    /// `call` is where the file is included.
    fn read(
        &mut self,
        name: &str,
        text: &str,
        folder: &Path,
        section: Option<&str>,
        call: Option<Place>,
    ) -> Result<(), FileError> {
        self.files.names.push(name.to_owned());
        self.files.bytes += text.len();
        let sections = Sections::find(split(text, self.files.names.len() - 1), folder);
        let skips_sections = section.is_none() && sections.are_called_by_name(name);
        if !skips_sections && !self.has_ended {
            self.check_section(name, &sections, section, call);
        }
        let mut is_script = false;
        for (index, statement) in sections.statements {
            let own = index.map(|index| sections.names[index].0.as_str());
            let (keyword, rest) = statement.keyword();
            match keyword.as_str() {
                ".control" | ".endc" => is_script = keyword == ".control",
                _ if is_script || ((section.is_some() || skips_sections) && own != section) => {}
                ".include" | ".inc" | ".lib" => {
                    self.include(statement.place, &keyword, rest.trim(), folder)?
                }
                ".end" if call.is_some() => {}
                _ => {
                    self.has_ended |= keyword == ".end";
                    self.statements.push(statement);
                }
            }
        }
        Ok(())
    }

    fn check_section(
        &mut self,
        file: &str,
        sections: &Sections,
        wanted: Option<&str>,
        call: Option<Place>,
    ) {
        let Some(place) = call.or(sections.names.first().map(|first| first.1)) else {
            return;
        };
        let names = || listed(sections.names.iter().map(|section| section.0.as_str()));
        match wanted {
            Some(wanted) if !sections.has(wanted) => {
                let message = format!("{} has no section {}", quoted(file), quoted(wanted));
                let error = self
                    .files
                    .error(place, message)
                    .hint(match sections.names.len() {
                        0 => "it has no sections, so name only the file".to_owned(),
                        _ => format!("its sections are {}", names()),
                    });
                self.files.unread.push(error);
            }
            None if sections.are_alternatives() => {
                let message = format!(
                    "{} has the sections {}, which define the same things, and none is named",
                    quoted(file),
                    names()
                );
                let hint = format!(
                    "include one of them, as in `.lib {file} {}`",
                    sections.names[0].0
                );
                let error = self.files.error(place, message).hint(hint);
                self.files.unchosen.push(error);
            }
            _ => {}
        }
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
        let section = words(section).next().map(plain_name);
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
        let read = read.and_then(|text| match is_encrypted(&text) {
            true => Err("it is encrypted".to_owned()),
            false => Ok(text),
        });
        match read {
            Ok(text) => {
                self.open.push(identity);
                self.read(
                    &name,
                    &text,
                    path.parent().unwrap_or(folder),
                    section.as_deref(),
                    Some(place),
                )?;
                self.open.pop();
            }
            Err(_) if self.has_ended => {}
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
