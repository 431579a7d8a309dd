//! LTspice's `Rser`, `Rpar` and `Cpar`, as elements of their own.

use super::circuit::{Circuit, Element, GROUND};
use super::words::{assignments, number};

/// Whether a setting on this element is one that [`expand`] stands in for.
pub(super) fn is_expanded(element: &Element<'_>, setting: &str) -> bool {
    matches!(element.kind, 'c' | 'v' | 'i')
        && matches!(setting, "rpar" | "cpar" | "rser")
        && (element.kind, setting) != ('i', "rser")
        && element.setting("m").is_none()
}

pub(super) fn expand(circuit: &mut Circuit<'_>) {
    let mut is_held = vec![false; circuit.nodes.len()];
    is_held[GROUND] = true;
    for source in circuit.elements.iter().filter(|each| each.kind == 'v') {
        if let Some(node) = source.other_end(GROUND) {
            is_held[node] |= source.setting("rser").is_none();
        }
    }
    let mut added = Vec::new();
    for element in &mut circuit.elements {
        let &[first, second] = &element.nodes[..] else {
            continue;
        };
        for (name, value) in assignments(element.rest).1 {
            let setting = name.to_lowercase();
            if !is_expanded(element, &setting) || matches!(number(value), Some((0.0, ""))) {
                continue;
            }
            let mut nodes = vec![first, second];
            if setting == "rser" {
                // The element itself keeps the end whose temperature is known.
                let side = usize::from(is_held[first] && second != GROUND);
                let inner = circuit.nodes.len();
                circuit.nodes.push(format!("{}/inner", element.name));
                nodes = vec![std::mem::replace(&mut element.nodes[side], inner), inner];
            }
            added.push(Element {
                name: format!("{}/{name}", element.name),
                kind: if setting == "cpar" { 'c' } else { 'r' },
                nodes,
                rest: value,
                ..*element
            });
        }
    }
    circuit.elements.extend(added);
}
