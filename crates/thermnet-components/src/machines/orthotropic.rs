//! A body that conducts differently in each direction, with one temperature at its mean.
//!
//! Each direction is the exact one-dimensional network from its two faces to the mean, and the
//! directions meet only there (Mellor, Roberts and Turner).

use thermnet_diagnostics::Problem;
use thermnet_lower::heating::{Conductor, Heating};
use thermnet_lower::{Hottest, Lowering};
use thermnet_model::fields::{Field, Input, Inputs, Shape};
use thermnet_physics::conduction::Body;
use thermnet_physics::math::{greater, magnitude, power};
use thermnet_physics::{DualNum, Real, real};
use thermnet_solver::{Node, Signal};

use super::composite::Composite;
use crate::conduction::body_profile;

pub(crate) const FRONT: Field = Field::new(
    "front",
    Shape::Node,
    "The node at one end. A face with no node is insulated.",
);
pub(crate) const BACK: Field = Field::new("back", Shape::Node, "The node at the other end.");
const MEAN: Field = Field::new(
    "mean",
    Shape::NewNode,
    "A node at its mean temperature; heat put in there is spread through the body.",
);
const HOT_SPOT: Field = Field::new(
    "hot_spot",
    Shape::NewNode,
    "A node that shows its highest temperature, for a `limit` or an `insulation_class`. Nothing else may join it.",
);
const LIMIT: Field = Field::temperature("limit", "The highest temperature allowed anywhere in it.");

pub(crate) const FIELDS: &[Field] = &[FRONT, BACK, MEAN, HOT_SPOT, LIMIT];

pub(crate) const DETAILS: &[(&str, &str)] = &[
    (
        "max_temperature_c",
        "Exact if one direction carries all the heat, and else an estimate that is more often high than low.",
    ),
    ("mean_temperature_c", "Its mean temperature by volume."),
    ("power_w", "The heat generated in all the copies."),
    ("volume_m3", "Of all the copies."),
    ("mass_kg", "Of all the copies, if the density is known."),
    (
        "conductivity_across_w_per_m_k",
        "Across the wires, if it has a `fill_factor`.",
    ),
    ("conductivity_along_w_per_m_k", "Along them."),
];

pub(crate) struct Direction {
    pub sizes: [Signal; 3],
    pub body: fn([Real; 3]) -> Body,
    pub conductivity: Signal,
    /// Near, then far; `None` where it is insulated.
    pub faces: [Option<Node>; 2],
}

impl Direction {
    /// Straight through `thickness`, over a face of `area`.
    pub fn straight(
        thickness: Signal,
        area: Signal,
        conductivity: Signal,
        faces: [Option<Node>; 2],
    ) -> Self {
        Self {
            sizes: [thickness, area, 0.0.into()],
            body: |[thickness, area, _]| Body::wall(thickness, area),
            conductivity,
            faces,
        }
    }

    /// Links the faces to the mean.
    fn lower(self, net: &mut Lowering<'_>, mean: Node) -> PeakRise {
        let (body, [a, b, c]) = (self.body, self.sizes);
        let [to_near, to_far, across] = net.formulas(
            [a, b, c, self.conductivity],
            move |[sizes @ .., k]: [Real; 4]| {
                let body = body(sizes);
                let (near, to_mean) = (body.near_share(), body.mean_rise().recip());
                let far = -near + 1.0;
                [
                    near * to_mean,
                    far * to_mean,
                    body.shape_factor() - near * far * to_mean,
                ]
                .map(|shape| shape * k)
            },
        );
        let far = self.faces[1].unwrap_or_else(|| net.node());
        let is_solid = to_near.constant() == Some(0.0);
        let near = self.faces[0].unwrap_or_else(|| if is_solid { far } else { net.node() });
        net.link(mean, near, to_near);
        net.link(mean, far, to_far);
        if near != far {
            net.link(near, far, across);
        }
        let [near, far, mean] = [near, far, mean].map(|node| net.temperature(node));
        let open = self.faces.map(|face| face.is_some());
        let state = [a, b, c, to_near, to_far, near, far, mean];
        let [heat, at_face, inside] = net.formulas(
            state,
            move |[sizes @ .., to_near, to_far, near, far, mean]: [Real; 8]| {
                let heat = to_near * (mean - near) + to_far * (mean - far);
                let faces = [near, far]
                    .into_iter()
                    .zip(open)
                    .filter(|&(_, is_open)| is_open);
                let at_face = faces.map(|(face, _)| face - mean).fold(real(0.0), greater);
                let peak = body_profile::peak_with_mean(body(sizes), [near, far], mean) - mean;
                [magnitude(heat), at_face, peak - at_face]
            },
        );
        PeakRise {
            heat,
            at_face,
            inside,
        }
    }
}

/// How far one direction's profile rises above the mean.
struct PeakRise {
    /// The size of the heat that it takes from the mean.
    heat: Signal,
    /// As far as its warmer face.
    at_face: Signal,
    /// The rest, were this the only direction.
    inside: Signal,
}

impl PeakRise {
    /// The other directions draw heat all along this one, which flattens its parabola into a fin's profile.
    /// For a share s of the heat, √(s·(2 − s)) is close to the share of the peak that is left.
    fn height(&self, net: &mut Lowering<'_>, total: Signal) -> Signal {
        net.formula(
            [self.heat, total, self.at_face, self.inside],
            |[heat, total, at_face, inside]| {
                let share = heat / (total + 1e-100);
                at_face + inside * power(share * (-share + 2.0), 0.5)
            },
        )
    }
}

pub(crate) fn faces(inputs: Inputs<'_>, fields: [&Field; 2]) -> Result<[Option<Node>; 2], Problem> {
    let [near, far] = fields.map(|field| inputs.get(field).map(Input::node).transpose());
    Ok([near?, far?])
}

/// `section` is what a current crosses, resin included.
pub(crate) fn lower<'a>(
    net: &mut Lowering<'a>,
    inputs: Inputs<'a>,
    composite: &Composite<'a>,
    directions: Vec<Direction>,
    [volume, section]: [Signal; 2],
) -> Result<(), Problem> {
    let mut ports: Vec<Node> = directions
        .iter()
        .flat_map(|direction| direction.faces)
        .flatten()
        .collect();
    ports.sort_unstable();
    ports.dedup();
    let mean = match inputs.get(&MEAN) {
        Some(mean) if ports.contains(&mean.node()?) => {
            return Err(mean
                .problem("`mean` cannot be one of its faces")
                .hint("name another node"));
        }
        Some(mean) => mean.node()?,
        None if ports.is_empty() => {
            return Err(
                Problem::new("all its faces are insulated").hint("give a node for at least one")
            );
        }
        None => net.node(),
    };
    let open = directions
        .into_iter()
        .filter(|direction| direction.faces != [None; 2]);
    let rises: Vec<_> = open.map(|direction| direction.lower(net, mean)).collect();
    let total = net.sum(rises.iter().map(|rise| rise.heat));
    let mut terms: Vec<_> = rises.iter().map(|rise| rise.height(net, total)).collect();
    terms.push(net.temperature(mean));
    let peak = net.sum(terms);

    let [wires, section] = [volume, section].map(|whole| net.product(whole, composite.fill()));
    let conductor = Conductor {
        volume: Some(wires),
        section: Some(section),
    };
    let temperature = net.temperature(mean);
    let heating = Heating::read(net, inputs, &composite.material, conductor)?;
    let power = heating
        .map(|heating| heating.at(net, temperature))
        .transpose()?;
    power.into_iter().for_each(|power| net.source(mean, power));
    let mass = composite.store(net, mean, volume)?;

    if let Some(hot_spot) = inputs.get(&HOT_SPOT) {
        net.show(hot_spot, peak)?;
    }
    if let Some(limit) = inputs.constant(&LIMIT)? {
        net.limit(None, limit, Hottest::Signal(peak));
    }
    let effective_conductivities = composite.effective_conductivities;
    net.report(move |at, findings| {
        let delivered = ports.iter().map(|&port| (-at.heat_leaving(port)).max(0.0));
        findings.heat_flow = Some(delivered.sum());
        findings.temperature("max_temperature_c", at.value(peak));
        findings.temperature("mean_temperature_c", at.temperature(mean));
        for (key, signal) in [
            ("power_w", power),
            ("mass_kg", mass),
            ("volume_m3", Some(volume)),
        ] {
            signal
                .into_iter()
                .for_each(|signal| findings.number(key, at.value(signal) * at.copies()));
        }
        if let Some([across, along]) = effective_conductivities {
            findings.number("conductivity_across_w_per_m_k", at.value(across));
            findings.number("conductivity_along_w_per_m_k", at.value(along));
        }
    });
    Ok(())
}
