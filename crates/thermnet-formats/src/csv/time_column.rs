//! Which columns hold time.

use super::cells::letters;
use super::clock;
use super::header::Header;
use super::heading::{Heading, UnitSource, is_time_name};
use super::units::{self, Clue};

/// Names that mean time in the first column, where nothing else does.
const FIRST_COLUMN_NAMES: [&str; 6] = [
    "xvalue",
    "uptime",
    "relativetime",
    "testtime",
    "sampletime",
    "timeelapsed",
];

/// Names that mean time if a unit of time follows them.
const COUNTER_NAMES: [&str; 4] = ["uptime", "clock", "stamp", "tick"];

/// The column that holds time, going by its name, its cell in a `usual` row, or its unit.
pub(super) fn find(header: &Header<'_>, usual: &[&str]) -> Option<usize> {
    let headings = &header.headings;
    let stamp = |column: usize| clock::parse(usual.get(column)?);
    let is_in_time = |heading: &Heading| {
        heading
            .unit
            .as_deref()
            .and_then(units::parse)
            .map(units::is_time)
    };
    let columns = || 0..headings.len();
    let first = headings.first()?;
    let first_name = letters(first.aliases.first().unwrap_or(&first.name));
    let has_time_unit = match (first.unit_source, &first.doubt) {
        // `pulse_ms` may as well be a setting of a test point.
        (UnitSource::Inferred, _) => is_in_time(first) == Some(true) && first_name.is_empty(),
        _ => is_in_time(first) == Some(true) && !first.name.to_lowercase().contains("duration"),
    };
    let is_first = has_time_unit
        || FIRST_COLUMN_NAMES.contains(&letters(&first.name).as_str())
        || (!header.is_certain && headings.len() > 1);
    let counts_time = |heading: &Heading| {
        let stem = letters(heading.aliases.first().unwrap_or(&heading.name));
        let has_time_ending = is_in_time(heading) == Some(true)
            || matches!(heading.doubt, Some(Clue::Possible(_, unit)) if units::is_time(unit));
        has_time_ending && (is_time_name(&stem) || COUNTER_NAMES.contains(&stem.as_str()))
    };
    let is_named =
        |heading: &Heading| heading.has_time_name() && is_in_time(heading) != Some(false);
    let is_compact_date = |&column: &usize| {
        let stamp = usual.get(column).copied().and_then(clock::parse_compact);
        stamp.is_some() && letters(&headings[column].name).starts_with("dat")
    };
    let calendar = CalendarColumns::find(headings);
    let is_seconds_of_calendar = |column| {
        calendar
            .as_ref()
            .is_some_and(|found| found.clock[2] == Some(column))
    };
    columns()
        .find(|&column| is_named(&headings[column]) && !is_seconds_of_calendar(column))
        .or_else(|| {
            columns().find(|&column| stamp(column).is_some_and(|stamp| stamp.clock.is_some()))
        })
        .or_else(|| columns().find(|&column| stamp(column).is_some()))
        .or(is_first.then_some(0))
        .or_else(|| headings.iter().position(counts_time))
        .or_else(|| columns().find(is_compact_date))
        .or(calendar.as_ref().map(CalendarColumns::first))
}

/// A date and time whose numbers each have a column.
pub(super) struct CalendarColumns {
    pub year: Option<usize>,
    pub month: usize,
    pub day: usize,
    /// Hour, minute and second.
    pub clock: [Option<usize>; 3],
}

impl CalendarColumns {
    pub fn find(headings: &[Heading]) -> Option<Self> {
        let named = |names: &[&str]| {
            let is_named = |heading: &Heading| {
                names
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(&heading.label))
            };
            headings.iter().position(is_named)
        };
        let found = Self {
            year: named(&["year", "yr", "yyyy"]),
            month: named(&["month", "mo"])?,
            day: named(&["day", "dy"])?,
            clock: [
                named(&["hour", "hr"]),
                named(&["minute", "min"]),
                named(&["second", "seconds", "sec"]),
            ],
        };
        // Without an hour, `min` is a minimum.
        let clock = found.clock[0].map_or([None; 3], |_| found.clock);
        found.year.or(clock[0]).map(|_| Self { clock, ..found })
    }

    /// The column that stands for them all.
    pub fn first(&self) -> usize {
        self.year.unwrap_or(self.month)
    }

    pub fn contains(&self, column: usize) -> bool {
        [self.year, Some(self.month), Some(self.day)].contains(&Some(column))
            || self.clock.contains(&Some(column))
    }
}

/// A column that may hold the time's fraction of a second, and that column's unit in seconds.
pub(super) fn fraction_column(headings: &[Heading], time: usize) -> Option<(usize, f64)> {
    let mut after_first = (time + 1..headings.len()).chain(0..time);
    after_first.find_map(|column| {
        let heading = &headings[column];
        let unit = units::parse(&heading.name).or_else(|| {
            heading
                .unit
                .as_deref()
                .filter(|_| heading.has_time_name())
                .and_then(units::parse)
        })?;
        (units::is_time(unit) && unit.to_si(1.0) < 1.0).then(|| (column, unit.to_si(1.0)))
    })
}
