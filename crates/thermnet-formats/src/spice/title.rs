//! Whether a first line that looks like an element is one. SPICE always takes it for the title, but
//! netlists are often written without.

use rustc_hash::{FxHashMap, FxHashSet};

use super::statements::Statement;
use super::words::{assignments, number, words};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstLine {
    Title,
    /// A title that names some of the netlist's nodes.
    DoubtfulTitle,
    Element,
}

/// `others` are the elements outside every sub-circuit.
pub(super) fn classify(line: &str, others: &[Statement], has_subcircuits: bool) -> FirstLine {
    let [name, from, to] = std::array::from_fn(|index| words(line).nth(index).unwrap_or_default());
    let ends = [from, to].map(str::to_lowercase);
    let is_ground = |node: &String| matches!(node.as_str(), "0" | "gnd");
    let others: Vec<(String, Vec<String>)> = others.iter().map(name_and_nodes).collect();
    let is_used = |node: &String| others.iter().any(|(_, nodes)| nodes.contains(node));
    if others.is_empty() && !has_subcircuits {
        return FirstLine::Element;
    }
    if !ends.iter().any(|end| !is_ground(end) && is_used(end)) {
        return FirstLine::Title;
    }
    let is_needed = match name.as_bytes()[0].to_ascii_lowercase() {
        b'i' => !others
            .iter()
            .any(|other| other.0.starts_with(['i', 'b', 'g'])),
        b'r' | b'v' => !are_connected(&others, &ends),
        _ => false,
    };
    match is_needed || is_designator(name) || ends.iter().any(is_ground) {
        true => FirstLine::Element,
        false => FirstLine::DoubtfulTitle,
    }
}

fn name_and_nodes(element: &Statement) -> (String, Vec<String>) {
    let (name, rest) = element.keyword();
    let count = if name.starts_with('x') { usize::MAX } else { 2 };
    let nodes = words(assignments(rest).0).take(count);
    (name, nodes.map(str::to_lowercase).collect())
}

fn are_connected(elements: &[(String, Vec<String>)], [from, to]: &[String; 2]) -> bool {
    let mut neighbours: FxHashMap<&String, Vec<&String>> = FxHashMap::default();
    let paths = elements
        .iter()
        .filter(|each| !each.0.starts_with(['i', 'c']));
    for pair in paths.flat_map(|(_, nodes)| nodes.windows(2)) {
        neighbours.entry(&pair[0]).or_default().push(&pair[1]);
        neighbours.entry(&pair[1]).or_default().push(&pair[0]);
    }
    let (mut seen, mut waiting) = (FxHashSet::default(), vec![from]);
    while let Some(node) = waiting.pop() {
        if seen.insert(node) {
            waiting.extend(neighbours.get(node).into_iter().flatten());
        }
    }
    seen.contains(to)
}

/// Such as `I1`, `Rja`, `CTH2` or `R_sink`; not a word or a part number.
fn is_designator(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_passive = name.starts_with(['R', 'r', 'C', 'c']);
    let is_short = stem.len() <= 3 && stem.chars().skip(1).all(char::is_lowercase);
    let is_numbered = (1..=2).contains(&(name.len() - stem.len())) && stem.len() <= 6;
    stem.len() == 1 || name.contains('_') || (is_passive && (is_short || is_numbered))
}

/// Whether a line has the form of a resistor, a capacitor or a source.
pub(super) fn is_plain_element(line: &str) -> bool {
    let parts: Vec<&str> = words(assignments(line.split(';').next().unwrap_or_default()).0)
        .take(6)
        .collect();
    let is_number = |word: &str| {
        number(word.trim_start_matches(['-', '+'])).is_some() || word.starts_with(['{', '\''])
    };
    let is_source = |word: &str| {
        ["dc", "pulse", "pwl", "sin", "sine", "exp"]
            .iter()
            .any(|form| form.eq_ignore_ascii_case(word))
    };
    line.starts_with(['R', 'r', 'C', 'c', 'I', 'i', 'V', 'v'])
        && match parts[..] {
            // A title such as `RC ladder of 4` has nothing but words before its number.
            [name, from, to, value] => {
                is_number(value)
                    && !(name.len() > 1 && [name, from, to].iter().all(|word| is_word(word)))
            }
            [_, _, _, form, value, ..] => {
                is_source(form) && (is_number(value) || value.eq_ignore_ascii_case("repeat"))
            }
            _ => false,
        }
}

fn is_word(text: &str) -> bool {
    text.len() > 1 && text.chars().all(char::is_alphabetic)
}
