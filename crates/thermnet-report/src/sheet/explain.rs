//! An explanation: a row for each drop, sink, source and sensitivity.

use std::io;

use thermnet::results::Explanation;

use super::{Cell, Sheet};

pub fn write(sheet: &mut Sheet<'_>, result: &Explanation) -> io::Result<()> {
    sheet.header([
        "kind",
        "name",
        "contribution_k",
        "share",
        "drop_k",
        "sensitivity",
    ])?;
    let mut row = |kind, name, numbers: [Option<f64>; 4]| {
        sheet.row(
            [Cell::Text(kind), Cell::Text(name)]
                .into_iter()
                .chain(numbers.map(Cell::from)),
        )
    };
    for (name, drop) in result.drops.iter() {
        let [part, share, fall] = [drop.contribution_k, drop.share, drop.drop_k].map(Some);
        row("drop", name, [part, share, fall, None])?;
    }
    for (name, &share) in result.sinks.iter() {
        row("sink", name, [None, Some(share), None, None])?;
    }
    for (name, &rise) in result.sources.iter() {
        row("source", name, [Some(rise), None, None, None])?;
    }
    for (kind, sensitivities) in [
        ("parameter", &result.sensitivities),
        ("component", &result.component_sensitivities),
    ] {
        for (name, &sensitivity) in sensitivities.iter() {
            row(kind, name, [None, None, None, Some(sensitivity)])?;
        }
    }
    Ok(())
}
