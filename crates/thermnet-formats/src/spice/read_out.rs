//! A junction's pin that only shows a temperature: a source copies an inner node's to it.

use thermnet_diagnostics::Problem;

use super::circuit::{Circuit, Element, PART};
use super::controlled::{self, Output};
use super::pins::{case_rank, junction_suffix};
use super::term::Term;
use super::values::Values;
use crate::device::Selection;
use crate::{FileError, quoted};

/// A rise to try the source with, in kelvin.
const RISE: f64 = 50.0;
const TOLERANCE: f64 = 1e-6;

/// Moves each such pin to the node that it shows. Warns where the source does more than copy.
pub(super) fn move_pins(
    circuit: &mut Circuit<'_>,
    selection: &Selection,
) -> Result<Vec<Problem>, FileError> {
    let named = selection.pins.as_ref();
    let named = named.and_then(|[junction, _]| circuit.find_node(PART, junction.trim()));
    let mut values = Values::electrical(circuit, &selection.parameters)?;
    let (touching, mut moves, mut warnings) = (circuit.touching(), Vec::new(), Vec::new());
    for &pin in &circuit.pins {
        if (named == Some(pin) || junction_suffix(&circuit.nodes[pin]).is_some())
            && let Some((source, shown)) = shown_voltage(&mut values, &touching, pin)
            && let Some(node) = copied_node(circuit, &shown)
        {
            moves.push((pin, node));
            warnings.extend(scaling_warning(circuit, source, &shown, node));
        }
    }
    for (pin, node) in moves {
        circuit.move_pin(pin, node);
    }
    Ok(warnings)
}

/// The source that holds the pin, at once or through its only resistor, and the voltage that it gives.
fn shown_voltage<'a>(
    values: &mut Values<'_>,
    touching: &[Vec<&'a Element<'a>>],
    pin: usize,
) -> Option<(&'a Element<'a>, Term)> {
    let node = match touching[pin][..] {
        [only] if only.kind == 'r' => only.other_end(pin)?,
        _ => pin,
    };
    let mut sources = touching[node].iter().copied();
    let source = sources.find(|each| each.controlled_output() == Some(Output::Voltage))?;
    let sign = if source.nodes[0] == node { "+" } else { "-" };
    let base = Circuit::voltage(source.other_end(node)?);
    Some((
        source,
        base.with(sign, controlled::read(values, source).ok()?),
    ))
}

fn is_case_pin(circuit: &Circuit<'_>, node: usize) -> bool {
    circuit.pins.contains(&node) && case_rank(&circuit.nodes[node]).is_some()
}

/// The one node, besides the case, that the voltage follows while the electrical model is at rest.
fn copied_node(circuit: &Circuit<'_>, shown: &Term) -> Option<usize> {
    let rest = shown.value(&|_| 0.0, 0.0);
    let gain = |node: usize| {
        (shown.value(&|each| if each == node { RISE } else { 0.0 }, 0.0) - rest) / RISE
    };
    let mut followed = shown.sensed();
    followed.retain(|&node| !is_case_pin(circuit, node) && gain(node).abs() > TOLERANCE);
    match followed[..] {
        [node] if (gain(node) - 1.0).abs() < TOLERANCE => Some(node),
        _ => None,
    }
}

fn scaling_warning(
    circuit: &Circuit<'_>,
    source: &Element<'_>,
    shown: &Term,
    node: usize,
) -> Option<Problem> {
    let with_others_at = |others: f64| {
        let voltage = |each: usize| match each {
            _ if each == node => RISE,
            _ if is_case_pin(circuit, each) => 0.0,
            _ => others,
        };
        shown.value(&voltage, others)
    };
    ((with_others_at(0.5) - with_others_at(0.0)).abs() > TOLERANCE).then(|| {
        let message = format!(
            "the junction is node {}; {} also scales its rise with the electrical model, which is left out",
            quoted(&circuit.nodes[node]),
            quoted(&source.name)
        );
        let files = &circuit.library.files;
        files.warning("read_out_scaled", source.place, message).hint(
            "in linear mode at a high drain voltage the current crowds, and the junction is hotter than this",
        )
    })
}
