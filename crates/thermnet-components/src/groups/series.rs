//! Components joined end to end.

use thermnet_diagnostics::Problem;
use thermnet_lower::Lowering;
use thermnet_model::fields::{Field, Inputs, Shape};
use thermnet_model::kind::{Ends, Kind};

const COMPONENTS: Field = Field::new(
    "components",
    Shape::Members { in_series: true },
    "The members, which have no `from` and `to`.",
)
.required();

pub(crate) static KIND: Kind = Kind {
    name: "series",
    summary: "Components joined end to end.",
    method: "Resistances add. A member is named by its path, as in `wall/brick`, and the node that follows it is \
        `wall/after_brick`. The temperature profile of the group runs through all its members.",
    ends: Ends::Both,
    fields: &[&[COMPONENTS]],
    details: &[],
    example: r#"{
  "nodes": { "inside": { "temperature": "20 degC" }, "outside": { "temperature": "0 degC" } },
  "components": [
    { "name": "wall", "type": "series", "from": "inside", "to": "outside", "components": [
      { "name": "brick", "type": "wall", "thickness": "10 cm", "area": "1 m^2", "material": "brick" },
      { "name": "wool", "type": "wall", "thickness": "8 cm", "area": "1 m^2", "material": "mineral_wool" }
    ] }
  ]
}"#,
    prepare: None,
};

/// The members were given their ends as they were read.
pub(crate) fn lower(_: &mut Lowering<'_>, _: Inputs<'_>) -> Result<(), Problem> {
    Ok(())
}
