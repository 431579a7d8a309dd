//! The sections of a library, from `.lib NAME` to `.endl`, such as its typical and worst cases.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::library::has_spice_extension;
use super::statements::{Place, Statement};
use super::words::{assignments, words};

/// A statement, with the section that it stands in.
type Sectioned = (Option<usize>, Statement);

#[derive(Default)]
pub(super) struct Sections {
    /// In lower case, each with where it starts.
    pub names: Vec<(String, Place)>,
    /// Without the lines that start and end sections.
    pub statements: Vec<Sectioned>,
}

/// A section's name as it is compared.
pub(super) fn plain_name(written: &str) -> String {
    written.trim_matches(['"', '\'']).to_lowercase()
}

impl Sections {
    pub fn find(statements: Vec<Statement>, folder: &Path) -> Self {
        let has_sections = statements.iter().any(|each| each.is(".endl"));
        let (mut sections, mut current) = (Self::default(), None);
        for statement in statements {
            if has_sections && let Some(name) = started_section(&statement, folder) {
                current = Some(sections.names.len());
                sections.names.push((name, statement.place));
            } else if statement.is(".endl") {
                current = None;
            } else {
                sections.statements.push((current, statement));
            }
        }
        sections
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|known| known.0 == name)
    }

    /// Whether the text outside the sections asks for a section, as a file does that includes its own.
    pub fn are_called_by_name(&self, file: &str) -> bool {
        let own = Path::new(file).file_name();
        let outside = self.statements.iter().filter(|each| each.0.is_none());
        outside.filter(|each| each.1.is(".lib")).any(|(_, call)| {
            let mut words = words(call.keyword().1).map(|word| word.trim_matches(['"', '\'']));
            words
                .next()
                .is_some_and(|name| Path::new(name).file_name() == own)
                && words.next().is_some()
        })
    }

    /// Whether two sections define the same thing, so that they cannot all be meant.
    pub fn are_alternatives(&self) -> bool {
        let (mut owners, mut depth) = (FxHashMap::default(), 0_usize);
        for (section, statement) in &self.statements {
            let Some(section) = section else { continue };
            let (keyword, rest) = statement.keyword();
            let names: Vec<&str> = match keyword.as_str() {
                _ if depth > 0 => Vec::new(),
                ".param" | ".params" => assignments(rest).1.iter().map(|pair| pair.0).collect(),
                ".subckt" | ".func" => words(rest).take(1).collect(),
                ".lib" | ".include" | ".inc" => vec![""],
                _ if keyword.starts_with('.') => Vec::new(),
                _ => vec![""],
            };
            depth += usize::from(keyword == ".subckt");
            depth = depth.saturating_sub(usize::from(keyword == ".ends"));
            let mut keys = names
                .iter()
                .map(|name| (keyword.clone(), name.to_lowercase()));
            if keys.any(|key| owners.entry(key).or_insert(section) != &section) {
                return true;
            }
        }
        false
    }
}

/// `.lib` with one word starts a section, unless that word is a file's name.
fn started_section(statement: &Statement, folder: &Path) -> Option<String> {
    let rest = statement.is(".lib").then(|| statement.keyword().1)?;
    let [name] = words(rest).collect::<Vec<_>>()[..] else {
        return None;
    };
    let file = name.trim_matches(['"', '\'']);
    let is_file = has_spice_extension(file) || (file.contains('.') && folder.join(file).is_file());
    (!is_file).then(|| plain_name(name))
}
