//! Finding the nodes whose temperature nothing decides.

use std::collections::BTreeMap;

use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use petgraph::visit::Dfs;

use super::{Network, Node, Signal};

impl Network {
    /// The groups of nodes whose steady temperature nothing fixes, in the order of their nodes.
    ///
    /// A stream is a path one way only, and a constant conductance of zero is no path.
    pub fn floating_groups(&self) -> Vec<Vec<Node>> {
        let conducts = |signal: Signal| signal.constant() != Some(0.0);
        self.groups_out_of_reach(std::iter::empty(), conducts)
    }

    /// The nodes whose temperatures reach a signal.
    pub fn nodes_read_by(&self, signal: Signal) -> Vec<Node> {
        self.tape.nodes_of(&signal).to_vec()
    }

    /// The groups that neither a fixed node nor one of `anchors` reaches.
    pub(crate) fn groups_out_of_reach(
        &self,
        anchors: impl Iterator<Item = Node>,
        conducts: impl Fn(Signal) -> bool,
    ) -> Vec<Vec<Node>> {
        // Two-way paths merge nodes, so that the graph holds only the few one-way paths.
        let ground = self.node_count as u32;
        let mut sets = UnionFind::<u32>::new(self.node_count + 1);
        for link in self.links.iter().filter(|link| link.conductance != 0.0) {
            sets.union(link.from.0, link.to.0);
        }
        for (from, to) in &self.joins {
            sets.union(from.0, to.0);
        }
        for node in self.fixed.iter().map(|&(node, _)| node).chain(anchors) {
            sets.union(node.0, ground);
        }
        let mut one_way = Vec::new();
        for transfer in &self.transfers {
            if !conducts(transfer.conductance) {
                continue;
            }
            if transfer.is_link() {
                sets.union(transfer.hot.0, transfer.cold.0);
                continue;
            }
            for (end, _) in transfer.ends() {
                one_way.extend([(transfer.hot.0, end.0), (transfer.cold.0, end.0)]);
            }
        }
        if !one_way.is_empty() {
            spread(&mut sets, &one_way, ground);
        }
        let grounded = sets.find_mut(ground);
        let mut places = BTreeMap::new();
        let mut groups: Vec<Vec<Node>> = Vec::new();
        for node in 0..ground {
            let set = sets.find_mut(node);
            if set != grounded {
                let place = *places.entry(set).or_insert(groups.len());
                groups.resize_with(places.len(), Vec::new);
                groups[place].push(Node(node));
            }
        }
        groups
    }
}

/// Merges into `ground` all that it reaches, then merges what is left along its paths.
fn spread(sets: &mut UnionFind<u32>, one_way: &[(u32, u32)], ground: u32) {
    let mut graph = DiGraph::<u32, ()>::new();
    let mut vertices = BTreeMap::new();
    let mut vertex = |node: u32| {
        let set = sets.find_mut(node);
        *vertices.entry(set).or_insert_with(|| graph.add_node(set))
    };
    let start = vertex(ground);
    let edges: Vec<_> = one_way
        .iter()
        .map(|&(a, b)| (vertex(a), vertex(b)))
        .collect();
    graph.extend_with_edges(edges);
    let mut search = Dfs::new(&graph, start);
    while let Some(reached) = search.next(&graph) {
        sets.union(graph[reached], ground);
    }
    for &(a, b) in one_way {
        if !sets.equiv(a, ground) && !sets.equiv(b, ground) {
            sets.union(a, b);
        }
    }
}
