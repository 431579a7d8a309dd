//! Components side by side between the same two nodes.

use thermnet_diagnostics::Problem;
use thermnet_lower::Lowering;
use thermnet_model::fields::{Field, Inputs, Shape};
use thermnet_model::kind::{Ends, Kind};

const COMPONENTS: Field = Field::new(
    "components",
    Shape::Members { in_series: false },
    "The members, which have no `from` and `to`.",
)
.required();

pub(crate) static KIND: Kind = Kind {
    name: "parallel",
    summary: "Components side by side between the same two nodes.",
    method: "Conductances add. Inside a `series`, the plane on each side of the group is taken to be at one temperature, \
        which overstates the flow a little; a `block` solves the two-dimensional field.",
    ends: Ends::Both,
    fields: &[&[COMPONENTS]],
    details: &[],
    example: r#"{
  "nodes": { "inside": { "temperature": "20 degC" }, "outside": { "temperature": "0 degC" } },
  "components": [
    { "name": "frame", "type": "parallel", "from": "inside", "to": "outside", "components": [
      { "name": "studs", "type": "wall", "thickness": "9 cm", "area": "0.15 m^2", "material": "wood" },
      { "name": "wool", "type": "wall", "thickness": "9 cm", "area": "0.85 m^2", "material": "mineral_wool" }
    ] }
  ]
}"#,
    prepare: None,
};

/// The members were given their ends as they were read.
pub(crate) fn lower(_: &mut Lowering<'_>, _: Inputs<'_>) -> Result<(), Problem> {
    Ok(())
}
