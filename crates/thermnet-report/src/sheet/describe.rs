//! The tables of a topic of the reference, one under another.

use std::io;

use thermnet::{Section, Topic};

use super::{Cell, Sheet};

pub fn write(sheet: &mut Sheet<'_>, topic: &Topic) -> io::Result<()> {
    for section in &topic.sections {
        if let Section::Table { columns, rows, .. } = section {
            std::iter::once(columns).chain(rows).try_for_each(|row| {
                sheet.row(row.iter().map(|cell| Cell::Text(cell.trim_matches('`'))))
            })?;
        }
    }
    Ok(())
}
