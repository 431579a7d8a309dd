//! Where the table is in a file: its separator, its header and its first row of data.

use indexmap::IndexMap;

use super::cells::{self, Cells, Row, Separator};
use super::heading::{self, Heading};
use super::{clock, number};

/// The data must start within this many rows.
const SAMPLE_ROWS: usize = 500;
const SAMPLE_BYTES: usize = 1_000_000;
const LONGEST_VALUE: usize = 64;
const MOST_COLUMNS: usize = 20_000;

/// In order of preference.
const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Byte(b','),
    Separator::Spaces,
];

pub(super) struct Layout {
    pub separator: Separator,
    pub headings: Vec<Heading>,
    pub header_start: Option<usize>,
    pub data_start: usize,
    /// Which columns hold values in a usual row.
    pattern: Vec<bool>,
}

/// A row near the top of the file.
struct Sampled<'a> {
    row: Row<'a>,
    cells: Vec<&'a str>,
    /// Which cells hold values, up to the last that does.
    pattern: Vec<bool>,
}

impl Layout {
    pub fn find(text: &str) -> Result<Self, String> {
        let separator = choose_separator(text);
        let sample = sample(text, separator);
        if sample
            .iter()
            .any(|sampled| sampled.row.width > MOST_COLUMNS)
        {
            return Err(format!("the file has more than {MOST_COLUMNS} columns"));
        }
        let pattern = usual_pattern(&sample).ok_or(match sample.len() {
            0 => "the file is empty",
            _ => "the file has no rows of numbers",
        })?;
        let width = sample
            .iter()
            .find(|s| s.pattern == pattern)
            .map_or(0, |s| filled(&s.cells));
        let first = first_data_row(&sample, &pattern);
        let header = find_header(&sample[..first], separator, width);
        let (header_start, labels, units) = match header {
            Some((start, labels, units)) => (Some(start), labels, units),
            None => (None, vec![String::new(); width], Vec::new()),
        };
        let unit = |index: usize| units.get(index).map_or("", String::as_str);
        let headings = labels
            .iter()
            .enumerate()
            .map(|(i, label)| Heading::new(i, label, unit(i)));
        let data_start = sample[first].row.start;
        Ok(Self {
            separator,
            headings: headings.collect(),
            header_start,
            data_start,
            pattern,
        })
    }

    /// The width of a row whose cells may have slipped into the wrong columns. A note after the
    /// last column does no harm.
    pub fn misfit(&self, row: &Row<'_>) -> Option<usize> {
        let width = self.headings.len();
        if row.width <= width {
            let is_short = self.separator == Separator::Spaces && row.width < self.pattern.len();
            return is_short.then_some(row.width);
        }
        let cells = || {
            Cells::new(row.text, self.separator)
                .enumerate()
                .skip(width - 1)
        };
        let is_expected = |column| column < width && self.pattern.get(column) == Some(&true);
        let has_more = cells().skip(1).any(|(_, cell)| !cell.is_empty());
        let has_slipped = || cells().any(|(column, cell)| !is_expected(column) && is_value(cell));
        (has_more && has_slipped()).then_some(row.width)
    }
}

fn is_value(cell: &str) -> bool {
    if cell.len() > LONGEST_VALUE {
        return false;
    }
    let is_unit = |suffix: &str| suffix.is_empty() || heading::parse_unit(suffix).is_some();
    number::parse(cell).is_some_and(|number| is_unit(number.suffix)) || clock::parse(cell).is_some()
}

/// What loggers and spreadsheets write where they have no value.
fn is_missing(cell: &str) -> bool {
    let cell = cell.trim_start_matches(['-', '+']).to_lowercase();
    [
        "", "nan", "na", "n/a", "#n/a", "null", "none", "inf", "infinity",
    ]
    .contains(&cell.as_str())
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
}

/// The number of cells up to the last that is not empty.
fn filled(cells: &[&str]) -> usize {
    cells
        .iter()
        .rposition(|cell| !cell.is_empty())
        .map_or(0, |last| last + 1)
}

fn sample(text: &str, separator: Separator) -> Vec<Sampled<'_>> {
    let rows = cells::rows(text, 0, separator).take(SAMPLE_ROWS);
    rows.take_while(|row| row.start < SAMPLE_BYTES)
        .map(|row| {
            let cells: Vec<&str> = Cells::new(row.text, separator).take(MOST_COLUMNS).collect();
            let holds_value = |cell: &&str| !cells::is_comment(row.text) && is_value(cell);
            let mut pattern: Vec<bool> = cells.iter().map(holds_value).collect();
            pattern.truncate(
                pattern
                    .iter()
                    .rposition(|&is| is)
                    .map_or(0, |last| last + 1),
            );
            Sampled {
                row,
                cells,
                pattern,
            }
        })
        .collect()
}

/// The separator that leaves the most digits inside well-formed values.
fn choose_separator(text: &str) -> Separator {
    let score = |separator| -> usize {
        let sample = sample(text, separator);
        let split = sample.iter().filter(|sampled| sampled.cells.len() > 1);
        let values = split
            .flat_map(|s| s.cells.iter().zip(&s.pattern))
            .filter(|(_, is)| **is);
        values
            .map(|(cell, _)| cell.bytes().filter(u8::is_ascii_digit).count())
            .sum()
    };
    let scores = SEPARATORS.map(|separator| (separator, score(separator)));
    match scores.into_iter().rev().max_by_key(|&(_, score)| score) {
        Some((best, 1..)) if !is_one_column(text, best) => best,
        _ => Separator::NONE,
    }
}

/// Whether `1,5` or `5 mm` is one value, because the heading above it is one cell.
fn is_one_column(text: &str, separator: Separator) -> bool {
    let lines = sample(text, Separator::NONE);
    let values = lines
        .iter()
        .rev()
        .take_while(|line| !line.pattern.is_empty())
        .count();
    let Some(above) = lines.len().checked_sub(values + 1).filter(|_| values > 0) else {
        return false;
    };
    let is_split = |line: &Sampled<'_>| Cells::new(line.row.text, separator).count() > 1;
    let has_unit = |line: &Sampled<'_>| line.row.text.ends_with(|c: char| !c.is_ascii_digit());
    let (header, data) = (&lines[above], &lines[above + 1..]);
    let is_whole = separator != Separator::Spaces || data.iter().all(has_unit);
    !data.iter().any(is_split)
        || (is_whole && (separator == Separator::Spaces || !is_split(header)))
}

/// The arrangement of values that accounts for the most of them; the later one on a tie.
fn usual_pattern(sample: &[Sampled<'_>]) -> Option<Vec<bool>> {
    let mut weights: IndexMap<&[bool], usize> = IndexMap::new();
    for sampled in sample.iter().filter(|sampled| !sampled.pattern.is_empty()) {
        let values = sampled.pattern.iter().filter(|&&is| is).count();
        *weights.entry(&sampled.pattern).or_default() += values * values;
    }
    weights
        .into_iter()
        .max_by_key(|&(_, weight)| weight)
        .map(|(pattern, _)| pattern.to_vec())
}

/// The first usual row, or the first of the damaged rows just above it: those must be reported,
/// not mistaken for a header.
fn first_data_row(sample: &[Sampled<'_>], pattern: &[bool]) -> usize {
    let usual = sample
        .iter()
        .position(|sampled| sampled.pattern == pattern)
        .unwrap_or(0);
    let is_comment = |sampled: &Sampled<'_>| cells::is_comment(sampled.row.text);
    let has_values = |sampled: &Sampled<'_>| {
        sampled
            .pattern
            .iter()
            .zip(pattern)
            .any(|(is, usually)| is & usually)
            || sampled.cells.iter().all(|cell| is_missing(cell))
    };
    let above = sample[..usual]
        .iter()
        .rev()
        .take_while(|s| has_values(s) || is_comment(s))
        .count();
    let start = (usual - above..usual)
        .find(|&i| !is_comment(&sample[i]))
        .unwrap_or(usual);
    let header = sample[..start].iter().rfind(|sampled| !is_comment(sampled));
    if header.is_some_and(|header| filled(&header.cells) >= pattern.len()) {
        return start;
    }
    // With no header above them, a row with a word in it is a title, or a header like `time,1,2`.
    let is_word = |cell: &&str| !is_missing(cell) && !cell.contains(|c: char| c.is_ascii_digit());
    let has_word = |i: &usize| {
        sample[*i]
            .cells
            .iter()
            .zip(pattern)
            .any(|(c, is)| *is && is_word(c))
    };
    (start..usual)
        .rfind(|i| !is_comment(&sample[*i]) && has_word(i))
        .map_or(start, |i| i + 1)
}

/// The header's place, its labels and the row of units under it, among the rows above the data.
fn find_header(
    above: &[Sampled<'_>],
    separator: Separator,
    width: usize,
) -> Option<(usize, Vec<String>, Vec<String>)> {
    let labelled = |s: &Sampled<'_>| Some((s.row.start, labels(s.row.text, separator, width)?));
    let mut plain = above
        .iter()
        .rev()
        .filter(|sampled| !cells::is_comment(sampled.row.text));
    let Some((start, last)) = plain.next().and_then(labelled) else {
        // NumPy and gnuplot write the header as a comment.
        let (start, labels) = labelled(above.last()?)?;
        return (labels.len() == width).then_some((start, labels, Vec::new()));
    };
    let named = last.iter().filter(|cell| !cell.is_empty());
    let units = named
        .clone()
        .filter(|cell| heading::looks_like_unit(cell))
        .count();
    let is_units = units * 2 >= named.count();
    match plain.next().and_then(labelled) {
        Some((start, names)) if is_units && names.len() >= last.len() => Some((start, names, last)),
        _ => Some((start, last, Vec::new())),
    }
}

/// The labels in a row, unless it is a title.
fn labels(row: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
    let row = row
        .strip_prefix('#')
        .filter(|rest| !rest.starts_with([',', ';', '\t']))
        .unwrap_or(row);
    if separator == Separator::Spaces {
        return spaced_labels(row, width);
    }
    let cells: Vec<&str> = Cells::new(row, separator).collect();
    let count = filled(&cells);
    let is_title = count == 0 || (count == 1 && width > 1) || row.starts_with("sep=");
    let kept = cells.iter().take(count.max(width));
    (!is_title).then(|| kept.map(|&cell| cell.to_owned()).collect())
}

/// Labels may hold spaces themselves, so take the reading that gives one to each column.
fn spaced_labels(row: &str, width: usize) -> Option<Vec<String>> {
    let mut words: Vec<String> = Vec::new();
    for word in Cells::new(row, Separator::Spaces) {
        match words.last_mut() {
            Some(name) if word.starts_with(['(', '[']) && !name.ends_with([')', ']']) => {
                name.extend([" ", word]);
            }
            _ => words.push(word.to_owned()),
        }
    }
    let owned = |parts: &mut dyn Iterator<Item = &str>| -> Vec<String> {
        parts
            .map(str::trim)
            .filter(|part| !part.is_empty())
            .map(str::to_owned)
            .collect()
    };
    let wide_apart = owned(&mut row.split('\t').flat_map(|part| part.split("  ")));
    let after_units = owned(&mut row.split_inclusive([')', ']']));
    [wide_apart, words, after_units]
        .into_iter()
        .find(|labels| labels.len() == width)
}
