//! Names and text that another language cannot misread.

use rustc_hash::{FxHashMap, FxHashSet};

/// Hands out names of ASCII letters, digits and underscores that differ in more than their case.
#[derive(Default)]
pub(super) struct Identifiers {
    taken: FxHashSet<String>,
    /// The last number that was added to each name.
    numbers: FxHashMap<String, usize>,
    is_for_spice_nodes: bool,
}

impl Identifiers {
    /// Gives no name that a simulator has a meaning of its own for.
    pub fn for_spice_nodes() -> Self {
        Self {
            is_for_spice_nodes: true,
            ..Self::default()
        }
    }

    pub fn unique(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        let mut name = stem.clone();
        while (self.is_for_spice_nodes && is_spice_word(&name))
            || !self.taken.insert(name.to_lowercase())
        {
            let number = self.numbers.entry(stem.to_lowercase()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// Whether a simulator takes this name for ground, a keyword, an operator or a function, even where
/// a node is expected. No such word ends in an underscore and a number.
fn is_spice_word(name: &str) -> bool {
    const VARIABLES: &str = "gnd time temp temper hertz frequency pi";
    const KEYWORDS: &str = "dc ac params poly value table";
    const OPERATORS: &str = "and or not eq ne gt lt ge le";
    let name = name.to_lowercase();
    let mut words = [VARIABLES, KEYWORDS, OPERATORS]
        .into_iter()
        .flat_map(|list| list.split(' '));
    // `all`, with or without a letter for their kind, names a set of vectors.
    let is_set = name.starts_with("all") && name.len() <= 4;
    // The random functions are replaced in the text, and have an `a` for their absolute forms.
    let is_random = matches!(
        name.strip_prefix('a').unwrap_or(&name),
        "gauss" | "unif" | "limit"
    );
    is_set || is_random || words.any(|word| word == name)
}

/// `text` with each run of other characters as one underscore, starting with a letter.
pub(super) fn identifier(text: &str) -> String {
    let words: Vec<&str> = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let name = words.join("_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name
    } else {
        format!("n{name}")
    }
}

/// Text that stays inside a one-line comment of SPICE or a block comment of C.
pub(super) fn comment(text: &str) -> String {
    let line = text.replace(|c: char| c.is_control() || c == '\\', " ");
    line.replace("*/", "* /")
        .replace("/*", "/ *")
        .replace("??", "? ?")
}

/// The shortest text that reads back as the same number.
pub(super) fn number(value: f64) -> String {
    format!("{:?}", value + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// ngspice 39 misreads each of the first as a node's name.
    #[test]
    fn words_of_spice_are_not_given_to_nodes() {
        let mut names = Identifiers::for_spice_nodes();
        for word in [
            "le", "Ally", "alli", "limit", "gauss", "agauss", "unif", "aunif", "time",
        ] {
            assert_eq!(names.unique(word), format!("{word}_2"));
        }
        for plain in ["alloy", "limits", "junction"] {
            assert_eq!(names.unique(plain), plain);
        }
    }
}
