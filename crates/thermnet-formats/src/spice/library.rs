//! Statements sorted into sub-circuits.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use thermnet_diagnostics::Problem;
use thermnet_diagnostics::limits::NESTING;

use super::dialect::Difference;
use super::encryption::{is_encrypted, refuse_encrypted};
use super::statements::{self, Files, Place, Statement};
use super::title::{self, FirstLine, is_plain_element};
use super::words::{assignments, first_word, is_name_character, split_while, words};
use crate::{FileError, quoted};

/// The index of what stands outside every sub-circuit.
pub(super) const TOP: usize = 0;

/// The name under which the user sets the simulator's temperature.
pub(super) const SIMULATOR_TEMPERATURE: &str = "temp";

const EXTENSIONS: [&str; 9] = [
    "cir", "sp", "spi", "spice", "net", "ckt", "lib", "sub", "mod",
];

pub(super) fn has_spice_extension(name: &str) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default();
    EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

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
    /// How many of the outer elements stand before an `.ends` that closes nothing.
    pub(super) orphans: usize,
    /// What simulators would read in another way, if the file is run as a netlist.
    pub(super) differences: Vec<(Difference, Place)>,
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
        let is_command = |line: &str| {
            words(line)
                .next()
                .is_some_and(|word| COMMANDS.iter().any(|c| c.eq_ignore_ascii_case(word)))
        };
        let is_resistor = |line: &str| {
            line.starts_with(['R', 'r']) && !line.contains([',', ';']) && is_plain_element(line)
        };
        let mut lines = text.split(['\n', '\r']);
        let is_plain = !text.trim_start().starts_with(['{', '[', '/', '<'])
            && (has_spice_extension(name)
                || lines.any(|line| is_command(line) || is_resistor(line)));
        is_plain || is_encrypted(text)
    }

    pub fn parse(name: &str, text: &str, folder: &Path) -> Result<Self, FileError> {
        refuse_encrypted(name, text)?;
        let first_line = text.split(['\n', '\r']).next().unwrap_or_default().trim();
        let (mut statements, files) = statements::read(name, text, folder)?;
        let has_title = !first_line.starts_with('.');
        let is_first = |each: &Statement| each.place.file == 0 && each.place.line == 1;
        let first =
            (has_title && statements.first().is_some_and(is_first)).then(|| statements.remove(0));
        let mut library = Self {
            files,
            definitions: vec![Definition {
                place: Place { file: 0, line: 1 },
                ..Definition::default()
            }],
            by_name: FxHashMap::default(),
            global_nodes: FxHashSet::default(),
            title: None,
            orphans: 0,
            differences: Vec::new(),
        };
        library.sort(statements)?;
        let first = first.filter(|_| is_plain_element(first_line));
        let is_element = first.is_some_and(|first| library.take_as_element(first));
        if has_title && !is_element && library.title.is_none() {
            library.title = Some(first_line.trim_matches(['*', ' ', '\t']).to_owned());
        }
        Ok(library)
    }

    /// Adds a first line that looks like an element, if it is one.
    fn take_as_element(&mut self, line: Statement) -> bool {
        let has_subcircuits = self.definitions.len() > 1;
        let elements = &mut self.definitions[TOP].elements;
        let kind = title::classify(&line.text, elements, has_subcircuits);
        match kind {
            FirstLine::Title => {}
            FirstLine::DoubtfulTitle => self
                .differences
                .push((Difference::FirstLineAsTitle, line.place)),
            FirstLine::Element => {
                self.differences
                    .push((Difference::FirstLineAsElement, line.place));
                elements.insert(0, line);
            }
        }
        kind == FirstLine::Element
    }

    fn sort(&mut self, statements: Vec<Statement>) -> Result<(), FileError> {
        let (mut current, mut has_ended, mut first_late) = (TOP, false, None);
        for statement in statements {
            let ((keyword, rest), place) = (statement.keyword(), statement.place);
            let definition = &mut self.definitions[current];
            // Libraries are often joined end to end, so definitions still count after `.end`.
            let is_late = has_ended && current == TOP;
            if is_late
                && (matches!(keyword.as_str(), ".param" | ".params" | ".func")
                    || is_plain_element(&statement.text))
            {
                first_late.get_or_insert(place);
            }
            match keyword.as_str() {
                ".subckt" if is_late && rest.trim().is_empty() => {}
                ".subckt" => current = self.open(current, place, rest)?,
                ".ends" if current == TOP => self.orphans = definition.elements.len(),
                // Vendors often leave another part's name here, so it is not checked.
                ".ends" => {
                    definition.is_unclosed = false;
                    current = definition.enclosing;
                }
                ".end" => has_ended = true,
                ".if" if !is_late => definition.condition = definition.condition.or(Some(place)),
                ".param" | ".params" => definition.define_all(assignments(rest).1, place, !is_late),
                ".func" => {
                    let (head, body) =
                        rest.split_at(rest.find(')').map_or(rest.len(), |at| at + 1));
                    definition.define_all(
                        [(head.trim(), body.trim_start_matches([' ', '\t', '=']))],
                        place,
                        !is_late,
                    );
                }
                ".global" => self.global_nodes.extend(words(rest).map(str::to_lowercase)),
                _ if is_late => {}
                ".title" => self.title = Some(rest.trim().to_owned()),
                _ if keyword.starts_with('.') => definition.commands.push(statement),
                _ => definition.elements.push(statement),
            }
        }
        self.differences
            .extend(first_late.map(|place| (Difference::TextAfterEnd, place)));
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
        definition.define_all(defaults, place, true);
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

    /// Whether the user can give this name a value for the whole netlist.
    pub fn has_parameter(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        name == SIMULATOR_TEMPERATURE || self.definitions[TOP].parameters.contains_key(&name)
    }

    /// Warnings of the files and sections that could not be read, or could not be chosen.
    pub fn include_warnings(&self) -> impl Iterator<Item = Problem> {
        let unread = self
            .files
            .unread
            .iter()
            .map(|error| ("missing_include", error));
        let unchosen = self
            .files
            .unchosen
            .iter()
            .map(|error| ("section_not_named", error));
        unread.chain(unchosen).map(|(code, error)| Problem {
            hints: error.hints.clone(),
            ..Problem::coded(code, error.to_string())
        })
    }
}

impl Definition {
    fn define_all<'a>(
        &mut self,
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
        place: Place,
        replaces: bool,
    ) {
        for (head, text) in pairs {
            let (name, arguments) = split_while(head, is_name_character);
            let table = if arguments.is_empty() {
                &mut self.parameters
            } else {
                &mut self.functions
            };
            if !replaces && table.contains_key(&name.to_lowercase()) {
                continue;
            }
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
