//! The parts in a vendor's file.

use std::io;

use thermnet::results::PartList;

use super::{Cell, Sheet};

pub fn write(sheet: &mut Sheet<'_>, list: &PartList) -> io::Result<()> {
    sheet.header(["part"])?;
    list.parts
        .iter()
        .try_for_each(|part| sheet.row([Cell::Text(part)]))
}
