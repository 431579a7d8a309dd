//! Nodes that only show other temperatures, such as a hot spot, explained through those.

use std::collections::BTreeMap;

use thermnet_solver::{Failure, Network, Node, Signal, State};

/// For each such node, its derivative against each temperature that it reads.
pub(super) struct DerivedNodes(BTreeMap<Node, Vec<(Node, f64)>>);

impl DerivedNodes {
    pub fn of(network: &Network, state: &State) -> Result<Self, Failure> {
        let held = network.fixed_nodes().iter().copied();
        let (nodes, signals): (Vec<_>, Vec<_>) = held
            .filter(|&(node, signal)| {
                network.follows_temperature(signal) && state.supplied(node) == 0.0
            })
            .unzip();
        if nodes.is_empty() {
            return Ok(Self(BTreeMap::new()));
        }
        Ok(Self(
            nodes
                .into_iter()
                .zip(state.slopes(network, &signals)?)
                .collect(),
        ))
    }

    /// The node's temperature in another network, as a linear function of what it reads.
    pub fn linear(&self, network: &mut Network, state: &State, node: Node) -> Option<Signal> {
        let slopes = self.0.get(&node)?;
        let read: f64 = slopes
            .iter()
            .map(|&(other, slope)| slope * state.temperature(other))
            .sum();
        let mut terms = vec![((state.temperature(node) - read).into(), 1.0)];
        terms.extend(
            slopes
                .iter()
                .map(|&(other, slope)| (network.temperature(other), slope)),
        );
        Some(network.weighted_sum(terms))
    }

    /// The node whose heat stands for this one's: itself, or the one that it depends on most.
    pub fn source_of(&self, node: Node) -> Node {
        let heaviest = |node: &Node| {
            let slopes = self.0.get(node)?.iter();
            slopes
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .map(|&(other, _)| other)
        };
        std::iter::successors(Some(node), heaviest)
            .take(self.0.len() + 1)
            .last()
            .unwrap_or(node)
    }
}
