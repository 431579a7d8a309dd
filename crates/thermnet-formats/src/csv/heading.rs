//! A column's heading: its name and its unit.

use thermnet_expr::{Quantity, Unit};

use super::values::are_same;

/// Units that are taken from the end of a name, as in `power_kw`. Others, such as the `s` of `T_s`
/// or the `in` of `T_in`, are too often part of the name.
const UNMISTAKABLE_UNITS: [&str; 24] = [
    "kW", "mW", "degC", "°C", "degF", "°F", "rpm", "CFM", "LFM", "mA", "kA", "mV", "kV", "mm",
    "cm", "Pa", "kPa", "bar", "mbar", "inH2O", "mmH2O", "%", "K/W", "°C/W",
];

const TIME_NAMES: [&str; 12] = [
    "time",
    "timestamp",
    "datetime",
    "elapsed",
    "elapsedtime",
    "runtime",
    "seconds",
    "zeit",
    "uhrzeit",
    "temps",
    "tiempo",
    "tempo",
];

#[derive(Debug)]
pub(super) struct Heading {
    /// The whole text.
    pub label: String,
    pub name: String,
    pub unit: Option<String>,
    /// The unit stands without brackets, and could be part of the name.
    pub is_unit_guessed: bool,
}

impl Heading {
    /// The heading of column `index`, from its cell and the one in the row of units.
    pub fn new(index: usize, label: &str, unit_cell: &str) -> Self {
        let label = if label.is_empty() {
            (index + 1).to_string()
        } else {
            tidy(label)
        };
        let unit_cell = tidy(unit_cell);
        let below = without_brackets(&unit_cell);
        let bracketed = split_bracketed(&label);
        let both;
        let (name, unit, is_unit_guessed) = if !unit_cell.is_empty() {
            match bracketed.and_then(|(name, text)| Some((name, text, parse_unit(text)?))) {
                Some((name, text, own))
                    if is_blank(below)
                        || parse_unit(below).is_some_and(|unit| are_same(own, unit)) =>
                {
                    (name, text, false)
                }
                Some((name, text, _)) => {
                    // No unit reads so, which refuses the column when it is used.
                    both = format!("{text} or {below}");
                    (name, both.as_str(), false)
                }
                None => (label.clone(), below, false),
            }
        } else if let Some((name, unit)) = bracketed {
            (name, unit, false)
        } else if let Some((name, unit)) = split_unbracketed(&label) {
            (name.to_owned(), unit, true)
        } else {
            (label.clone(), "", false)
        };
        let unit = (!is_blank(unit)).then(|| unit.to_owned());
        let name = if name.is_empty() { label.clone() } else { name };
        Self {
            label,
            name,
            unit,
            is_unit_guessed,
        }
    }

    pub fn has_time_name(&self) -> bool {
        is_time_name(&self.name)
    }
}

fn is_blank(unit: &str) -> bool {
    matches!(unit, "" | "-" | "–" | "1")
}

fn is_time_name(name: &str) -> bool {
    name == "t" || TIME_NAMES.contains(&letters(name).as_str())
}

pub(super) fn is_time_unit(unit: Unit) -> bool {
    unit.value_type().dimension() == Quantity::TIME.dimension
}

/// Reads a unit, also in the spellings that only data loggers and headings in capitals have.
pub(super) fn parse_unit(text: &str) -> Option<Unit> {
    Unit::parse(text).ok().or_else(|| {
        let lower = text.to_lowercase().replace([' ', '.', '_'], "");
        let usual = match lower.as_str() {
            "c" | "oc" | "°c" | "degc" => "degC",
            "f" | "°f" | "degf" => "degF",
            "s" | "sec" | "seconds" | "min" | "minutes" | "hours" => &lower,
            "msec" | "millis" | "milliseconds" => "ms",
            "w" => "W",
            "kw" => "kW",
            "u/min" => "rpm",
            _ => return None,
        };
        Unit::parse(usual).ok()
    })
}

/// Whether a cell under the header reads as a unit rather than as a name.
pub(super) fn looks_like_unit(cell: &str) -> bool {
    let is_bracketed = without_brackets(cell).len() < cell.len();
    let is_clock_format = cell.to_lowercase().contains("mm:ss");
    is_bracketed
        || is_clock_format
        || cell == "-"
        || (!cell.eq_ignore_ascii_case("t") && parse_unit(cell).is_some())
}

fn tidy(text: &str) -> String {
    let text = text
        .replace("\"\"", "\"")
        .replace('（', "(")
        .replace('）', ")");
    let text = text.replace('［', "[").replace('］', "]");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn without_brackets(text: &str) -> &str {
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    inside('[', ']')
        .or_else(|| inside('(', ')'))
        .unwrap_or(text)
        .trim()
}

/// The last bracketed unit, or failing that the last brackets, which will be reported.
fn split_bracketed(label: &str) -> Option<(String, &str)> {
    let mut groups = Vec::new();
    let (mut depth, mut start) = (0_usize, 0);
    for (at, character) in label.char_indices() {
        match character {
            '(' | '[' | '{' => {
                start = if depth == 0 { at } else { start };
                depth += 1;
            }
            ')' | ']' | '}' if depth > 0 => {
                depth -= 1;
                groups.extend((depth == 0).then(|| (start, at, label[start + 1..at].trim())));
            }
            _ => {}
        }
    }
    let known = groups
        .iter()
        .rfind(|(.., inside)| parse_unit(inside).is_some());
    let &(open, close, unit) = known.or(groups.last())?;
    Some((
        tidy(&format!("{} {}", &label[..open], &label[close + 1..])),
        unit,
    ))
}

/// `P / kW`, `P in kW`, `power_kw`, `time_ms`, or a unit alone.
fn split_unbracketed(label: &str) -> Option<(&str, &str)> {
    let start = label.rfind([' ', '_']).map_or(0, |at| at + 1);
    let (name, last) = (
        label[..start].trim_end_matches([' ', '_', ',', '/']),
        &label[start..],
    );
    let name = name.strip_suffix(" in").unwrap_or(name);
    // Only case tells milli from mega.
    let is_written = |unit: &&&str| unit.eq_ignore_ascii_case(last) && !last.starts_with("MW");
    if let Some(unit) = UNMISTAKABLE_UNITS.iter().find(is_written) {
        return Some((name, unit));
    }
    let is_temperature = name.to_lowercase().contains("temp") && matches!(last, "c" | "C" | "K");
    let is_time = (name.is_empty() && last.len() > 2) || is_time_name(name);
    let is_unit = |unit| (is_time && is_time_unit(unit)) || last.contains('/') || last == "MW";
    if is_temperature || parse_unit(last).is_some_and(is_unit) && !label.starts_with("t/") {
        return Some((name, last));
    }
    let (name, unit) = label.split_once(" in ").or_else(|| label.split_once('/'))?;
    parse_unit(unit.trim()).map(|_| (name.trim(), unit.trim()))
}

fn letters(text: &str) -> String {
    text.to_lowercase()
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

/// The columns that `wanted` names most closely, so that `t` and `T` stay apart.
pub(super) fn best_matches(headings: &[Heading], wanted: &str) -> Vec<usize> {
    let forms: [fn(&str) -> String; 3] = [tidy, |text| tidy(text).to_lowercase(), letters];
    let spellings: [fn(&Heading) -> String; 3] = [
        |heading| heading.label.clone(),
        |heading| heading.name.clone(),
        |heading| {
            format!(
                "{} [{}]",
                heading.name,
                heading.unit.as_deref().unwrap_or("")
            )
        },
    ];
    for form in forms {
        let wanted = form(wanted);
        for spelling in spellings {
            let is_match = |&column: &usize| form(&spelling(&headings[column])) == wanted;
            let found: Vec<usize> = (0..headings.len()).filter(is_match).collect();
            if !found.is_empty() && !wanted.is_empty() {
                return found;
            }
        }
    }
    Vec::new()
}
