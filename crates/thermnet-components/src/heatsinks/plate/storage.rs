//! The heat that a plate stores, near its devices first.

use thermnet_diagnostics::{Problem, limits};
use thermnet_lower::material::{Material, SpecificHeat};
use thermnet_lower::{Lowering, Solved};
use thermnet_model::fields::{Field, Inputs};
use thermnet_physics::pairs;
use thermnet_physics::spreader::{Layout, Storage};
use thermnet_solver::{Node, Signal};

use super::constant_slab;

pub(crate) const CELLS: Field = Field::whole(
    "cells",
    1,
    limits::PLATE_CELLS,
    "How many patches along each side store the heat under `sources`; by default 7 for one, 9 for more. Fewer run faster, and follow short pulses less well.",
)
.spare();

/// For one source, and for several.
const USUAL_CELLS: [usize; 2] = [7, 9];

/// What a plate stores heat in.
pub(crate) struct ThermalMass {
    mass: Signal,
    specific_heat: SpecificHeat,
    cells: Option<usize>,
}

/// The patches in the network; none in a steady lowering.
#[derive(Default)]
pub(super) struct Stored {
    /// The sources' nodes, then the patches'.
    ports: Vec<Node>,
    /// The sources' rows of [`Storage::matrix`].
    rows: Vec<Vec<f64>>,
}

impl ThermalMass {
    /// In a transient, and if the material is known.
    pub fn read(
        net: &mut Lowering<'_>,
        inputs: Inputs<'_>,
        material: &Material<'_>,
        volume: Signal,
    ) -> Result<Option<Self>, Problem> {
        let cells = inputs.constant(&CELLS)?.map(|cells| cells as usize);
        Ok(material.storage(net)?.map(|(density, specific_heat)| Self {
            mass: net.product(density, volume),
            specific_heat,
            cells,
        }))
    }

    /// Puts a share of it on one node.
    pub fn lump(&self, net: &mut Lowering<'_>, node: Node, share: f64) -> Result<(), Problem> {
        let mass = net.product(self.mass, share.into());
        self.specific_heat.store(net, node, mass)
    }

    pub(super) fn store(
        &self,
        net: &mut Lowering<'_>,
        layout: &Layout,
        slab: [Signal; 4],
        sources: &[Node],
        cooled_face: Node,
    ) -> Result<Stored, Problem> {
        let cells = self
            .cells
            .unwrap_or(USUAL_CELLS[usize::from(sources.len() > 1)]);
        let storage = constant_slab(slab).and_then(|slab| layout.storage(&slab, cells));
        let Some(Storage { shares, mut matrix }) = storage else {
            let message = "it stores heat as one lump and spreads it at once, which is wrong for a pulse too short to cross it";
            net.warn(
                Problem::coded("plate_lumped", message)
                    .hint("give it a constant `conductivity`, or use a `block`"),
            );
            self.lump(net, cooled_face, 1.0)?;
            return Ok(Stored::default());
        };
        net.make_room(shares.len() * shares.len() / 2)?;
        let mut ports = sources.to_vec();
        for share in shares {
            let patch = net.node();
            self.lump(net, patch, share)?;
            ports.push(patch);
        }
        let to_face = ports
            .iter()
            .zip(&matrix)
            .map(|(&port, row)| (port, cooled_face, row.iter().sum()));
        let between = pairs(ports.len())
            .map(|(i, j)| (ports[i], ports[j], -0.5 * (matrix[i][j] + matrix[j][i])));
        for (from, to, conductance) in to_face.chain(between).filter(|(from, to, _)| from != to) {
            net.link(from, to, f64::into(conductance));
        }
        matrix.truncate(sources.len());
        Ok(Stored {
            ports,
            rows: matrix,
        })
    }
}

impl Stored {
    /// The heat from a source beyond what would flow at these temperatures if they were steady.
    pub fn heat_from(&self, at: &Solved<'_>, source: usize, cooled_face: Node) -> f64 {
        let terms = self.rows.get(source).into_iter().flatten().zip(&self.ports);
        terms
            .map(|(conductance, &port)| conductance * at.difference(port, cooled_face))
            .sum()
    }
}
