//! The density that turns a volume flow into a mass flow.
//!
//! A fluid swells as it warms, so one volume flow written all along a circuit would not be one mass
//! flow. Each circuit therefore has one density: that of its inlets.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use thermnet_physics::fluids::Fluid;
use thermnet_physics::math::greater;
use thermnet_physics::real;
use thermnet_solver::{Node, Signal};

use crate::Lowering;
use crate::nodes::is_fixed;

/// A flow this far below zero, in kg/s, is a difference of flows that should have been zero.
pub const ROUNDING: f64 = 1e-10;

/// A stream as the model declares it.
pub struct Branch {
    pub from: Node,
    pub to: Node,
    /// For all its copies, if its flow is given so.
    pub volume_flow: Option<Signal>,
    pub may_reverse: bool,
}

/// The streams that are joined through free nodes.
pub(crate) struct Circuits {
    sets: UnionFind<usize>,
    by_set: FxHashMap<usize, Circuit>,
}

struct Circuit {
    /// Its first inlet; in a closed loop, where its first stream starts.
    start: Node,
    /// Each with the volume that enters there, which is zero while it is an outlet.
    inlets: Vec<(Node, Signal)>,
    /// By fluid and pressure.
    densities: Vec<(String, Signal, Signal)>,
}

impl Lowering<'_> {
    /// The density for a volume flow that leaves `from`. `branches` lists every stream of the model.
    pub fn circuit_density(
        &mut self,
        from: Node,
        (fluid, pressure): (&Fluid, Signal),
        branches: impl FnOnce(&mut Self) -> Vec<Branch>,
    ) -> Signal {
        let density_at = |net: &mut Self, node| {
            let (fluid, at) = (fluid.clone(), net.temperature(node));
            net.formula([at, pressure], move |[at, pressure]| {
                fluid.properties(at, pressure).density
            })
        };
        if self.is_fixed_node(from) {
            return density_at(self, from);
        }
        let mut circuits = self.circuits.take().unwrap_or_else(|| {
            let branches = branches(self);
            self.find_circuits(&branches)
        });
        let set = circuits.sets.find_mut(from.index());
        let circuit = circuits
            .by_set
            .entry(set)
            .or_insert(Circuit::starting(from));
        let known = circuit
            .densities
            .iter()
            .find(|(name, at, _)| name == fluid.name() && *at == pressure);
        let density = known.map(|&(.., density)| density).unwrap_or_else(|| {
            let mut density = density_at(self, circuit.start);
            if circuit.inlets.len() > 1 {
                let masses = circuit.inlets.iter().map(|&(inlet, volume)| {
                    let density = density_at(self, inlet);
                    self.product(density, volume)
                });
                let masses: Vec<_> = masses.collect();
                let totals = [
                    self.sum(masses),
                    self.sum(circuit.inlets.iter().map(|inlet| inlet.1)),
                ];
                density = self.formula(
                    [totals[0], totals[1], density],
                    |[mass, volume, at_rest]| {
                        if volume.re > 0.0 {
                            mass / volume
                        } else {
                            at_rest
                        }
                    },
                );
            }
            circuit
                .densities
                .push((fluid.name().to_owned(), pressure, density));
            density
        });
        self.circuits = Some(circuits);
        density
    }

    fn is_fixed_node(&self, node: Node) -> bool {
        let entry = self.definition().nodes.at(node.index());
        let record = entry.and_then(|(_, entry)| entry.record.as_deref());
        record.is_some_and(is_fixed)
    }

    fn find_circuits(&mut self, branches: &[Branch]) -> Circuits {
        let mut sets = UnionFind::new(self.definition().nodes.len());
        let (inlets, inner): (Vec<_>, Vec<_>) = branches
            .iter()
            .partition(|branch| self.is_fixed_node(branch.from));
        for branch in inner.iter().filter(|branch| !self.is_fixed_node(branch.to)) {
            sets.union(branch.from.index(), branch.to.index());
        }
        let mut by_set = FxHashMap::default();
        let backwards = inner.into_iter().filter(|branch| branch.may_reverse);
        let backwards: Vec<_> =
            (backwards.filter(|branch| self.is_fixed_node(branch.to))).collect();
        let entries = (inlets
            .iter()
            .map(|branch| (branch, [branch.from, branch.to], 1.0)))
        .chain(
            backwards
                .iter()
                .map(|branch| (branch, [branch.to, branch.from], -1.0)),
        );
        for (branch, [inlet, inside], sign) in entries {
            let circuit = by_set
                .entry(sets.find_mut(inside.index()))
                .or_insert(Circuit::starting(inlet));
            let entering = branch.volume_flow.map(|volume| match branch.may_reverse {
                true => self.formula([volume], move |[volume]| greater(volume * sign, real(0.0))),
                false => volume,
            });
            circuit
                .inlets
                .extend(entering.map(|volume| (inlet, volume)));
        }
        Circuits { sets, by_set }
    }
}

impl Circuit {
    fn starting(start: Node) -> Self {
        Self {
            start,
            inlets: Vec::new(),
            densities: Vec::new(),
        }
    }
}
