//! Columns of dates and clock times as seconds from the first row.

use thermnet_diagnostics::Problem;
use thermnet_expr::time_text;

use super::calendar::{DAY, DateOrder, Day, Fault, Stamps, first_backwards, median_step, steps};
use super::clock::{self, Date, Stamp};
use super::time_column::CalendarColumns;
use super::{Column, DataTable, number, warning};
use crate::{FileError, quoted};

const HOUR: f64 = 3600.0;
/// A step this many times the usual one is a hole in a regular log.
const HOLE_STEPS: f64 = 10.0;
const ORDER_HINT: &str =
    "state it with `date_order`: `day_month_year`, `month_day_year` or `year_month_day`";
const ORDER_IN_HEADING_HINT: &str = "or put it in the heading, as in `Date (DD/MM/YYYY)`";

type Parser = fn(&str) -> Option<Stamp>;

impl DataTable {
    /// `None` if the column holds plain numbers.
    pub(super) fn stamped_times(
        &self,
        index: usize,
        order: Option<DateOrder>,
    ) -> Result<Option<Column>, FileError> {
        let mut column = self.column(Some(index), Vec::new());
        let calendar = CalendarColumns::find(&self.headings).filter(|found| found.first() == index);
        let (stamps, date_column) = match (self.stamp_parser(index), calendar) {
            (Some(parse), _) => self.read_stamps(index, parse, &mut column.warnings)?,
            (None, Some(calendar)) => (self.read_calendar(&calendar)?, index),
            (None, None) => return Ok(None),
        };
        if stamps.dates.is_empty() {
            self.read_clock_times(index, &stamps.seconds, &mut column)?;
        } else {
            self.read_dates([index, date_column], &stamps, order, &mut column)?;
        }
        let warning = self.hole_warning(index, &column.values);
        column.warnings.extend(warning);
        Ok(Some(column))
    }

    fn stamp_parser(&self, index: usize) -> Option<Parser> {
        let (first, last) = (self.cell(0, index), self.cell(self.row_count() - 1, index));
        if clock::parse(first).is_some() {
            return Some(clock::parse);
        }
        // `20240610` is a date only under a heading that says so; `202406101200` is too large to be seconds.
        let format = self.time_format(index);
        let has_unit = self.unit(index).and_then(super::units::parse).is_some();
        let may_be_date =
            !has_unit && (first.len() > 8 || format.contains("dat") || format.contains("yy"));
        let is_compact = may_be_date
            && clock::parse_compact(first)
                .and(clock::parse_compact(last))
                .is_some();
        is_compact.then_some(clock::parse_compact)
    }

    /// The heading and the cell under it, in which a format such as `mm:ss` may stand.
    fn time_format(&self, index: usize) -> String {
        let label = self
            .headings
            .get(index)
            .map_or("", |heading| &heading.label);
        format!("{label} {}", self.unit(index).unwrap_or("")).to_lowercase()
    }

    /// The stamps, and the column that their dates are in.
    fn read_stamps(
        &self,
        index: usize,
        parse: Parser,
        warnings: &mut Vec<Problem>,
    ) -> Result<(Stamps, usize), FileError> {
        let format = self.time_format(index);
        let has_hours = format.contains("h:m");
        let is_in_minutes = !has_hours && (format.contains("m:s") || format.contains("min:s"));
        let read = |row, column, parse: Parser| {
            parse(self.cell(row, column))
                .ok_or_else(|| self.cell_error(row, column, "a date or a clock time"))
        };
        let first = read(0, index, parse)?;
        let beside = self.other_half(index, first);
        let (mut stamps, mut first_form) = (Stamps::default(), None);
        stamps.seconds.reserve(self.row_count());
        for row in 0..self.row_count() {
            let own = read(row, index, parse)?;
            let other = beside.map_or(Ok(own), |column| read(row, column, clock::parse))?;
            let (date, clock) = (own.date.or(other.date), own.clock.or(other.clock));
            stamps.seconds.push(match clock {
                Some(clock) if clock.has_two_fields && is_in_minutes => clock.seconds / 60.0,
                Some(clock) if clock.has_two_fields && !has_hours && clock.seconds > DAY => {
                    return Err(self.two_field_error(row, index, "could be hours or minutes"));
                }
                Some(clock) => clock.seconds - clock.zone.unwrap_or(0.0),
                None => 0.0,
            });
            let form = (
                date.is_some(),
                clock.is_some_and(|clock| clock.zone.is_some()),
            );
            if form != *first_form.get_or_insert(form) {
                return Err(self.unlike_error(row, index));
            }
            if let Some(date) = date {
                stamps.note_date(row, date);
            }
        }
        // A stopwatch starts near zero, and has no reason to stop just before 24:00.
        let may_be_stopwatch = first
            .clock
            .is_some_and(|clock| clock.has_two_fields && clock.seconds < 5.0 * HOUR)
            && stamps.dates.is_empty()
            && stamps.seconds.iter().all(|&seconds| seconds < 23.0 * HOUR);
        let names_hours = ["clock", "hour", "uhr", "day"]
            .iter()
            .any(|word| format.contains(word));
        if may_be_stopwatch && !(has_hours || is_in_minutes || names_hours) {
            let error = self.two_field_error(
                self.row_count() - 1,
                index,
                "is read as hours and minutes, not minutes and seconds",
            );
            warnings.push(warning("time_assumed", error));
        }
        Ok((
            stamps,
            beside.filter(|_| first.date.is_none()).unwrap_or(index),
        ))
    }

    fn two_field_error(&self, row: usize, index: usize, fault: &str) -> FileError {
        let message = format!("{} {fault}", quoted(self.cell(row, index)));
        self.row_error(row, message)
            .hint("put [hh:mm] or [mm:ss] in the header")
    }

    fn unlike_error(&self, row: usize, index: usize) -> FileError {
        self.cell_error(
            row,
            index,
            &format!("a time like {}", quoted(self.cell(0, index))),
        )
    }

    /// Loggers often put the date and the clock time in columns side by side.
    fn other_half(&self, index: usize, own: Stamp) -> Option<usize> {
        let completes = |other: Stamp| {
            other.date.is_some() != own.date.is_some()
                && other.clock.is_some() != own.clock.is_some()
        };
        let mut neighbours = index.checked_sub(1).into_iter().chain([index + 1]);
        neighbours.find(|&other| clock::parse(self.cell(0, other)).is_some_and(completes))
    }

    fn read_calendar(&self, columns: &CalendarColumns) -> Result<Stamps, FileError> {
        let mut stamps = Stamps::default();
        for row in 0..self.row_count() {
            let read = |column: Option<usize>, default: f64| {
                let Some(column) = column else {
                    return Ok(default);
                };
                let value = number::parse(self.cell(row, column)).map(|number| number.value);
                let value = value.filter(|value| (0.0..1e4).contains(value));
                value.ok_or_else(|| self.cell_error(row, column, "a part of a date or a time"))
            };
            // With no year, a leap year admits every day; a missing 29 February is then passed over.
            let year = read(columns.year, 2000.0)?;
            let (month, day) = (
                read(Some(columns.month), 0.0)?,
                read(Some(columns.day), 0.0)?,
            );
            let day = Day::new(year as u32, month as u32, day as u32).ok_or_else(|| {
                self.cell_error(row, columns.day, &format!("a day of month {month}"))
            })?;
            let [hours, minutes, seconds] = columns.clock.map(|column| read(column, 0.0));
            stamps
                .seconds
                .push(HOUR * hours? + 60.0 * minutes? + seconds?);
            stamps.note_date(row, Date::certain(day));
        }
        Ok(stamps)
    }

    /// Clock times with no date, which pass midnight where they fall by more than half a day.
    fn read_clock_times(
        &self,
        index: usize,
        seconds: &[f64],
        column: &mut Column,
    ) -> Result<(), FileError> {
        let (mut midnights, mut longest_other) = (Vec::new(), 0.0_f64);
        column.values.push(0.0);
        for (step, row) in steps(seconds).zip(1..) {
            match step < -DAY / 2.0 {
                true => midnights.push((row, step + DAY)),
                false => longest_other = longest_other.max(step),
            }
            column
                .values
                .push(seconds[row] - seconds[0] + midnights.len() as f64 * DAY);
        }
        if let Some(row) = first_backwards(&column.values) {
            return Err(self.backwards_error(row, index));
        }
        let is_long = |&&(_, step): &&(usize, f64)| {
            step > HOUR.max(3.0 * longest_other) && longest_other > 0.0
        };
        if let Some(&(row, step)) = midnights.iter().find(is_long) {
            let message = format!(
                "{} is taken for the next day, {} after the row above",
                quoted(self.cell(row, index)),
                time_text(step)
            );
            let error = self
                .row_error(row, message)
                .hint("add the dates, or split the file into runs");
            column.warnings.push(warning("time_assumed", error));
        }
        column.source.unit = Some("clock time".to_owned());
        Ok(())
    }

    fn read_dates(
        &self,
        [index, date_column]: [usize; 2],
        stamps: &Stamps,
        order: Option<DateOrder>,
        column: &mut Column,
    ) -> Result<(), FileError> {
        let by_heading = || {
            stamps
                .in_order(DateOrder::in_heading(&self.time_format(date_column))?)
                .ok()
        };
        let elapsed = match order {
            Some(order) => stamps.in_order(order),
            None => by_heading().map_or_else(|| stamps.settle(), Ok),
        };
        let elapsed = elapsed.map_err(|fault| match (fault, order) {
            (Fault::NoSuchDay(row), Some(order)) => {
                self.cell_error(row, date_column, &format!("a date as {}", order.in_words()))
            }
            (Fault::NoSuchDay(row), None) => self.unlike_error(row, date_column),
            (Fault::Backwards(row), _) => self.backwards_error(row, index),
            (Fault::Ambiguous(row), _) => {
                let cell = quoted(self.cell(row, date_column));
                let message = format!("the date {cell} is ambiguous: the steps do not show the order of day, month and year");
                self.row_error(row, message).hint(ORDER_HINT).hint(ORDER_IN_HEADING_HINT)
            }
        })?;
        if elapsed.is_doubtful {
            let cell = quoted(self.cell(0, date_column));
            let message = format!(
                "the date {cell} is read as {}, though another order fits too",
                elapsed.order.in_words()
            );
            let error = self
                .row_error(0, message)
                .hint(ORDER_HINT)
                .hint(ORDER_IN_HEADING_HINT);
            column.warnings.push(warning("time_assumed", error));
        }
        let readings = stamps.dates[0].1.readings;
        let is_settled = order.is_some() || stamps.dates.len() > 1;
        let has_order = is_settled && readings.iter().any(|reading| *reading != readings[0]);
        column.source.unit = Some(match (has_order, elapsed.is_typical_year) {
            (_, true) => "date, typical year".to_owned(),
            (true, false) => elapsed.order.in_words(),
            (false, false) => "date".to_owned(),
        });
        column.values = elapsed.times;
        Ok(())
    }

    /// A log with regular steps that pauses, or whose clock is put forward for summer time.
    fn hole_warning(&self, index: usize, times: &[f64]) -> Option<Problem> {
        let usual = median_step(times).filter(|_| times.len() >= 10)?;
        let is_hole =
            |step: f64| step > HOLE_STEPS * usual || (usual <= HOUR && step == usual + HOUR);
        let holes = || steps(times).zip(1..).filter(|&(step, _)| is_hole(step));
        let (longest, row) = holes().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let regular = steps(times)
            .filter(|step| (step - usual).abs() <= 0.25 * usual)
            .count();
        (10 * regular >= 8 * times.len()).then_some(())?;
        let message = format!(
            "{} has no row for {}, where its usual step is {}; the values are interpolated across it",
            self.describe(index),
            time_text(longest),
            time_text(usual)
        );
        let error = self.row_error(row, message).hint("if the clock was reset or put forward, give `sample_interval`; if logging paused, split the file");
        Some(warning("time_gap", error))
    }
}

impl Stamps {
    fn note_date(&mut self, row: usize, date: Date) {
        if self.dates.last().is_none_or(|(_, last)| *last != date) {
            self.dates.push((row, date));
        }
    }
}
