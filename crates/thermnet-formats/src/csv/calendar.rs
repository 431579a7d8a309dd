//! Dates to elapsed time: the order of day, month and year, and typical years.

use super::clock::Date;

pub(super) const DAY: f64 = 86_400.0;
/// A step at a change of date that is at most this many usual steps is even.
const EVEN: f64 = 2.5;
/// One of more than this many is a jump.
const UNEVEN: f64 = 8.0;
/// What a day taken for a year adds to a step.
const YEAR_JUMP: f64 = 360.0 * DAY;
const MONTH_JUMP: f64 = 27.0 * DAY;

/// The order in which a date's numbers are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

impl DateOrder {
    pub const ALL: [Self; 3] = [Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];
    /// As a model spells them.
    pub const NAMES: [&'static str; 3] = ["day_month_year", "month_day_year", "year_month_day"];

    pub(super) fn in_words(self) -> String {
        Self::NAMES[self as usize].replace('_', ", ")
    }

    /// The order that a heading gives, as in `Date (MM/DD/YYYY)` or `Datum [TT.MM.JJ]`.
    pub(super) fn in_heading(heading: &str) -> Option<Self> {
        let heading = heading.to_lowercase();
        let day = heading.find("dd").or(heading.find("tt.mm"))?;
        let year = heading.find("yy").or(heading.find("jj"))?;
        Some(match heading.find("mm")? {
            _ if year < day => Self::YearMonthDay,
            month if month < day => Self::MonthDayYear,
            _ => Self::DayMonthYear,
        })
    }
}

/// A day of the Gregorian calendar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Day {
    year: u32,
    month: u32,
    day: u32,
}

impl Day {
    pub fn new(year: u32, month: u32, day: u32) -> Option<Self> {
        let length = match month {
            2 => 28 + u32::from(is_leap(year)),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => return None,
        };
        (1..=length)
            .contains(&day)
            .then_some(Self { year, month, day })
    }

    /// Days from a fixed origin.
    fn number(self) -> i64 {
        // Years that start in March have their leap day last.
        let year = i64::from(self.year) - i64::from(self.month < 3);
        let month = i64::from((self.month + 9) % 12);
        365 * year + year / 4 - year / 100
            + year / 400
            + (153 * month + 2) / 5
            + i64::from(self.day)
    }
}

fn is_leap(year: u32) -> bool {
    year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400))
}

/// The time stamps of a table's rows.
#[derive(Default)]
pub(super) struct Stamps {
    /// Each row's seconds since midnight.
    pub seconds: Vec<f64>,
    /// Each date, with the first of the rows that share it. The first is row 0.
    pub dates: Vec<(usize, Date)>,
}

/// The stamps as seconds from the first row.
pub(super) struct Elapsed {
    pub times: Vec<f64>,
    pub order: DateOrder,
    /// The years were ignored, since each month comes from another.
    pub is_typical_year: bool,
    /// Another order is about as likely.
    pub is_doubtful: bool,
}

/// Why the stamps give no times, and at which row.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    NoSuchDay(usize),
    Backwards(usize),
    Ambiguous(usize),
}

impl Stamps {
    /// Tries each order, and takes the only one that fits or that gives even steps.
    pub fn settle(&self) -> Result<Elapsed, Fault> {
        let (_, form) = self.dates[0];
        let is_customary = |order| match order {
            DateOrder::DayMonthYear => true,
            DateOrder::MonthDayYear => !form.is_day_usually_first,
            DateOrder::YearMonthDay => false,
        };
        let jumps_a_year = |one: &Elapsed| steps(&one.times).any(|step| step >= YEAR_JUMP);
        let mut fitting: Vec<Elapsed> = Vec::new();
        let mut furthest = Fault::NoSuchDay(0);
        for order in DateOrder::ALL {
            let repeats_first =
                |(_, date): &(usize, Date)| date.readings[order as usize] == date.readings[0];
            if order != DateOrder::DayMonthYear && self.dates.iter().all(repeats_first) {
                continue;
            }
            // An unusual order must not hide rows that are out of sequence.
            let longest = match furthest {
                Fault::Backwards(_) => MONTH_JUMP,
                _ => YEAR_JUMP,
            };
            match self.in_order(order) {
                Ok(one) if fitting.iter().any(|other| other.times == one.times) => {}
                Ok(one) if is_customary(order) || steps(&one.times).all(|step| step < longest) => {
                    fitting.push(one)
                }
                Err(fault) if fault.row() > furthest.row() => furthest = fault,
                _ => {}
            }
        }
        if fitting.len() < 2 {
            return fitting.pop().ok_or(furthest);
        }
        let unevenness: Vec<f64> = fitting
            .iter()
            .map(|one| self.unevenness(&one.times))
            .collect();
        if let Some(even) = unevenness.iter().position(|&ratio| ratio <= EVEN)
            && unevenness.iter().filter(|&&ratio| ratio <= UNEVEN).count() == 1
        {
            return Ok(fitting.swap_remove(even));
        }

        let mut pairs = fitting[0].times.iter().zip(&fitting[1].times);
        let ambiguous = Fault::Ambiguous(pairs.position(|(a, b)| a != b).unwrap_or(0));
        let (count, span) = (fitting.len(), |one: &Elapsed| {
            one.times[one.times.len() - 1]
        });
        let shortest = fitting.iter().map(span).fold(f64::INFINITY, f64::min);
        if form.has_short_year && !fitting.iter().all(jumps_a_year) {
            fitting.retain(|one| !jumps_a_year(one));
        }
        let has_dropped_some = fitting.len() < count;
        if fitting.iter().any(|one| is_customary(one.order)) {
            fitting.retain(|one| is_customary(one.order));
        }
        let [mut only] = <[Elapsed; 1]>::try_from(fitting).map_err(|_| ambiguous)?;
        only.is_doubtful = form.has_short_year && (has_dropped_some || span(&only) > shortest);
        Ok(only)
    }

    pub fn in_order(&self, order: DateOrder) -> Result<Elapsed, Fault> {
        let day = |&(row, date): &(usize, Date)| {
            date.readings[order as usize].ok_or(Fault::NoSuchDay(row))
        };
        let days: Vec<Day> = self.dates.iter().map(day).collect::<Result<_, _>>()?;
        let typical = self.as_typical_year(&days);
        let is_typical_year = typical.is_some();
        let times = typical.unwrap_or_else(|| self.elapsed(days.iter().map(|day| day.number())));
        match first_backwards(&times) {
            Some(row) => Err(Fault::Backwards(row)),
            None => Ok(Elapsed {
                times,
                order,
                is_typical_year,
                is_doubtful: false,
            }),
        }
    }

    /// The times with the years ignored, if the year changes in mid-year and the steps are then even.
    /// Weather files are made so, and leave out 29 February.
    fn as_typical_year(&self, days: &[Day]) -> Option<Vec<f64>> {
        let is_new_year = |pair: &[Day]| (pair[0].month, pair[1].month) == (12, 1);
        let is_spliced = |pair: &[Day]| {
            let skips_leap_day = is_leap(pair[0].year)
                && [pair[0].month, pair[0].day, pair[1].month, pair[1].day] == [2, 28, 3, 1]
                && self.seconds.len() >= 2 * days.len();
            skips_leap_day || pair[1].year != pair[0].year + u32::from(is_new_year(pair))
        };
        if self.seconds.len() < 3 || !days.windows(2).any(is_spliced) {
            return None;
        }
        let has_leap_day = days.iter().any(|day| (day.month, day.day) == (2, 29));
        let (year, length) = if has_leap_day {
            (2000, 366)
        } else {
            (2001, 365)
        };
        let mut years = 0;
        let times = self.elapsed(days.iter().enumerate().map(|(index, &day)| {
            years += i64::from(index > 0 && is_new_year(&days[index - 1..]));
            Day { year, ..day }.number() + years * length
        }));
        let usual = median_step(&times)?;
        let is_even = steps(&times).all(|step| step > 0.0 && step <= EVEN * usual);
        is_even.then_some(times)
    }

    fn elapsed(&self, day_numbers: impl Iterator<Item = i64>) -> Vec<f64> {
        let mut times = Vec::with_capacity(self.seconds.len());
        let ends = self.dates.iter().skip(1).map(|&(row, _)| row);
        let mut first_day = None;
        for (day, end) in day_numbers.zip(ends.chain([self.seconds.len()])) {
            let midnight = (day - *first_day.get_or_insert(day)) as f64 * DAY;
            let own = &self.seconds[times.len()..end];
            times.extend(
                own.iter()
                    .map(|seconds| midnight + (seconds - self.seconds[0])),
            );
        }
        times
    }

    /// The longest step at a change of date, over what is usual for the other steps.
    fn unevenness(&self, times: &[f64]) -> f64 {
        let mut changes = self.dates.iter().skip(1).map(|&(row, _)| row).peekable();
        let (mut across, mut within) = (0.0_f64, median_step(times).unwrap_or(1.0));
        for (step, row) in steps(times).zip(1..) {
            match changes.next_if_eq(&row) {
                Some(_) => across = across.max(step),
                None => within = within.max(step),
            }
        }
        across / within
    }
}

impl Fault {
    fn row(self) -> usize {
        let (Self::NoSuchDay(row) | Self::Backwards(row) | Self::Ambiguous(row)) = self;
        row
    }
}

pub(super) fn steps(times: &[f64]) -> impl Iterator<Item = f64> + Clone {
    times.windows(2).map(|pair| pair[1] - pair[0])
}

/// The first row that is earlier than the row above it.
pub(super) fn first_backwards(times: &[f64]) -> Option<usize> {
    steps(times)
        .position(|step| step < 0.0)
        .map(|step| step + 1)
}

/// The median of the first thousand steps in which time passes.
pub(super) fn median_step(times: &[f64]) -> Option<f64> {
    let mut sample: Vec<f64> = steps(times).filter(|&step| step > 0.0).take(1000).collect();
    let middle = sample.len().checked_sub(1)? / 2;
    Some(*sample.select_nth_unstable_by(middle, f64::total_cmp).1)
}
