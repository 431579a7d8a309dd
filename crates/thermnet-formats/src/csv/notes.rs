//! What the settings above a table and the legend under it say about its columns.

use rustc_hash::FxHashMap;

use super::cells::letters;
use super::heading::{self, Heading, UnitSource};
use super::sample::Sampled;
use super::units::Clue;
use super::{number, units};

const UNIT_SETTINGS: [&str; 5] = ["unit", "units", "unitlabel", "yunitlabel", "einheit"];
const INTERVAL_SETTINGS: [&str; 5] = [
    "deltax",
    "interval",
    "sampleinterval",
    "samplinginterval",
    "logginginterval",
];

/// The last setting with one of these names.
fn setting<'s, 'a>(settings: &'s [Sampled<'a>], names: &[&str]) -> Option<&'s [&'a str]> {
    let is_named = |sampled: &&Sampled<'_>| names.contains(&letters(sampled.cells[0]).as_str());
    settings
        .iter()
        .rfind(is_named)
        .map(|sampled| sampled.cells.as_slice())
}

/// A row such as `Units,W,degC` gives its units to the columns that have none.
pub(super) fn read_unit_setting(settings: &[Sampled<'_>], headings: &mut [Heading]) {
    let cells = setting(settings, &UNIT_SETTINGS).unwrap_or_default();
    for (heading, &cell) in headings.iter_mut().zip(cells).skip(1) {
        let has_own = heading.unit.as_deref().and_then(units::parse).is_some();
        match units::parse(cell) {
            _ if has_own || cell.is_empty() => {}
            Some(_) => heading.set_unit(cell, UnitSource::Inferred),
            // `Unit` may also be the device under test.
            None if letters(cells[0]) == "unit" => {}
            None => heading.doubt = Some(Clue::Unreadable(cell.to_owned())),
        }
    }
}

/// The seconds between rows, from a row such as `Delta_X,0.5,0.5` or `Sampling interval,200ms`.
pub(super) fn interval_setting(settings: &[Sampled<'_>], pattern: &[bool]) -> Option<f64> {
    let cells = setting(settings, &INTERVAL_SETTINGS)?;
    let is_in_seconds = letters(cells[0]) == "deltax";
    let seconds = |cell: &str| {
        let number = number::parse(cell)?;
        match number.suffix {
            "" => is_in_seconds.then_some(number.value),
            suffix => units::parse(suffix)
                .filter(|&unit| units::is_time(unit))
                .map(|unit| unit.to_si(number.value)),
        }
    };
    // There may be one for each channel.
    let used = cells.iter().enumerate().skip(1).filter(|&(column, cell)| {
        !cell.is_empty() && (column == 1 || pattern.get(column) == Some(&true))
    });
    let mut intervals = used.map(|(_, cell)| seconds(cell));
    let first = intervals.next()??;
    (first > 0.0 && first < 1e12 && intervals.all(|other| other == Some(first))).then_some(first)
}

/// A line such as `T2m: air temperature (°C)` gives its unit to the column of that label.
pub(super) fn read_legend<'a>(lines: impl Iterator<Item = &'a str>, headings: &mut [Heading]) {
    let entry = |line: &'a str| {
        let (label, meaning) = line.trim_start_matches('"').split_once(':')?;
        Some((label.trim(), heading::bracketed_unit(meaning)?))
    };
    let legend: FxHashMap<&str, &str> = lines.filter_map(entry).collect();
    for heading in headings {
        let is_settled = heading.unit_source == UnitSource::Written
            && heading.unit.as_deref().and_then(units::parse).is_some();
        if let Some(unit) = legend.get(heading.label.as_str()).filter(|_| !is_settled) {
            heading.set_unit(unit, UnitSource::Inferred);
            heading.doubt = None;
        }
    }
}
