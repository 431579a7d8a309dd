//! One cell as a date, a time of day, or both.

const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// A date, a clock time or both.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    pub date: Option<Date>,
    pub clock: Option<Clock>,
}

/// Days from a fixed origin, if the day is written first and if the month is. The two are the same
/// where the spelling leaves no doubt.
pub(super) type Date = [Option<i64>; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    pub seconds: f64,
    /// `12:30`, read as hours and minutes, though it could be minutes and seconds.
    pub is_short: bool,
    /// Seconds ahead of UTC.
    pub zone: Option<f64>,
}

pub(super) fn parse(cell: &str) -> Option<Stamp> {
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

fn whole(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

fn parse_date(text: &str) -> Option<Date> {
    let mut parts = text
        .split(['-', '/', '.', ' ', ','])
        .filter(|part| !part.is_empty());
    let (first, second, third) = (parts.next()?, parts.next()?, parts.next()?);
    let named = |part: &str| {
        let start = part.get(..3)?;
        MONTHS
            .iter()
            .zip(1..)
            .find(|(name, _)| name.eq_ignore_ascii_case(start))
            .map(|(_, n)| n)
    };
    let day_number = |year: &str, month: &str, day: &str| {
        let year = whole(year).filter(|_| matches!(year.len(), 2 | 4))?;
        days(
            if year < 100 { year + 2000 } else { year },
            named(month).or(whole(month))?,
            whole(day)?,
        )
    };
    let marks = || text.chars().filter(|c| matches!(c, '-' | '/' | '.'));
    let has_name = named(first).or(named(second)).is_some();
    let is_regular = marks().count() == 2 && marks().next() == marks().next_back();
    if parts.next().is_some() || !(has_name || (is_regular && !text.contains(','))) {
        return None;
    }
    let date = if first.len() == 4 && named(first).is_none() {
        [day_number(first, second, third); 2]
    } else if text.contains('.') && !has_name {
        [day_number(third, second, first); 2]
    } else {
        [
            day_number(third, second, first),
            day_number(third, first, second),
        ]
    };
    let date = if has_name {
        [date[0].or(date[1]); 2]
    } else {
        date
    };
    date.iter().any(Option::is_some).then_some(date)
}

/// The day's number in the Gregorian calendar.
fn days(year: u32, month: u32, day: u32) -> Option<i64> {
    let first_of = |month: u32| {
        // Years that start in March have their leap day last.
        let (year, month) = (
            i64::from(year) - i64::from(month < 3),
            i64::from((month + 9) % 12),
        );
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5
    };
    if !(1..=12).contains(&month) {
        return None;
    }
    let length = if month == 12 {
        31
    } else {
        first_of(month + 1) - first_of(month)
    };
    (1..=length)
        .contains(&i64::from(day))
        .then(|| first_of(month) + i64::from(day))
}

fn parse_clock(text: &str) -> Option<Clock> {
    let suffix = text.trim_start_matches(|c| matches!(c, '0'..='9' | ':' | '.' | ','));
    let mut fields = text[..text.len() - suffix.len()].split(':');
    let (first, second, third) = (whole(fields.next()?)?, fields.next()?, fields.next());
    let sixtieths = |field: &str| {
        let value = field.parse().or_else(|_| field.replace(',', ".").parse());
        value.ok().filter(|value: &f64| *value < 61.0)
    };
    let suffix = suffix.trim();
    let half_day = ["am", "pm"]
        .iter()
        .position(|half| half.eq_ignore_ascii_case(suffix));
    let (hours, zone) = match half_day {
        Some(half) if (1..=12).contains(&first) => {
            (f64::from(first % 12) + 12.0 * half as f64, None)
        }
        _ if suffix.is_empty() => (f64::from(first), None),
        _ => (f64::from(first), Some(parse_zone(suffix)?)),
    };
    let seconds = match (whole(second), third) {
        (Some(minutes @ 0..60), _) => {
            3600.0 * hours + 60.0 * f64::from(minutes) + third.map_or(Some(0.0), sixtieths)?
        }
        (None, None) => 60.0 * f64::from(first) + sixtieths(second)?,
        _ => return None,
    };
    let is_short = third.is_none() && whole(second).is_some() && suffix.is_empty();
    fields.next().is_none().then_some(Clock {
        seconds,
        is_short,
        zone,
    })
}

fn parse_zone(text: &str) -> Option<f64> {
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
