//! How a message names an option. Each front end has its own spelling: a flag, a keyword argument.

use std::sync::OnceLock;

/// Writes an option, given its name in snake case and perhaps a value.
pub type OptionSpelling = fn(name: &str, value: Option<&str>) -> String;

static SPELLING: OnceLock<OptionSpelling> = OnceLock::new();

/// Chooses how messages name options, for the whole process. A front end calls it once, as it starts;
/// later calls change nothing. Without it, an option is written `from_steady` or `until: 10min`.
pub fn set_option_spelling(spelling: OptionSpelling) {
    SPELLING.get_or_init(|| spelling);
}

/// An option's name, for a message.
pub fn option(name: &str) -> String {
    spell(name, None)
}

/// An option with a value, for a message.
pub fn option_with(name: &str, value: &str) -> String {
    spell(name, Some(value))
}

fn spell(name: &str, value: Option<&str>) -> String {
    match (SPELLING.get(), value) {
        (Some(spelling), _) => spelling(name, value),
        (None, Some(value)) => format!("{name}: {value}"),
        (None, None) => name.to_owned(),
    }
}
