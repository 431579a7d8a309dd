//! A column as seconds.

use thermnet_expr::Quantity;

use super::DataTable;
use super::clock::{self, Stamp};
use super::heading::{is_time_unit, parse_unit};
use crate::{FileError, quoted};

const DAY: f64 = 86_400.0;
/// Seconds from which a time is taken for a date: Unix time passed this in 2001.
const CALENDAR_SECONDS: f64 = 1e9;
/// The years 2000 to 2100 as a spreadsheet counts days.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 36_526.0..73_051.0;

impl DataTable {
    /// The column that holds time, going by its name, its cells or its unit. In a file with no
    /// header and several columns it is the first.
    pub fn time_column(&self) -> Option<usize> {
        let first_row: Vec<&str> = self.row_cells(0).collect();
        let stamp = |column: usize| clock::parse(first_row.get(column)?);
        let is_in_time = |column: usize| self.unit(column).and_then(parse_unit).map(is_time_unit);
        let columns = || 0..self.headings.len();
        let is_named =
            |&c: &usize| self.headings[c].has_time_name() && is_in_time(c) != Some(false);
        let is_duration = self
            .headings
            .first()?
            .name
            .to_lowercase()
            .contains("duration");
        let is_first = (is_in_time(0) == Some(true) && !is_duration)
            || (self.header_start.is_none() && self.headings.len() > 1);
        columns()
            .find(is_named)
            .or_else(|| columns().find(|&c| stamp(c).is_some_and(|stamp| stamp.clock.is_some())))
            .or_else(|| columns().find(|&c| stamp(c).is_some()))
            .or(is_first.then_some(0))
    }

    /// The column in seconds, never running backwards. Dates and clock times count from the first row.
    pub fn times(&self, column: usize) -> Result<Vec<f64>, FileError> {
        self.heading(column)?;
        match clock::parse(self.cell(0, column)) {
            Some(_) => self.stamped_times(column),
            None => self.forwards(column, self.counted_times(column)?),
        }
    }

    fn forwards(&self, column: usize, times: Vec<f64>) -> Result<Vec<f64>, FileError> {
        let Some(row) = times.windows(2).position(|pair| pair[1] < pair[0]) else {
            return Ok(times);
        };
        let (earlier, later) = (
            quoted(self.cell(row, column)),
            quoted(self.cell(row + 1, column)),
        );
        let message = format!(
            "time runs backwards in {}: {later} follows {earlier}",
            self.describe(column)
        );
        Err(self
            .row_error(row + 1, message)
            .hint("sort the rows by time, or split the file into runs"))
    }

    fn counted_times(&self, column: usize) -> Result<Vec<f64>, FileError> {
        let read = self.values(column, None)?;
        let (mut times, is_bare) = (read.values, read.value_type.is_bare());
        let described = self.describe(column);
        if !is_bare && read.value_type.dimension() != Quantity::TIME.dimension {
            let found = read.value_type.dimension();
            return Err(self.header_error(format!("expected time in {described}, found {found}")));
        }
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else {
            return Ok(times);
        };
        let could_be_days = SPREADSHEET_DAYS.contains(&first)
            && (last - first < 0.1 * times.len() as f64
                || ["date", "stamp"]
                    .iter()
                    .any(|word| described.to_lowercase().contains(word)));
        if is_bare && (could_be_days || first > 100.0 * CALENDAR_SECONDS) {
            let cell = quoted(self.cell(0, column));
            return Err(self
                .row_error(0, format!("{cell} in {described} looks like a date, in an unknown unit"))
                .hint("give the unit in the header: `[day]` for a spreadsheet's dates, `[ms]` or `[s]`"));
        }
        if first > CALENDAR_SECONDS {
            times.iter_mut().for_each(|time| *time -= first);
        }
        Ok(times)
    }

    /// Tries the day before the month and after it, and answers only if that leaves no doubt.
    fn stamped_times(&self, column: usize) -> Result<Vec<f64>, FileError> {
        let read = |order| self.forwards(column, self.elapsed(column, order)?);
        match (read(0), read(1)) {
            (Ok(day_first), Ok(month_first)) => {
                let Some(row) = day_first.iter().zip(&month_first).position(|(a, b)| a != b) else {
                    return Ok(day_first);
                };
                let message = "the date is ambiguous: the day or the month could come first";
                Err(self
                    .row_error(row, message)
                    .hint("write dates as 2024-01-31"))
            }
            (Ok(times), Err(_)) | (Err(_), Ok(times)) => Ok(times),
            (Err(one), Err(other)) => Err(if one.line >= other.line { one } else { other }),
        }
    }

    fn elapsed(&self, column: usize, date_order: usize) -> Result<Vec<f64>, FileError> {
        let format = self.heading(column)?.label.to_lowercase() + self.unit(column).unwrap_or("");
        let has_hours = format.contains("h:m");
        let is_in_minutes = !has_hours && (format.contains("m:s") || format.contains("min:s"));
        let beside = self.other_half(column);
        let form = |stamp: Stamp| {
            (
                stamp.date.is_some(),
                stamp.clock.is_some_and(|c| c.zone.is_some()),
            )
        };
        let (mut origin, mut midnights) = (None, 0.0);
        let mut times: Vec<f64> = Vec::with_capacity(self.row_count());
        for row in 0..self.row_count() {
            let stamp = self.stamp(row, column, beside)?;
            let unlike = || {
                self.cell_error(
                    row,
                    column,
                    &format!("a time like {}", quoted(self.cell(0, column))),
                )
            };
            let day = stamp
                .date
                .map_or(Some(0), |date| date[date_order])
                .ok_or_else(unlike)?;
            let seconds = match stamp.clock {
                Some(clock) if clock.is_short && is_in_minutes => clock.seconds / 60.0,
                Some(clock) if clock.is_short && !has_hours && clock.seconds > DAY => {
                    let message = format!(
                        "{} could be hours or minutes",
                        quoted(self.cell(row, column))
                    );
                    return Err(self
                        .row_error(row, message)
                        .hint("put [hh:mm] or [mm:ss] in the header"));
                }
                Some(clock) => clock.seconds - clock.zone.unwrap_or(0.0),
                None => 0.0,
            };
            let (first_form, first_day, first_seconds) =
                *origin.get_or_insert((form(stamp), day, seconds));
            if form(stamp) != first_form {
                return Err(unlike());
            }
            let time = (day - first_day) as f64 * DAY + (seconds - first_seconds);
            let step = time + midnights - times.last().unwrap_or(&0.0);
            if stamp.date.is_none() && step < -DAY / 2.0 {
                midnights += DAY;
            }
            times.push(time + midnights);
        }
        Ok(times)
    }

    /// Loggers often put the date and the clock time in columns side by side.
    fn other_half(&self, column: usize) -> Option<usize> {
        let own = clock::parse(self.cell(0, column))?;
        let completes = |other: Stamp| {
            other.date.is_some() != own.date.is_some()
                && other.clock.is_some() != own.clock.is_some()
        };
        let mut neighbours = column.checked_sub(1).into_iter().chain([column + 1]);
        neighbours.find(|&other| clock::parse(self.cell(0, other)).is_some_and(completes))
    }

    fn stamp(&self, row: usize, column: usize, beside: Option<usize>) -> Result<Stamp, FileError> {
        let read = |column| {
            clock::parse(self.cell(row, column))
                .ok_or_else(|| self.cell_error(row, column, "a date or a clock time"))
        };
        let own = read(column)?;
        let other = beside.map(read).transpose()?.unwrap_or(own);
        Ok(Stamp {
            date: own.date.or(other.date),
            clock: own.clock.or(other.clock),
        })
    }
}
