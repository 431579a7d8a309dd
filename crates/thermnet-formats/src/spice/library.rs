//! Statements sorted into sub-circuits.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use thermnet_diagnostics::Problem;
use thermnet_diagnostics::limits::NESTING;

use super::statements::{self, Files, Place, Statement};
use super::words::{assignments, first_word, is_name_character, number, split_while, words};
use crate::{FileError, quoted};

/// The index of what stands outside every sub-circuit.
pub(super) const TOP: usize = 0;

const EXTENSIONS: [&str; 9] = [
    "cir", "sp", "spi", "spice", "net", "ckt", "lib", "sub", "mod",
];

/// A SPICE file: a netlist, sub-circuits, or both.
#[derive(Debug)]
pub struct Library {
    pub(super) files: Files,
    pub(super) definitions: Vec<Definition>,
    /// By the enclosing definition and the name in lower case.
    by_name: FxHashMap<(usize, String), usize>,
    pub(super) global_nodes: FxHashSet<String>,
    /// The first line, unless it is a statement.
    pub(super) title: Option<String>,
}

#[derive(Debug, Default)]
pub(super) struct Definition {
    pub name: String,
    pub place: Place,
    pub pins: Vec<String>,
    /// By name in lower case.
    pub parameters: FxHashMap<String, Formula>,
    pub functions: FxHashMap<String, Formula>,
    pub elements: Vec<Statement>,
    /// Dot statements other than definitions.
    pub commands: Vec<Statement>,
    pub enclosing: usize,
    depth: usize,
    pub is_unclosed: bool,
    /// Where its first `.if` stands.
    condition: Option<Place>,
    /// Where the same name is defined again.
    pub repeat: Option<Place>,
}

#[derive(Debug)]
pub(super) struct Formula {
    pub arguments: Vec<String>,
    pub text: String,
    pub place: Place,
}

impl Library {
    /// Whether the file is SPICE, going by its name or its statements.
    pub fn recognises(name: &str, text: &str) -> bool {
        const COMMANDS: [&str; 8] = [
            ".subckt", ".end", ".tran", ".op", ".include", ".inc", ".lib", ".model",
        ];
        let extension = Path::new(name).extension().unwrap_or_default();
        let is_command = |line: &str| {
            words(line)
                .next()
                .is_some_and(|word| COMMANDS.iter().any(|c| c.eq_ignore_ascii_case(word)))
        };
        let is_resistor = |line: &str| {
            line.starts_with(['R', 'r']) && !line.contains([',', ';']) && is_plain_element(line)
        };
        !text.trim_start().starts_with(['{', '[', '/', '<'])
            && (EXTENSIONS
                .iter()
                .any(|known| extension.eq_ignore_ascii_case(known))
                || text
                    .split(['\n', '\r'])
                    .any(|line| is_command(line) || is_resistor(line)))
    }

    pub fn parse(name: &str, text: &str, folder: &Path) -> Result<Self, FileError> {
        let first_line = text.split(['\n', '\r']).next().unwrap_or_default().trim();
        if first_line.contains("LTspice Encrypted File") || text.contains("$CDNENCSTART") {
            return Err(FileError::new(
                name,
                "the library is encrypted, so its networks cannot be read",
            )
            .hint("ask the vendor for a plain one, or fit the datasheet's Zth curve"));
        }
        let (mut statements, files) = statements::read(name, text, folder)?;
        let has_title = !first_line.starts_with('.') && !is_plain_element(first_line);
        statements.retain(|statement| {
            !(has_title && statement.place.file == 0 && statement.place.line == 1)
        });
        let mut library = Self {
            files,
            definitions: vec![Definition {
                place: Place { file: 0, line: 1 },
                ..Definition::default()
            }],
            by_name: FxHashMap::default(),
            global_nodes: FxHashSet::default(),
            title: has_title.then(|| first_line.trim_matches(['*', ' ', '\t']).to_owned()),
        };
        library.sort(statements)?;
        Ok(library)
    }

    fn sort(&mut self, statements: Vec<Statement>) -> Result<(), FileError> {
        let (mut current, mut has_ended) = (TOP, false);
        for statement in statements {
            let ((keyword, rest), place) = (statement.keyword(), statement.place);
            let definition = &mut self.definitions[current];
            match keyword.as_str() {
                ".subckt" => current = self.open(current, place, rest)?,
                // Vendors often leave another part's name here, so it is not checked.
                ".ends" => {
                    definition.is_unclosed = false;
                    current = definition.enclosing;
                }
                ".end" => has_ended = true,
                ".if" => definition.condition = definition.condition.or(Some(place)),
                ".param" | ".params" => definition.define_all(assignments(rest).1, place),
                ".func" => {
                    let (head, body) =
                        rest.split_at(rest.find(')').map_or(rest.len(), |at| at + 1));
                    definition.define_all(
                        [(head.trim(), body.trim_start_matches([' ', '\t', '=']))],
                        place,
                    );
                }
                ".global" => self.global_nodes.extend(words(rest).map(str::to_lowercase)),
                ".title" => self.title = Some(rest.trim().to_owned()),
                _ if has_ended && current == TOP => {}
                _ if keyword.starts_with('.') => definition.commands.push(statement),
                _ => definition.elements.push(statement),
            }
        }
        Ok(())
    }

    fn open(&mut self, enclosing: usize, place: Place, header: &str) -> Result<usize, FileError> {
        let (lead, defaults) = assignments(header);
        let (name, pins) = first_word(lead)
            .ok_or_else(|| self.files.error(place, "expected a name after `.subckt`"))?;
        let depth = self.definitions[enclosing].depth + 1;
        if depth > NESTING {
            let error = self.files.error(
                place,
                format!("sub-circuits are defined inside one another more than {NESTING} deep"),
            );
            return Err(error.hint("end each one with `.ends`"));
        }
        let pins = words(pins).map(str::to_owned).collect();
        let mut definition = Definition {
            name: name.to_owned(),
            place,
            pins,
            enclosing,
            depth,
            is_unclosed: true,
            ..Definition::default()
        };
        definition.define_all(defaults, place);
        let index = self.definitions.len();
        self.definitions.push(definition);
        let first = *self
            .by_name
            .entry((enclosing, name.to_lowercase()))
            .or_insert(index);
        if first != index {
            self.definitions[first].repeat.get_or_insert(place);
        }
        Ok(index)
    }

    /// The sub-circuit that `name` means inside definition `within`.
    pub(super) fn find(&self, mut within: usize, name: &str) -> Option<usize> {
        loop {
            let found = self.by_name.get(&(within, name.to_lowercase()));
            if found.is_some() || within == TOP {
                return found.copied();
            }
            within = self.definitions[within].enclosing;
        }
    }

    /// Refuses a definition whose elements are not all known.
    pub(super) fn check_whole(&self, definition: &Definition) -> Result<(), FileError> {
        if definition.is_unclosed {
            let message = format!(
                "{} has no `.ends`: the file may be cut short",
                quoted(&definition.name)
            );
            return Err(self.files.error(definition.place, message));
        }
        match definition.condition {
            Some(place) => Err(self.files.error(place, "`.if` blocks are not supported")),
            None => Ok(()),
        }
    }

    pub fn has_parameter(&self, name: &str) -> bool {
        self.definitions[TOP]
            .parameters
            .contains_key(&name.to_lowercase())
    }

    pub fn missing_includes(&self) -> impl Iterator<Item = Problem> {
        self.files
            .unread
            .iter()
            .map(|error| Problem::coded("missing_include", error.to_string()))
    }

    /// Whether anything stands outside the sub-circuits.
    pub fn is_netlist(&self) -> bool {
        self.definitions[TOP].elements.iter().any(|statement| {
            statement.text.starts_with(['X', 'x']) || is_plain_element(&statement.text)
        })
    }
}

impl Definition {
    fn define_all<'a>(
        &mut self,
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
        place: Place,
    ) {
        for (head, text) in pairs {
            let (name, arguments) = split_while(head, is_name_character);
            let table = if arguments.is_empty() {
                &mut self.parameters
            } else {
                &mut self.functions
            };
            let arguments = words(arguments).map(str::to_lowercase).collect();
            table.insert(
                name.to_lowercase(),
                Formula {
                    arguments,
                    text: text.to_owned(),
                    place,
                },
            );
        }
    }
}

/// Whether a line can only be a resistor, a capacitor or a source, and not a title.
fn is_plain_element(line: &str) -> bool {
    let parts: Vec<&str> = words(assignments(line.split(';').next().unwrap_or_default()).0)
        .take(6)
        .collect();
    let is_number = |word: &str| {
        number(word.trim_start_matches(['-', '+'])).is_some() || word.starts_with(['{', '\''])
    };
    let is_source = |word: &str| {
        ["dc", "pulse", "pwl", "sin"]
            .iter()
            .any(|form| form.eq_ignore_ascii_case(word))
    };
    line.starts_with(['R', 'r', 'C', 'c', 'I', 'i', 'V', 'v'])
        && match parts[..] {
            // A title such as `RC ladder of 4` has nothing but words before its number.
            [name, from, to, value] => {
                is_number(value)
                    && !(name.len() > 1 && [name, from, to].iter().all(|word| is_word(word)))
            }
            [_, _, _, form, value, ..] => is_source(form) && is_number(value),
            _ => false,
        }
}

fn is_word(text: &str) -> bool {
    text.len() > 1 && text.chars().all(char::is_alphabetic)
}
