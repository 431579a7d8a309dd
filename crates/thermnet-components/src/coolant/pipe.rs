//! A stream that passes a wall.

use thermnet_diagnostics::{Problem, limits};
use thermnet_expr::Quantity;
use thermnet_lower::Lowering;
use thermnet_model::fields::{Field, Inputs, Shape};
use thermnet_model::kind::{Ends, Kind};
use thermnet_physics::exchanger::mean_decay;
use thermnet_physics::math::greater;
use thermnet_physics::{DualNum, real};
use thermnet_solver::{Node, Signal};

use super::channel::{self, Channel};
use super::stream::{self, Stream};
use crate::surfaces::duct::{self, DIAMETER, INNER_DIAMETER, Passage, WIDTH};
use crate::surfaces::film;
use crate::surfaces::fluid::Needs;

const WALL: Field = Field::new(
    "wall",
    Shape::Node,
    "What the fluid exchanges heat with, at one temperature.",
)
.required();
const UA: Field = Field::not_negative(
    "ua",
    Quantity::CONDUCTANCE,
    "From the wall to the fluid, instead of a section and `length`.",
);
const VOLUME: Field = Field::positive(
    "volume",
    Quantity::VOLUME,
    "Beside `ua`: the fluid inside, which stores heat; none by default.",
);
const CELLS: Field = Field::whole(
    "cells",
    1,
    limits::PIPE_CELLS,
    "How many mixed volumes store its fluid's heat; 10 by default.",
)
.spare();

const DEFAULT_CELLS: f64 = 10.0;

pub(crate) static KIND: Kind = Kind {
    name: "pipe",
    summary: "A stream past a wall: a cold plate, a water jacket, a duct, a hollow conductor, a radiator.",
    method: "The fluid leaves at T_wall + (T_in − T_wall)·e^(−UA/ṁcp), so it never passes the wall's temperature; its heat flow is \
        what the fluid takes up. With a section, h is that of laminar flow with its entry up to Re 2,300, Gnielinski's from 4,000, and \
        interpolated between, at the mean of inlet and outlet. Bends add nothing to h. At rest it takes up no heat in a steady state.",
    ends: Ends::Both,
    fields: &[
        &[WALL],
        stream::FIELDS,
        &[UA],
        duct::FIELDS,
        channel::FIELDS,
        &[VOLUME, CELLS],
    ],
    details: &[
        stream::DETAILS,
        &[
            (
                "ua_w_per_k",
                "From the wall to the fluid, for all the copies.",
            ),
            ("ntu", "UA over the capacity rate."),
            (
                "effectiveness",
                "How far the fluid gets towards the wall's temperature.",
            ),
        ],
        film::DETAILS,
        channel::DETAILS,
    ],
    example: r#"{
  "nodes": { "inlet": { "temperature": "30 degC" }, "outlet": {}, "plate": { "power": "800 W" } },
  "components": [
    { "name": "tube", "type": "pipe", "from": "inlet", "to": "outlet", "wall": "plate",
      "fluid": "water", "volume_flow": "4 L/min", "diameter": "8 mm", "length": "0.6 m" }
  ]
}"#,
    prepare: None,
};

pub(crate) fn lower(net: &mut Lowering<'_>, inputs: Inputs<'_>) -> Result<(), Problem> {
    let (from, to) = net.ends()?;
    let wall = inputs.need(&WALL)?;
    if [from, to].contains(&wall.node()?) {
        return Err(wall
            .problem("`wall` cannot be one of its ends")
            .hint("name the solid that the fluid passes"));
    }
    let (wall, given) = (
        wall.node()?,
        inputs.one_of(&[&UA, &DIAMETER, &WIDTH, &INNER_DIAMETER])?,
    );
    let needs = match given.is(&UA) {
        true if inputs.has(&VOLUME) => Needs::Density,
        true => Needs::SpecificHeat,
        false => Channel::needs(inputs),
    };
    let stream = Stream::read(net, inputs, (from, to), needs)?;
    // Its own outlet, since `to` may mix it with other streams.
    let outlet = net.node();
    let (ua, volume, channel) = if given.is(&UA) {
        (given.signal(), inputs.optional(&VOLUME), None)
    } else {
        let (passage, sizes) = Passage::read(net, inputs)?;
        let channel = Channel::read(net, inputs, (&stream, outlet), passage, sizes)?;
        net.set_area(channel.area);
        (channel.conductance, Some(channel.volume), Some(channel))
    };
    let specific_heat = stream.specific_heat(net, [from, outlet]);
    let rate = net.product(stream.mass_flow, specific_heat);
    let capacity = volume.filter(|_| net.is_transient()).and_then(|volume| {
        let bulk = stream.bulk_temperature(net, outlet);
        let density = stream.density(net, bulk)?;
        let mass = net.product(density, volume);
        Some(net.product(mass, specific_heat))
    });
    if ua.constant() == Some(0.0) && rate.constant() == Some(0.0) {
        stream.carry(net, [from, outlet])?;
    } else {
        let cells = capacity.map_or(Ok(1.0), |_| {
            inputs
                .constant(&CELLS)
                .map(|cells| cells.unwrap_or(DEFAULT_CELLS))
        })?;
        lower_cells(net, [from, outlet, wall], [ua, rate], capacity, cells)?;
    }
    stream.carry(net, [outlet, to])?;
    net.report(move |at, findings| {
        let ntu = at.value(ua) / at.value(rate);
        let is_idle = stream.is_at_rest(at) && capacity.is_none();
        findings.heat_flow = Some(if is_idle { 0.0 } else { at.heat_leaving(wall) });
        stream.describe(at, findings, outlet);
        findings.number("ua_w_per_k", at.value(ua) * at.copies());
        findings.number("ntu", ntu);
        findings.number("effectiveness", -(-ntu).exp_m1());
        channel
            .iter()
            .for_each(|channel| channel.describe(at, findings));
        stream.check(
            at,
            findings,
            outlet,
            channel.as_ref().map(|_| at.temperature(wall)),
        );
    });
    Ok(())
}

/// Each cell is linked to the wall by its whole UA, so that fluid at rest settles to the wall's temperature.
/// A transfer that the cell's inlet drives makes up the rest of the exact exponential.
fn lower_cells(
    net: &mut Lowering<'_>,
    [inlet, outlet, wall]: [Node; 3],
    [ua, rate]: [Signal; 2],
    capacity: Option<Signal>,
    cells: f64,
) -> Result<(), Problem> {
    net.make_room(cells as usize)?;
    let share = Signal::from(1.0 / cells);
    let (ua, capacity) = (
        net.product(ua, share),
        capacity.map(|capacity| net.product(capacity, share)),
    );
    let rest = net.formula([ua, rate], |[ua, rate]| {
        let ntu = ua / greater(rate, real(1e-30));
        ntu * (mean_decay(ntu) - (-ntu).exp())
    });
    let rest = net.product(rest, rate);
    let mut near = inlet;
    for cell in 1..=cells as usize {
        let far = if cell == cells as usize {
            outlet
        } else {
            net.node()
        };
        net.stream(near, far, rate);
        net.link(wall, far, ua);
        net.transfer([wall, far], rest, [wall, near]);
        capacity
            .into_iter()
            .for_each(|capacity| net.capacity(far, capacity));
        near = far;
    }
    Ok(())
}
