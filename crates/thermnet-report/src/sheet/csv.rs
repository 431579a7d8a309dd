//! CSV that a spreadsheet opens safely.

use std::io::{self, Write};

use super::{Cell, RowWriter};

pub struct CsvWriter<'a>(csv::Writer<&'a mut dyn Write>);

impl<'a> CsvWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self(csv::WriterBuilder::new().flexible(true).from_writer(out))
    }
}

impl RowWriter for CsvWriter<'_> {
    fn cell(&mut self, cell: Cell<'_>) -> io::Result<()> {
        let written = match cell {
            Cell::Empty => self.0.write_field(""),
            Cell::Text(text) | Cell::Numeral(text) if looks_like_formula(text) => {
                self.0.write_field(format!("'{text}"))
            }
            Cell::Text(text) | Cell::Numeral(text) => self.0.write_field(text),
            Cell::Number(number) => self.0.write_field(ryu::Buffer::new().format(number)),
        };
        written.map_err(io_error)
    }

    fn end_row(&mut self) -> io::Result<()> {
        self.0.write_record(None::<&[u8]>).map_err(io_error)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }

    fn finish(&mut self) -> io::Result<()> {
        self.flush()
    }
}

/// A spreadsheet would run such text.
fn looks_like_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
}

/// Keeps the error's kind, so that a closed pipe can be told from other errors.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
