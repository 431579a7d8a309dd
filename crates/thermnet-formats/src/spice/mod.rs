//! SPICE files: a library's parts as devices, and a whole netlist as a model.
//!
//! Text becomes statements, and those a [`Library`] of definitions. One definition is expanded to a
//! circuit, whose values are worked out only where the thermal network needs them.

mod analysis;
mod circuit;
mod conductance;
mod controlled;
mod dialect;
mod encryption;
mod expression;
mod formula;
mod library;
mod listing;
mod losses;
mod netlist;
mod netlist_model;
mod netlist_sources;
mod parasitics;
mod part;
mod passive;
mod passive_value;
mod piecewise;
mod pins;
mod reach;
mod read_out;
mod sections;
mod start;
mod statements;
mod term;
mod title;
mod values;
mod waveform;
mod words;

pub use encryption::refuse_encrypted;
pub use library::Library;

use thermnet_diagnostics::Problem;

use crate::quoted;

/// A parameter's name with the value that the user wrote, which is a number as SPICE writes it, bare
/// or in one of the units that a netlist's numbers stand for.
pub fn setting(name: &str, text: &str) -> Result<(String, f64), Problem> {
    const UNITS: [&str; 6] = ["degC", "°C", "K/W", "J/K", "W", "s"];
    let bare = UNITS.iter().find_map(|unit| text.strip_suffix(unit));
    let bare = bare.map_or(text.to_owned(), |number| number.replace(' ', ""));
    let (sign, digits) = bare
        .strip_prefix('-')
        .map_or((1.0, bare.as_str()), |digits| (-1.0, digits));
    // Before a unit `M` would be mega, which SPICE reads as milli.
    let is_clear = bare.len() == text.len() || !digits.ends_with(['M', 'K', 'P', 'N']);
    // SPICE would read the `m` of `5 mm` as milli, and the `F` of `77F` as femto.
    let suffix = digits
        .trim_start_matches(|c: char| !c.is_alphabetic() || matches!(c, 'e' | 'E'))
        .to_lowercase();
    match words::number(digits) {
        Some((value, ""))
            if value.is_finite()
                && is_clear
                && ["", "meg", "k", "m", "u", "n", "p"].contains(&suffix.as_str()) =>
        {
            Ok((name.to_owned(), sign * value))
        }
        _ => Err(Problem::new(format!(
            "expected a number for the SPICE parameter {}, found {}",
            quoted(name),
            quoted(text)
        ))
        .hint(
            "write it as in `0.5` or `20m`, with no unit or with `degC`, `W`, `K/W`, `J/K` or `s`",
        )),
    }
}
