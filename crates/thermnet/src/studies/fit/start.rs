//! The temperatures that a time record starts from: which are unknown, and the nodes that each one sets.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use thermnet_lower::Lowered;
use thermnet_solver::{Node, Solver, Start};

/// A temperature at time 0 that the model leaves to the record.
#[derive(Clone, Copy)]
pub(super) struct Unknown {
    /// The place among the matched nodes of the one that shows it.
    pub matched: usize,
    pub target: Target,
    /// Whether the first reading shows it. A node that stores nothing jumps as the sources come on, and a logger may
    /// have read it before or after.
    pub is_in_first_row: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// The nodes behind the matched one that have no `initial`.
    Unstated,
    /// All the nodes behind it, since the record contradicts their `initial`.
    All,
    /// A parameter, by index, that reads the matched column only to give an `initial`.
    Parameter(usize),
}

/// The paths from a matched node to those whose temperatures it shows.
pub(super) struct Topology<'a> {
    lowered: &'a Lowered,
    /// What each fixed node follows, if anything.
    followed: FxHashMap<Node, Vec<Node>>,
    neighbours: Vec<Vec<Node>>,
    pub storing: Vec<bool>,
    pub stated: FxHashMap<Node, f64>,
}

impl<'a> Topology<'a> {
    pub fn new(lowered: &'a Lowered) -> Self {
        let network = &lowered.network;
        let mut neighbours = vec![Vec::new(); network.node_count()];
        for primitive in network.primitives(network.everything()) {
            if let (Some(from), to) = primitive.ends() {
                neighbours[from.index()].push(to);
                neighbours[to.index()].push(from);
            }
        }
        let fixed = network.fixed_nodes().iter();
        Self {
            lowered,
            followed: fixed
                .map(|&(node, held)| (node, network.nodes_read_by(held)))
                .collect(),
            neighbours,
            storing: network.storing_nodes(),
            stated: network.initial_temperatures().iter().copied().collect(),
        }
    }

    /// The node itself; or for a probe, a mean or a hot spot, the free nodes that it is worked out from.
    pub fn behind(&self, node: Node) -> Vec<Node> {
        let (mut found, mut open) = (Vec::new(), vec![node]);
        let mut seen = FxHashSet::from_iter([node]);
        while let Some(node) = open.pop() {
            let read = match self.followed.get(&node) {
                Some(followed) => followed,
                None if self.is_probe(node) => &self.neighbours[node.index()],
                None => {
                    found.push(node);
                    continue;
                }
            };
            open.extend(read.iter().filter(|&&next| seen.insert(next)));
        }
        found
    }

    /// A node that a component names inside itself, which stores nothing and is joined to nothing else.
    fn is_probe(&self, node: Node) -> bool {
        let entry = self.lowered.definition.nodes.at(node.index());
        !self.storing[node.index()] && entry.is_some_and(|(_, entry)| entry.connections == 0)
    }

    /// The nodes that each unknown sets. Inside a component, every node goes with the nearest of its probes.
    pub fn regions(&self, matched: &[Node], unknowns: &[Unknown]) -> Vec<Vec<Node>> {
        let mut part_of = vec![None; self.neighbours.len()];
        for (index, part) in self.lowered.parts.iter().enumerate() {
            part_of[part.own_nodes.clone()].fill(Some(index));
        }
        let mut is_taken = vec![false; self.neighbours.len()];
        let mut take = |node: Node, unknown: usize| {
            let is_open = match unknowns[unknown].target {
                Target::Unstated => !self.stated.contains_key(&node),
                Target::All => true,
                Target::Parameter(_) => false,
            };
            is_open
                && !self.followed.contains_key(&node)
                && !std::mem::replace(&mut is_taken[node.index()], true)
        };
        let mut seeds: Vec<(Node, usize)> = Vec::new();
        for (index, unknown) in unknowns.iter().enumerate() {
            let behind = self.behind(matched[unknown.matched]);
            seeds.extend(behind.into_iter().map(|node| (node, index)));
        }
        // A node that is measured itself keeps its own start.
        seeds.sort_by_key(|&(node, index)| node != matched[unknowns[index].matched]);
        seeds.retain(|&(node, index)| take(node, index));
        let (mut open, mut regions) = (VecDeque::from(seeds), vec![Vec::new(); unknowns.len()]);
        while let Some((node, index)) = open.pop_front() {
            regions[index].push(node);
            let part = part_of[node.index()];
            for &next in &self.neighbours[node.index()] {
                if part.is_some() && part_of[next.index()] == part && take(next, index) {
                    open.push_back((next, index));
                }
            }
        }
        regions
    }
}

/// Starts each of the `regions` at its temperature, given with the node that shows it.
pub(super) fn impose(
    lowered: &mut Lowered,
    solver: &mut Solver,
    start: Start,
    regions: &[Vec<Node>],
    shown: &[(Node, f64)],
) {
    let network = &mut lowered.network;
    let (direct, derived): (Vec<_>, Vec<_>) = regions
        .iter()
        .zip(shown)
        .partition(|(region, (node, _))| region.iter().all(|own| own == node));
    for (_, &(node, temperature)) in direct.into_iter().filter(|(region, _)| !region.is_empty()) {
        network.set_initial(node, temperature);
    }
    // In operation a body is not at one temperature: its steady field is shifted as a whole.
    let is_shaped = start == Start::Between && !derived.is_empty();
    let field = is_shaped.then(|| solver.initial_state(network, start).ok());
    let field = field.flatten();
    for (region, &(shown, temperature)) in derived {
        for &node in region {
            let excess = field
                .as_ref()
                .map_or(0.0, |field| field.difference(node, shown));
            network.set_initial(node, temperature + excess);
        }
    }
}
