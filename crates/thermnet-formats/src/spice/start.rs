//! The temperatures that a netlist says its transient starts from.

use super::circuit::Element;
use super::library::TOP;
use super::netlist::Netlist;
use super::values::Values;
use super::words::{assignments, words};
use crate::{FileError, quoted};

/// By node, in °C. `.ic` always counts. `IC=` on a capacitor counts unless a `.tran` line lacks `uic`;
/// with `uic`, a capacitor that has neither starts uncharged.
pub(super) fn initial_temperatures(
    netlist: &Netlist<'_>,
    values: &mut Values<'_>,
) -> Result<Vec<Option<f64>>, FileError> {
    let circuit = netlist.passive.circuit;
    let commands = |name: &'static str| {
        let all = circuit.library.definitions[TOP].commands.iter();
        all.filter(move |command| command.keyword().0 == name)
            .map(|command| (command.place, command.keyword().1))
    };
    let uses_conditions = commands(".tran")
        .next()
        .map(|(_, rest)| words(rest).any(|word| word.eq_ignore_ascii_case("uic")));
    let mut initial = vec![None; circuit.nodes.len()];
    for (place, rest) in commands(".ic") {
        for (target, text) in assignments(rest).1 {
            let node = words(target)
                .nth(1)
                .and_then(|name| circuit.find_node(0, name));
            let node = node.ok_or_else(|| {
                format!(
                    "{} is not the voltage of a node of the netlist",
                    quoted(target)
                )
            });
            let set = node.and_then(|node| {
                values
                    .number(0, text)
                    .map(|value| initial[node] = Some(value))
            });
            set.map_err(|cause| circuit.library.files.error(place, cause))?;
        }
    }
    for capacitor in netlist
        .passive
        .capacitors
        .iter()
        .filter(|_| uses_conditions != Some(false))
    {
        let [plus, minus] = capacitor.ends;
        let (node, base, sign) = netlist
            .constant(minus)
            .map_or((minus, netlist.constant(plus), -1.0), |base| {
                (plus, Some(base), 1.0)
            });
        match condition(capacitor.element) {
            Some(text) => {
                initial[node] =
                    Some(base.unwrap_or(0.0) + sign * values.of(capacitor.element, text)?)
            }
            None if uses_conditions == Some(true) => initial[node] = initial[node].or(base),
            None => {}
        }
    }
    refuse_charged_chains(netlist, values, &initial)?;
    Ok(initial)
}

/// A chain becomes a ladder, in which its inner nodes and its capacitors have no counterpart.
fn refuse_charged_chains(
    netlist: &Netlist<'_>,
    values: &mut Values<'_>,
    initial: &[Option<f64>],
) -> Result<(), FileError> {
    let circuit = netlist.passive.circuit;
    let floats = |element: &&Element<'_>| {
        element.kind == 'c'
            && element
                .nodes
                .iter()
                .all(|&node| netlist.constant(node).is_none())
    };
    let mut is_end = vec![false; initial.len()];
    netlist
        .chains
        .iter()
        .flat_map(|chain| chain.ends)
        .for_each(|node| is_end[node] = true);
    for capacitor in circuit
        .elements
        .iter()
        .filter(floats)
        .filter(|_| !netlist.chains.is_empty())
    {
        let is_charged =
            condition(capacitor).map_or(Ok(0.0), |text| values.of(capacitor, text))? != 0.0;
        if is_charged
            || capacitor
                .nodes
                .iter()
                .any(|&node| initial[node].is_some() && !is_end[node])
        {
            let message = format!(
                "{} is in a Foster chain, whose inner state cannot be given a start",
                quoted(&capacitor.name)
            );
            return Err(circuit
                .error(capacitor, message)
                .hint("remove the `IC=` or the `.ic`"));
        }
    }
    Ok(())
}

fn condition<'a>(capacitor: &Element<'a>) -> Option<&'a str> {
    let mut settings = assignments(capacitor.rest).1.into_iter();
    settings.find_map(|(name, text)| name.eq_ignore_ascii_case("ic").then_some(text))
}
