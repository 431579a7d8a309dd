//! A column's heading: its name and its unit.

use super::cells::letters;
use super::units::{self, Clue};

const TIME_NAMES: &str =
    "time timestamp datetime elapsed elapsedtime runtime seconds zeit uhrzeit temps tiempo tempo";

/// What a serial number follows.
const SERIAL_MARKS: [&str; 4] = [" #", " LGR", " S/N", " SN"];

/// How firmly a column's unit is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UnitSource {
    /// In brackets, or in the row of units.
    Written,
    /// At the end of the name. A unit of another dimension in the model shows that it is none.
    Ending,
    /// A likely ending, or a note above or below the table. The model's unit overrides it.
    Inferred,
}

#[derive(Debug)]
pub(super) struct Heading {
    /// The whole text.
    pub label: String,
    pub name: String,
    /// Parts of the label that also name the column, where nothing else matches.
    pub aliases: Vec<String>,
    pub unit: Option<String>,
    pub unit_source: UnitSource,
    /// What may be a unit or a scale, and is not used as one.
    pub doubt: Option<Clue>,
    /// Numbers from this one up mark a missing reading.
    pub missing_from: f64,
}

impl Heading {
    /// The heading of column `index`, from its cell and the one in the row of units.
    pub fn new(index: usize, label: &str, unit_cell: &str) -> Self {
        let label = match label {
            "" => (index + 1).to_string(),
            _ => tidy(label),
        };
        let mut heading = Self {
            name: label.clone(),
            label: label.clone(),
            aliases: Vec::new(),
            unit: None,
            unit_source: UnitSource::Written,
            doubt: None,
            missing_from: f64::INFINITY,
        };
        let unit_cell = tidy(unit_cell);
        if !unit_cell.is_empty() {
            heading.read_unit_cell(&label, without_brackets(&unit_cell));
        } else if let Some(brackets) = Brackets::find(&label) {
            heading.read_brackets(&brackets);
        } else if let Some((name, unit)) = units::certain_ending(&label, is_time_name) {
            heading.name = name.to_owned();
            heading.set_unit(unit, UnitSource::Ending);
        } else {
            heading.read_clue(&label);
        }
        if let Some(scale) = units::scale_in(&label) {
            heading.doubt = Some(Clue::Unreadable(scale.to_owned()));
        }
        heading.split_tag();
        if heading.name.is_empty() {
            heading.name = label;
        }
        heading
    }

    pub fn set_unit(&mut self, unit: &str, source: UnitSource) {
        (self.unit, self.unit_source) = ((!is_blank(unit)).then(|| unit.to_owned()), source);
    }

    fn read_unit_cell(&mut self, label: &str, below: &str) {
        self.aliases.push(below.to_owned());
        let own =
            Brackets::find(label).and_then(|found| Some((units::parse(found.inside)?, found)));
        let Some((unit, brackets)) = own else {
            // Such a row may repeat a name, or start with its own.
            let is_name = is_time_name(below) || letters(below).trim_end_matches('s') == "unit";
            let is_unit = !is_name || units::parse(below).is_some();
            return self.set_unit(if is_unit { below } else { "" }, UnitSource::Written);
        };
        self.name = brackets.rest();
        if is_blank(below) || units::parse(below).is_some_and(|other| units::are_same(unit, other))
        {
            self.set_unit(brackets.inside, UnitSource::Written);
        } else {
            // This is no unit, so the column is refused if it is used.
            self.set_unit(
                &format!("{} or {below}", brackets.inside),
                UnitSource::Written,
            );
        }
    }

    fn read_brackets(&mut self, brackets: &Brackets<'_>) {
        self.name = brackets.rest();
        self.aliases.push(brackets.before.trim().to_owned());
        self.set_unit(brackets.inside, UnitSource::Written);
        if let Some(unit) = units::parse(brackets.inside) {
            // The `h` of the irradiance `G(h)` is a subscript.
            if units::is_time(unit) && brackets.before.len() <= 2 && !is_time_name(brackets.before)
            {
                self.unit_source = UnitSource::Ending;
            }
            return;
        }
        // The brackets may hold a serial number or a remark, with the unit outside them.
        self.read_unit_ending(&self.name.clone());
    }

    /// For the part of the label before a serial number or a remark.
    fn read_unit_ending(&mut self, text: &str) {
        let after_comma = text
            .rsplit_once(',')
            .map(|(name, unit)| (name, unit.trim()));
        let after_comma =
            after_comma.filter(|(_, unit)| !is_blank(unit) && units::parse(unit).is_some());
        if let Some((name, unit)) = after_comma.or(units::certain_ending(text, is_time_name))
            && units::scale_in(&self.label).is_none()
        {
            self.aliases.push(name.trim().to_owned());
            self.set_unit(unit, UnitSource::Inferred);
        }
    }

    fn read_clue(&mut self, label: &str) {
        if let Some(serial) = SERIAL_MARKS
            .iter()
            .filter_map(|mark| label.find(mark))
            .min()
        {
            self.read_unit_ending(label[..serial].trim_end_matches([' ', ',']));
        }
        let Some((stem, clue)) = units::clue(label).filter(|_| self.unit.is_none()) else {
            return;
        };
        self.aliases.push(stem.to_owned());
        match clue {
            Clue::Likely(unit) => self.set_unit(&unit, UnitSource::Inferred),
            Clue::Possible(unit, _) if unit == "F" && letters(stem).contains("temp") => {
                self.set_unit(&unit, UnitSource::Inferred);
            }
            clue => self.doubt = Some(clue),
        }
    }

    /// `101 <Inlet>` is channel 101, and is also found by its tag.
    fn split_tag(&mut self) {
        let tagged = self
            .name
            .strip_suffix('>')
            .and_then(|name| name.split_once(" <"));
        if let Some((channel, tag)) = tagged {
            let channel = channel.to_owned();
            self.aliases.extend([self.name.clone(), tag.to_owned()]);
            self.name = channel;
        }
    }

    pub fn has_time_name(&self) -> bool {
        is_time_name(&self.name)
    }
}

fn is_blank(unit: &str) -> bool {
    matches!(unit, "" | "-" | "–" | "1")
}

pub(super) fn is_time_name(name: &str) -> bool {
    let letters = letters(name);
    name == "t" || TIME_NAMES.split(' ').any(|known| known == letters)
}

/// Whether a cell under the header reads as a unit rather than as a name.
pub(super) fn looks_like_unit(cell: &str) -> bool {
    let is_bracketed = without_brackets(cell).len() < cell.len();
    let is_clock_format = cell.to_lowercase().contains("mm:ss");
    is_bracketed
        || is_clock_format
        || cell == "-"
        || (!cell.eq_ignore_ascii_case("t") && units::parse(cell).is_some())
}

/// The last known unit that stands in brackets in a text.
pub(super) fn bracketed_unit(text: &str) -> Option<&str> {
    let inside = Brackets::find(text)?.inside;
    (!is_blank(inside) && units::parse(inside).is_some()).then_some(inside)
}

fn tidy(text: &str) -> String {
    let text = text
        .replace("\"\"", "\"")
        .replace('（', "(")
        .replace('）', ")");
    let text = text.replace('［', "[").replace('］', "]");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn without_brackets(text: &str) -> &str {
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    inside('[', ']')
        .or_else(|| inside('(', ')'))
        .unwrap_or(text)
        .trim()
}

/// A label, cut at one pair of brackets.
struct Brackets<'a> {
    before: &'a str,
    inside: &'a str,
    after: &'a str,
}

impl<'a> Brackets<'a> {
    /// The last pair that holds a unit, or failing that the last pair.
    fn find(label: &'a str) -> Option<Self> {
        let mut pairs = Vec::new();
        let (mut depth, mut start) = (0_usize, 0);
        for (at, character) in label.char_indices() {
            match character {
                '(' | '[' | '{' => {
                    start = if depth == 0 { at } else { start };
                    depth += 1;
                }
                ')' | ']' | '}' if depth > 0 => {
                    depth -= 1;
                    pairs.extend((depth == 0).then(|| (start, at, label[start + 1..at].trim())));
                }
                _ => {}
            }
        }
        let known = pairs
            .iter()
            .rfind(|(.., inside)| units::parse(inside).is_some());
        let &(open, close, inside) = known.or(pairs.last())?;
        Some(Self {
            before: &label[..open],
            inside,
            after: &label[close + 1..],
        })
    }

    fn rest(&self) -> String {
        tidy(&format!("{} {}", self.before, self.after))
    }
}

/// From the strictest comparison to the loosest, so that `t` and `T` stay apart.
const COMPARISONS: [fn(&str) -> String; 3] = [tidy, |text| tidy(text).to_lowercase(), letters];

/// The columns that `wanted` names most closely.
pub(super) fn best_matches(headings: &[Heading], wanted: &str) -> Vec<usize> {
    let spellings: [Spelling; 3] = [
        |heading| vec![heading.label.clone()],
        |heading| vec![heading.name.clone()],
        |heading| {
            let unit = heading.unit.as_deref().unwrap_or("");
            vec![format!("{} [{unit}]", heading.name)]
        },
    ];
    matches(headings, wanted, &spellings)
}

/// The columns that have `wanted` as a part of their label.
pub(super) fn alias_matches(headings: &[Heading], wanted: &str) -> Vec<usize> {
    matches(headings, wanted, &[|heading| heading.aliases.clone()])
}

type Spelling = fn(&Heading) -> Vec<String>;

fn matches(headings: &[Heading], wanted: &str, spellings: &[Spelling]) -> Vec<usize> {
    for form in COMPARISONS {
        let wanted = form(wanted);
        for spelling in spellings {
            let is_match = |&column: &usize| {
                let texts = spelling(&headings[column]);
                texts.iter().any(|text| form(text) == wanted)
            };
            let found: Vec<usize> = (0..headings.len()).filter(is_match).collect();
            if !found.is_empty() && !wanted.is_empty() {
                return found;
            }
        }
    }
    Vec::new()
}
