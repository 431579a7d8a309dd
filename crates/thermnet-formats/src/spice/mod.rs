//! SPICE files: a library's parts as devices, and a whole netlist as a model.
//!
//! Text becomes statements, and those a [`Library`] of definitions. One definition is expanded to a
//! circuit, whose values are worked out only where the thermal network needs them.

mod circuit;
mod formula;
mod library;
mod netlist;
mod netlist_model;
mod part;
mod passive;
mod pins;
mod reach;
mod start;
mod statements;
mod values;
mod waveform;
mod words;

pub use library::Library;

use thermnet_diagnostics::Problem;

use crate::quoted;

/// A parameter's name with the value that the user wrote, which is a bare number as SPICE writes it.
pub fn setting(name: &str, text: &str) -> Result<(String, f64), Problem> {
    let (sign, digits) = text
        .strip_prefix('-')
        .map_or((1.0, text), |digits| (-1.0, digits));
    // SPICE would read the `m` of `5 mm` as milli, and the `F` of `77F` as femto.
    let suffix = digits
        .trim_start_matches(|c: char| !c.is_alphabetic() || matches!(c, 'e' | 'E'))
        .to_lowercase();
    match words::number(digits) {
        Some((value, ""))
            if value.is_finite()
                && ["", "meg", "k", "m", "u", "n", "p"].contains(&suffix.as_str()) =>
        {
            Ok((name.to_owned(), sign * value))
        }
        _ => Err(Problem::new(format!(
            "expected a number for the SPICE parameter {}, found {}",
            quoted(name),
            quoted(text)
        ))
        .hint("write it with no unit, as in `1`, `0.5` or `20m`")),
    }
}
