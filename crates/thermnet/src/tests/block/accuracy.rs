//! Refinement against series solutions.

use std::f64::consts::PI;

use super::*;

fn run(block: Value) -> Solution {
    solve(
        &document(block),
        SolverMethod::Automatic,
        &SolveOptions::new(),
    )
}

fn assert_second_order(what: &str, errors: [f64; 3]) {
    for pair in errors.windows(2) {
        let order = (pair[0] / pair[1]).log2();
        assert!(
            (1.8..2.3).contains(&order),
            "{what}: order {order}, {errors:?}"
        );
    }
}

/// The rise at the centre of a unit square with a unit source and cold edges, and its mean.
fn heated_square() -> [f64; 2] {
    (0..200).fold([0.125, 1.0 / 12.0], |[centre, mean], index| {
        let wave = f64::from(2 * index + 1) * PI;
        let sign = if index % 2 == 0 { 1.0 } else { -1.0 };
        [
            centre - 4.0 * sign / (wave.powi(3) * (wave / 2.0).cosh()),
            mean - 16.0 * (wave / 2.0).tanh() / wave.powi(5),
        ]
    })
}

fn square(cells: u32, grading: u32, conductivity: Value, power: f64) -> Solution {
    let faces = ["x-", "x+", "y-", "y+"].map(|side| json!({ "side": side, "node": "sink" }));
    run(json!({
        "size": [1, 1, 1], "cells": [cells, cells, 1], "grading": [grading, grading, 1],
        "conductivity": conductivity, "power": power, "faces": faces,
        "probes": { "centre": [0.5, 0.5, 0.5] }
    }))
}

#[test]
fn even_and_graded_cells_converge_at_second_order() {
    let [_, mean] = heated_square();
    for grading in [1, 4] {
        let errors = [10, 20, 40].map(|cells| {
            detail(&square(cells, grading, json!(1), 1.0), "mean_temperature_c") - mean
        });
        assert_second_order("mean", errors);
    }
}

/// With k = 1 + T/10, the integral of k solves the linear problem.
#[test]
fn a_table_of_conductivity_converges_at_second_order() {
    let exact = 10.0 * ((1.0 + 0.2 * 1000.0 * heated_square()[0]).sqrt() - 1.0);
    let table = json!({ "table": [["0 degC", 1], ["100 degC", 11]] });
    let errors = [10, 20, 40].map(|cells| {
        let solution = square(cells, 1, table.clone(), 1000.0);
        detail(&solution, "probes.centre.temperature_c") - exact
    });
    assert_second_order("centre", errors);
}

/// The spreader sums a double cosine series, and shares no code with the block.
#[test]
fn a_block_converges_on_the_spreader() {
    let conductivity = [150, 150, 60];
    let plate = json!({
        "nodes": { "sink": { "temperature": "0 degC" }, "a": { "power": 30 }, "b": { "power": 10 } },
        "components": [{
            "type": "spreader", "to": "sink", "h": 800, "conductivity": conductivity,
            "width": 0.06, "length": 0.04, "thickness": 0.004,
            "sources": [
                { "node": "a", "x": 0.02, "y": 0.02, "width": 0.02, "length": 0.02 },
                { "node": "b", "x": 0.045, "y": 0.025, "width": 0.01, "length": 0.01 }
            ]
        }]
    });
    let exact = solve(&plate, SolverMethod::Automatic, &SolveOptions::new());
    let blocks = [2, 4, 8].map(|scale| {
        run(json!({
            "size": [0.06, 0.04, 0.004], "cells": [18 * scale, 12 * scale, 2 * scale],
            "conductivity": conductivity,
            "faces": [
                { "side": "z-", "node": "sink", "h": 800 },
                { "name": "a", "side": "z+", "from": [0.01, 0.01], "to": [0.03, 0.03], "power": 30 },
                { "name": "b", "side": "z+", "from": [0.04, 0.02], "to": [0.05, 0.03], "power": 10 }
            ]
        }))
    });
    for name in ["a", "b"] {
        let (path, rise) = (
            format!("faces.{name}.mean_temperature_c"),
            exact.nodes[name].temperature_c,
        );
        let errors = blocks.each_ref().map(|block| detail(block, &path) - rise);
        // Aitken's extrapolation to cells of no size.
        let (first, second) = (errors[0] - errors[1], errors[1] - errors[2]);
        let limit = errors[2] - second * second / (first - second);
        assert!(
            errors[2].abs() < 3e-3 * rise && limit.abs() < 5e-4 * rise,
            "{name}: {errors:?} of {rise}"
        );
        // The flux jumps at a footprint's edge, which costs a logarithm.
        assert!(errors[1] / errors[2] > 3.0, "{name}: {errors:?}");
    }
}

#[test]
fn probes_and_limits_leave_the_field_alone() {
    let plain = json!({
        "size": [1, 1, 1], "cells": [6, 6, 6], "conductivity": 0.01,
        "regions": [{ "name": "die", "from": [0.2, 0.2, 0.3], "to": [0.7, 0.5, 1], "conductivity": 1000, "power": 1 }],
        "faces": [{ "side": "z-", "node": "sink", "h": 0.3 }, { "side": "x+", "node": "sink" }]
    });
    let mut watched = plain.clone();
    watched["probes"] = json!({ "corner": [0.2, 0.2, 0.3], "skin": [0.33, 0.9, 0] });
    (watched["limit"], watched["regions"][0]["limit"]) = (json!("1000 K"), json!("1000 K"));
    let (plain, watched) = (run(plain), run(watched));
    for path in [
        "mean_temperature_c",
        "regions.die.max_temperature_c",
        "faces.z-.heat_flow_w",
    ] {
        let ratio = detail(&watched, path) / detail(&plain, path);
        assert!((ratio - 1.0).abs() < 1e-9, "{path}: {ratio}");
    }
    let peak = detail(&plain, "regions.die.max_temperature_c");
    assert!((watched.limits["part/die"].temperature_c - peak).abs() < 1e-8);
}
