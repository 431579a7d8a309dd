//! A moving fluid: how much flows, what it is, and the heat that it carries.

use thermnet_diagnostics::Problem;
use thermnet_expr::Quantity;
use thermnet_lower::circuits::Branch;
use thermnet_lower::{Findings, Lowering, Solved};
use thermnet_model::fields::{FROM, Field, Input, Inputs, TO};
use thermnet_physics::math::{greater, magnitude};
use thermnet_physics::{Real, real};
use thermnet_solver::{Node, Signal};

use crate::surfaces::fluid::{FLUID, Medium, Needs, PRESSURE};

const MASS_FLOW: Field = Field::not_negative(
    "mass_flow",
    Quantity::MASS_FLOW,
    "Through one copy; it may be zero, or follow a profile.",
);
const VOLUME_FLOW: Field = Field::not_negative(
    "volume_flow",
    Quantity::VOLUME_FLOW,
    "Instead of `mass_flow`. A `fluid`'s is measured at the circuit's inlet, or where a closed loop's first stream starts.",
);
const SPECIFIC_HEAT: Field = Field::positive(
    "specific_heat",
    Quantity::SPECIFIC_HEAT,
    "Instead of `fluid`.",
);
const DENSITY: Field = Field::positive(
    "density",
    Quantity::DENSITY,
    "Beside `specific_heat`, for a volume.",
)
.spare();

pub(crate) const FIELDS: &[Field] = &[
    MASS_FLOW,
    VOLUME_FLOW,
    FLUID,
    PRESSURE,
    SPECIFIC_HEAT,
    DENSITY,
];

pub(crate) const DETAILS: &[(&str, &str)] = &[
    ("mass_flow_kg_per_s", "Through all the copies."),
    ("inlet_temperature_c", "Of the fluid as it enters."),
    (
        "outlet_temperature_c",
        "Of the fluid as it leaves, before it mixes with any other.",
    ),
];

/// A flow below this, in kg/s, is at rest. This much still passes, so that the outlet has a temperature.
const MIN_FLOW: f64 = 1e-13;
/// If a stream at rest warms by this many kelvin, some heat has no other way out.
const MAX_STAGNANT_RISE: f64 = 1e4;
const ROOM_TEMPERATURE: f64 = 293.15;

#[derive(Clone)]
pub(crate) struct Stream {
    pub from: Node,
    pub to: Node,
    pub mass_flow: Signal,
    substance: Substance,
}

#[derive(Clone)]
enum Substance {
    Fluid(Medium),
    Given {
        specific_heat: Signal,
        density: Option<Signal>,
    },
}

impl Stream {
    /// Reads it, and enters it in the balance of mass.
    pub fn read(
        net: &mut Lowering<'_>,
        inputs: Inputs<'_>,
        (from, to): (Node, Node),
        needs: Needs,
    ) -> Result<Self, Problem> {
        let amount = inputs.one_of(&[&MASS_FLOW, &VOLUME_FLOW])?;
        let needs = if amount.is(&VOLUME_FLOW) {
            needs.max(Needs::Density)
        } else {
            needs
        };
        let substance = match inputs.one_of(&[&FLUID, &SPECIFIC_HEAT])? {
            given if given.is(&FLUID) => {
                inputs.at_most_one(&[&FLUID, &DENSITY])?;
                Substance::Fluid(Medium::read(net, inputs, needs)?)
            }
            given if needs > Needs::Density => {
                let problem =
                    given.problem("a correlation needs more of the fluid than its `specific_heat`");
                return Err(
                    problem.hint("name a `fluid` instead, or give `ua` in place of the geometry")
                );
            }
            given => Substance::Given {
                specific_heat: given.signal(),
                density: (needs == Needs::Density)
                    .then(|| inputs.value(&DENSITY))
                    .transpose()?,
            },
        };
        let density = match &substance {
            _ if amount.is(&MASS_FLOW) => 1.0.into(),
            Substance::Fluid(medium) => {
                net.circuit_density(from, (&medium.fluid, medium.pressure), branches)
            }
            Substance::Given { .. } => inputs.value(&DENSITY)?,
        };
        let mass_flow = net.product(amount.signal(), density);
        let nominal = match &substance {
            Substance::Fluid(medium) => Some(
                medium
                    .fluid
                    .specific_heat()
                    .value(real(ROOM_TEMPERATURE))
                    .re,
            ),
            Substance::Given { specific_heat, .. } => specific_heat.constant(),
        };
        net.count_mass([from, to], mass_flow, nominal);
        Ok(Self {
            from,
            to,
            mass_flow,
            substance,
        })
    }

    pub fn medium(&self) -> Option<&Medium> {
        match &self.substance {
            Substance::Fluid(medium) => Some(medium),
            Substance::Given { .. } => None,
        }
    }

    /// The mean between two nodes' temperatures, so that the stream carries exactly their difference in enthalpy.
    pub fn specific_heat(&self, net: &mut Lowering<'_>, between: [Node; 2]) -> Signal {
        let fluid = match &self.substance {
            Substance::Given { specific_heat, .. } => return *specific_heat,
            Substance::Fluid(medium) => medium.fluid.clone(),
        };
        if fluid.specific_heat().points().len() == 1 {
            return fluid
                .specific_heat()
                .value(real(ROOM_TEMPERATURE))
                .re
                .into();
        }
        let temperatures = between.map(|node| net.temperature(node));
        net.formula(temperatures, move |[a, b]| fluid.mean_specific_heat(a, b))
    }

    /// At a temperature, if it was read with a need for it.
    pub fn density(&self, net: &mut Lowering<'_>, temperature: Signal) -> Option<Signal> {
        match &self.substance {
            Substance::Fluid(medium) => {
                Some(medium.property(net, temperature, |fluid| fluid.density))
            }
            Substance::Given { density, .. } => *density,
        }
    }

    /// Half way between its inlet's temperature and an outlet's.
    pub fn bulk_temperature(&self, net: &mut Lowering<'_>, outlet: Node) -> Signal {
        let ends = [self.from, outlet].map(|node| net.temperature(node));
        net.formula(ends, |[inlet, outlet]| (inlet + outlet) * 0.5)
    }

    /// Carries the fluid from one node to the next, and returns the capacity rate, which is never quite zero.
    pub fn carry(&self, net: &mut Lowering<'_>, ends: [Node; 2]) -> Result<Signal, Problem> {
        let moving = net.formula([self.mass_flow], |[flow]| greater(flow, real(MIN_FLOW)));
        let specific_heat = self.specific_heat(net, ends);
        let rate = net.product(moving, specific_heat);
        net.stream(ends[0], ends[1], rate);
        if self
            .mass_flow
            .constant()
            .is_none_or(|flow| flow <= MIN_FLOW)
        {
            let [start, end] = ends.map(|node| net.temperature(node));
            let margin = |[flow, start, end]: [Real; 3]| match flow.re > MIN_FLOW {
                true => real(1.0),
                false => -magnitude(end - start) + MAX_STAGNANT_RISE,
            };
            net.require([self.mass_flow, start, end], margin, || {
                Problem::coded(
                    "floating",
                    "nothing flows, and the heat that it should carry has no other way out",
                )
                .hint("give it a flow, or add the path that the heat takes when it stops")
            })?;
        }
        Ok(rate)
    }

    pub fn is_at_rest(&self, at: &Solved<'_>) -> bool {
        at.value(self.mass_flow) <= MIN_FLOW
    }

    /// Warns if the fluid leaves its range on its way to `outlet`, or at a wall that it touches.
    pub fn check(&self, at: &Solved<'_>, findings: &mut Findings, outlet: Node, wall: Option<f64>) {
        if let Some(medium) = self.medium() {
            let [inlet, outlet] = [self.from, outlet].map(|node| at.temperature(node));
            medium.check(
                at,
                findings,
                inlet.midpoint(outlet),
                &[inlet, outlet, wall.unwrap_or(outlet)],
            );
        }
    }

    /// Adds the [`DETAILS`].
    pub fn describe(&self, at: &Solved<'_>, findings: &mut Findings, outlet: Node) {
        findings.number("mass_flow_kg_per_s", at.value(self.mass_flow) * at.copies());
        findings.temperature("inlet_temperature_c", at.temperature(self.from));
        findings.temperature("outlet_temperature_c", at.temperature(outlet));
    }
}

/// Every stream of the model: a component that has a flow, or each side of one.
fn branches(net: &mut Lowering<'_>) -> Vec<Branch> {
    let components = &net.definition().components;
    let mut copies: Vec<f64> = Vec::with_capacity(components.len());
    let mut branches = Vec::new();
    for component in components {
        let count = component
            .count
            .and_then(|(count, _)| net.signal(count).constant());
        let count = count.unwrap_or(1.0) * component.parent.map_or(1.0, |parent| copies[parent]);
        copies.push(count);
        let own = net.inputs(&component.record);
        // An exchanger has its streams in `hot` and `cold`.
        let sides = own.records().map(|side| {
            let node = |field| side.get(field).and_then(|input| input.node().ok());
            (side, node(&FROM), node(&TO))
        });
        for (inputs, from, to) in sides.chain([(own, component.from, component.to)]) {
            let flows = inputs.has(&MASS_FLOW) || inputs.has(&VOLUME_FLOW);
            if let (Some(from), Some(to), true) = (from, to, flows && count > 0.0) {
                let volume_flow = inputs.get(&VOLUME_FLOW).map(Input::signal);
                let volume_flow = volume_flow.map(|flow| net.product(flow, count.into()));
                branches.push(Branch {
                    from,
                    to,
                    volume_flow,
                });
            }
        }
    }
    branches
}
