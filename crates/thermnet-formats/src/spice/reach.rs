//! The resistors and capacitors that can be reached from a thermal pin without passing ground.

use super::circuit::{Circuit, Element, GROUND};
use super::passive::Passive;
use super::values::Values;
use super::words::{first_word, is_name_character, number, words};
use crate::FileError;

/// The network, and the electrical model's sources that heat it.
pub(super) fn reach<'a>(
    circuit: &'a Circuit<'a>,
    values: &mut Values<'_>,
    seed: usize,
) -> Result<(Passive<'a>, Vec<&'a Element<'a>>), FileError> {
    let mut touching = vec![Vec::new(); circuit.nodes.len()];
    for element in &circuit.elements {
        element
            .nodes
            .iter()
            .for_each(|&node| touching[node].push(element));
    }
    let mut is_thermal = vec![false; circuit.nodes.len()];
    let mut waiting = vec![seed];
    while let Some(node) = waiting.pop() {
        if node != GROUND && !std::mem::replace(&mut is_thermal[node], true) {
            let paths = touching[node]
                .iter()
                .filter(|element| matches!(element.kind, 'r' | 'c') || is_join(element));
            waiting.extend(paths.flat_map(|element| &element.nodes));
        }
    }
    let (mut network, mut sources) = (Passive::new(circuit), Vec::new());
    for element in circuit
        .elements
        .iter()
        .filter(|element| element.nodes.iter().any(|&node| is_thermal[node]))
    {
        match (element.kind, &element.nodes[..]) {
            ('r' | 'c', &[a, b]) => network.add(element, [a, b], values.passive(element)?),
            ('r' | 'c', _) => return Err(values.fault(element, "expected two nodes and a value")),
            ('v', &[a, b]) if is_join(element) => network.add(element, [a, b], 0.0),
            _ if is_loss(circuit, element, &is_thermal) => sources.push(element),
            _ => return Err(circuit.unsupported(element)),
        }
    }
    Ok((network, sources))
}

/// A source of 0 V, which SPICE uses as an ammeter.
fn is_join(element: &Element<'_>) -> bool {
    element.kind == 'v' && is_zero(element)
}

fn is_zero(element: &Element<'_>) -> bool {
    let mut value = words(element.rest).filter(|word| !word.eq_ignore_ascii_case("dc"));
    value.all(|word| number(word) == Some((0.0, "")))
}

/// Whether a source puts the electrical model's loss into the network. One that follows nothing but
/// the network's own temperatures is a thermal resistance in disguise.
fn is_loss(circuit: &Circuit<'_>, element: &Element<'_>, is_thermal: &[bool]) -> bool {
    let is_inside = |node: usize| node == GROUND || is_thermal[node];
    let text = element.rest.to_lowercase();
    let is_current = match element.kind {
        'f' | 'g' => true,
        'b' => text.starts_with('i'),
        kind => kind == 'i' && is_zero(element),
    };
    if !is_current || !element.nodes.iter().all(|&node| is_inside(node)) {
        return false;
    }
    let calls = |function: &'static str| {
        let starts = text
            .match_indices(function)
            .filter(|&(at, _)| !text[..at].ends_with(is_name_character));
        starts.filter_map(|(at, _)| {
            text[at + 1..]
                .trim_start()
                .strip_prefix('(')?
                .split(['(', ')'])
                .next()
        })
    };
    let is_linear = element.kind == 'g'
        && !text.contains(['=', '{'])
        && first_word(&text).is_some_and(|(word, _)| word != "poly");
    let mut sensed: Vec<&str> = calls("v").flat_map(words).collect();
    sensed.extend(words(&text).take(if is_linear { 2 } else { 0 }));
    let is_electrical = |name: &&str| {
        !circuit
            .find_node(element.scope, name)
            .is_some_and(is_inside)
    };
    sensed.is_empty() || sensed.iter().any(is_electrical) || calls("i").next().is_some()
}
