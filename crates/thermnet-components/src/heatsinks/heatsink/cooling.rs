//! The `cooling` of a heatsink: still air, a given flow, or a fan.

use thermnet_diagnostics::Problem;
use thermnet_expr::Quantity;
use thermnet_lower::Lowering;
use thermnet_model::fields::{Field, Input, Inputs, Record, Shape, Value, Variant};
use thermnet_model::kind::Prepared;
use thermnet_model::kind::Resources;
use thermnet_physics::Real;
use thermnet_physics::fluids::Properties;
use thermnet_physics::heatsink::{Films, PlateFins};
use thermnet_solver::Signal;

use super::fan::{self, Fan};
use super::{Sizes, fins_of};
use crate::surfaces::fluid::{Medium, Needs};

const ORIENTATION: Field = Field::new(
    "orientation",
    Shape::Choice(&["vertical", "facing_up"]),
    "By default `base_length` is upright, so that air rises along the fins. Facing up, the base is level with the fins on top.",
);
const VOLUME_FLOW: Field = Field::not_negative(
    "volume_flow",
    Quantity::VOLUME_FLOW,
    "Through one heatsink, as it enters.",
);
const CHANNEL_VELOCITY: Field = Field::not_negative(
    "channel_velocity",
    Quantity::VELOCITY,
    "Instead of `volume_flow`: the mean between the fins.",
);
const MASS_FLOW: Field = Field::not_negative(
    "mass_flow",
    Quantity::MASS_FLOW,
    "Instead of `volume_flow`.",
);

pub(super) const COOLING: Field = Field::new(
    "cooling",
    Shape::Variant(&[
        Variant {
            name: "natural",
            about: "Still air: Bar-Cohen and Rohsenow for upright fins, Jones and Smith for fins facing up.",
            fields: &[&[ORIENTATION]],
        },
        Variant {
            name: "forced",
            about: "A given flow, ducted so that all of it passes between the fins (Teertstra).",
            fields: &[&[VOLUME_FLOW, CHANNEL_VELOCITY, MASS_FLOW]],
        },
        Variant {
            name: "fan",
            about: "The same, at the flow where a fan's curve meets the pressure drop. Of several such flows, the greatest is taken, with a warning.",
            fields: &[fan::FIELDS],
        },
    ]),
    "What moves the air.",
)
.required();

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Regime {
    Vertical,
    FacingUp,
    Ducted,
}

pub(super) struct Cooling {
    pub regime: Regime,
    /// Through one heatsink; zero in still air.
    pub mass_flow: Signal,
    pub fan: Option<Fan>,
}

pub(super) fn prepare(
    resources: &mut dyn Resources,
    record: &Record,
) -> Result<Option<Prepared>, Problem> {
    match record.get(&COOLING).map(|entry| &entry.value) {
        Some(Value::Variant(variant)) => fan::prepare(resources, &variant.1),
        _ => Ok(None),
    }
}

impl Cooling {
    pub fn read(
        net: &mut Lowering<'_>,
        inputs: Inputs<'_>,
        sizes: Sizes,
    ) -> Result<(Medium, Self), Problem> {
        let (name, fields) =
            (inputs.need(&COOLING)?.variant()).ok_or_else(|| Inputs::missing(&COOLING))?;
        if name == "natural" {
            let regime = match fields.get(&ORIENTATION).and_then(Input::text) {
                Some("facing_up") => Regime::FacingUp,
                _ => Regime::Vertical,
            };
            let cooling = Self {
                regime,
                mass_flow: 0.0.into(),
                fan: None,
            };
            return Ok((
                Medium::read_or_air(net, inputs, Needs::NaturalFilm)?,
                cooling,
            ));
        }
        let medium = Medium::read_or_air(net, inputs, Needs::ForcedFilm)?;
        let inlet = net.temperature(net.to()?);
        let by_volume = |net: &mut Lowering<'_>, volume_flow: Signal| {
            let density = medium.property(net, inlet, |fluid| fluid.density);
            net.product(volume_flow, density)
        };
        let (mass_flow, fan) = if name == "fan" {
            let fan = Fan::lower(net, fields, &medium, inlet, sizes)?;
            (by_volume(net, fan.volume_flow), Some(fan))
        } else {
            let given = fields.one_of(&[&VOLUME_FLOW, &CHANNEL_VELOCITY, &MASS_FLOW])?;
            let mass_flow = if given.is(&MASS_FLOW) {
                given.signal()
            } else if given.is(&VOLUME_FLOW) {
                by_volume(net, given.signal())
            } else {
                let area = net.formula(sizes, |sizes| fins_of(sizes).flow_area());
                let volume_flow = net.product(given.signal(), area);
                by_volume(net, volume_flow)
            };
            (mass_flow, None)
        };
        Ok((
            medium,
            Self {
                regime: Regime::Ducted,
                mass_flow,
                fan,
            },
        ))
    }

    /// A duct with no flow takes no heat away.
    pub fn moves_heat(&self) -> bool {
        self.regime != Regime::Ducted || self.mass_flow.constant() != Some(0.0)
    }
}

impl Regime {
    /// For a fluid at the film temperature, and the fins' excess over it as it enters.
    pub fn films(
        self,
        sink: &PlateFins,
        fluid: &Properties,
        difference: Real,
        mass_flow: Real,
    ) -> Films {
        match self {
            Self::Vertical => sink.vertical(fluid, difference),
            Self::FacingUp => sink.facing_up(fluid, difference),
            Self::Ducted => sink.ducted(fluid, mass_flow),
        }
    }
}
