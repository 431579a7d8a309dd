//! A topic of the reference.

use thermnet::{Section, Topic};

use super::Document;
use crate::format::wrapped;

pub fn write(document: &mut Document, topic: &Topic) {
    document.title(&format!("{}: {}", topic.name, topic.summary));
    for section in &topic.sections {
        match section {
            Section::Text { text, .. } => document.paragraph(text),
            Section::Table { columns, rows, .. } => {
                // The last column holds the prose, and has the room that the others leave.
                let cell = |(index, cell): (usize, &String)| match index {
                    0 => wrapped(&cell.replace('`', ""), 40),
                    _ if index + 1 < columns.len() => wrapped(cell, 30),
                    _ => wrapped(cell, if columns.len() == 2 { 76 } else { 50 }),
                };
                let headings: Vec<_> = columns.iter().map(String::as_str).collect();
                document.table(
                    &headings,
                    rows.iter()
                        .map(|row| row.iter().enumerate().map(cell).collect()),
                );
            }
            Section::Example { text, .. } => document.verbatim(text),
            _ => {}
        }
    }
}
