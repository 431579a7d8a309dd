//! A fin of any shape, with any tip.

use thermnet_diagnostics::Problem;
use thermnet_expr::{Quantity, significant, with_unit};
use thermnet_lower::heating::{self, Conductor, Heating};
use thermnet_lower::material::{self, Material};
use thermnet_lower::{Findings, Lowering, Solved};
use thermnet_model::fields::{CELLS, Field, Inputs, Shape};
use thermnet_model::kind::{Ends, Kind};
use thermnet_physics::fins::{Fin, Shape as FinShape, Tip};
use thermnet_physics::{DualNum, Real};
use thermnet_solver::Signal;

use super::fin_segments::{FinSpec, SegmentedFin, TipCondition};
use crate::conduction::radii;

const SHAPE: Field = Field::new(
    "shape",
    Shape::Choice(&["rectangular", "pin", "annular", "triangular", "custom"]),
    "Rectangular by default.",
);
const LENGTH: Field = Field::positive(
    "length",
    Quantity::LENGTH,
    "From base to tip; an annular fin has its radii instead.",
);
const WIDTH: Field = Field::positive(
    "width",
    Quantity::LENGTH,
    "Along the base, for a rectangular or triangular fin.",
);
const THICKNESS: Field = Field::positive(
    "thickness",
    Quantity::LENGTH,
    "At the base, for a rectangular, triangular or annular fin.",
);
const DIAMETER: Field = Field::positive("diameter", Quantity::LENGTH, "For a pin.");
const PERIMETER: Field =
    Field::positive("perimeter", Quantity::LENGTH, "Wetted, for a custom fin.");
const SECTION_AREA: Field = Field::positive("section_area", Quantity::AREA, "For a custom fin.");
const H: Field = Field::not_negative(
    "h",
    Quantity::FILM_COEFFICIENT,
    "The film coefficient, the same all over.",
)
.required();
const TIP_NODE: Field =
    Field::new("node", Shape::Node, "The node that the tip touches.").required();
const TIP: Field = Field::new(
    "tip",
    Shape::Either(&[
        Shape::Choice(&["convective", "adiabatic", "infinite"]),
        Shape::Record(&[&[TIP_NODE]]),
    ]),
    "Convective by default.",
);

/// Below this tanh(mL), a fin is too short to be taken as infinite.
const LEAST_INFINITE_TANH: f64 = 0.99;
/// Below this (mL)², which is an efficiency of 97 %, a fin and its base are one lumped capacitance.
const LUMPED_ML_SQUARED: f64 = 0.1;
const GREATEST_BIOT: f64 = 0.1;
const LEAST_EFFECTIVENESS: f64 = 2.0;

pub(crate) static KIND: Kind = Kind {
    name: "fin",
    summary: "A fin, pin or bar in a fluid; `from` is its base and `to` the fluid.",
    method: "The one-dimensional fin equation, solved exactly: hyperbolic functions for a uniform section, Bessel functions for \
        annular and triangular fins. A rectangular fin is wetted all round. The bare base between fins is not included: add a \
        `convection` for it. It warns when the Biot number passes 0.1, when the effectiveness is under 2, and when an infinite \
        tip is used with tanh(mL) under 0.99. Conductivity or a loss that follows temperature is taken slice by slice.",
    ends: Ends::Both,
    fields: &[
        &[
            SHAPE,
            LENGTH,
            WIDTH,
            THICKNESS,
            DIAMETER,
            PERIMETER,
            SECTION_AREA,
        ],
        radii::FIELDS,
        &[H, TIP],
        material::FIELDS,
        &[CELLS],
        heating::FIELDS,
    ],
    details: &[&[
        ("h_w_per_m2_k", "The film coefficient."),
        (
            "efficiency",
            "The heat to the fluid, over what the wetted area would lose at the base's temperature.",
        ),
        (
            "effectiveness",
            "The heat from the base, over what its section would lose bare.",
        ),
        ("biot", "h·(section/perimeter)/k."),
        ("tip_temperature_c", "At the tip."),
        ("max_temperature_c", "The highest temperature along it."),
        ("power_w", "The heat generated in all the copies."),
        ("mass_kg", "Of all the copies, if the density is known."),
        ("volume_m3", "Of all the copies."),
    ]],
    example: r#"{
  "nodes": { "base": { "power": "20 W" }, "air": { "temperature": "40 degC" } },
  "components": [
    { "type": "fin", "from": "base", "to": "air", "count": 12, "shape": "rectangular", "length": "40 mm",
      "width": "100 mm", "thickness": "1.5 mm", "material": "aluminium", "h": "8 W/(m^2*K)" }
  ]
}"#,
    prepare: None,
};

type Geometry = ([Signal; 3], fn([Real; 3]) -> FinShape);

pub(crate) fn lower<'a>(net: &mut Lowering<'a>, inputs: Inputs<'a>) -> Result<(), Problem> {
    let ((base, fluid), h, end) = (net.ends()?, inputs.value(&H)?, end(inputs)?);
    let material = Material::of(net, inputs);
    let conductivity = material.conductivity()?;
    let name = inputs
        .get(&SHAPE)
        .and_then(|shape| shape.text())
        .unwrap_or("rectangular");
    let is_uniform = !matches!(name, "annular" | "triangular");
    if name == "triangular" && !matches!(end, TipCondition::Free(Tip::Convective | Tip::Adiabatic))
    {
        return Err(inputs
            .need(&TIP)?
            .problem("a triangular fin ends in an edge, which passes no heat")
            .hint("remove `tip`"));
    }
    let is_semi_infinite =
        is_uniform && matches!(end, TipCondition::Free(Tip::Infinite)) && !inputs.has(&LENGTH);
    let (mut sizes, shape) = geometry(net, inputs, name, is_semi_infinite)?;
    if is_semi_infinite {
        // Long enough for the profile to show the whole decay; the infinite tip makes the heat exact at any length.
        let inputs = [
            sizes[0],
            sizes[1],
            conductivity.between(net, base, fluid),
            h,
        ];
        net.require([h], |[h]| h, || Inputs::missing(&LENGTH))?;
        sizes[2] = net.formula(inputs, move |[first, second, conductivity, h]| {
            Fin {
                shape: shape([first, second, 1.0.into()]),
                conductivity,
                h,
            }
            .m_squared()
            .sqrt()
            .recip()
                * 8.0
        });
    }
    let [volume, section] = net.formulas(sizes, move |sizes| {
        [shape(sizes).volume(0.0, 1.0), shape(sizes).section(0.0)]
    });
    let heating = Heating::read(
        net,
        inputs,
        &material,
        Conductor {
            volume: Some(volume),
            section: is_uniform.then_some(section),
        },
    )?;
    if is_semi_infinite && heating.is_some() {
        return Err(Inputs::missing(&LENGTH));
    }
    let (storage, cells) = (material.storage(net)?, inputs.constant(&CELLS)?);
    let spec = FinSpec {
        sizes,
        shape,
        h,
        conductivity,
        heating,
        storage,
        cells,
        base,
        fluid,
        end,
    };
    if net.is_transient() && is_lumped(&spec) {
        net.default_initial_from_node(base);
    }
    let lowered = spec.lower(net)?;
    let range = net.material_range(&material, &lowered.nodes(), heating.is_some());
    net.warn_of_layers(&material);

    net.set_area(section);
    if let TipCondition::Free(tip) = end {
        let inputs = [
            sizes[0],
            sizes[1],
            sizes[2],
            spec.conductivity.between(net, base, fluid),
            h,
        ];
        let conductance = net.formula(inputs, move |[first, second, third, conductivity, h]| {
            Fin {
                shape: shape([first, second, third]),
                conductivity,
                h,
            }
            .conductance(tip)
        });
        net.set_conductance(conductance);
    }
    let mass = material
        .density()
        .filter(|_| !is_semi_infinite)
        .map(|density| net.product(density, volume));
    net.report(move |at, findings| {
        report_performance(at, findings, &spec, &lowered, is_semi_infinite);
        let extremes = report_temperatures(at, findings, &spec, &lowered);
        range.check(findings, extremes);
        if heating.is_some() {
            findings.number("power_w", lowered.power(at) * at.copies());
        }
        mass.into_iter()
            .for_each(|mass| findings.number("mass_kg", at.value(mass) * at.copies()));
        if !is_semi_infinite {
            findings.number("volume_m3", at.value(volume) * at.copies());
        }
    });
    Ok(())
}

fn is_lumped(spec: &FinSpec) -> bool {
    let value = |signal: Signal| Real::from(signal.constant().unwrap_or(f64::NAN));
    let fin = Fin {
        shape: (spec.shape)(spec.sizes.map(value)),
        conductivity: spec.conductivity.typical().into(),
        h: value(spec.h),
    };
    matches!(
        spec.end,
        TipCondition::Free(Tip::Convective | Tip::Adiabatic)
    ) && (fin.m_squared() * fin.shape.length().powi(2)).re < LUMPED_ML_SQUARED
}

fn end(inputs: Inputs<'_>) -> Result<TipCondition, Problem> {
    let tip = inputs.get(&TIP);
    Ok(
        match (
            tip.and_then(|tip| tip.fields()),
            tip.and_then(|tip| tip.text()),
        ) {
            (Some(fields), _) => TipCondition::On(fields.need(&TIP_NODE)?.node()?),
            (_, Some("adiabatic")) => TipCondition::Free(Tip::Adiabatic),
            (_, Some("infinite")) => TipCondition::Free(Tip::Infinite),
            _ => TipCondition::Free(Tip::Convective),
        },
    )
}

/// The last of the sizes is the length, but for an annular fin.
fn geometry(
    net: &mut Lowering<'_>,
    inputs: Inputs<'_>,
    name: &str,
    is_semi_infinite: bool,
) -> Result<Geometry, Problem> {
    if name == "annular" {
        let [inner, outer] = radii::hollow(
            net,
            inputs,
            "give the radius of the tube that the fin stands on",
        )?;
        let shape = |[inner_radius, outer_radius, thickness]: [Real; 3]| FinShape::Annular {
            inner_radius,
            outer_radius,
            thickness,
        };
        return Ok(([inner, outer, inputs.value(&THICKNESS)?], shape));
    }
    let (first, second, shape): (_, _, fn([Real; 3]) -> FinShape) = match name {
        "pin" => (&DIAMETER, &DIAMETER, |[diameter, _, length]| {
            FinShape::pin(diameter, length)
        }),
        "custom" => (&PERIMETER, &SECTION_AREA, |[perimeter, section, length]| {
            FinShape::Uniform {
                perimeter,
                section,
                length,
            }
        }),
        "triangular" => (&WIDTH, &THICKNESS, |[width, thickness, length]| {
            FinShape::Triangular {
                width,
                thickness,
                length,
            }
        }),
        _ => (&WIDTH, &THICKNESS, |[width, thickness, length]| {
            FinShape::rectangular(width, thickness, length)
        }),
    };
    let length = if is_semi_infinite {
        1.0.into()
    } else {
        inputs.value(&LENGTH)?
    };
    Ok(([inputs.value(first)?, inputs.value(second)?, length], shape))
}

fn report_performance(
    at: &Solved<'_>,
    findings: &mut Findings,
    spec: &FinSpec,
    lowered: &SegmentedFin,
    is_semi_infinite: bool,
) {
    let (fin, tip) = (lowered.fin(at), lowered.tip);
    let excess = at.difference(spec.base, spec.fluid);
    let is_free = matches!(spec.end, TipCondition::Free(_));
    // The closed forms hold at no excess too, and describe the fin apart from any heat generated or stored in it.
    let [efficiency, effectiveness] = if is_free
        && (lowered.is_whole() || spec.heating.is_some() || spec.storage.is_some() || excess == 0.0)
    {
        [fin.efficiency(tip).re, fin.effectiveness(tip).re]
    } else {
        let bare_flux = fin.h.re * excess * at.copies();
        [
            -at.heat_leaving(spec.fluid) / (bare_flux * fin.shape.wetted_area(tip).re),
            at.heat_leaving(spec.base) / (bare_flux * fin.shape.section(0.0).re),
        ]
    };
    findings.number("h_w_per_m2_k", fin.h.re);
    if !is_semi_infinite {
        findings.number("efficiency", efficiency);
    }
    findings.number("effectiveness", effectiveness);
    findings.number("biot", fin.biot().re);

    if fin.biot().re > GREATEST_BIOT {
        let message = format!(
            "its Biot number is {}, above {GREATEST_BIOT}, so the one-dimensional formula overstates its heat flow",
            significant(fin.biot().re, 3)
        );
        findings.warn(
            Problem::coded("fin_biot", message)
                .hint("use a thinner or more conductive fin, or model it as a `block`"),
        );
    }
    if is_free && effectiveness < LEAST_EFFECTIVENESS {
        let message = format!(
            "its effectiveness is {}, under {LEAST_EFFECTIVENESS}: it sheds little more than the bare surface would",
            significant(effectiveness, 3)
        );
        findings.warn(
            Problem::coded("fin_effectiveness", message)
                .hint("use a longer, thinner or more conductive fin"),
        );
    }
    let tanh_ml = (fin.m_squared().re.sqrt() * fin.shape.length().re).tanh();
    if tip == Tip::Infinite && tanh_ml < LEAST_INFINITE_TANH {
        let [infinite, finite] =
            [Tip::Infinite, Tip::Convective].map(|tip| fin.conductance(tip).re * at.copies());
        let message = format!(
            "it is too short to be taken as infinite (tanh(mL) is {}): at this base temperature it would shed {} through {}, not {} through {}",
            significant(tanh_ml, 3),
            with_unit(finite * excess, "W", 4),
            with_unit(finite.recip(), "K/W", 4),
            with_unit(infinite * excess, "W", 4),
            with_unit(infinite.recip(), "K/W", 4),
        );
        findings.warn(
            Problem::coded("fin_not_infinite", message)
                .hint("use the default convective tip: this shortcut undersizes heatsinks"),
        );
    }
}

/// Returns the lowest and the highest.
fn report_temperatures(
    at: &Solved<'_>,
    findings: &mut Findings,
    spec: &FinSpec,
    lowered: &SegmentedFin,
) -> [f64; 2] {
    let along = |position: f64| lowered.temperature(at, position);
    let (base, tip) = (along(0.0), along(1.0));
    // With heat generated in it or a warmer fluid around it, the peak may lie between the ends.
    let may_peak_inside = spec.heating.is_some()
        || (matches!(spec.end, TipCondition::On(_)) && at.temperature(spec.fluid) > base.max(tip));
    let inside = if may_peak_inside {
        along(thermnet_solver::search::golden_maximum(
            [0.0, 1.0],
            1e-9,
            along,
        ))
    } else {
        base
    };
    let highest = base.max(tip).max(inside);
    findings.temperature("tip_temperature_c", tip);
    findings.temperature("max_temperature_c", highest);
    spec.conductivity
        .check_range(findings, [base.min(tip), highest]);
    let shape = lowered.fin(at).shape;
    let (radial, start) = match shape {
        FinShape::Annular { inner_radius, .. } => (true, inner_radius.re),
        _ => (false, 0.0),
    };
    findings.profile(radial, [start, start + shape.length().re], along);
    [base.min(tip), highest]
}
