//! What takes more than one run of a block to show. Single runs are in `tests/cases/blocks.json`.

mod accuracy;
mod large;

use serde_json::{Value, json};

use crate::results::{Detail, Figure, Solution};
use crate::{Loader, Model, SolveOptions, SolverMethod};

/// A model whose first component is a block named `part`, with `sink` at 0 °C.
fn document(mut block: Value) -> Value {
    (block["name"], block["type"]) = (json!("part"), json!("block"));
    json!({ "nodes": { "sink": { "temperature": "0 degC" } }, "components": [block] })
}

fn load(document: &Value, method: SolverMethod) -> Model {
    let model = Loader::new()
        .solver(method)
        .parse("test", &document.to_string());
    model.unwrap_or_else(|error| panic!("{error}"))
}

fn solve(document: &Value, method: SolverMethod, options: &SolveOptions) -> Solution {
    let solution = load(document, method).solve_with(options);
    solution.unwrap_or_else(|error| panic!("{error}"))
}

/// The number at a dotted path in the first component's details.
fn detail(solution: &Solution, path: &str) -> f64 {
    let details = Detail::Group(solution.components[0].details.clone());
    let found = path.split('.').fold(&details, |detail, key| match detail {
        Detail::Group(group) => &group[key],
        _ => panic!("no {path}"),
    });
    found.number().unwrap()
}

#[test]
fn a_slice_is_thinned_but_keeps_its_peak_and_its_empty_space() {
    let block = json!({
        "size": [1, 1, 1], "cells": [250, 30, 1], "conductivity": 1,
        "regions": [
            { "name": "spot", "from": [0.5, 0.5, 0], "to": [0.504, 0.6, 1], "power": 1 },
            { "from": [0.8, 0, 0], "to": [1, 1, 1], "empty": true }
        ],
        "faces": [{ "side": "y-", "node": "sink" }]
    });
    let options = SolveOptions::new().figures();
    let solution = solve(&document(block), SolverMethod::Automatic, &options);
    let [Figure::HeatMap(map)] = &solution.components[0].figures[..] else {
        panic!("a flat block has one slice");
    };
    assert_eq!((map.x_edges_m.len(), map.y_edges_m.len()), (101, 31));
    assert_eq!(map.temperature_c.iter().flatten().count(), 80 * 30);
    let peak = map.temperature_c.iter().flatten().copied().reduce(f64::max);
    assert_eq!(peak, Some(detail(&solution, "max_temperature_c")));
    assert!(map.outlines.iter().any(|outline| outline.name == "spot"));
}

#[test]
fn the_vtk_file_holds_every_cell_in_order() {
    let block = json!({
        "size": [2, 2, 1], "cells": [2, 2, 1], "conductivity": 1,
        "regions": [{ "from": [0, 1, 0], "to": [2, 2, 1], "empty": true }],
        "faces": [{ "side": "x-", "node": "sink" }, { "side": "x+", "power": 4 }]
    });
    let options = SolveOptions::new().fields();
    let solution = solve(&document(block), SolverMethod::Automatic, &options);
    let mut bytes = Vec::new();
    let field = solution.components[0].field.as_ref().unwrap();
    field.write_vtk(&mut bytes).unwrap();
    let after = |heading: &str| {
        let start = (bytes.windows(heading.len())).position(|text| text == heading.as_bytes());
        &bytes[start.unwrap() + heading.len()..]
    };
    let numbers = |heading, count| -> Vec<f64> {
        let words = after(heading).as_chunks().0[..count].iter();
        words
            .map(|&word| (f64::from_be_bytes(word) * 1e9).round() / 1e9)
            .collect()
    };
    assert_eq!(
        numbers("DIMENSIONS 3 3 2\nX_COORDINATES 3 double\n", 3),
        [0.0, 1.0, 2.0]
    );
    assert_eq!(numbers("LOOKUP_TABLE default\n", 4), [2.0, 6.0, 2.0, 2.0]);
    assert_eq!(
        after("vtkGhostType 1 4 unsigned_char\n"),
        [0, 0, 32, 32, b'\n']
    );
}
