//! A model in which no mistake was found.

use thermnet::results::Summary;

use super::Document;
use crate::format::counted;

pub fn write(document: &mut Document, summary: &Summary) {
    let verdict = format!(
        "No mistake found in {}, {} and {}.",
        counted(summary.parameter_count, "parameter"),
        counted(summary.node_count, "node"),
        counted(summary.component_count, "component"),
    );
    document.verdict(true, &verdict);
}
