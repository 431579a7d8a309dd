//! One cell as a number, with a decimal point or comma and perhaps marks between thousands.

/// What a number's spelling shows about the file's convention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    /// `12`
    Whole,
    /// `12.5` or `12,5`, with that decimal mark.
    Decimal(char),
    /// `1,234.5` or `1,234,567`, with that mark between thousands.
    Grouped(char),
    /// `1,234` or `1.234`: the value takes the mark as a decimal one.
    Ambiguous(char),
}

/// A number, and the text that follows it in its cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number<'a> {
    pub value: f64,
    pub spelling: Spelling,
    pub suffix: &'a str,
}

/// Reads the finite number at the start of `cell`.
#[inline]
pub(super) fn parse(cell: &str) -> Option<Number<'_>> {
    parse_short(cell).or_else(|| parse_any(cell))
}

/// Up to 15 digits and one mark, which is nearly every cell of a long file. The digits and the
/// power of ten are both exact, so their quotient is correctly rounded.
#[inline]
fn parse_short(cell: &str) -> Option<Number<'_>> {
    const POWERS: [f64; 15] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14,
    ];
    let (sign, bytes) = match cell.as_bytes() {
        [b'-', rest @ ..] => (-1.0, rest),
        bytes => (1.0, bytes),
    };
    if bytes.len() > POWERS.len() || !bytes.first()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut mark) = (0_i64, None);
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' | b',' if mark.is_none() => mark = Some((at, char::from(byte))),
            _ => return None,
        }
    }
    let decimals = mark.map_or(0, |(at, _)| bytes.len() - at - 1);
    let spelling = match mark {
        None => Spelling::Whole,
        Some((..=3, mark)) if decimals == 3 && bytes[0] != b'0' => Spelling::Ambiguous(mark),
        Some((_, mark)) => Spelling::Decimal(mark),
    };
    Some(Number {
        value: sign * digits as f64 / POWERS[decimals],
        spelling,
        suffix: "",
    })
}

fn parse_any(cell: &str) -> Option<Number<'_>> {
    match cell.parse::<f64>() {
        Ok(value) if value.is_finite() => {
            let digits = cell.trim_start_matches(['+', '-']);
            Some(Number {
                value,
                spelling: spelling_with(digits, '.'),
                suffix: "",
            })
        }
        Ok(_) => None,
        Err(_) => parse_localised(cell).or_else(|| parse_full_width(cell)),
    }
}

/// `１２．５`, as East Asian keyboards type it.
fn parse_full_width(cell: &str) -> Option<Number<'static>> {
    const OFFSET: u32 = '０' as u32 - '0' as u32;
    let is_wide = |c: char| ('＋'..='９').contains(&c);
    cell.contains(is_wide).then_some(())?;
    let narrow = |c: char| {
        if is_wide(c) {
            char::from_u32(u32::from(c) - OFFSET)
        } else {
            Some(c)
        }
    };
    let text: String = cell.chars().map(narrow).collect::<Option<_>>()?;
    let Number {
        value,
        spelling,
        suffix,
    } = parse(&text)?;
    suffix.is_empty().then_some(Number {
        value,
        spelling,
        suffix: "",
    })
}

/// The spelling of unsigned `digits` that hold `mark` once at most.
fn spelling_with(digits: &str, mark: char) -> Spelling {
    match digits.bytes().position(|byte| char::from(byte) == mark) {
        None => Spelling::Whole,
        Some(at) if digits.len() == at + 4 && is_grouped(digits, mark) => Spelling::Ambiguous(mark),
        Some(_) => Spelling::Decimal(mark),
    }
}

fn is_grouped(digits: &str, mark: char) -> bool {
    let mut groups = digits.split(mark);
    let has_digits = |group: &str, least: usize| {
        (least..=3).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    groups
        .next()
        .is_some_and(|first| has_digits(first, 1) && !first.starts_with('0'))
        && groups.all(|group| has_digits(group, 3))
}

fn parse_localised(cell: &str) -> Option<Number<'_>> {
    let unsigned = cell.strip_prefix(['-', '−', '–']);
    let sign = if unsigned.is_some() { -1.0 } else { 1.0 };
    let rest = unsigned.or(cell.strip_prefix('+')).unwrap_or(cell);
    // Fixed-width output pads between the sign and the digits.
    let rest = rest.trim_start_matches(' ');
    let is_space = |c| matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’');
    let after = rest.trim_start_matches(|c| matches!(c, '0'..='9' | '.' | ',') || is_space(c));
    let written = rest[..rest.len() - after.len()].trim_end();
    let (exponent, suffix) = split_exponent(&rest[written.len()..]);
    // Anything else after the digits, such as the sign of `3-`, is no unit.
    if !suffix
        .trim_start()
        .chars()
        .next()
        .is_none_or(|c| c.is_alphabetic() || "°˚℃℉%".contains(c))
    {
        return None;
    }
    let mut digits: String = written
        .chars()
        .map(|c| if is_space(c) { ' ' } else { c })
        .collect();

    let last_mark = digits.chars().rev().find(|c| matches!(c, '.' | ','));
    let decimal = last_mark.filter(|&mark| digits.matches(mark).count() == 1);
    let whole = decimal
        .and_then(|mark| digits.split(mark).next())
        .unwrap_or(&digits);
    let spelling = match (whole.chars().find(|c| !c.is_ascii_digit()), decimal) {
        (Some(mark), _) if !is_grouped(whole, mark) => return None,
        (Some(mark @ ('.' | ',')), _) => Spelling::Grouped(mark),
        (None, Some(mark)) if exponent.is_empty() => spelling_with(&digits, mark),
        (_, Some(mark)) => Spelling::Decimal(mark),
        (_, None) => Spelling::Whole,
    };
    if digits[whole.len()..].contains(' ') {
        return None;
    }
    digits.retain(|c| c.is_ascii_digit() || Some(c) == decimal);
    let plain = digits.replace(',', ".") + &exponent.replace('−', "-");
    let value = plain
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite())?;
    Some(Number {
        value: sign * value,
        spelling,
        suffix: suffix.trim(),
    })
}

fn split_exponent(text: &str) -> (&str, &str) {
    let Some(signed) = text.strip_prefix(['e', 'E']) else {
        return ("", text);
    };
    let digits = signed.strip_prefix(['+', '-', '−']).unwrap_or(signed);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    text.split_at(if rest.len() < digits.len() {
        text.len() - rest.len()
    } else {
        0
    })
}
