//! Where the table is in a file: its separator, its header and its first row of data.

use indexmap::IndexMap;

use super::cells::{Cells, Row, Separator, filled, is_missing, is_value};
use super::header::Header;
use super::heading::Heading;
use super::sample::{MOST_COLUMNS, Sampled, choose_separator, sample};
use super::{clock, epw, notes, time_column};

pub(super) struct Layout<'a> {
    pub separator: Separator,
    pub header: Header<'a>,
    pub data_start: usize,
    /// The first cell of each row above the header.
    pub setting_names: Vec<&'a str>,
    /// The seconds between rows, if a setting gives them.
    pub interval: Option<f64>,
    pub time_column: Option<usize>,
    /// The cells of the first usual row.
    pub usual_cells: Vec<&'a str>,
    /// Which columns hold values in a usual row.
    pub pattern: Vec<bool>,
    /// Which columns are empty in most rows, as those for events and remarks are.
    pub is_sparse: Vec<bool>,
}

impl<'a> Layout<'a> {
    pub fn find(text: &'a str, separator: Option<Separator>) -> Result<Self, String> {
        let separator = separator.unwrap_or_else(|| choose_separator(text));
        let sample = sample(text, separator);
        if sample
            .iter()
            .any(|sampled| sampled.row.width > MOST_COLUMNS)
        {
            return Err(format!("the file has more than {MOST_COLUMNS} columns"));
        }
        let weather_start = epw::first_data_row(&sample);
        let skipped = weather_start.unwrap_or_else(|| preamble_length(&sample));
        let usual = skipped
            + first_usual_row(&sample[skipped..]).ok_or(match sample.len() {
                0 => "the file is empty",
                _ => "the file has no rows of numbers",
            })?;
        let (first, mut header) = match weather_start {
            Some(first) => (first, Header::of(epw::headings(sample[usual].cells.len()))),
            None => {
                let first = first_data_row(&sample, usual).max(skipped);
                (
                    first,
                    Header::find(&sample[..first], separator, &sample[usual]),
                )
            }
        };
        let usual = &sample[usual];
        let is_above_header =
            |sampled: &&Sampled<'_>| header.start.is_none_or(|start| sampled.row.start < start);
        let settings = &sample[..sample[..first].iter().take_while(is_above_header).count()];
        notes::read_unit_setting(settings, &mut header.headings);
        Ok(Self {
            separator,
            data_start: sample[first].row.start,
            setting_names: settings.iter().map(|sampled| sampled.cells[0]).collect(),
            interval: notes::interval_setting(settings, &usual.pattern),
            time_column: time_column::find(&header, &usual.cells),
            usual_cells: usual.cells.clone(),
            pattern: usual.pattern.clone(),
            is_sparse: sparse_columns(&sample[first..], &usual.pattern, header.headings.len()),
            header,
        })
    }

    /// Whether a row's cells may have slipped into the wrong columns. A remark after the last column does no harm.
    #[inline]
    pub fn is_misaligned(&self, row: &Row<'_>) -> bool {
        let width = self.header.headings.len();
        if row.width <= width {
            return self.separator == Separator::Spaces && row.width < self.pattern.len();
        }
        let cells = || {
            Cells::new(row.text, self.separator)
                .enumerate()
                .skip(width - 1)
        };
        let is_expected = |column| column < width && self.pattern.get(column) == Some(&true);
        let has_more = cells().skip(1).any(|(_, cell)| !cell.is_empty());
        has_more && cells().any(|(column, cell)| !is_expected(column) && is_value(cell))
    }
}

/// How many rows are settings, or a narrower table, above the header of the real one.
/// In a short file they could outnumber its rows.
fn preamble_length(sample: &[Sampled<'_>]) -> usize {
    let (mut length, mut most_values, mut are_all_labelled) = (0, 0, true);
    let mut has_met_times = false;
    for (index, pair) in sample.windows(2).enumerate() {
        let (above, row) = (&pair[0], &pair[1]);
        most_values = most_values.max(above.value_count());
        are_all_labelled &= above.pattern.is_empty() || above.is_labelled();
        let is_header =
            above.pattern.is_empty() && filled(&above.cells) >= row.pattern.len().max(2);
        if !is_header || row.pattern.is_empty() || row.is_labelled() {
            continue;
        }
        let next = sample.get(index + 2);
        let ends_settings = are_all_labelled
            && next.is_none_or(|next| next.pattern.is_empty() || !next.is_labelled());
        let has_times = names_time(above, &row.pattern);
        let starts_log =
            !has_met_times && row.cells.iter().any(|cell| clock::parse(cell).is_some());
        if ends_settings || (has_times && (starts_log || row.value_count() > most_values)) {
            length = index + 1;
        }
        has_met_times |= has_times;
    }
    length
}

/// Whether the row has a name for time where a usual row has a value.
fn names_time(sampled: &Sampled<'_>, pattern: &[bool]) -> bool {
    let mut cells = sampled.cells.iter().zip(pattern);
    cells.any(|(cell, &usually)| {
        usually && !is_value(cell) && Heading::new(0, cell, "").has_time_name()
    })
}

/// The first row with the arrangement of values that accounts for the most of them; the later arrangement on a tie.
fn first_usual_row(sample: &[Sampled<'_>]) -> Option<usize> {
    let mut weights: IndexMap<&[bool], (usize, usize)> = IndexMap::new();
    for (index, sampled) in sample.iter().enumerate() {
        if !sampled.pattern.is_empty() {
            weights.entry(&sampled.pattern).or_insert((index, 0)).1 += sampled.value_count().pow(2);
        }
    }
    let (first, _) = weights.into_values().max_by_key(|&(_, weight)| weight)?;
    Some(first)
}

/// The first usual row, or the first of the damaged rows just above it: those must be reported,
/// not mistaken for a header.
fn first_data_row(sample: &[Sampled<'_>], usual: usize) -> usize {
    let pattern = &sample[usual].pattern;
    let may_be_data = |sampled: &Sampled<'_>| {
        let shares_a_value = sampled
            .pattern
            .iter()
            .zip(pattern)
            .any(|(is, usually)| is & usually);
        let is_blank = sampled
            .cells
            .iter()
            .all(|cell| is_missing(cell) && !cell.starts_with('-'));
        is_blank || (shares_a_value && !names_time(sampled, pattern))
    };
    let above = sample[..usual]
        .iter()
        .rev()
        .take_while(|sampled| may_be_data(sampled) || sampled.is_comment())
        .count();
    let start = (usual - above..usual)
        .find(|&index| !sample[index].is_comment())
        .unwrap_or(usual);
    let header = sample[..start]
        .iter()
        .rfind(|sampled| !sampled.is_comment());
    if header.is_some_and(|header| filled(&header.cells) >= pattern.len()) {
        return start;
    }
    // With no header above them, a row with a word in it is a title, or a header like `x,1,2`.
    let is_word = |cell: &str| !is_missing(cell) && !cell.contains(|c: char| c.is_ascii_digit());
    let has_word = |sampled: &Sampled<'_>| {
        let mut cells = sampled.cells.iter().zip(pattern);
        !sampled.is_comment() && cells.any(|(cell, &usually)| usually && is_word(cell))
    };
    let last_with_word = (start..usual).rfind(|&index| has_word(&sample[index]));
    last_with_word.map_or(start, |index| index + 1)
}

fn sparse_columns(data: &[Sampled<'_>], pattern: &[bool], width: usize) -> Vec<bool> {
    let (mut counts, mut rows) = (vec![0; width], 0);
    for sampled in data.iter().filter(|sampled| sampled.pattern == pattern) {
        rows += 1;
        for (count, cell) in counts.iter_mut().zip(&sampled.cells) {
            *count += usize::from(!cell.is_empty());
        }
    }
    counts.into_iter().map(|count| 2 * count <= rows).collect()
}
