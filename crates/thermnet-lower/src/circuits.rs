//! The density that turns a volume flow into a mass flow.
//!
//! A fluid swells as it warms, so one volume flow written all along a circuit would not be one mass
//! flow. Each circuit therefore has one density: that of its inlets.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use thermnet_physics::fluids::Fluid;
use thermnet_solver::{Node, Signal};

use crate::Lowering;
use crate::nodes::is_fixed;

/// A stream as the model declares it.
pub struct Branch {
    pub from: Node,
    pub to: Node,
    /// For all its copies, if its flow is given so.
    pub volume_flow: Option<Signal>,
}

/// The streams that are joined through free nodes.
pub(crate) struct Circuits {
    sets: UnionFind<usize>,
    by_set: FxHashMap<usize, Circuit>,
}

struct Circuit {
    /// Its first inlet; in a closed loop, where its first stream starts.
    start: Node,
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

    /// An estimate of a signal before any solve: at time 0, with `ambient` at room temperature and the rest a little warmer.
    pub fn nominal(&self, signal: Signal, ambient: Node) -> f64 {
        let temperature = |node| if node == ambient { 300.0 } else { 330.0 };
        self.out.network.value_at(signal, temperature)
    }

    /// The `temperature` that the model holds a listed node at.
    pub fn fixed_temperature(&self, node: Node) -> Option<Signal> {
        let record = self
            .definition()
            .nodes
            .at(node.index())?
            .1
            .record
            .as_deref()?;
        let field = thermnet_model::fields::Field::temperature("temperature", "");
        self.inputs(record).optional(&field)
    }

    fn is_fixed_node(&self, node: Node) -> bool {
        let entry = self.definition().nodes.at(node.index());
        let record = entry.and_then(|(_, entry)| entry.record.as_deref());
        record.is_some_and(is_fixed)
    }

    fn find_circuits(&self, branches: &[Branch]) -> Circuits {
        let mut sets = UnionFind::new(self.definition().nodes.len());
        let (inlets, inner): (Vec<_>, Vec<_>) = branches
            .iter()
            .partition(|branch| self.is_fixed_node(branch.from));
        for branch in inner.iter().filter(|branch| !self.is_fixed_node(branch.to)) {
            sets.union(branch.from.index(), branch.to.index());
        }
        let mut by_set = FxHashMap::default();
        for branch in inlets {
            let circuit = by_set
                .entry(sets.find_mut(branch.to.index()))
                .or_insert(Circuit::starting(branch.from));
            circuit
                .inlets
                .extend(branch.volume_flow.map(|volume| (branch.from, volume)));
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
