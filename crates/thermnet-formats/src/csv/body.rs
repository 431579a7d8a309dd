//! Which rows under the header are data. Repeated headers, events, totals and legends are not.

use rustc_hash::FxHashSet;

use super::cells::{self, Cells, Row, Separator, is_missing, is_value, letters};
use super::clock;
use super::gaps::are_few;
use super::layout::Layout;
use super::time_column::CalendarColumns;

const COUNTER_NAMES: &str = " 1 no nr n scan index record number sample id";
const SUMMARY_WORDS: &str = "total totals sum subtotal mean average avg min minimum max maximum median \
    std stdev stddev count summe gesamt mittelwert";

/// The rows under the header, by the byte at which each starts.
pub(super) struct Body {
    pub rows: Vec<u32>,
    /// The rows after the last row of data.
    pub footer: Vec<u32>,
    /// Those of the footer that could be damaged data.
    pub doubtful: Vec<u32>,
    /// How many rows are not data, less comments and empty rows.
    pub skipped: usize,
    /// The first row whose cells do not line up with the columns, and how many it has.
    pub misaligned: Option<(usize, usize)>,
}

/// What a row that may not be data is.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Data,
    /// A time and a word in a column for events, with no reading.
    Event,
    /// Words alone.
    Text,
    /// A total, a mean or the like.
    Summary,
    /// A time with no reading, or readings with no time.
    Incomplete,
}

struct Classifier<'a> {
    text: &'a str,
    layout: &'a Layout<'a>,
    /// `None` where the usual row has no time, or nothing else.
    time: Option<usize>,
    /// Which columns hold a time, a date or the row's number rather than a reading.
    is_index: Vec<bool>,
    first_reading: usize,
    /// The times are dates or clock times.
    is_stamped: bool,
}

impl Body {
    pub fn find(text: &str, layout: &Layout<'_>) -> Self {
        let classifier = Classifier::new(text, layout);
        let may_have_events = classifier.is_stamped && layout.is_sparse.contains(&true);
        let may_have_remarks = classifier.time.is_some() && layout.pattern[0];
        let setting_names: FxHashSet<&str> = layout.setting_names.iter().copied().collect();
        let (mut rows, mut misaligned, mut seen) = (Vec::new(), Vec::new(), 0);
        let mut remarks = Vec::new();
        for row in cells::rows(text, layout.data_start, layout.separator) {
            if cells::is_comment(row.text) {
                continue;
            }
            seen += 1;
            let start = row.start as u32;
            if layout.header.rows.contains(&row.text) && !rows.is_empty() {
                // A log that was appended repeats its settings too.
                while rows.len() > 1 && classifier.is_setting(rows[rows.len() - 1], &setting_names)
                {
                    rows.pop();
                }
                continue;
            }
            let starts_with_digit = row.text.as_bytes()[0].is_ascii_digit();
            if may_have_remarks
                && !starts_with_digit
                && classifier.is_remark(&row)
                && !rows.is_empty()
            {
                remarks.push(start);
                continue;
            }
            if may_have_events && classifier.is_event(&row) {
                continue;
            }
            if layout.is_misaligned(&row) {
                misaligned.push((row.start, row.width));
            }
            rows.push(start);
        }
        if rows.is_empty() {
            rows.push(layout.data_start as u32);
        }
        let (mut footer, doubtful) = classifier.split_footer(&mut rows);
        footer.extend(
            remarks
                .into_iter()
                .filter(|start| Some(start) > rows.last()),
        );
        let is_kept = |&(start, _): &(usize, usize)| rows.binary_search(&(start as u32)).is_ok();
        Self {
            misaligned: misaligned.into_iter().find(is_kept),
            skipped: seen - rows.len(),
            rows,
            footer,
            doubtful,
        }
    }
}

/// The text of the row that starts at this byte.
pub(super) fn row_text(text: &str, start: u32, separator: Separator) -> &str {
    let row = cells::rows(text, start as usize, separator).next();
    row.map_or("", |row| row.text)
}

impl<'a> Classifier<'a> {
    fn new(text: &'a str, layout: &'a Layout<'a>) -> Self {
        let headings = &layout.header.headings;
        let calendar = CalendarColumns::find(headings);
        let is_counter = layout.header.is_certain
            && COUNTER_NAMES
                .split(' ')
                .any(|name| name == letters(&headings[0].label));
        let is_index: Vec<bool> = (0..layout.pattern.len())
            .map(|column| {
                Some(column) == layout.time_column
                    || (column == 0 && is_counter)
                    || clock::parse(layout.usual_cells[column]).is_some()
                    || calendar
                        .as_ref()
                        .is_some_and(|calendar| calendar.contains(column))
            })
            .collect();
        let first_reading =
            (0..is_index.len()).find(|&column| layout.pattern[column] && !is_index[column]);
        let has_both =
            |&time: &usize| layout.pattern.get(time) == Some(&true) && first_reading.is_some();
        Self {
            text,
            layout,
            time: layout.time_column.filter(has_both),
            is_stamped: layout
                .time_column
                .filter(has_both)
                .is_some_and(|time| clock::parse(layout.usual_cells[time]).is_some()),
            is_index,
            first_reading: first_reading.unwrap_or(0),
        }
    }

    fn cells(&self, start: u32) -> Cells<'a> {
        Cells::new(&self.text[start as usize..], self.layout.separator)
    }

    fn is_event(&self, row: &Row<'_>) -> bool {
        let start = row.start as u32;
        self.cells(start)
            .nth(self.first_reading)
            .is_some_and(str::is_empty)
            && self.kind(start) == Kind::Event
    }

    /// A line of words among the data, such as `Logging paused`.
    fn is_remark(&self, row: &Row<'_>) -> bool {
        let mut cells = self.cells(row.start as u32);
        row.text
            .starts_with(|c: char| c.is_alphabetic() || "*[<=".contains(c))
            && cells
                .next()
                .is_some_and(|first| !is_missing(first) && !is_value(first))
            && cells.all(|cell| {
                cell.is_empty()
                    || (self.is_stamped && cell.starts_with(char::is_alphabetic) && !is_value(cell))
            })
    }

    fn is_setting(&self, start: u32, names: &FxHashSet<&str>) -> bool {
        let first = self.cells(start).next().unwrap_or("");
        let has_no_time = |time| !self.cells(start).nth(time).is_some_and(is_value);
        let is_named = !first.is_empty() && names.contains(first);
        (is_named && (!is_value(first) || self.time.is_some_and(has_no_time)))
            || matches!(self.kind(start), Kind::Text | Kind::Summary)
    }

    fn kind(&self, start: u32) -> Kind {
        let cells: Vec<&str> = self.cells(start).collect();
        let others = || {
            let is_index =
                |column: usize| self.time.is_some() && self.is_index.get(column) == Some(&true);
            cells
                .iter()
                .enumerate()
                .filter(move |&(column, _)| !is_index(column))
        };
        let has_reading = others().any(|(_, cell)| is_value(cell));
        let label = cells
            .iter()
            .find(|cell| !cell.is_empty())
            .copied()
            .unwrap_or("");
        let is_words = !is_missing(label)
            && !label.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
        let first_word = label
            .split([' ', ':'])
            .next()
            .map(letters)
            .unwrap_or_default();
        let is_summary = SUMMARY_WORDS
            .split_whitespace()
            .any(|word| word == first_word);
        let Some(time) = self.time else {
            return match has_reading {
                // Where rows have names, `max` is one of them.
                true if is_summary && self.layout.pattern[0] => Kind::Summary,
                false if is_words => Kind::Text,
                _ => Kind::Data,
            };
        };
        let time = cells.get(time).copied().unwrap_or("");
        let is_event_column =
            |column: usize| self.layout.is_sparse.get(column).is_none_or(|&is| is);
        let words = || others().filter(|(_, cell)| !is_missing(cell));
        match (is_value(time), has_reading) {
            (true, true) => Kind::Data,
            (true, false)
                if words().next().is_some()
                    && words().all(|(column, _)| is_event_column(column)) =>
            {
                Kind::Event
            }
            (false, false) if is_words => Kind::Text,
            (false, true) if is_summary || (is_words && label.ends_with(':')) => Kind::Summary,
            // A mistyped time must be reported.
            (false, true) if time.starts_with(|c: char| c.is_ascii_digit()) => Kind::Data,
            _ => Kind::Incomplete,
        }
    }

    /// Takes the footer off `rows`, and returns it with those of its rows that could be damaged data.
    fn split_footer(&self, rows: &mut Vec<u32>) -> (Vec<u32>, Vec<u32>) {
        let kinds = rows[1..].iter().rev().map(|&start| self.kind(start));
        let mut kinds: Vec<Kind> = kinds.take_while(|&kind| kind != Kind::Data).collect();
        kinds.reverse();
        let first = rows.len() - kinds.len();
        let (mut end, mut doubtful, mut is_set_off) = (first, Vec::new(), false);
        for (index, kind) in (first..).zip(kinds) {
            let start = rows[index];
            is_set_off |= self.is_set_off(rows[index - 1], start);
            let has_time = |time| self.cells(start).nth(time).is_some_and(is_value);
            let is_one_cell =
                self.cells(start).skip(1).all(str::is_empty) && self.layout.pattern.len() > 1;
            match kind {
                Kind::Incomplete if !is_set_off || self.time.is_some_and(has_time) => {
                    doubtful.push(start)
                }
                // With no time to go by, words may stand for a row's numbers.
                Kind::Text if self.time.is_none() && !is_set_off => match is_one_cell {
                    true => doubtful.push(start),
                    false => (end, doubtful) = (index + 1, Vec::new()),
                },
                _ => {}
            }
        }
        if let Some(last) = doubtful
            .last()
            .filter(|_| !are_few(doubtful.len(), end + doubtful.len()))
        {
            (end, doubtful) = (rows.partition_point(|start| start <= last), Vec::new());
        }
        (rows.split_off(end), doubtful)
    }

    /// Whether an empty row or a repeated header stands between two rows.
    fn is_set_off(&self, above: u32, start: u32) -> bool {
        let end = above as usize + row_text(self.text, above, self.layout.separator).len();
        !matches!(&self.text[end..start as usize], "\n" | "\r" | "\r\n")
    }
}
