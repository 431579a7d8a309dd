//! The release's examples, as fixtures of format 1.

use std::fs;

use super::*;

#[test]
fn every_example_of_the_release_opens_without_a_warning() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release/format-1");
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let models: Vec<_> = paths
        .filter(|path| path.extension() == Some("json".as_ref()))
        .collect();
    assert_eq!(models.len(), 28);
    for path in models {
        let model = Model::load(&path).unwrap_or_else(|error| panic!("{error}"));
        let summary = model.check().unwrap_or_else(|error| panic!("{error}"));
        let codes: Vec<_> = summary
            .warnings
            .iter()
            .map(|warning| warning.code.as_str())
            .collect();
        // Some of them wait for a data file, and say so.
        assert!(
            codes.iter().all(|&code| code == "needs_data"),
            "{}: {codes:?}",
            path.display()
        );
        let written: Value =
            jsonc_parser::parse_to_serde_value(model.text(), &Default::default()).unwrap();
        for name in written["parameters"]
            .as_object()
            .into_iter()
            .flat_map(|each| each.keys())
        {
            assert!(
                model.parameters().get(name).is_some(),
                "{}: {name}",
                path.display()
            );
        }
    }
}
