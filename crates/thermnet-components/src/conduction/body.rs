//! Walls, cylinders, spheres and cones: one-dimensional conduction that is exact when steady, however it is sliced.

use thermnet_diagnostics::{Problem, limits};
use thermnet_lower::heating::{Conductor, Heating};
use thermnet_lower::material::{Conductivity, DENSITY, Material};
use thermnet_lower::{Hottest, Lowering};
use thermnet_model::fields::{CELLS, Field, Inputs, Shape};
use thermnet_physics::conduction::Body;
use thermnet_physics::{Real, real};
use thermnet_solver::{Node, Signal};

use super::body_profile::ProfileSignals;
use super::slices::Grading;

const MEAN: Field = Field::new(
    "mean",
    Shape::NewNode,
    "A node at its mean temperature; heat put in there is spread through the body.",
);
const LIMIT: Field = Field::temperature("limit", "The highest temperature allowed anywhere in it.");

pub(crate) const FIELDS: &[Field] = &[MEAN, LIMIT, CELLS];

pub(crate) const DETAILS: &[(&str, &str)] = &[
    ("max_temperature_c", "The highest temperature in it."),
    (
        "max_position_m",
        "Where that is: a radius, or the distance from `from`.",
    ),
    ("mean_temperature_c", "Its mean temperature by volume."),
    ("power_w", "The heat generated in all the copies."),
    ("mass_kg", "Of all the copies, if the density is known."),
    ("volume_m3", "Of all the copies."),
];

/// A slice's faces and a node inside it share its heat as Simpson's rule does, which is accurate to fourth order.
const SIMPSON: Slicing = Slicing {
    grading: Grading {
        count: 24,
        growth: 1.5,
    },
    inner_share: 2.0 / 3.0,
    penetration_factor: 1.0,
};
/// A melting front is sharp and travels, so it takes many plain slices, which never overshoot.
const MELTING: Slicing = Slicing {
    grading: Grading {
        count: 100,
        growth: 1.03,
    },
    inner_share: 0.0,
    penetration_factor: 0.2,
};
const WHOLE: Slicing = Slicing {
    grading: Grading::WHOLE,
    inner_share: 0.0,
    penetration_factor: 1.0,
};

/// The least and the greatest share of a slice's mean rise that its inner node leaves to the `mean` node. That
/// part follows the power at once, so it must be small for a brief pulse; at 0 the node's links would be infinite.
const UNRESOLVED_SHARES: [f64; 2] = [1e-8, 1e-3];

#[derive(Clone, Copy)]
pub(crate) struct Geometry {
    /// The first is the inner radius of a radial body.
    pub sizes: [Signal; 3],
    pub body: fn([Real; 3]) -> Body,
    pub is_radial: bool,
    /// What a current crosses.
    pub section: Option<Signal>,
}

#[derive(Clone, Copy)]
struct Slicing {
    grading: Grading,
    inner_share: f64,
    /// The penetration depth, over that of conduction without latent heat.
    penetration_factor: f64,
}

/// The nodes through a body, each with its share of the volume.
struct Mesh {
    shares: Vec<(Node, Signal)>,
    /// Conductivity times the part of the mean rise per watt that the nodes do not show.
    unresolved_rise: Signal,
}

pub(crate) fn lower<'a>(
    net: &mut Lowering<'a>,
    inputs: Inputs<'a>,
    geometry: Geometry,
) -> Result<(), Problem> {
    let Geometry { sizes, body, .. } = geometry;
    let (from, to) = (net.start(), net.to()?);
    let material = Material::of(net, inputs);
    let (conductivity, storage) = (material.conductivity()?, material.storage(net)?);
    let face = if from.is_some() { 0.0 } else { 1.0 };
    let [volume, shape_factor, area] = net.formulas(sizes, move |sizes| {
        [
            body(sizes).volume(),
            body(sizes).shape_factor(),
            body(sizes).area(face),
        ]
    });
    let heating = Heating::read(
        net,
        inputs,
        &material,
        Conductor {
            volume: Some(volume),
            section: geometry.section,
        },
    )?;
    let mean = match inputs.get(&MEAN) {
        Some(mean) if [from, Some(to)].contains(&Some(mean.node()?)) => {
            return Err(mean
                .problem("`mean` cannot be one of its ends")
                .hint("name another node"));
        }
        Some(mean) => Some(mean.node()?),
        None => heating
            .filter(|heating| heating.follows_own_temperature())
            .map(|_| net.node()),
    };
    let is_solid = geometry.is_radial && sizes[0].constant() == Some(0.0);
    if from.is_none()
        && !is_solid
        && heating.is_none()
        && mean.is_none()
        && material.density().is_none()
    {
        return Err(Inputs::missing(&thermnet_model::fields::FROM));
    }
    let near = from.or_else(|| (!is_solid).then(|| net.node()));

    let (slicing, cells) = match (&storage, inputs.constant(&CELLS)?) {
        (Some((_, specific_heat)), cells) => (
            if specific_heat.melts() {
                MELTING
            } else {
                SIMPSON
            },
            cells,
        ),
        (None, Some(_)) if net.is_transient() => return Err(material.missing(&DENSITY)),
        (None, _) => (WHOLE, None),
    };
    let penetration = storage
        .as_ref()
        .map_or(f64::INFINITY, |(density, specific_heat)| {
            let thickness = net.formula(sizes, move |sizes| body(sizes).thickness());
            net.relative_penetration_depth(
                thickness,
                conductivity.typical(),
                specific_heat.typical_per_volume(*density),
            )
        });
    let grading = slicing
        .grading
        .resolving(slicing.penetration_factor * penetration);
    // Its peak lies inside it, and is read at the nodes.
    let has_inner_peak =
        inputs.has(&LIMIT) && slicing.inner_share > 0.0 && (heating.is_some() || mean.is_some());
    let cells = cells.or(has_inner_peak.then_some(2.0 * grading.count as f64));
    let edges = grading.edges(cells, from.is_some() || (has_inner_peak && is_solid));
    if mean.is_some() && edges.len() > limits::CELLS_WITH_MEAN + 1 {
        return Err(Problem::new(format!(
            "with a mean temperature it can have at most {} `cells`",
            limits::CELLS_WITH_MEAN
        ))
        .hint("give fewer"));
    }
    let mesh = Mesh::cut(
        net,
        geometry,
        &conductivity,
        (near, to),
        &edges,
        [
            slicing.inner_share,
            (0.1 * penetration.powi(2)).clamp(UNRESOLVED_SHARES[0], UNRESOLVED_SHARES[1]),
        ],
    )?;

    let mean_temperature = net.temperature(mean.unwrap_or(to));
    let power = heating
        .map(|heating| heating.at(net, mean_temperature))
        .transpose()?;
    match (mean, power) {
        (Some(mean), _) => {
            mesh.tie_to_mean(net, &conductivity, mean);
            power.into_iter().for_each(|power| net.source(mean, power));
        }
        (None, Some(power)) => mesh.spread(net, power, |net, node, power| {
            net.source(node, power);
            Ok(())
        })?,
        (None, None) => {}
    }
    let mass = material
        .density()
        .map(|density| net.product(density, volume));
    if let (Some((_, specific_heat)), Some(mass)) = (&storage, mass) {
        mean.into_iter()
            .for_each(|mean| net.inherit_initial_of_node(mean));
        mesh.spread(net, mass, |net, node, mass| {
            specific_heat.store(net, node, mass)
        })?;
    }

    if let Some(from) = from {
        let mean_conductivity = conductivity.between(net, from, to);
        let conductance = net.product(mean_conductivity, shape_factor);
        net.set_conductance(conductance);
    }
    net.set_area(area);
    let profile = ProfileSignals::new(
        net,
        geometry,
        conductivity,
        [near.unwrap_or(to), to],
        mean,
        power,
    );
    if let Some(limit) = inputs.constant(&LIMIT)? {
        let hottest = match storage {
            Some(_) => Hottest::Among(mesh.shares.iter().map(|&(node, _)| node).collect()),
            None => Hottest::Signal(profile.peak(net)),
        };
        net.limit(None, limit, hottest);
    }
    net.report(move |at, findings| profile.report(at, findings, [power, mass, Some(volume)]));
    Ok(())
}

impl Mesh {
    /// Links the slices. A solid has no node at its centre, where no area is left to conduct.
    fn cut(
        net: &mut Lowering<'_>,
        geometry: Geometry,
        conductivity: &Conductivity,
        (mut near, end): (Option<Node>, Node),
        edges: &[f64],
        [inner_share, unresolved_share]: [f64; 2],
    ) -> Result<Self, Problem> {
        net.make_room(2 * (edges.len() - 2))?;
        let body = geometry.body;
        let (mut shares, mut unresolved_rises) = (Vec::new(), Vec::new());
        let mut carried: Option<Signal> = None;
        for (index, edge) in edges.windows(2).enumerate() {
            let (start, stop) = (edge[0], edge[1]);
            let [
                through,
                to_near,
                to_far,
                near_share,
                middle_share,
                far_share,
                unresolved_rise,
            ] = net.formulas(geometry.sizes, move |sizes| {
                slice_terms(body(sizes), start, stop, [inner_share, unresolved_share])
            });
            let far = if index + 2 == edges.len() {
                end
            } else {
                net.node()
            };
            if let Some(near) = near {
                conductivity.link(net, near, far, through);
                shares.push((
                    near,
                    carried.map_or(near_share, |carried| net.sum([carried, near_share])),
                ));
            }
            if inner_share > 0.0 {
                let inner = net.node();
                if let Some(near) = near {
                    conductivity.link(net, near, inner, to_near);
                }
                conductivity.link(net, inner, far, to_far);
                shares.push((inner, middle_share));
            }
            unresolved_rises.push(unresolved_rise);
            (near, carried) = (Some(far), Some(far_share));
        }
        shares.extend(carried.map(|share| (end, share)));
        Ok(Self {
            shares,
            unresolved_rise: net.sum(unresolved_rises),
        })
    }

    fn spread(
        &self,
        net: &mut Lowering<'_>,
        total: Signal,
        mut give: impl FnMut(&mut Lowering<'_>, Node, Signal) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        self.shares.iter().try_for_each(|&(node, share)| {
            let part = net.product(total, share);
            give(net, node, part)
        })
    }

    /// One conductance from `mean` to the weighted mean of the nodes. As links, that is one to each node
    /// and a negative one between each pair, and the matrix stays positive definite.
    fn tie_to_mean(&self, net: &mut Lowering<'_>, conductivity: &Conductivity, mean: Node) {
        for (index, &(node, share)) in self.shares.iter().enumerate() {
            let to_mean = net.formula([share, self.unresolved_rise], |[share, rise]| share / rise);
            conductivity.link(net, mean, node, to_mean);
            for &(other, other_share) in &self.shares[..index] {
                let across =
                    net.formula([to_mean, other_share], |[to_mean, share]| -to_mean * share);
                conductivity.link(net, other, node, across);
            }
        }
    }
}

/// Shape factors (face to face, inner node to each face), shares of the body's volume (near, inner, far), and the unresolved rise.
fn slice_terms(
    body: Body,
    start: f64,
    end: f64,
    [inner_share, unresolved_share]: [f64; 2],
) -> [Real; 7] {
    let slice = body.slice(start, end);
    let (volume, near, rise) = (
        slice.volume() / body.volume(),
        slice.near_share(),
        slice.mean_rise(),
    );
    let far = -near + 1.0;
    let (inner, hidden) = if inner_share > 0.0 {
        (
            real(inner_share * inner_share / (1.0 - unresolved_share)) / rise,
            unresolved_share,
        )
    } else {
        (real(0.0), 1.0)
    };
    let on_faces = volume * (1.0 - inner_share);
    [
        slice.shape_factor() - inner * near * far,
        inner * near,
        inner * far,
        on_faces * near,
        volume * inner_share,
        on_faces * far,
        volume * volume * rise * hidden,
    ]
}
