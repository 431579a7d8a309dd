//! The parts in a vendor's file.

use thermnet::results::PartList;

use super::Document;

pub fn write(document: &mut Document, list: &PartList) {
    document.paragraph(&format!(
        "{} parts have a thermal network; name one with `--part`.",
        list.parts.len()
    ));
    document.verbatim(&list.parts.join("\n"));
}
