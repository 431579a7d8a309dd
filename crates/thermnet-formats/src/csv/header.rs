//! The rows of names and units above the data.

use super::cells::{Cells, Separator, filled, is_value};
use super::heading::{self, Heading};
use super::sample::{SEPARATORS, Sampled};
use super::units::Clue;
use super::{clock, units};

pub(super) struct Header<'a> {
    pub headings: Vec<Heading>,
    /// Where the row of names starts, if there is one.
    pub start: Option<usize>,
    /// The text of its rows, by which a repeat is known.
    pub rows: Vec<&'a str>,
    /// Whether the columns are named by a row with the data's own separator, or by the format.
    pub is_certain: bool,
}

/// A row cut into one label for each column.
struct Labels<'a> {
    start: usize,
    text: &'a str,
    cells: Vec<String>,
    has_other_separator: bool,
}

impl<'a> Header<'a> {
    /// The headings that a format lays down.
    pub fn of(headings: Vec<Heading>) -> Self {
        Self {
            headings,
            start: None,
            rows: Vec::new(),
            is_certain: true,
        }
    }

    /// Finds the header among the rows `above` the data, whose `usual` row shows the columns.
    pub fn find(above: &[Sampled<'a>], separator: Separator, usual: &Sampled<'_>) -> Self {
        let width = filled(&usual.cells);
        let cut = |sampled: &Sampled<'a>| Labels::of(sampled, separator, usual);
        let plain = above
            .iter()
            .rev()
            .filter(|sampled| !sampled.is_comment() && !is_ruler(sampled.row.text));
        // From the data upwards.
        let mut rows: Vec<Labels<'a>> = plain.take(3).map_while(cut).collect();
        if rows.is_empty() {
            // NumPy and gnuplot write the header as a comment.
            let comments = above
                .iter()
                .rev()
                .take(2)
                .take_while(|sampled| sampled.is_comment());
            rows.extend(
                comments
                    .map_while(cut)
                    .take_while(|row| row.cells.len() == width),
            );
        }
        let has_units = |row: usize| {
            let names = rows.get(row + 1);
            names.is_some_and(|names| rows[row].holds_units_of(names, usual))
        };
        // A row that leaves the first column unnamed only qualifies the others: `Avg`, `Min`.
        let is_qualifier =
            |row: &Labels<'_>| row.cells[0].is_empty() && !rows[1].cells[0].is_empty();
        let (names, unit_cells) = match rows.len() {
            0 => return Self::absent(above.last(), width),
            3 if is_qualifier(&rows[0]) && has_units(1) => (2, rows[1].cells.as_slice()),
            _ if has_units(0) => (1, rows[0].cells.as_slice()),
            _ => (0, [].as_slice()),
        };
        let unit = |index: usize| unit_cells.get(index).map_or("", String::as_str);
        let labels = rows[names].cells.iter().enumerate();
        Self {
            headings: labels
                .map(|(index, label)| Heading::new(index, label, unit(index)))
                .collect(),
            start: Some(rows[names].start),
            rows: rows[..=names].iter().map(|row| row.text).collect(),
            is_certain: !rows[names].has_other_separator,
        }
    }

    /// Columns that go by number. A unit in the row above them cannot be given to any one.
    fn absent(above: Option<&Sampled<'_>>, width: usize) -> Self {
        let row = above.map_or("", |sampled| sampled.row.text);
        let has_unit = |word: &&str| {
            Heading::new(0, word, "")
                .unit
                .as_deref()
                .and_then(units::parse)
                .is_some_and(|unit| !units::is_si(unit))
        };
        // After a number, as in `Run at 5 kW`, a unit belongs to that number.
        let has_number = row.split_whitespace().any(is_value);
        let unit = heading::bracketed_unit(row).or_else(|| {
            row.split_whitespace()
                .find(has_unit)
                .filter(|_| !has_number)
        });
        let heading = |index| Heading {
            doubt: unit.map(|unit| Clue::Unreadable(unit.to_owned())),
            ..Heading::new(index, "", "")
        };
        Self {
            is_certain: false,
            ..Self::of((0..width).map(heading).collect())
        }
    }
}

impl<'a> Labels<'a> {
    /// `None` for a title.
    fn of(sampled: &Sampled<'a>, separator: Separator, usual: &Sampled<'_>) -> Option<Self> {
        let (text, width) = (sampled.row.text, filled(&usual.cells));
        let row = text
            .strip_prefix('#')
            .filter(|rest| !rest.starts_with([',', ';', '\t']))
            .unwrap_or(text);
        let own = split(row, separator, width);
        let is_too_short = own
            .as_ref()
            .is_none_or(|cells| cells.len() < usual.pattern.len());
        // A header that was typed by hand may have another separator than the rows.
        let is_header = |cells: &Vec<String>| {
            let is_telling = |cell: &String| {
                let heading = Heading::new(0, cell, "");
                heading.has_time_name() || heading.unit.as_deref().and_then(units::parse).is_some()
            };
            cells.len() == width
                && cells.iter().any(is_telling)
                && !cells.iter().any(|cell| is_value(cell))
        };
        let others = SEPARATORS
            .into_iter()
            .filter(|&other| is_too_short && other != separator);
        let unpadded = row.trim_end_matches([',', ';', '\t']);
        let other = others
            .filter_map(|other| split(unpadded, other, width))
            .find(is_header);
        Some(Self {
            start: sampled.row.start,
            text,
            has_other_separator: other.is_some(),
            cells: other.or(own)?,
        })
    }

    /// Whether this is a row of units under `names`. Over counters, stamps and flags it may hold words.
    fn holds_units_of(&self, names: &Labels<'_>, usual: &Sampled<'_>) -> bool {
        let is_mostly_units = |cells: Vec<&String>| {
            let units = cells
                .iter()
                .filter(|cell| heading::looks_like_unit(cell))
                .count();
            units > 0 && 2 * units >= cells.len()
        };
        let written = || {
            self.cells
                .iter()
                .enumerate()
                .filter(|(_, cell)| !cell.is_empty())
        };
        let is_number = |column: usize| {
            usual.pattern.get(column) == Some(&true) && clock::parse(usual.cells[column]).is_none()
        };
        let over_numbers = || written().filter(|&(column, _)| is_number(column));
        let is_degrees = |cell: &str| {
            cell.len() > 1
                && units::parse(cell)
                    .is_some_and(|unit| unit.value_type().is_absolute_temperature())
        };
        let names_each_number = || {
            !names.cells[0].ends_with(':')
                && over_numbers().all(|(column, _)| !names.cells[column].is_empty())
        };
        names.cells.len() >= self.cells.len()
            && (is_mostly_units(written().map(|(_, cell)| cell).collect())
                || names_each_number()
                    && (is_mostly_units(over_numbers().map(|(_, cell)| cell).collect())
                        || over_numbers().any(|(_, cell)| is_degrees(cell))))
    }
}

/// A line of dashes or the like between the header and the data.
fn is_ruler(row: &str) -> bool {
    ["---", "===", "___"].iter().any(|run| row.contains(run))
        && !row.contains(char::is_alphanumeric)
}

fn split(row: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
    if separator == Separator::Spaces {
        return split_at_spaces(row, width);
    }
    let cells: Vec<&str> = Cells::new(row, separator).collect();
    let count = filled(&cells);
    let is_title = count == 0 || (count == 1 && width > 1) || row.starts_with("sep=");
    let kept = cells.iter().take(count.max(width));
    (!is_title).then(|| kept.map(|&cell| cell.to_owned()).collect())
}

/// Labels may hold spaces themselves, so take the reading that gives one to each column.
fn split_at_spaces(row: &str, width: usize) -> Option<Vec<String>> {
    let join_units = |is_unit: fn(&str) -> bool| {
        let mut words: Vec<String> = Vec::new();
        for word in Cells::new(row, Separator::Spaces) {
            match words.last_mut() {
                Some(name) if is_unit(word) && !name.ends_with([')', ']']) => {
                    name.extend([" ", word])
                }
                _ => words.push(word.to_owned()),
            }
        }
        words
    };
    let words = join_units(|word| word.starts_with(['(', '[']));
    let with_bare_units =
        join_units(|word| word.starts_with(['(', '[']) || heading::looks_like_unit(word));
    // A title may hold a unit too, so this reading needs a name for time.
    let starts_with_time = with_bare_units
        .first()
        .is_some_and(|first| Heading::new(0, first, "").has_time_name());
    let with_bare_units = if starts_with_time {
        with_bare_units
    } else {
        Vec::new()
    };
    let owned = |parts: &mut dyn Iterator<Item = &str>| -> Vec<String> {
        parts
            .map(str::trim)
            .filter(|part| !part.is_empty())
            .map(str::to_owned)
            .collect()
    };
    let wide_apart = owned(&mut row.split('\t').flat_map(|part| part.split("  ")));
    let after_units = owned(&mut row.split_inclusive([')', ']']));
    [wide_apart, words, after_units, with_bare_units]
        .into_iter()
        .find(|labels| labels.len() == width)
}
