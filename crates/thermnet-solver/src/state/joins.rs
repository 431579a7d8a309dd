//! The heat through joins, whose nodes were solved as one.

use std::collections::BTreeMap;

use crate::failure::Failure;
use crate::network::{Network, Node};
use crate::steady::{Search, Workspace};
use crate::system::System;

/// The flow through each join that balances every node's gain.
///
/// Joins are taken as the limit of equal small resistances, so those in parallel share equally.
pub(super) fn flows(network: &Network, gains: &[f64]) -> Result<Vec<f64>, Failure> {
    if network.joins.is_empty() {
        return Ok(Vec::new());
    }
    let mut joined = Network::default();
    joined.relative = true;
    let mut images: BTreeMap<Node, Node> = BTreeMap::new();
    for &(from, to) in &network.joins {
        let [from, to] =
            [from, to].map(|end| *images.entry(end).or_insert_with(|| joined.add_node()));
        joined.add_link(from, to, 1.0.into());
    }
    for (node, &image) in &images {
        joined.add_source(image, gains[node.index()].into());
    }
    for &image in network
        .fixed
        .iter()
        .filter_map(|(node, _)| images.get(node))
    {
        joined.fix(image, 0.0.into());
    }
    for group in joined.floating_groups() {
        joined.fix(group[0], 0.0.into());
    }
    let mut system = System::new(&joined, std::iter::empty())?;
    let mut work = Workspace::default();
    work.adopt(&system)?;
    let mut search = Search {
        system: &mut system,
        work: &mut work,
    };
    // The nodes that a failure would name are not the caller's.
    let unsolved = |_| Failure::NotFinite(network.joins[0].0);
    search.settle().map_err(unsolved)?;
    let links = joined.links.iter();
    Ok(links
        .map(|link| system.point.difference(link.from, link.to))
        .collect())
}
