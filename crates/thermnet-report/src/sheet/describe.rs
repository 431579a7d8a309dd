//! The tables of a topic of the reference, one under another.

use std::io;

use thermnet::{Section, Topic};

use super::{Cell, Sheet};

pub fn write(sheet: &mut Sheet<'_>, topic: &Topic) -> io::Result<()> {
    for section in &topic.sections {
        if let Section::Table { columns, rows, .. } = section {
            std::iter::once(columns).chain(rows).try_for_each(|row| {
                let mut cells = row.iter().map(|cell| cell.trim_matches('`'));
                let name = cells.next().map(Cell::Text);
                sheet.row(name.into_iter().chain(cells.map(Cell::Numeral)))
            })?;
        }
    }
    Ok(())
}
