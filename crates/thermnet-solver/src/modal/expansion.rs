//! Temperatures as sums over terms: the modes, then terms that follow their forces at once.

use nalgebra::{DMatrix, DVectorView};

use super::trajectory::OutputWeights;
use crate::network::{Node, Signal};
use crate::system::System;
use crate::transient::Run;

/// The nodes that are followed through each step: the watched, then those that monitored signals read.
pub(crate) struct Outputs {
    pub nodes: Vec<Node>,
    /// The places in `nodes` of those that monitored signals read.
    pub(super) monitored: std::ops::Range<usize>,
    /// The entries of the tape that they need.
    pub(super) entries: Vec<usize>,
}

impl Outputs {
    pub fn new(system: &System, run: &Run) -> Self {
        let tape = &system.network.tape;
        let read = run.monitored.iter().flat_map(|each| tape.nodes_of(each));
        let mut read: Vec<Node> = read.copied().collect();
        read.retain(|&node| system.layout.unknown(node).is_some());
        read.sort_unstable();
        read.dedup();
        let watched = run.watched.iter().map(|watch| watch.node);
        Self {
            monitored: run.watched.len()..run.watched.len() + read.len(),
            nodes: watched.chain(read).collect(),
            entries: system.varying_entries(run.monitored.iter().copied()),
        }
    }

    /// A node's place among the outputs; it is added if need be.
    pub fn place_of(&mut self, node: Node) -> usize {
        let known = self.nodes.iter().position(|&known| known == node);
        known.unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }
}

pub(crate) struct Expansion {
    /// By term; infinite for one that follows its force at once.
    pub rates: Vec<f64>,
    /// The rise of each unknown (row) for each term (column).
    pub shapes: DMatrix<f64>,
    /// The temperatures of the unknowns that rises are counted from.
    reference: Vec<f64>,
    pub outputs: OutputWeights,
}

impl Expansion {
    /// `moving` gives a known temperature that follows time as `[offset, factor]` of one term.
    pub fn new(
        system: &System,
        rates: Vec<f64>,
        shapes: DMatrix<f64>,
        reference: &[f64],
        outputs: &Outputs,
        moving: impl Fn(Node, Signal) -> Option<(usize, [f64; 2])>,
    ) -> Self {
        let term_count = rates.len();
        let (mut weights, mut offsets) = (Vec::new(), Vec::new());
        for &node in &outputs.nodes {
            if let Some(row) = system.layout.unknown(node) {
                weights.extend(shapes.row(row).iter());
                offsets.push(reference[row]);
                continue;
            }
            let first = weights.len();
            weights.resize(first + term_count, 0.0);
            let term = (system.moving_signal(node)).and_then(|signal| moving(node, signal));
            offsets.push(match term {
                Some((term, [offset, factor])) => {
                    weights[first + term] = factor;
                    offset
                }
                None => system.point.temperatures[node.index()],
            });
        }
        Self {
            rates,
            shapes,
            reference: reference.to_vec(),
            outputs: OutputWeights {
                term_count,
                weights,
                offsets,
            },
        }
    }

    /// Puts the system's unknowns at the temperatures that these amplitudes give.
    pub fn place(&self, system: &mut System, amplitudes: &[f64]) {
        let rises = &self.shapes * DVectorView::from(amplitudes);
        system.place(|row| self.reference[row]);
        system.raise(rises.as_slice());
    }
}
