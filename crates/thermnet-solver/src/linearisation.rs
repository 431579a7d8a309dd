//! The linear equations that small departures from a steady state obey.

use std::collections::BTreeMap;

use crate::failure::Failure;
use crate::network::{Network, Node, Signal, Transfer};
use crate::state::State;
use crate::system::System;

/// `capacity × dθ/dt = Σ slope × θ + power` for each node, where θ is its departure from a state.
#[derive(Clone, Debug)]
pub struct Linearisation {
    /// By node, in J/K: constant and varying capacities, and the slopes of enthalpies.
    pub capacities: Vec<f64>,
    /// `(node, driver, W/K)`: how a node's gain changes with a temperature because a conductance or
    /// a source changes. These add to the primitives' conductances at the state; pairs may repeat.
    pub feedback: Vec<(Node, Node, f64)>,
    /// `(fixed node, driver, K/K)` for fixed temperatures that follow others.
    pub followers: Vec<(Node, Node, f64)>,
    /// By node, the first free node that it is joined to, or itself; `None` if it is fixed or joined
    /// to a fixed node. Joined nodes share one equation, the sum of their own.
    pub representatives: Vec<Option<Node>>,
    /// The links, streams and transfers, with their conductances at the state.
    paths: Vec<(Transfer, f64)>,
}

impl State {
    /// The linearisation of `network`, of which this is a steady state.
    pub fn linearise(&self, network: &Network) -> Result<Linearisation, Failure> {
        let mut system = System::at(network, self)?;
        let tape = &network.tape;
        for entry in &tape.entries {
            system.point.differentiate(tape, entry, |_| true);
        }
        let mut feedback = Vec::new();
        system.visit_node_derivatives(|node, driver, slope| feedback.push((node, driver, slope)));
        feedback.retain(|&(_, _, slope)| slope != 0.0);
        let followers = network.fixed.iter().flat_map(|(node, signal)| {
            let gradient = system.point.gradient(tape, signal);
            gradient.map(|(driver, slope)| (*node, driver, slope))
        });
        let layout = &system.layout;
        let representative = |node| {
            let row = layout.unknown(Node::from_index(node))?;
            (!layout.is_follower(row)).then(|| layout.nodes[row])
        };
        let paths = network.paths();
        Ok(Linearisation {
            capacities: self.capacities(network),
            feedback,
            followers: followers.collect(),
            representatives: (0..network.node_count()).map(representative).collect(),
            paths: paths
                .map(|path| (path, self.value(path.conductance)))
                .collect(),
        })
    }

    /// Each node's heat capacity at this state.
    pub fn capacities(&self, network: &Network) -> Vec<f64> {
        let mut capacities = network.constant_capacities.clone();
        capacities.resize(network.node_count(), 0.0);
        for &(node, capacity) in &network.varying_capacities {
            capacities[node.index()] += self.value(capacity);
        }
        for store in &network.enthalpies {
            capacities[store.node.index()] += store.at(self.temperature(store.node)).eps;
        }
        capacities
    }
}

impl Linearisation {
    /// `(node, driver, W/K)`: the whole change of each node's gain with each temperature, fixed
    /// nodes included. Pairs repeat, and add up.
    pub fn slopes(&self) -> impl Iterator<Item = (Node, Node, f64)> {
        let paths = self.paths.iter().flat_map(|&(path, conductance)| {
            path.ends().flat_map(move |(end, sign)| {
                let slope = sign * conductance;
                [(end, path.hot, slope), (end, path.cold, -slope)]
            })
        });
        paths.chain(self.feedback.iter().copied())
    }

    /// The departures as a network of their own, with the nodes of `network` and one more.
    ///
    /// `input` makes the signal that each of `drive` gets its share of: watts if it is free, kelvin if it is fixed.
    pub fn driven(
        &self,
        network: &Network,
        drive: &[(Node, f64)],
        input: impl FnOnce(&mut Network) -> Signal,
    ) -> Network {
        let mut linear = Network::default();
        linear.relative = true;
        linear.add_nodes(network.node_count());
        let datum = linear.add_node();
        linear.fix(datum, 0.0.into());
        linear.joins.clone_from(&network.joins);
        linear.constant_capacities.clone_from(&self.capacities);
        for &(path, conductance) in &self.paths {
            let conductance = conductance.into();
            if path.is_link() {
                linear.add_link(path.hot, path.cold, conductance);
            } else {
                linear.transfers.push(Transfer {
                    conductance,
                    ..path
                });
            }
        }
        for &(node, driver, slope) in &self.feedback {
            if node == driver {
                linear.add_link(node, datum, (-slope).into());
            } else {
                linear.add_transfer(datum, node, slope.into(), driver, datum);
            }
        }
        let input = input(&mut linear);
        let mut shares: BTreeMap<Node, f64> = drive.iter().copied().collect();
        let mut followers = self.followers.iter().peekable();
        for &(node, _) in &network.fixed {
            let mut terms = Vec::from_iter(shares.remove(&node).map(|share| (input, share)));
            while let Some(&(_, driver, slope)) = followers.next_if(|next| next.0 == node) {
                terms.push((linear.temperature(driver), slope));
            }
            let temperature = linear.weighted_sum(terms);
            linear.fix(node, temperature);
        }
        for (node, share) in shares {
            let power = linear.scaled(input, share);
            linear.add_source(node, power);
        }
        linear
    }
}
