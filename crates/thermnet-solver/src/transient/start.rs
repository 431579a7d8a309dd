//! The temperatures that a run starts from.

use std::collections::{BTreeMap, BTreeSet};

use crate::failure::{Failure, RunFailure};
use crate::network::Node;
use crate::steady::{Search, Workspace};
use crate::system::{Load, System};

/// Lets a node rest at the temperature of a path that is shut at time 0, such as a stopped stream.
const LEAK: f64 = 1e-9;

/// Where a run starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Start {
    /// Where the network rests with every source off; then the initial temperatures are put in.
    /// Where no fixed node reaches, the nodes rest between the initial temperatures.
    #[default]
    Rest,
    /// At the steady state of time 0. Initial temperatures are not used.
    Steady,
    /// With the initial temperatures held and the sources on, every other node in balance. This
    /// suits a start from measurements of some of the nodes.
    Between,
    /// As [`Between`](Self::Between), with every source off: they are switched on at time 0.
    BetweenAtRest,
}

/// Leaves the system at its starting temperatures, with its sources on.
pub(crate) fn place_at_start(
    system: &mut System,
    work: &mut Workspace,
    start: Start,
) -> Result<(), RunFailure> {
    work.adopt(system)?;
    if system.network.relative {
        system.fill(0.0);
        return Ok(());
    }
    let floating = system.floating();
    if start == Start::Steady {
        if !floating.is_empty() {
            return Err(Failure::Floating(floating).into());
        }
        return Ok(Search { system, work }.settle_from_rest()?);
    }
    let initial = initial_temperatures(system);
    hold(
        system,
        &initial,
        (start == Start::Rest).then_some(&floating),
    );
    if !floating.is_empty() && !system.floating().is_empty() {
        system.leak = LEAK;
        let unknown = system.floating();
        if !unknown.is_empty() {
            return Err(RunFailure::NoStart(unknown));
        }
    }
    system.load = if start == Start::Between {
        Load::FULL
    } else {
        Load::OFF
    };
    Search { system, work }.settle()?;
    (system.load, system.leak) = (Load::FULL, 0.0);
    system.held.clear();
    mix(system, initial);
    Ok(())
}

/// Puts in the `initial` temperatures of the unknowns. One that is given for only a part of an
/// unknown's capacity moves it from rest by that part's share.
fn mix(system: &mut System, mut initial: BTreeMap<usize, f64>) {
    let (network, layout) = (system.network, &system.layout);
    let row_of = |node| layout.unknown(node).filter(|&row| !layout.is_follower(row));
    let mut joined: BTreeMap<usize, BTreeSet<Node>> = BTreeMap::new();
    for node in network.joins.iter().flat_map(|&(from, to)| [from, to]) {
        if let Some(row) = row_of(node) {
            joined.entry(row).or_default().insert(node);
        }
    }
    let given: BTreeMap<Node, f64> = network.initial.iter().copied().collect();
    let mut parts = network.initial_parts.clone();
    for (&node, &temperature) in &given {
        let Some(row) = row_of(node).filter(|row| joined.contains_key(row)) else {
            continue;
        };
        let capacity = network.capacity_at(node, temperature);
        if capacity > 0.0 {
            parts.push((node, capacity, temperature));
            initial.insert(row, system.temperature(row));
        }
    }
    let mut mixed = initial.clone();
    for (node, capacity, temperature) in parts {
        let Some(row) = row_of(node) else {
            continue;
        };
        let own = BTreeSet::from([node]);
        let nodes = joined.get(&row).unwrap_or(&own).iter();
        let whole: f64 = nodes
            .map(|&node| network.capacity_at(node, temperature))
            .sum();
        let rest = initial
            .get(&row)
            .map_or(system.temperature(row), |&rest| rest);
        // With no constant capacity at all, the part is the whole.
        *mixed.entry(row).or_insert(rest) += (capacity / whole).min(1.0) * (temperature - rest);
    }
    impose(system, &mixed);
}

/// Holds the initial temperatures: all of them, or those `among` some nodes.
fn hold(system: &mut System, initial: &BTreeMap<usize, f64>, among: Option<&Vec<Node>>) {
    let mut held = initial.clone();
    if let Some(nodes) = among {
        let rows = nodes.iter().filter_map(|&node| system.layout.unknown(node));
        held = rows
            .filter_map(|row| Some((row, *initial.get(&row)?)))
            .collect();
    }
    let Some(&first) = held.values().next() else {
        return;
    };
    if system.layout.known.is_empty() {
        system.fill(first);
    }
    system.held = (0..system.layout.size())
        .map(|row| held.contains_key(&row))
        .collect();
    impose(system, &held);
}

fn impose(system: &mut System, temperatures: &BTreeMap<usize, f64>) {
    let present: Vec<f64> = system.temperatures().collect();
    system.place(|row| temperatures.get(&row).copied().unwrap_or(present[row]));
}

/// By unknown. Joined nodes share their heat at once.
fn initial_temperatures(system: &System) -> BTreeMap<usize, f64> {
    let (network, layout) = (system.network, &system.layout);
    let given: BTreeMap<Node, f64> = network.initial.iter().copied().collect();
    let mut mixed: BTreeMap<usize, (f64, f64)> = BTreeMap::new();
    for (node, temperature) in given {
        let Some(row) = layout.unknown(node).filter(|&row| !layout.is_follower(row)) else {
            continue;
        };
        let capacity = network.constant_capacities.get(node.index());
        let weight = capacity.map_or(0.0, |&capacity| capacity).max(1e-30);
        let (mean, total) = mixed.entry(row).or_insert((temperature, 0.0));
        *total += weight;
        *mean += (temperature - *mean) * weight / *total;
    }
    mixed
        .into_iter()
        .map(|(row, (mean, _))| (row, mean))
        .collect()
}
