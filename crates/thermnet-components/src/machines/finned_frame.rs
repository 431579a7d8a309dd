//! The finned frame of a fan-cooled machine.

use std::f64::consts::PI;

use thermnet_diagnostics::Problem;
use thermnet_expr::Quantity;
use thermnet_lower::Lowering;
use thermnet_lower::material::{self, Material};
use thermnet_model::fields::{Field, Inputs};
use thermnet_model::kind::{Ends, Kind};
use thermnet_physics::fins::tanh_ratio;
use thermnet_physics::fluids::Fluid;
use thermnet_physics::machines::frame::{Frame, combined};
use thermnet_physics::{Real, radiation};

use crate::surfaces::fluid::{Medium, Needs};

const DIAMETER: Field =
    Field::positive("diameter", Quantity::LENGTH, "At the roots of the fins.").required();
const LENGTH: Field = Field::positive("length", Quantity::LENGTH, "Along the fins.").required();
const THICKNESS: Field =
    Field::positive("thickness", Quantity::LENGTH, "Of the wall under the fins.").required();
const HEATED_LENGTH: Field = Field::positive(
    "heated_length",
    Quantity::LENGTH,
    "The middle part, which the core touches; all of it by default.",
);
const FIN_COUNT: Field = Field::whole(
    "fin_count",
    1,
    10_000,
    "Leave out any that feet or a terminal box hide.",
)
.required();
const FIN_HEIGHT: Field =
    Field::positive("fin_height", Quantity::LENGTH, "From root to tip.").required();
const FIN_THICKNESS: Field =
    Field::positive("fin_thickness", Quantity::LENGTH, "Its mean.").required();
const VELOCITY: Field = Field::any(
    "velocity",
    Quantity::VELOCITY,
    "Of the air as it enters the channels; 0 with no fan.",
)
.required();
const TURBULENCE_FACTOR: Field = Field::positive(
    "turbulence_factor",
    Quantity::NUMBER,
    "Multiplies the forced h, for the swirl behind a fan; 1.7 by default.",
);
const EMISSIVITY: Field = Field::fraction(
    "emissivity",
    "About 0.9 if painted; 0 leaves radiation out.",
)
.required();

pub(crate) static KIND: Kind = Kind {
    name: "finned_frame",
    summary: "A machine's frame with fins along it, in air from a fan or at rest; `from` is the wall behind the core.",
    method: "Heiles's law for open fin channels gives the forced h, which refers to the inlet air. It is joined, as a sum of cubes, \
        to natural convection on a level frame, and the envelope of the fins radiates to `to`. The fins and the two overhangs have \
        their efficiencies. Its metal stores heat at `from`.",
    ends: Ends::Both,
    fields: &[
        &[
            DIAMETER,
            LENGTH,
            THICKNESS,
            HEATED_LENGTH,
            FIN_COUNT,
            FIN_HEIGHT,
            FIN_THICKNESS,
            VELOCITY,
            TURBULENCE_FACTOR,
            EMISSIVITY,
        ],
        material::FIELDS,
    ],
    details: &[&[
        ("h_w_per_m2_k", "Of convection."),
        ("efficiency", "Of a fin."),
        ("area_m2", "The wetted area of one copy."),
        ("volume_m3", "Of the metal in all the copies."),
        ("mass_kg", "Of all the copies, if the density is known."),
    ]],
    example: r#"{
  "nodes": { "frame": { "power": "600 W" }, "air": { "temperature": "40 degC" } },
  "components": [
    { "name": "fins", "type": "finned_frame", "from": "frame", "to": "air", "material": "cast_iron",
      "diameter": "190 mm", "length": "230 mm", "thickness": "7 mm", "heated_length": "135 mm",
      "fin_count": 32, "fin_height": "18 mm", "fin_thickness": "3 mm", "velocity": "6 m/s", "emissivity": 0.9 }
  ]
}"#,
    prepare: None,
};

fn frame([diameter, length, count, height, thickness]: [Real; 5]) -> Frame {
    Frame {
        diameter,
        length,
        count,
        height,
        thickness,
    }
}

pub(crate) fn lower<'a>(net: &mut Lowering<'a>, inputs: Inputs<'a>) -> Result<(), Problem> {
    let (from, to) = net.ends()?;
    let [diameter, length, count, height, thickness] = [
        inputs.value(&DIAMETER)?,
        inputs.value(&LENGTH)?,
        inputs.value(&FIN_COUNT)?,
        inputs.value(&FIN_HEIGHT)?,
        inputs.value(&FIN_THICKNESS)?,
    ];
    let (wall, heated) = (
        inputs.value(&THICKNESS)?,
        inputs.optional(&HEATED_LENGTH).unwrap_or(length),
    );
    let refusal =
        |message: &'static str, hint: &'static str| move || Problem::new(message).hint(hint);
    net.require(
        [diameter, count, thickness],
        |[diameter, count, thickness]| diameter * PI - count * thickness,
        refusal(
            "the fins do not fit around the frame",
            "give fewer or thinner fins",
        ),
    )?;
    net.require(
        [diameter, wall],
        |[diameter, wall]| diameter - wall * 2.0,
        refusal(
            "the wall is thicker than the frame's radius",
            "check `thickness` against `diameter`",
        ),
    )?;
    net.require(
        [length, heated],
        |[length, heated]| length * (1.0 + 1e-9) - heated,
        refusal(
            "`heated_length` is more than `length`",
            "the core cannot be longer than its frame",
        ),
    )?;

    let (material, medium) = (
        Material::of(net, inputs),
        Medium::read_or_air(net, inputs, Needs::NaturalFilm)?,
    );
    let conductivity = material.conductivity()?;
    let [surface, ambient] = [from, to].map(|node| net.temperature(node));
    let air = Fluid::air();
    let airflow = [
        inputs.value(&VELOCITY)?,
        inputs.value_or(&TURBULENCE_FACTOR, 1.7),
    ];
    let h = net.formula(
        [
            diameter,
            length,
            count,
            height,
            thickness,
            airflow[0],
            airflow[1],
            surface,
            ambient,
            medium.pressure,
        ],
        move |[sizes @ .., velocity, turbulence, surface, ambient, pressure]: [Real; 10]| {
            let (frame, air) = (
                frame(sizes),
                air.properties((surface + ambient) * 0.5, pressure),
            );
            combined(
                frame.forced(&air, velocity) * turbulence,
                frame.natural(&air, surface - ambient),
            )
        },
    );
    let radiating = net.formula(
        [inputs.value(&EMISSIVITY)?, surface, ambient],
        |[emissivity, surface, ambient]| emissivity * radiation::coefficient(surface, ambient),
    );
    let metal = conductivity.between(net, from, from);
    let [conductance, efficiency] = net.formulas(
        [
            diameter, length, count, height, thickness, wall, heated, metal, h, radiating,
        ],
        |[sizes @ .., wall, heated, metal, h, radiating]: [Real; 10]| {
            let frame = frame(sizes);
            let total = h + radiating * frame.envelope() / frame.area(1.0.into());
            let efficiency = frame.fin_efficiency(metal, total);
            let per_length = total * frame.area(efficiency) / frame.length;
            let overhang = (frame.length - heated) * 0.5;
            let effective_overhang = overhang
                * tanh_ratio(per_length * overhang * overhang / (metal * frame.section(wall)));
            [per_length * (heated + effective_overhang * 2.0), efficiency]
        },
    );
    let [area, volume] = net.formulas(
        [diameter, length, count, height, thickness, wall],
        |[sizes @ .., wall]: [Real; 6]| {
            [
                frame(sizes).area(1.0.into()),
                frame(sizes).section(wall) * sizes[1],
            ]
        },
    );
    let mass = material
        .density()
        .map(|density| net.product(density, volume));
    if let (Some((_, specific_heat)), Some(mass)) = (material.storage(net)?, mass) {
        specific_heat.store(net, from, mass)?;
    }
    net.set_area(area);
    net.report(move |at, findings| {
        for (key, signal) in [
            ("h_w_per_m2_k", h),
            ("efficiency", efficiency),
            ("area_m2", area),
        ] {
            findings.number(key, at.value(signal));
        }
        mass.into_iter()
            .for_each(|mass| findings.number("mass_kg", at.value(mass) * at.copies()));
        findings.number("volume_m3", at.value(volume) * at.copies());
        conductivity.check_range(findings, [at.temperature(from); 2]);
        medium.check(
            at,
            findings,
            at.value(surface).midpoint(at.value(ambient)),
            &[],
        );
    });
    net.conduct(conductance)
}
