//! The formula of a controlled source, in whichever form it is written.

use super::circuit::Element;
use super::formula::Evaluated;
use super::values::Values;
use super::words::{assignments, first_word, words};
use crate::quoted;

const MOST_POLYNOMIAL_WORDS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Output {
    /// From its first node, through it, to its second.
    Current,
    /// Of its first node over its second.
    Voltage,
}

impl Element<'_> {
    /// What it drives, if it is a controlled source with both its nodes.
    pub fn controlled_output(&self) -> Option<Output> {
        match self.kind {
            _ if self.nodes.len() != 2 => None,
            'f' | 'g' => Some(Output::Current),
            'e' | 'h' => Some(Output::Voltage),
            'b' if self.rest.starts_with(['I', 'i']) => Some(Output::Current),
            'b' if self.rest.starts_with(['V', 'v']) => Some(Output::Voltage),
            _ => None,
        }
    }
}

/// The source's current or voltage.
pub(super) fn read(values: &mut Values<'_>, source: &Element<'_>) -> Evaluated {
    if let Some(table) = after_keyword(source.rest, "table") {
        let (input, rows) = first_word(table).unwrap_or_default();
        let rows: Vec<&str> = words(rows.trim_start_matches([' ', '\t', '='])).collect();
        return values.term(source, &format!("table({input}, {})", rows.join(",")));
    }
    let (lead, settings) = assignments(source.rest);
    let mut formula = after_keyword(lead, "value");
    for (name, text) in settings {
        match name.to_lowercase().as_str() {
            "i" | "v" | "value" | "vol" | "cur" if formula.is_none() => formula = Some(text),
            "m" | "ic" | "tripdv" | "tripdt" => {}
            _ if values.is_electrical => {}
            _ => return Err(format!("{} cannot be represented", quoted(name))),
        }
    }
    match formula {
        Some(formula) => values.term(source, formula),
        None => {
            let formula = polynomial(lead, matches!(source.kind, 'e' | 'g'));
            let expected = "expected a formula, a gain, `POLY` or `TABLE`";
            values.term(source, &formula.ok_or(expected)?)
        }
    }
}

fn after_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(keyword.len())?;
    let rest = rest.trim_start_matches([' ', '\t', '=']);
    (start.eq_ignore_ascii_case(keyword) && rest.starts_with(['{', '(', '\''])).then_some(rest)
}

/// The text of a formula for a plain gain, or for `POLY(n)` with its inputs and coefficients.
fn polynomial(text: &str, senses_voltages: bool) -> Option<String> {
    let words: Vec<&str> = words(text).collect();
    let (probe, width) = if senses_voltages { ('V', 2) } else { ('I', 1) };
    let (count, words): (usize, _) = match &words[..] {
        _ if words.len() > MOST_POLYNOMIAL_WORDS => return None,
        [poly, count, rest @ ..] if poly.eq_ignore_ascii_case("poly") => {
            (count.parse().ok()?, rest)
        }
        all if all.len() == width + 1 => (1, all),
        _ => return None,
    };
    let (inputs, coefficients) = words.split_at_checked(count.checked_mul(width)?)?;
    let inputs = inputs.chunks(width);
    let inputs: Vec<String> = inputs
        .map(|of| format!("{probe}({})", of.join(",")))
        .collect();
    if let ([input], [gain]) = (&inputs[..], coefficients) {
        return Some(format!("{input}*({gain})"));
    }
    // SPICE's order is 1, a, b, a², ab, b², a³…: each product, times each input from its last on.
    let mut products = vec![("1".to_owned(), 0)];
    for index in 0..coefficients.len() {
        let (product, last) = products.get(index)?.clone();
        let further = inputs.iter().enumerate().skip(last);
        products.extend(further.map(|(place, input)| (format!("{product}*{input}"), place)));
    }
    let terms = coefficients.iter().zip(&products);
    let terms: Vec<String> = terms.map(|(by, of)| format!("({by})*{}", of.0)).collect();
    Some(terms.join("+"))
}
