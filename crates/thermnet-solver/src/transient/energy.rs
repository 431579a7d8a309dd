//! The energy that crosses a network's boundary over a run.

use crate::state::{Balance, stream_groups};
use crate::system::System;

/// Energy over a run, in joules.
///
/// Each source, each fixed node and each connected stream counts on one side, by its net energy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Energy {
    /// What entered.
    pub input: f64,
    /// What left.
    pub output: f64,
    /// The gain in the heat that the nodes hold.
    pub stored: f64,
}

impl Energy {
    pub(crate) fn of(terminals: impl Iterator<Item = f64>, stored: f64) -> Self {
        let Balance { input, output, .. } = Balance::of(terminals);
        Self {
            input,
            output,
            stored,
        }
    }
}

/// The places at which heat crosses the boundary.
#[derive(Debug)]
pub(crate) struct Terminals {
    /// What the constant sources give and take.
    constant: [f64; 2],
    /// The nodes whose temperature is imposed.
    fixed: Vec<usize>,
    streams: Vec<(usize, usize)>,
    pub count: usize,
}

impl Terminals {
    pub fn new(system: &System) -> Self {
        let (network, layout) = (system.network, &system.layout);
        let sources = Balance::of(network.constant_sources.iter().map(|&(_, power)| power));
        let known = layout.known.iter().map(|(node, _)| node.index());
        let followers = layout.free().filter(|&(_, row)| layout.is_follower(row));
        let fixed: Vec<usize> = known.chain(followers.map(|(node, _)| node)).collect();
        let streams = stream_groups(network);
        let groups = streams
            .iter()
            .map(|&(_, group)| group + 1)
            .max()
            .unwrap_or(0);
        Self {
            count: 2 + network.varying_sources.len() + fixed.len() + groups,
            constant: [sources.input, -sources.output],
            fixed,
            streams,
        }
    }

    /// Writes the power into the network at each terminal, as of the last balance.
    pub fn read(&self, system: &System, powers: &mut [f64]) {
        let (network, point) = (system.network, &system.point);
        let sources = network.varying_sources.iter();
        let sources = sources.map(|&(_, power)| point.value(power));
        let flow = |transfer: usize| point.flow(&network.transfers[transfer]);
        self.gather(sources, &system.gains, flow, powers);
    }

    /// The same, from the power of each varying source, the gain of each node and the flow of each transfer.
    pub fn gather(
        &self,
        sources: impl Iterator<Item = f64>,
        gains: &[f64],
        flow: impl Fn(usize) -> f64,
        powers: &mut [f64],
    ) {
        let direct = sources.chain(self.fixed.iter().map(|&node| -gains[node]));
        powers.fill(0.0);
        for (power, value) in powers
            .iter_mut()
            .zip(self.constant.into_iter().chain(direct))
        {
            *power = value;
        }
        for &(transfer, group) in &self.streams {
            powers[self.count - 1 - group] += flow(transfer);
        }
    }
}
