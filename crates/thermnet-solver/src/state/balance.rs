//! The heat that crosses a network's boundary.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use crate::network::{Network, Node};
use crate::system::Point;

/// The heat that crosses a network's boundary, in watts.
///
/// Each source, each fixed node and each connected stream counts on one side, by its net heat.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Balance {
    /// What enters.
    pub input: f64,
    /// What leaves.
    pub output: f64,
    /// Input less output.
    pub residual: f64,
}

impl Balance {
    pub(crate) fn of(terminals: impl Iterator<Item = f64>) -> Self {
        let (input, output) = terminals.fold((0.0, 0.0), |(input, output), heat| {
            (input + heat.max(0.0), output - heat.min(0.0))
        });
        Self {
            input,
            output,
            residual: input - output,
        }
    }
}

/// What each fixed node must give to be in balance, sorted by node.
pub(super) fn supplies(network: &Network, gains: &[f64]) -> Vec<(Node, f64)> {
    let fixed = network.fixed.iter();
    let mut supplies: Vec<_> = fixed
        .map(|&(node, _)| (node, 0.0 - gains[node.index()]))
        .collect();
    supplies.sort_unstable_by_key(|&(node, _)| node);
    supplies.dedup_by_key(|&mut (node, _)| node);
    supplies
}

/// The net heat into the network from each source, fixed node and connected stream.
pub(super) fn terminals<'a>(
    network: &'a Network,
    point: &'a Point,
    supplies: &'a [(Node, f64)],
) -> impl Iterator<Item = f64> {
    let mut carried = Vec::new();
    for (transfer, group) in stream_groups(network) {
        carried.resize(carried.len().max(group + 1), 0.0);
        carried[group] += point.flow(&network.transfers[transfer]);
    }
    let given = network.constant_sources.iter().chain(supplies);
    let varying = network.varying_sources.iter();
    given
        .map(|&(_, power)| power)
        .chain(varying.map(|&(_, power)| point.value(power)))
        .chain(carried)
}

/// Each stream's place among the transfers, with the number of the connected stream it is part of.
pub(crate) fn stream_groups(network: &Network) -> Vec<(usize, usize)> {
    let transfers = network.transfers.iter().enumerate();
    let streams = transfers.filter(|(_, transfer)| transfer.from.is_none());
    if streams.clone().next().is_none() {
        return Vec::new();
    }
    let mut sets = UnionFind::<u32>::new(network.node_count());
    for (_, stream) in streams.clone() {
        sets.union(stream.hot.0, stream.to.0);
    }
    let mut numbers = BTreeMap::new();
    let mut number = |node: Node| {
        let next = numbers.len();
        *numbers.entry(sets.find(node.0)).or_insert(next)
    };
    streams
        .map(|(place, stream)| (place, number(stream.to)))
        .collect()
}
