//! The standard traits, and the patterns that a program may match.

use super::*;

#[test]
fn standard_traits_and_patterns_still_work() -> Result<(), Box<dyn std::error::Error>> {
    let named: Named<f64> = [("a", 1.0), ("b", 2.0)].into_iter().collect();
    assert_eq!((named["a"], named[1]), (1.0, 2.0));

    let _: fn(Transient) -> Analysis = Analysis::from;
    let _: fn(Periodic) -> Analysis = Analysis::from;
    let _: fn(Fields) -> Value = Value::from;
    let _: fn(&Values) -> f64 = |values| values["name"];
    let _: fn(SweepRows<'_>) -> (usize, Option<SweepRow>) = |mut rows| (rows.len(), rows.next());

    assert_eq!("x=1..2".parse::<Vary>()?, Vary::new("x", "1", "2"));

    // `Import` is exhaustive, so it cannot gain a variant.
    let library = ".subckt D1 Tj Tcase\nR1 Tj Tcase 0.5\nC1 Tj 0 2m\n.ends";
    match Importer::new().read("parts.lib", library.as_bytes())? {
        Import::Model(model) => assert!(model.text.contains("0.5")),
        Import::Parts(list) => panic!("one part needs no list: {list:?}"),
    }

    for section in describe("wall")?.sections {
        match section {
            Section::Text { text, .. } | Section::Example { text, .. } => assert_ne!(text, ""),
            Section::Table { columns, rows, .. } => {
                assert!(rows.iter().all(|row| row.len() == columns.len()));
            }
            _ => {}
        }
    }
    Ok(())
}
