//! A plate-fin heatsink, from its dimensions and its cooling.

mod cooling;
mod fan;
mod report;

use thermnet_diagnostics::Problem;
use thermnet_expr::{Quantity, with_unit};
use thermnet_lower::material::{self, Conductivity, Material};
use thermnet_lower::{HeatFlowRule, Hottest, Lowering};
use thermnet_model::fields::{Field, Inputs, Shape};
use thermnet_model::kind::{Ends, Kind};
use thermnet_physics::heatsink::PlateFins;
use thermnet_physics::math::{greater, magnitude};
use thermnet_physics::spreader::Fins;
use thermnet_physics::{DualNum, Real, radiation, real};
use thermnet_solver::{Node, Signal};

use super::plate::{self, CELLS, LIMIT, Plate, SOURCES, ThermalMass};
use super::spreader;
use crate::surfaces::film;
use crate::surfaces::finish::{self, FINISH};
use crate::surfaces::fluid::{self, Medium};
use cooling::{COOLING, Cooling};

const BASE_WIDTH: Field = Field::positive(
    "base_width",
    Quantity::LENGTH,
    "Across the fins; x for `sources`.",
)
.required();
const BASE_LENGTH: Field = Field::positive(
    "base_length",
    Quantity::LENGTH,
    "Along the fins and the flow; y for `sources`.",
)
.required();
const BASE_THICKNESS: Field =
    Field::positive("base_thickness", Quantity::LENGTH, "Under the fins.").required();
const FIN_COUNT: Field = Field::whole(
    "fin_count",
    2,
    u32::MAX,
    "Evenly spaced, with one at each edge.",
)
.required();
const FIN_HEIGHT: Field = Field::positive(
    "fin_height",
    Quantity::LENGTH,
    "From the base to a fin's tip.",
)
.required();
const FIN_THICKNESS: Field =
    Field::positive("fin_thickness", Quantity::LENGTH, "Of one fin.").required();
const EMISSIVITY: Field = Field::fraction(
    "emissivity",
    "Of its surface. Without it or a `finish`, it does not radiate.",
);
const SURROUNDINGS: Field = Field::new(
    "surroundings",
    Shape::Node,
    "What it radiates to, if not `to`.",
);

pub(crate) static KIND: Kind = Kind {
    name: "heatsink",
    summary: "A plate-fin heatsink, with h worked out from its gaps and its cooling; `from` is its mounting face and `to` the air.",
    method: "The gap is (base_width − fin_count·fin_thickness)/(fin_count − 1), and h falls as it narrows, so past some count more \
        fins run hotter. Each h refers to the air as it enters, so `to` is the inlet and the air's warming is already counted. The \
        channels radiate as cavities, through their openings. Heat from `from` enters evenly over the base; place small devices as \
        `sources` instead, which adds their spreading as a `spreader` does. The mounting face loses no heat. The `fluid` is air by \
        default. In time, the base and the fins store heat in layers as thin as the run needs, so a short pulse follows the half-space law.",
    ends: Ends::ToAndMaybeFrom,
    fields: &[
        &[
            BASE_WIDTH,
            BASE_LENGTH,
            BASE_THICKNESS,
            FIN_COUNT,
            FIN_HEIGHT,
            FIN_THICKNESS,
            COOLING,
            EMISSIVITY,
            FINISH,
            SURROUNDINGS,
        ],
        material::FIELDS,
        fluid::FIELDS,
        &[SOURCES, CELLS, LIMIT],
    ],
    details: &[report::DETAILS, film::DETAILS, plate::DETAILS],
    example: r#"{
  "nodes": { "base": { "power": "30 W" }, "air": { "temperature": "25 degC" } },
  "components": [
    { "type": "heatsink", "from": "base", "to": "air", "base_width": "100 mm", "base_length": "120 mm", "base_thickness": "5 mm",
      "fin_count": 11, "fin_height": "35 mm", "fin_thickness": "1.5 mm", "material": "aluminium_6063",
      "finish": "black_anodised", "cooling": { "type": "natural" } }
  ]
}"#,
    prepare: Some(cooling::prepare),
};

/// In a run, h in still air is taken at no less than this excess, K. Its slope is infinite at 0, where
/// the fins stay during a short pulse, and the spreading under a device follows it.
const LEAST_EXCESS: f64 = 0.01;

/// The signals of a [`PlateFins`], in its order.
type Sizes = [Signal; 6];

fn fins_of([width, length, base_thickness, count, height, thickness]: [Real; 6]) -> PlateFins {
    PlateFins {
        width,
        length,
        base_thickness,
        count,
        height,
        thickness,
    }
}

/// A heatsink in the network.
struct Sink {
    sizes: Sizes,
    medium: Medium,
    cooling: Cooling,
    conductivity: Conductivity,
    /// At the fins' root, which is the base's mean temperature there.
    root: Node,
    /// At the fins' mean temperature.
    fins: Node,
    air: Node,
    surroundings: Node,
    /// The node of each of the `sources`, with its place along the flow.
    devices: Vec<(Node, f64)>,
}

/// The conductances that leave the root and the fins.
struct Links {
    /// The fins' mean excess over that at their root.
    efficiency: Signal,
    /// From the root, by every path.
    total: Signal,
    /// To the air, from the fins and from the root.
    convection: [Signal; 2],
    /// To the surroundings, from the fins and from the root.
    radiation: [Signal; 2],
}

pub(crate) fn lower<'a>(net: &mut Lowering<'a>, inputs: Inputs<'a>) -> Result<(), Problem> {
    let (sizes, material, air) = (sizes(net, inputs)?, Material::of(net, inputs), net.to()?);
    let (medium, cooling) = Cooling::read(net, inputs, sizes)?;
    let emissivity = finish::emissivity(inputs, [&EMISSIVITY, &FINISH])?;
    let surroundings = emissivity.and_then(|_| inputs.get(&SURROUNDINGS));
    let devices = match inputs.get(&SOURCES) {
        Some(sources) => (plate::nodes(sources)?.into_iter())
            .zip(plate::places_along(sources)?)
            .collect(),
        None => Vec::new(),
    };
    let sink = Sink {
        devices,
        sizes,
        medium,
        cooling,
        conductivity: material.conductivity()?,
        root: net.node(),
        fins: net.node(),
        air,
        surroundings: surroundings.map_or(Ok(air), |given| given.node())?,
    };
    let links = sink.link_to_ambient(net, emissivity.unwrap_or(0.0.into()));
    let volume = net.formula(sizes, |sizes| fins_of(sizes).metal_volume());
    let mut mass = ThermalMass::read(net, inputs, (&material, &sink.conductivity), volume)?;
    if let Some(mass) = &mut mass {
        mass.fins = Some((sink.fins, sink.nominal_fins(net, &links)));
    }
    sink.mount(net, inputs, links.total, mass)?;
    let (density, has_sources) = (material.density(), inputs.has(&SOURCES));
    if has_sources {
        net.set_heat_flow_rule(HeatFlowRule::Reaching(vec![sink.air, sink.surroundings]));
    }
    net.report(move |at, findings| {
        if has_sources {
            findings.heat_flow = Some(
                sink.heat_to(at, links.convection, sink.air)
                    + sink.heat_to(at, links.radiation, sink.surroundings),
            );
        }
        sink.report(at, findings, &links, density);
    });
    Ok(())
}

fn sizes(net: &mut Lowering<'_>, inputs: Inputs<'_>) -> Result<Sizes, Problem> {
    let (width, count, thickness) = (
        inputs.value(&BASE_WIDTH)?,
        inputs.need(&FIN_COUNT)?,
        inputs.value(&FIN_THICKNESS)?,
    );
    let fins = count.constant()?;
    net.require(
        [width, thickness],
        move |[width, thickness]| width * (1.0 - 1e-9) - thickness * fins,
        || match width.constant().zip(thickness.constant()) {
            Some((width, thickness)) => count
                .problem(format!(
                    "the fins do not fit the base: {fins} fins of {} take {}, and `base_width` is {}",
                    with_unit(thickness, "m", 4), with_unit(fins * thickness, "m", 4), with_unit(width, "m", 4)
                ))
                .hint("use fewer or thinner fins, or a wider base, so that a gap is left between them"),
            None => count.problem("the fins do not fit the base").hint("keep `fin_count` times `fin_thickness` under `base_width`"),
        },
    )?;
    Ok([
        width,
        inputs.value(&BASE_LENGTH)?,
        inputs.value(&BASE_THICKNESS)?,
        count.signal(),
        inputs.value(&FIN_HEIGHT)?,
        thickness,
    ])
}

impl Sink {
    /// Links the root to the fins, and both to the air and the surroundings.
    fn link_to_ambient(&self, net: &mut Lowering<'_>, emissivity: Signal) -> Links {
        let [a, b, c, d, e, f] = self.sizes;
        let in_channels = match emissivity.constant() {
            Some(0.0) => emissivity,
            _ => net.formula(
                [emissivity, a, b, c, d, e, f],
                |[emissivity, sizes @ ..]| fins_of(sizes).channel_emissivity(emissivity),
            ),
        };
        let [root, fins, air, surroundings] =
            [self.root, self.fins, self.air, self.surroundings].map(|node| net.temperature(node));
        let conductivity = self.conductivity.between(net, self.root, self.fins);
        let (fluid, regime) = (self.medium.fluid.clone(), self.cooling.regime);
        let least_excess = LEAST_EXCESS * f64::from(net.is_transient() && !self.devices.is_empty());
        let [
            root_to_fins,
            efficiency,
            by_fins,
            fins_to_air,
            root_to_air,
            fins_radiation,
            root_exchange,
        ] = net.formulas(
            [
                fins,
                air,
                surroundings,
                self.medium.pressure,
                self.cooling.mass_flow,
                conductivity,
                in_channels,
                emissivity,
                a,
                b,
                c,
                d,
                e,
                f,
            ],
            move |[
                fins,
                air,
                surroundings,
                pressure,
                mass_flow,
                conductivity,
                in_channels,
                emissivity,
                sizes @ ..,
            ]| {
                let sink = fins_of(sizes);
                let films = regime.films(
                    &sink,
                    &fluid.properties((fins + air) * 0.5, pressure),
                    greater(magnitude(fins - air), real(least_excess)),
                    mass_flow,
                );
                let h_radiation = radiation::coefficient(fins, surroundings);
                let paths = sink.conductances(
                    conductivity,
                    films.channel.h + h_radiation * in_channels,
                    films.outside + h_radiation * emissivity,
                );
                let (fins_to_air, root_to_air) =
                    sink.weighted_areas(films.channel.h, films.outside);
                let (fins_exchange, root_exchange) = sink.weighted_areas(in_channels, emissivity);
                [
                    paths.root_to_fins,
                    paths.efficiency(),
                    paths.fins_to_air * paths.efficiency(),
                    fins_to_air,
                    root_to_air,
                    fins_exchange * h_radiation,
                    root_exchange,
                ]
            },
        );
        // A formula of its own, so that the derivative by the root temperature does not evaluate the films again.
        let [root_radiation, total] = net.formulas(
            [root, surroundings, root_exchange, root_to_air, by_fins],
            |[root, surroundings, root_exchange, root_to_air, by_fins]| {
                let root_radiation = root_exchange * radiation::coefficient(root, surroundings);
                [root_radiation, root_to_air + root_radiation + by_fins]
            },
        );
        let links = Links {
            efficiency,
            total,
            convection: [fins_to_air, root_to_air],
            radiation: [fins_radiation, root_radiation],
        };
        net.link(self.root, self.fins, root_to_fins);
        for (index, node) in [self.fins, self.root].into_iter().enumerate() {
            // A plain zero is no path at all, so a heatsink that has none is reported as floating.
            if self.cooling.moves_heat() {
                net.link(node, self.air, links.convection[index]);
            }
            if emissivity.constant() != Some(0.0) {
                net.link(node, self.surroundings, links.radiation[index]);
            }
        }
        links
    }

    fn nominal_fins(&self, net: &mut Lowering<'_>, links: &Links) -> Fins {
        let conductivity = self.conductivity.between(net, self.root, self.fins);
        let nominal = |signal| net.nominal(signal, self.air);
        let sink = fins_of(self.sizes.map(|size| nominal(size).into()));
        let film = nominal(links.convection[0]) + nominal(links.radiation[0]);
        Fins {
            fill: (sink.fin_section() / sink.base_area()).re,
            height: sink.height.re,
            m_squared: film / (nominal(conductivity) * (sink.fin_section() * sink.height).re),
        }
    }

    /// Joins `from` and the `sources` to the root, from which `to_ambient` is the conductance onwards.
    fn mount(
        &self,
        net: &mut Lowering<'_>,
        inputs: Inputs<'_>,
        to_ambient: Signal,
        mass: Option<ThermalMass>,
    ) -> Result<(), Problem> {
        let [width, length, thickness, ..] = self.sizes;
        let (area, limit) = (net.product(width, length), inputs.constant(&LIMIT)?);
        net.set_area(area);
        let h =
            |net: &mut Lowering<'_>| net.formula([to_ambient, area], |[total, area]| total / area);
        if let Some(sources) = inputs.get(&SOURCES) {
            let conductivity = spreader::mean_conductivity(
                net,
                &self.conductivity,
                self.root,
                &plate::nodes(sources)?,
            );
            let plate = Plate {
                size: [
                    inputs.need(&BASE_WIDTH)?,
                    inputs.need(&BASE_LENGTH)?,
                    inputs.need(&BASE_THICKNESS)?,
                ],
                sources,
                heated_face: net.start(),
                cooled_face: self.root,
                conductivities: [conductivity; 2],
                h: h(net),
                limit,
                mass,
            };
            plate.lower(net)?;
        } else {
            let from = net.start().ok_or_else(|| {
                Problem::new("nothing is mounted on it")
                    .hint("add `from`, the node of its whole mounting face, or `sources`")
            })?;
            let shape_factor = net.formula([area, thickness], |[area, thickness]| area / thickness);
            self.conductivity.link(net, from, self.root, shape_factor);
            if let Some(mass) = mass {
                let conductivity = self.conductivity.between(net, from, self.root);
                let slab = [width, length, thickness, conductivity, h(net)];
                plate::store_evenly_heated(net, &mass, slab, [from, self.root])?;
            }
            limit
                .into_iter()
                .for_each(|limit| net.limit(None, limit, Hottest::Node(from)));
        }
        if self.surroundings == self.air {
            let conductivity =
                self.conductivity
                    .between(net, net.start().unwrap_or(self.root), self.root);
            let whole = net.formula(
                [to_ambient, conductivity, area, thickness],
                |[to_ambient, conductivity, area, thickness]| {
                    to_ambient * (to_ambient * thickness / (conductivity * area) + 1.0).recip()
                },
            );
            net.set_conductance(whole);
        }
        Ok(())
    }
}
