//! The CSV reader. It finds the separator, the header and the first row of data, and reads a
//! column only when that column is asked for, so that faults elsewhere do not matter.

mod cells;
mod clock;
mod heading;
mod layout;
mod number;
#[cfg(test)]
mod tests;
mod times;
mod values;

use thermnet_diagnostics::{Problem, unreadable};
use thermnet_expr::nearest;

use crate::{FileError, listed, quoted};
use cells::{Cells, Separator};
use heading::Heading;
use layout::Layout;

/// The largest data file that is read.
pub const MOST_BYTES: u64 = 500_000_000;

/// A table of measurements or settings.
#[derive(Debug)]
pub struct DataTable {
    name: String,
    text: String,
    separator: Separator,
    headings: Vec<Heading>,
    header_start: Option<usize>,
    row_starts: Vec<u32>,
}

impl DataTable {
    /// Finds the table in `text`; `name` stands for the file in errors.
    pub fn parse(name: &str, mut text: String) -> Result<Self, FileError> {
        if text.len() > u32::MAX as usize {
            return Err(FileError::new(name, "the file is too large to read"));
        }
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        let layout = Layout::find(&text).map_err(|message| FileError::new(name, message))?;
        let mut row_starts = Vec::new();
        for row in cells::rows(&text, layout.data_start, layout.separator) {
            if cells::is_comment(row.text) {
                continue;
            }
            if let Some(found) = layout.misfit(&row) {
                return Err(misfit_error(name, &layout, found).on_line(line_of(&text, row.start)));
            }
            row_starts.push(row.start as u32);
        }
        Ok(Self {
            name: name.to_owned(),
            text,
            separator: layout.separator,
            headings: layout.headings,
            header_start: layout.header_start,
            row_starts,
        })
    }

    /// The name that stands for the file in errors.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each column's name without its unit; its number, from 1, where it has none.
    pub fn column_names(&self) -> Vec<&str> {
        self.headings
            .iter()
            .map(|heading| heading.name.as_str())
            .collect()
    }

    /// The number of rows of data: at least one.
    pub fn row_count(&self) -> usize {
        self.row_starts.len()
    }

    /// The column with this name, in any case and with or without its unit, or with this number.
    pub fn find(&self, name: &str) -> Result<usize, FileError> {
        let name = name.trim();
        let numbered = name
            .parse()
            .ok()
            .filter(|n| (1..=self.headings.len()).contains(n));
        match (
            heading::best_matches(&self.headings, name).as_slice(),
            numbered,
        ) {
            ([column], _) => Ok(*column),
            ([], Some(number)) => Ok(number - 1),
            ([], None) => Err(self.missing_column(name)),
            ([first, second, ..], _) => {
                let (first, second, name) = (first + 1, second + 1, quoted(name));
                let message = format!("columns {first} and {second} are both called {name}");
                Err(self
                    .header_error(message)
                    .hint("give its whole heading or its number"))
            }
        }
    }

    fn missing_column(&self, name: &str) -> FileError {
        let start = format!("there is no column {}", quoted(name));
        if self.header_start.is_none() {
            let count = self.headings.len();
            return self
                .header_error(format!(
                    "{start}: the file has no header that fits its rows"
                ))
                .hint(format!("give the column's number, from 1 to {count}"));
        }
        let labels = listed(self.headings.iter().map(|heading| heading.label.as_str()));
        let error = self.header_error(format!("{start}; the columns are {labels}"));
        match nearest(name, self.column_names()) {
            Some(near) => error.hint(thermnet_expr::did_you_mean(name, near)),
            None => error,
        }
    }

    /// The unit in the column's heading or in the row under it, as it is written.
    pub fn unit(&self, column: usize) -> Option<&str> {
        self.headings.get(column)?.unit.as_deref()
    }

    /// A cell's text without its padding and outer quotes; empty where there is none.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.row_cells(row).nth(column).unwrap_or("")
    }

    fn row_cells(&self, row: usize) -> Cells<'_> {
        let rest = self
            .row_starts
            .get(row)
            .map_or("", |&start| &self.text[start as usize..]);
        Cells::new(rest, self.separator)
    }

    /// An error on the line that holds `row`.
    pub fn row_error(&self, row: usize, message: impl Into<String>) -> FileError {
        self.error_at(
            self.row_starts.get(row).map(|&start| start as usize),
            message,
        )
    }

    fn header_error(&self, message: String) -> FileError {
        self.error_at(self.header_start, message)
    }

    fn error_at(&self, offset: Option<usize>, message: impl Into<String>) -> FileError {
        let line = offset.map(|offset| line_of(&self.text, offset));
        FileError {
            line,
            ..FileError::new(&self.name, message)
        }
    }

    /// The error for a cell that does not hold what was `expected`.
    fn cell_error(&self, row: usize, column: usize, expected: &str) -> FileError {
        let found = match self.cell(row, column) {
            "" => "a gap".to_owned(),
            cell => quoted(cell),
        };
        let column = self.describe(column);
        self.row_error(
            row,
            format!("expected {expected} in {column}, found {found}"),
        )
        .hint("correct the cell, or delete the row")
    }

    fn heading(&self, column: usize) -> Result<&Heading, FileError> {
        self.headings.get(column).ok_or_else(|| {
            let (number, count) = (column + 1, self.headings.len());
            self.header_error(format!("expected at least {number} columns, found {count}"))
        })
    }

    fn describe(&self, column: usize) -> String {
        match self
            .headings
            .get(column)
            .filter(|_| self.header_start.is_some())
        {
            Some(heading) => format!("column {}", quoted(&heading.label)),
            None => format!("column {}", column + 1),
        }
    }
}

fn misfit_error(name: &str, layout: &Layout, found: usize) -> FileError {
    let expected = layout.headings.len();
    let message = format!("expected {expected} cells in this row, found {found}");
    FileError::new(name, message).hint(match layout.separator {
        Separator::Byte(b',') => {
            "a comma inside a number splits it in two: write 1234.5, or put semicolons between \
             the columns"
        }
        Separator::Byte(_) => "give every column a name in the header",
        Separator::Spaces => "with spaces between columns, no cell can be empty or hold a space",
    })
}

/// The line, counted from 1, that holds byte `offset`.
pub fn line_of(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |&at: &usize| {
        bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
    };
    1 + (0..offset.min(bytes.len())).filter(ends_line).count()
}

/// Reads the table in a file.
pub fn read_table(path: &std::path::Path) -> Result<DataTable, Problem> {
    let name = path.display().to_string();
    let text = crate::text::read(path, MOST_BYTES).map_err(|why| unreadable(&name, &why))?;
    Ok(DataTable::parse(&name, text)?)
}
