//! The resistors and capacitors that can be reached from a thermal pin without passing ground.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use thermnet_diagnostics::Problem;

use super::circuit::{Circuit, Element, GROUND};
use super::controlled::{self, Output};
use super::losses::Losses;
use super::passive::Passive;
use super::values::Values;
use super::waveform::Waveform;
use super::words::{number, words};
use crate::{FileError, quoted};

/// A resistor that feeds a loss is at least this many times the rest of the network.
const LEAST_FEED: f64 = 5.0;
/// From this many times on, what leaks through it is not worth a warning.
const TIGHT_FEED: f64 = 100.0;

pub(super) struct Reached<'a> {
    pub network: Passive<'a>,
    /// The electrical model's sources that heat it.
    pub losses: Vec<&'a Element<'a>>,
    /// The inner nodes that a source holds, with their temperatures in °C.
    pub held: IndexMap<usize, f64>,
    pub warnings: Vec<Problem>,
}

/// `electrical` reads the sources, so that `values` records only what the network depends on.
pub(super) fn reach<'a>(
    circuit: &'a Circuit<'a>,
    values: &mut Values<'_>,
    mut electrical: Values<'a>,
    seed: usize,
) -> Result<Reached<'a>, FileError> {
    let touching = circuit.touching();
    let (mut is_seen, mut held) = (vec![false; circuit.nodes.len()], IndexMap::new());
    let (mut is_free, mut waiting) = (is_seen.clone(), vec![seed]);
    while let Some(node) = waiting.pop() {
        if node == GROUND || std::mem::replace(&mut is_seen[node], true) {
            continue;
        }
        let mut holders = touching[node].iter().filter(|source| {
            source.other_end(node) == Some(GROUND) && is_constant_voltage(&mut electrical, source)
        });
        match holders
            .next()
            .filter(|_| node != seed && !circuit.pins.contains(&node))
        {
            Some(source) => held.extend([(node, held_temperature(values, source, node)?)]),
            None => {
                is_free[node] = true;
                let paths = touching[node].iter();
                let paths = paths.filter(|each| matches!(each.kind, 'r' | 'c') || is_join(each));
                waiting.extend(paths.flat_map(|element| &element.nodes));
            }
        }
    }
    let mut sources = Losses {
        circuit,
        values: electrical,
        touching: &touching,
        is_thermal: &is_seen,
    };
    let (mut network, mut losses, mut feeds) = (Passive::new(circuit), Vec::new(), Vec::new());
    let elements = circuit.elements.iter();
    for element in elements.filter(|each| each.nodes.iter().any(|&node| is_free[node])) {
        let is_unloaded = |&node: &usize| node != GROUND && touching[node].len() == 1;
        let is_inside = |&node: &usize| node == GROUND || is_seen[node];
        match (element.kind, &element.nodes[..]) {
            ('r' | 'c', &[a, b]) => network.add(element, [a, b], values.passive(element)?),
            ('r' | 'c', _) => return Err(values.fault(element, "expected two nodes and a value")),
            ('v', &[a, b]) if is_join(element) => network.add(element, [a, b], 0.0),
            ('i', nodes) if is_zero(element) && nodes.iter().all(is_inside) => losses.push(element),
            _ if sources.is_loss(element) => losses.push(element),
            _ => match sources.feeding_resistor(element) {
                Some(resistor) => feeds.push((element, resistor)),
                // A read-out with nothing on it carries no heat.
                None if element.controlled_output() == Some(Output::Voltage)
                    && element
                        .nodes
                        .iter()
                        .any(|node| is_unloaded(node) && !is_inside(node)) => {}
                None => return Err(circuit.unsupported(element)),
            },
        }
    }
    let warnings = drop_feeds(&mut network, &feeds)?;
    losses.extend(feeds.iter().map(|feed| feed.0));
    Ok(Reached {
        network,
        losses,
        held,
        warnings,
    })
}

/// A source of 0 V, which SPICE uses as an ammeter.
fn is_join(element: &Element<'_>) -> bool {
    element.kind == 'v' && is_zero(element)
}

fn is_zero(element: &Element<'_>) -> bool {
    let mut value = words(element.rest).filter(|word| !word.eq_ignore_ascii_case("dc"));
    value.all(|word| number(word) == Some((0.0, "")))
}

fn is_constant_voltage(electrical: &mut Values<'_>, source: &Element<'_>) -> bool {
    match source.controlled_output() {
        Some(Output::Voltage) => {
            controlled::read(electrical, source).is_ok_and(|term| term.number().is_some())
        }
        _ => source.kind == 'v' && !is_zero(source),
    }
}

fn held_temperature(
    values: &mut Values<'_>,
    source: &Element<'_>,
    node: usize,
) -> Result<f64, FileError> {
    match Waveform::read(values, source)? {
        Waveform::Constant(value) if source.nodes[0] == node => Ok(value),
        Waveform::Constant(value) => Ok(-value),
        _ => Err(values.fault(source, "a temperature inside a part must be constant")),
    }
}

/// Takes out the resistor of each `(source, resistor)`, which together stand for a current source.
fn drop_feeds(
    network: &mut Passive<'_>,
    feeds: &[(&Element<'_>, &Element<'_>)],
) -> Result<Vec<Problem>, FileError> {
    let circuit = network.circuit;
    let names: FxHashSet<&str> = feeds.iter().map(|feed| feed.1.name.as_str()).collect();
    let is_feed = |element: &Element<'_>| names.contains(element.name.as_str());
    let dropped: Vec<_> = network
        .resistors
        .extract_if(.., |each| is_feed(each.element))
        .collect();
    let path = network.resistance_without_leaks();
    let mut warnings = Vec::new();
    for resistor in dropped.iter().filter(|each| each.value < TIGHT_FEED * path) {
        if resistor.value < LEAST_FEED * path {
            let feed = feeds
                .iter()
                .find(|feed| feed.1.name == resistor.element.name);
            return Err(circuit.unsupported(feed.map_or(resistor.element, |feed| feed.0)));
        }
        let message = format!(
            "{} feeds the loss, and is left out; in SPICE its {} K/W carry some of the heat away",
            quoted(&resistor.element.name),
            resistor.value
        );
        let files = &circuit.library.files;
        warnings.push(files.warning("leak_left_out", resistor.element.place, message));
    }
    Ok(warnings)
}
