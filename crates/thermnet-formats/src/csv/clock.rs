//! One cell as a date, a time of day, or both.

use super::calendar::Day;

const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// AM and PM as Windows writes them in English, German and Czech, less their dots and spaces.
const HALF_DAYS: [[&str; 2]; 3] = [["am", "pm"], ["vorm", "nachm"], ["dop", "odp"]];

/// A date, a clock time or both.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    pub date: Option<Date>,
    pub clock: Option<Clock>,
}

/// A date whose order of day, month and year may still be open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Date {
    /// The day that it means in each `DateOrder`.
    pub readings: [Option<Day>; 3],
    /// Dots and a month's name usually have the day before them; slashes say nothing.
    pub is_day_usually_first: bool,
    pub has_short_year: bool,
}

impl Date {
    /// A date that means the same in every order.
    pub fn certain(day: Day) -> Self {
        Self {
            readings: [Some(day); 3],
            is_day_usually_first: false,
            has_short_year: false,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    pub seconds: f64,
    /// `12:30`, read as hours and minutes, though it could be minutes and seconds.
    pub has_two_fields: bool,
    /// Seconds ahead of UTC.
    pub zone: Option<f64>,
}

pub(super) fn parse(cell: &str) -> Option<Stamp> {
    // An apostrophe keeps a spreadsheet from converting the cell.
    let cell = cell.strip_prefix('\'').unwrap_or(cell);
    if matches!(
        cell.as_bytes().get(8),
        Some(b':' | b'T' | b'_' | b' ' | b'-')
    ) && let Some(stamp) = parse_compact(cell)
    {
        return Some(stamp);
    }
    let Some(colon) = cell.find(':') else {
        return Some(Stamp {
            date: Some(parse_date(cell)?),
            clock: None,
        });
    };
    let before = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let clock = Some(parse_clock(&cell[before.len()..])?);
    let date = match before.trim_end_matches([' ', 'T', 't', ',', '_']) {
        _ if before.is_empty() => None,
        text => Some(parse_date(text).or_else(|| parse_date(before))?),
    };
    Some(Stamp { date, clock })
}

/// `yyyymmdd`, and perhaps `hhmm` or `hhmmss` after it, with or without a mark between them.
pub(super) fn parse_compact(cell: &str) -> Option<Stamp> {
    let (date, rest) = cell.split_at_checked(8)?;
    let date = whole(date).filter(|date| (1900..2200).contains(&(date / 10_000)))?;
    let day = Day::new(date / 10_000, date / 100 % 100, date % 100)?;
    let time = rest.strip_prefix([':', 'T', '_', ' ', '-']).unwrap_or(rest);
    let time = time.trim_end_matches('Z');
    let clock = match (time.len(), whole(time)) {
        (0, _) if rest.is_empty() => None,
        (length @ (4 | 6), Some(digits)) => {
            let digits = if length == 4 { digits * 100 } else { digits };
            let (hours, minutes, seconds) = (digits / 10_000, digits / 100 % 100, digits % 100);
            (hours <= 24 && minutes < 60 && seconds <= 60).then_some(())?;
            Some(Clock {
                seconds: f64::from(3600 * hours + 60 * minutes + seconds),
                has_two_fields: false,
                zone: None,
            })
        }
        _ => Some(parse_clock(time)?),
    };
    Some(Stamp {
        date: Some(Date::certain(day)),
        clock,
    })
}

fn whole(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

fn month_named(part: &str) -> Option<u32> {
    let start = part.get(..3)?;
    let mut months = MONTHS.iter().zip(1..);
    let (_, number) = months.find(|(name, _)| name.eq_ignore_ascii_case(start))?;
    Some(number)
}

fn parse_date(text: &str) -> Option<Date> {
    let mut parts = text
        .split(['-', '/', '.', ' ', ','])
        .filter(|part| !part.is_empty());
    let (first, second, third) = (parts.next()?, parts.next()?, parts.next()?);
    let day = |year: &str, month: &str, day: &str| {
        let year = match (year.len(), whole(year)?) {
            (4, year) => year,
            (2, year @ ..70) => year + 2000,
            (2, year) => year + 1900,
            _ => return None,
        };
        Day::new(year, month_named(month).or(whole(month))?, whole(day)?)
    };
    let marks = || text.chars().filter(|c| matches!(c, '-' | '/' | '.'));
    let has_name = month_named(first).or(month_named(second)).is_some();
    let is_regular = marks().count() == 2 && marks().next() == marks().next_back();
    if parts.next().is_some() || !(has_name || (is_regular && !text.contains(','))) {
        return None;
    }
    if month_named(first).is_some() {
        return day(third, first, second).map(Date::certain);
    }
    if first.len() == 4 {
        return day(first, second, third).map(Date::certain);
    }
    let day_first = day(third, second, first);
    let month_first = match has_name {
        true => day_first,
        false => day(third, first, second),
    };
    let readings = [day_first, month_first, day(first, second, third)];
    readings.iter().any(Option::is_some).then_some(Date {
        readings,
        is_day_usually_first: has_name || text.contains('.'),
        has_short_year: third.len() < 4,
    })
}

fn parse_clock(text: &str) -> Option<Clock> {
    let suffix = text.trim_start_matches(|c| matches!(c, '0'..='9' | ':' | '.' | ','));
    let (mut digits, suffix) = (&text[..text.len() - suffix.len()], suffix.trim());
    let mut extra = 0.0;
    let colons = |text: &str| text.bytes().filter(|&byte| byte == b':').count();
    let mut count = colons(digits);
    if count >= 3
        && let Some((rest, last)) = digits.rsplit_once(':')
        && let (3, Some(milliseconds)) = (last.len(), whole(last))
    {
        (digits, extra, count) = (rest, f64::from(milliseconds) / 1000.0, count - 1);
    }
    // Days stand before the hours, but `00:01:02:03` could also end in hundredths.
    if count == 3 && (colons(text) > 3 || digits.contains(['.', ',']) || digits.find(':')? > 2) {
        let (days, rest) = digits.split_once(':')?;
        (digits, extra) = (rest, extra + 86_400.0 * f64::from(whole(days)?));
    }
    let mut fields = digits.split(':');
    let (first, second, third) = (whole(fields.next()?)?, fields.next()?, fields.next());
    let sixtieths = |field: &str| {
        let value = field.parse().or_else(|_| field.replace(',', ".").parse());
        value.ok().filter(|value: &f64| *value < 61.0)
    };
    let (hours, zone) = match half_day(suffix) {
        Some(half) if (1..=12).contains(&first) => (first % 12 + 12 * half, None),
        _ if suffix.is_empty() => (first, None),
        _ => (first, Some(parse_zone(suffix)?)),
    };
    let seconds = match (whole(second), third) {
        (Some(minutes @ 0..60), _) => {
            let seconds = third.map_or(Some(0.0), sixtieths)?;
            3600.0 * f64::from(hours) + 60.0 * f64::from(minutes) + seconds
        }
        (None, None) => 60.0 * f64::from(first) + sixtieths(second)?,
        _ => return None,
    };
    fields.next().is_none().then_some(Clock {
        seconds: seconds + extra,
        has_two_fields: third.is_none() && whole(second).is_some() && suffix.is_empty(),
        zone,
    })
}

/// 0 before noon and 1 after it.
fn half_day(suffix: &str) -> Option<u32> {
    suffix.chars().next().filter(|c| c.is_alphabetic())?;
    let letters = || {
        let kept = suffix.chars().filter(|&c| c != '.' && !c.is_whitespace());
        kept.map(|c| c.to_ascii_lowercase())
    };
    let mut names = HALF_DAYS.iter().flat_map(|pair| pair.iter().zip(0..));
    let (_, half) = names.find(|(name, _)| name.chars().eq(letters()))?;
    Some(half)
}

fn parse_zone(text: &str) -> Option<f64> {
    let is_abbreviation = (3..=4).contains(&text.len())
        && text.ends_with('T')
        && text.bytes().all(|byte| byte.is_ascii_uppercase());
    if is_abbreviation {
        // Only differences between rows count, so a zone's name need tell only summer from winter.
        let is_summer = text.ends_with("DT") || ["CEST", "EEST", "WEST", "BST"].contains(&text);
        return Some(if is_summer { 3600.0 } else { 0.0 });
    }
    let text = text
        .trim_start_matches(['Z', 'z'])
        .trim_start_matches("UTC")
        .trim_start_matches("GMT");
    if text.is_empty() {
        return Some(0.0);
    }
    let digits = text.strip_prefix(['+', '-'])?;
    let (hours, minutes) = digits
        .split_once(':')
        .or(digits.split_at_checked(2))
        .unwrap_or((digits, ""));
    let minutes = if minutes.is_empty() {
        0
    } else {
        whole(minutes)?
    };
    let seconds = 3600.0 * f64::from(whole(hours)?) + 60.0 * f64::from(minutes);
    Some(if text.starts_with('-') {
        -seconds
    } else {
        seconds
    })
}
