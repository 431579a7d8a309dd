//! Estimates made while lowering, before any temperature is known. They choose a division, never a steady answer.

use thermnet_solver::{Node, Signal};

use crate::Lowering;
use crate::nodes::TEMPERATURE;

/// Kelvin.
const AMBIENT: f64 = 300.0;
const WARM: f64 = 330.0;

impl Lowering<'_> {
    /// A signal at time 0, with `ambient` at room temperature and the rest a little warmer.
    pub fn nominal(&self, signal: Signal, ambient: Node) -> f64 {
        let temperature = |node| if node == ambient { AMBIENT } else { WARM };
        self.out.network.value_at(signal, temperature)
    }

    /// What a node stores per kelvin so far, near room temperature.
    pub fn nominal_capacity(&self, node: Node) -> f64 {
        self.out.network.capacity_at(node, AMBIENT)
    }

    /// The `temperature` that the model holds a listed node at.
    pub fn fixed_temperature(&self, node: Node) -> Option<Signal> {
        let (_, entry) = self.definition().nodes.at(node.index())?;
        self.inputs(entry.record.as_deref()?).optional(&TEMPERATURE)
    }
}
