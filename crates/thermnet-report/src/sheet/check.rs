//! The counts of a model that was checked.

use std::io;

use thermnet::results::Summary;

use super::{Cell, Sheet};

pub fn write(sheet: &mut Sheet<'_>, summary: &Summary) -> io::Result<()> {
    sheet.header(["parameter_count", "node_count", "component_count"])?;
    let counts = [
        summary.parameter_count,
        summary.node_count,
        summary.component_count,
    ];
    sheet.row(counts.map(|count| Cell::Number(count as f64)))
}
