//! An Excel workbook: numbers as numbers, and names as text, which is never run as a formula.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::{Cell, RowWriter};

/// What a worksheet of Excel holds.
const MOST_ROWS: u32 = 1_048_576;
const MOST_COLUMNS: u16 = 16_384;
/// Of a column, in characters. The narrowest shows a number to nine digits.
const WIDTHS: [usize; 2] = [11, 60];

/// Rows go to a temporary file as they come, so a long run takes little memory.
/// Those that do not fit a worksheet go on in the next, under the same header.
pub struct WorkbookWriter<'a> {
    out: &'a mut dyn Write,
    workbook: Workbook,
    rows_per_worksheet: u32,
    worksheet_count: usize,
    /// The text of the first row.
    header: Vec<String>,
    /// The longest text of each column.
    widths: Vec<usize>,
    /// Where the next cell goes. Row 0 is the header's, which is written once it is whole.
    row: u32,
    column: u16,
}

impl<'a> WorkbookWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out,
            workbook: Workbook::new(),
            rows_per_worksheet: MOST_ROWS,
            worksheet_count: 0,
            header: Vec::new(),
            widths: Vec::new(),
            row: 0,
            column: 0,
        }
    }

    fn add_worksheet(&mut self) -> Result<(), XlsxError> {
        self.worksheet_count += 1;
        let worksheet = self.workbook.add_worksheet_with_constant_memory()?;
        worksheet.set_name(match self.worksheet_count {
            1 => "Result".to_owned(),
            count => format!("Result {count}"),
        })?;
        worksheet.set_freeze_panes(1, 0)?;
        worksheet.write_row_with_format(0, 0, &self.header, &Format::new().set_bold())?;
        self.row = 1;
        Ok(())
    }

    fn write_cell(&mut self, cell: Cell<'_>) -> Result<(), XlsxError> {
        if self.row == self.rows_per_worksheet {
            self.add_worksheet()?;
        }
        let (row, column) = (self.row, self.column);
        let worksheet = self
            .workbook
            .worksheet_from_index(self.worksheet_count - 1)?;
        match cell {
            Cell::Empty => worksheet,
            Cell::Number(number) => worksheet.write_number(row, column, number)?,
            Cell::Text(text) => worksheet.write_string(row, column, text)?,
            Cell::Numeral(text) => match text.parse::<f64>() {
                Ok(number) if number.is_finite() => worksheet.write_number(row, column, number)?,
                _ => worksheet.write_string(row, column, text)?,
            },
        };
        Ok(())
    }

    fn zipped(&mut self) -> Result<Vec<u8>, XlsxError> {
        let fit = |worksheet: &mut Worksheet| {
            (0..).zip(&self.widths).try_for_each(|(column, &width)| {
                let width = width.clamp(WIDTHS[0], WIDTHS[1]) + 2;
                worksheet.set_column_width(column, width as f64).map(drop)
            })
        };
        self.workbook
            .worksheets_mut()
            .iter_mut()
            .try_for_each(fit)?;
        // The default is the present time, which would give the same input other bytes.
        let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
        self.workbook
            .set_properties(&DocProperties::new().set_creation_datetime(&created));
        self.workbook.save_to_buffer()
    }
}

impl RowWriter for WorkbookWriter<'_> {
    fn cell(&mut self, cell: Cell<'_>) -> io::Result<()> {
        if self.column == MOST_COLUMNS {
            return Err(io::Error::other(format!(
                "a worksheet holds {MOST_COLUMNS} columns, and this result has more; ask for fewer nodes or outputs, or write CSV"
            )));
        }
        let text = match cell {
            Cell::Text(text) | Cell::Numeral(text) => text,
            Cell::Empty | Cell::Number(_) => "",
        };
        match self.widths.get_mut(usize::from(self.column)) {
            Some(width) => *width = text.chars().count().max(*width),
            None => self.widths.push(text.chars().count()),
        }
        match self.row {
            0 => self.header.push(text.to_owned()),
            _ => checked(|| self.write_cell(cell))?,
        }
        self.column += 1;
        Ok(())
    }

    fn end_row(&mut self) -> io::Result<()> {
        self.column = 0;
        match self.row {
            0 => checked(|| self.add_worksheet())?,
            _ => self.row += 1,
        }
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        if self.worksheet_count == 0 {
            return Err(io::Error::other("this result has no table for a workbook"));
        }
        let bytes = checked(|| self.zipped())?;
        self.out.write_all(&bytes)
    }

    fn overflow_note(&self) -> Option<String> {
        (self.worksheet_count > 1).then(|| {
            format!(
                "a worksheet holds {} rows, so the result is spread over {} worksheets, each with the header",
                self.rows_per_worksheet, self.worksheet_count
            )
        })
    }
}

/// rust_xlsxwriter panics if it cannot write to its temporary file.
fn checked<T>(work: impl FnOnce() -> Result<T, XlsxError>) -> io::Result<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(done) => done.map_err(io::Error::other),
        Err(_) => Err(io::Error::other(format!(
            "its rows could not be stored in `{}`, which may be full",
            std::env::temp_dir().display()
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cells of each worksheet, when `count` numbered rows are written three to a worksheet.
    fn spread(count: u32) -> (Vec<String>, Option<String>) {
        let mut bytes = Vec::new();
        let mut writer = WorkbookWriter {
            rows_per_worksheet: 4,
            ..WorkbookWriter::new(&mut bytes)
        };
        let numbers = (1..=count).map(|number| Cell::Number(number.into()));
        for cell in [Cell::Text("n")].into_iter().chain(numbers) {
            writer.cell(cell).unwrap();
            writer.end_row().unwrap();
        }
        let note = writer.overflow_note();
        writer.finish().unwrap();
        let mut archive = zip::ZipArchive::new(io::Cursor::new(bytes)).unwrap();
        let cells = |number| {
            let file = archive
                .by_name(&format!("xl/worksheets/sheet{number}.xml"))
                .ok()?;
            let xml = io::read_to_string(file).unwrap();
            let texts = xml
                .split('<')
                .filter_map(|tag| Some(tag.split_once('>')?.1.trim()));
            let texts: Vec<_> = texts.filter(|text| !text.is_empty()).collect();
            Some(texts.join(" "))
        };
        ((1..).map_while(cells).collect(), note)
    }

    #[test]
    fn rows_past_the_limit_go_on_in_another_worksheet() {
        assert_eq!(spread(3), (vec!["n 1.0 2.0 3.0".to_owned()], None));
        let (worksheets, note) = spread(7);
        assert_eq!(worksheets, ["n 1.0 2.0 3.0", "n 4.0 5.0 6.0", "n 7.0"]);
        assert!(note.unwrap().contains("3 worksheets"));
    }

    #[test]
    fn columns_past_the_limit_are_refused() {
        let mut bytes = Vec::new();
        let mut writer = WorkbookWriter::new(&mut bytes);
        let taken = (0..20_000).take_while(|_| writer.cell(Cell::Text("node")).is_ok());
        assert_eq!(taken.count(), 16_384);
    }
}
