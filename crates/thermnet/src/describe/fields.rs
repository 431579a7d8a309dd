//! Declared fields as tables.

use thermnet_model::fields::{Field, Need, Shape, Variant, each_field};

use super::Topic;

impl Topic {
    /// A table of the fields and of those in them, then one for each variant.
    pub(crate) fn fields<'a>(self, fields: impl IntoIterator<Item = &'a Field>) -> Self {
        let (mut rows, mut variants) = (Vec::new(), Vec::new());
        for field in fields {
            add_rows("", field, &mut rows, &mut variants);
        }
        variants.into_iter().fold(
            self.table(["Field", "Takes", "Meaning"], rows),
            |topic, (path, variant)| {
                topic
                    .text(format!(
                        "`{path}` with `\"type\": \"{}\"`: {}",
                        variant.name, variant.about
                    ))
                    .fields(each_field(variant.fields))
            },
        )
    }
}

fn add_rows(
    prefix: &str,
    field: &Field,
    rows: &mut Vec<[String; 3]>,
    variants: &mut Vec<(String, &'static Variant)>,
) {
    let path = format!("{prefix}{}", field.name);
    let required = if field.need == Need::Required {
        "Required. "
    } else {
        ""
    };
    rows.push([
        format!("`{path}`"),
        field.shape.expected(),
        format!("{required}{}", field.about),
    ]);
    add_inner_rows(&path, &field.shape, rows, variants);
}

fn add_inner_rows(
    path: &str,
    shape: &Shape,
    rows: &mut Vec<[String; 3]>,
    variants: &mut Vec<(String, &'static Variant)>,
) {
    match *shape {
        // Every property takes the same table, which `materials` explains once.
        Shape::Record([[Field { name: "table", .. }]]) => {}
        Shape::Record(fields) => each_field(fields)
            .for_each(|field| add_rows(&format!("{path}."), field, rows, variants)),
        Shape::Variant(all) => {
            variants.extend(all.iter().map(|variant| (path.to_owned(), variant)))
        }
        Shape::List(item) => add_inner_rows(&format!("{path}[]"), item, rows, variants),
        Shape::Map(item) => add_inner_rows(&format!("{path}.NAME"), item, rows, variants),
        Shape::Either(shapes) => shapes
            .iter()
            .for_each(|shape| add_inner_rows(path, shape, rows, variants)),
        _ => {}
    }
}
