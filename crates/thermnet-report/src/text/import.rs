//! The parts in a vendor's file.

use thermnet::results::PartList;
use thermnet_diagnostics::option;

use super::Document;

pub fn write(document: &mut Document, list: &PartList) {
    document.paragraph(&format!(
        "{} parts have a thermal network; name one with `{part}`.",
        list.parts.len(),
        part = option("part")
    ));
    document.verbatim(&list.parts.join("\n"));
}
