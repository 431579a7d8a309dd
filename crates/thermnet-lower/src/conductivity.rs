//! A conductivity that may follow temperature, and the links that it makes.

use std::sync::Arc;

use thermnet_diagnostics::temperature::temperature_text;
use thermnet_physics::Table;
use thermnet_solver::{Node, Signal};

use crate::material::typical;
use crate::{Findings, Lowering, table_range_warning};

/// `factor` times a table against temperature, where there is one.
#[derive(Clone)]
pub struct Conductivity {
    pub factor: Signal,
    pub table: Option<Arc<Table>>,
}

impl Conductivity {
    /// Its value, if it follows neither temperature nor time.
    pub fn constant(&self) -> Option<f64> {
        self.factor.constant().filter(|_| self.table.is_none())
    }

    /// The exact mean between two nodes' temperatures: times a shape factor and their difference, it is the heat flow.
    pub fn between(&self, net: &mut Lowering<'_>, a: Node, b: Node) -> Signal {
        let Some(table) = self.table.clone() else {
            return self.factor;
        };
        let ends = [net.temperature(a), net.temperature(b)];
        net.formula(ends, move |[a, b]| table.mean(a, b))
    }

    /// For judging how fast heat spreads; not a number if it follows time.
    pub fn typical(&self) -> f64 {
        self.factor.constant().unwrap_or(f64::NAN) * self.table.as_deref().map_or(1.0, typical)
    }

    /// Links two nodes through a shape factor in metres, and returns the conductance.
    pub fn link(&self, net: &mut Lowering<'_>, a: Node, b: Node, shape_factor: Signal) -> Signal {
        let conductance = match (self.table.clone(), shape_factor.constant()) {
            // One formula in place of two, since a grid has millions of these.
            (Some(table), Some(shape_factor)) => {
                let ends = [net.temperature(a), net.temperature(b)];
                net.formula(ends, move |[a, b]| table.mean(a, b) * shape_factor)
            }
            _ => {
                let conductivity = self.between(net, a, b);
                net.product(conductivity, shape_factor)
            }
        };
        net.link(a, b, conductance);
        conductance
    }

    /// Warns if a body that spans these temperatures leaves its table.
    pub fn check_range(&self, findings: &mut Findings, temperatures: [f64; 2]) {
        self.check_range_within(findings, temperatures, 0.0);
    }

    /// As [`check_range`](Self::check_range), allowing so many kelvin past the table's ends.
    pub fn check_range_within(&self, findings: &mut Findings, temperatures: [f64; 2], slack: f64) {
        let (what, table) = ("the table of `conductivity`", self.table.as_deref());
        let warning = |at: f64| {
            let (low, high) = table?.range().into_inner();
            let is_past = at < low - slack || at > high + slack;
            table_range_warning(what, table.filter(|_| is_past)?, at, temperature_text)
        };
        if let Some(problem) = temperatures.into_iter().find_map(warning) {
            findings.warn(problem);
        }
    }
}
