//! A one-dimensional body in the network: how finely it is sliced, and where its heat is generated and stored.

use thermnet_diagnostics::{Problem, limits};
use thermnet_lower::Lowering;
use thermnet_lower::heating::Heating;
use thermnet_lower::material::{Conductivity, SpecificHeat};
use thermnet_solver::{Node, Signal};

use super::body_mesh::{Element, Geometry, Mesh};
use super::body_profile::ProfileSignals;
use super::slices::{Grading, warn_of_thick_slices};

/// A slice's faces and a node inside it share its heat as Simpson's rule does, which is accurate to fourth order.
const SIMPSON: Slicing = Slicing::new(24, 1.5, 2.0 / 3.0);
/// A melting front is sharp and travels, so it takes many plain slices, which never overshoot.
const MELTING: Slicing = Slicing {
    penetration_factor: 0.2,
    ..Slicing::new(100, 1.03, 0.0)
};
const WHOLE: Slicing = Slicing::new(1, 1.0, 0.0);

/// The least and the greatest share of a slice's mean rise that its inner node leaves to the `mean` node. That
/// part follows the power at once, so it must be small for a brief pulse; at 0 the node's links would be infinite.
const UNRESOLVED_SHARES: [f64; 2] = [1e-8, 1e-3];

/// Where a kelvin more raises the loss by enough for less than so many kelvin inside the body, the loss at the mean
/// temperature is within a millikelvin, and needs no slices.
const NEGLIGIBLE_FEEDBACK: f64 = 1e-4;

#[derive(Clone, Copy)]
struct Slicing {
    grading: Grading,
    inner_share: f64,
    /// The penetration depth, over that of conduction without latent heat.
    penetration_factor: f64,
}

impl Slicing {
    const fn new(count: usize, growth: f64, inner_share: f64) -> Self {
        Self {
            grading: Grading { count, growth },
            inner_share,
            penetration_factor: 1.0,
        }
    }
}

/// How the heat that is generated is spread.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Generation {
    /// Evenly, with any loss at the mean temperature.
    Uniform,
    /// The loss in each place follows the temperature there.
    Local,
    /// Likewise, from a current that flows from face to face through a changing section.
    Crowded,
}

impl Generation {
    /// For a current of one density throughout.
    pub fn of(heating: Option<Heating>, geometry: Geometry, conductivity: &Conductivity) -> Self {
        let Some(heating) = heating.filter(|heating| heating.follows_own_temperature()) else {
            return Self::Uniform;
        };
        let known = heating.constant_slope().zip(geometry.constant());
        let feedback =
            known.map(|(slope, body)| slope * body.mean_rise().re / conductivity.typical());
        match feedback.is_some_and(|feedback| feedback.abs() < NEGLIGIBLE_FEEDBACK) {
            true => Self::Uniform,
            false => Self::Local,
        }
    }
}

/// In a transient, each constituent's mass per volume of the body, and its specific heat.
pub(crate) type Storage = Vec<(Signal, SpecificHeat)>;

pub(crate) struct BodySpec {
    pub geometry: Geometry,
    pub conductivity: Conductivity,
    /// Near, then far; `None` where it is insulated.
    pub faces: [Option<Node>; 2],
    pub mean: Option<Node>,
    pub heating: Option<Heating>,
    pub generation: Generation,
    pub storage: Storage,
    pub cells: Option<f64>,
    /// Whether its peak in time is read at its nodes.
    pub has_limit: bool,
}

pub(crate) struct LoweredBody {
    /// From the near face to the far one.
    pub nodes: Vec<Node>,
    pub profile: ProfileSignals,
    pub power: Option<Signal>,
}

impl BodySpec {
    pub fn lower(self, net: &mut Lowering<'_>, volume: Signal) -> Result<LoweredBody, Problem> {
        let is_uniform = self.generation == Generation::Uniform;
        let reads_mean = is_uniform && self.heating.is_some_and(Heating::follows_own_temperature);
        let mean = self.mean.or_else(|| reads_mean.then(|| net.node()));
        let near = self.faces[0].or_else(|| (!self.geometry.is_solid()).then(|| net.node()));
        let far = self.faces[1].unwrap_or_else(|| net.node());
        let (edges, element) = self.slices(net, mean.is_some())?;
        let (geometry, conductivity) = (self.geometry, &self.conductivity);
        let mesh = Mesh::cut(net, geometry, conductivity, (near, far), &edges, element)?;

        let power = match self.heating {
            Some(heating) if is_uniform => {
                let temperature = net.temperature(mean.unwrap_or(far));
                Some(heating.at(net, temperature)?)
            }
            Some(heating) if self.generation == Generation::Crowded => {
                let loss_shares = mesh.resistance_shares(net);
                Some(heating.distribute(net, &mesh.shares, &loss_shares)?)
            }
            Some(heating) => Some(heating.distribute(net, &mesh.shares, &mesh.shares)?),
            None => None,
        };
        if let Some(mean) = mean {
            mesh.tie_to_mean(net, conductivity, mean);
        }
        match (mean, power.filter(|_| is_uniform)) {
            (Some(mean), Some(power)) => net.source(mean, power),
            (None, Some(power)) => mesh.spread(net, power, |net, node, power| {
                net.source(node, power);
                Ok(())
            })?,
            (_, None) => {}
        }
        if let Some(mean) = mean.filter(|_| !self.storage.is_empty()) {
            net.inherit_initial_of_node(mean);
        }
        for (density, specific_heat) in &self.storage {
            let mass = net.product(*density, volume);
            mesh.spread(net, mass, |net, node, mass| {
                specific_heat.store(net, node, mass)
            })?;
        }
        Ok(LoweredBody {
            nodes: mesh.shares.iter().map(|&(node, _)| node).collect(),
            profile: ProfileSignals::new(net, &mesh, self.conductivity, mean, power),
            power,
        })
    }

    /// The edges of the slices, and how each is lumped.
    fn slices(
        &self,
        net: &mut Lowering<'_>,
        has_mean: bool,
    ) -> Result<(Vec<f64>, Element), Problem> {
        let Geometry { sizes, body, .. } = self.geometry;
        let stores_heat = !self.storage.is_empty();
        let slicing = match self.generation {
            _ if self.storage.iter().any(|(_, heat)| heat.melts()) => MELTING,
            Generation::Uniform if !stores_heat => WHOLE,
            // The same with and without stored heat, so that a run settles at the steady answer.
            _ => SIMPSON,
        };
        let penetration = if stores_heat {
            let thickness = net.formula(sizes, move |sizes| body(sizes).thickness());
            let constituents = self.storage.iter();
            let capacity = constituents.map(|(density, heat)| heat.typical_per_volume(*density));
            net.relative_penetration_depth(thickness, self.conductivity.typical(), capacity.sum())
        } else {
            f64::INFINITY
        };
        let grading = (slicing.grading).resolving(slicing.penetration_factor * penetration);
        let has_inner_peak = self.has_limit
            && stores_heat
            && slicing.inner_share > 0.0
            && (self.heating.is_some() || has_mean);
        let given = self.cells.filter(|_| stores_heat);
        let cells = given.or(has_inner_peak.then_some(2.0 * grading.count as f64));
        let is_near_fine = self.faces[0].is_some() || (has_inner_peak && self.geometry.is_solid());
        let edges = grading.edges(cells, is_near_fine);
        if has_mean && edges.len() > limits::CELLS_WITH_MEAN + 1 {
            return Err(Problem::new(format!(
                "with a mean temperature it can have at most {} `cells`",
                limits::CELLS_WITH_MEAN
            ))
            .hint("give fewer"));
        }
        if given.is_some() {
            // A slice with a node inside is as good as two plain ones.
            let nodes_per_slice = if slicing.inner_share > 0.0 { 2.0 } else { 1.0 };
            warn_of_thick_slices(net, &edges, nodes_per_slice * penetration);
        }
        let [least, most] = UNRESOLVED_SHARES;
        let element = Element {
            inner_share: slicing.inner_share,
            unresolved_share: (0.1 * penetration.powi(2)).clamp(least, most),
        };
        Ok((edges, element))
    }
}
