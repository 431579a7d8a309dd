//! Multigrid on the networks that are hard for it, against factors, cell by cell.

use super::*;
use crate::studies::evaluator::Evaluator;
use crate::{Analysis, Transient};

/// A heated corner over a cooled face, on cells that are cubes unless the size is changed.
fn stack() -> Value {
    json!({
        "size": [0.02, 0.02, 0.01], "cells": [20, 20, 10], "material": "aluminium",
        "regions": [{ "from": [0.002, 0.004, 0.008], "to": [0.008, 0.01, 0.01], "power": 20 }],
        "faces": [{ "side": "z-", "node": "sink", "h": 2000 }],
        "probes": { "top": [0.0153, 0.007, 0.0091] }
    })
}

fn push(list: &mut Value, item: Value) {
    list.as_array_mut().unwrap().push(item);
}

/// Multigrid must finish without falling back, and give what factors give.
fn assert_methods_agree(document: &Value) -> Solution {
    let [direct, iterative] = [SolverMethod::Direct, SolverMethod::Iterative]
        .map(|method| solve(document, method, &SolveOptions::new().fields()));
    assert_eq!(
        [&direct.solver.method, &iterative.solver.method],
        ["direct", "iterative"]
    );
    let [expected, found] = [&direct, &iterative].map(|solution| {
        let cells = solution.components[0]
            .field
            .as_ref()
            .unwrap()
            .temperature_c
            .iter();
        let nodes = solution.nodes.iter().map(|(_, node)| node.temperature_c);
        cells.flatten().copied().chain(nodes).collect::<Vec<_>>()
    });
    let errors = expected.iter().zip(found).map(|(a, b)| (a - b).abs());
    let error = errors.fold(0.0, f64::max) / detail(&direct, "max_temperature_c");
    assert!(error < 1e-8, "they differ by {error} of the peak rise");
    assert!(iterative.balance.residual_w.abs() < 1e-8 * iterative.balance.input_w);
    iterative
}

#[test]
fn holds_with_contrasts_of_five_decades() {
    for (base, islands) in [(0.01, 1000.0), (1000.0, 0.01)] {
        let mut block = stack();
        block["conductivity"] = json!(base);
        for index in 0..32 {
            let from = [index % 4 * 5 + 1, index / 4 % 4 * 5 + 1, index / 16 * 4 + 1];
            let [from, to] = [0, 3].map(|size| from.map(|at| f64::from(at + size) * 1e-3));
            push(
                &mut block["regions"],
                json!({ "from": from, "to": to, "conductivity": islands }),
            );
        }
        assert_methods_agree(&document(block));
    }
}

#[test]
fn holds_with_cells_a_hundred_times_wider_than_thick() {
    for size in [[2.0, 2.0, 0.01], [0.02, 2.0, 1.0], [2.0, 0.02, 0.01]] {
        let mut block = stack();
        block["size"] = json!(size);
        block["regions"] =
            json!([{ "from": [0, 0, 0], "to": size.map(|at| at / 2.0), "power": 20 }]);
        assert_methods_agree(&document(block));
    }
}

#[test]
fn holds_with_a_node_on_a_whole_face() {
    let mut block = stack();
    block["faces"] =
        json!([{ "side": "z-", "node": "base" }, { "side": "z+", "node": "lid", "h": 1e4 }]);
    let mut document = document(block);
    document["nodes"]["lid"] = json!({ "power": 5 });
    let mount = json!({ "type": "resistance", "from": "base", "to": "sink", "resistance": 2 });
    push(&mut document["components"], mount);
    let solution = assert_methods_agree(&document);
    assert!((solution.nodes["base"].temperature_c - 50.0).abs() < 1e-7);
}

/// A wall's `mean` node brings a negative conductance between its faces.
#[test]
fn holds_with_negative_conductances() {
    let mut block = stack();
    let mut walls = Vec::new();
    for index in 0..10 {
        let [from, to] = [index, index + 1].map(|at| f64::from(at) * 0.002);
        for (side, node) in [
            ("z+", format!("top{index}")),
            ("y+", format!("edge{index}")),
        ] {
            let across = if side == "z+" { 0.02 } else { 0.01 };
            let face = json!({ "side": side, "node": node, "from": [from, 0], "to": [to, across] });
            push(&mut block["faces"], face);
        }
        walls.push(json!({
            "type": "wall", "from": format!("top{index}"), "to": format!("edge{index}"),
            "mean": format!("mean{index}"), "thickness": 0.001, "area": 1e-3, "conductivity": 50, "power": 1
        }));
    }
    let mut document = document(block);
    walls
        .into_iter()
        .for_each(|wall| push(&mut document["components"], wall));
    assert_methods_agree(&document);
}

#[test]
fn holds_with_a_coolant_stream() {
    let mut block = stack();
    block["faces"] = json!([]);
    let mut pipes = Vec::new();
    for index in 0..20 {
        let [from, to] = [index, index + 1].map(|at| f64::from(at) * 0.001);
        let wall = format!("wall{index}");
        let face = json!({ "side": "z-", "node": wall, "from": [from, 0], "to": [to, 0.02] });
        push(&mut block["faces"], face);
        let inlet = if index == 0 {
            "sink".to_owned()
        } else {
            format!("water{}", index - 1)
        };
        pipes.push(json!({
            "type": "pipe", "from": inlet, "to": format!("water{index}"), "wall": wall,
            "mass_flow": 1e-4, "specific_heat": 4000, "ua": 0.1
        }));
    }
    let mut document = document(block);
    document["nodes"]["water19"] = json!({});
    pipes
        .into_iter()
        .for_each(|pipe| push(&mut document["components"], pipe));
    let solution = assert_methods_agree(&document);
    assert!((solution.nodes["water19"].temperature_c - 20.0 / 0.4).abs() < 1e-6);
}

#[test]
fn one_hierarchy_serves_several_newton_steps() {
    let mut block = stack();
    block["conductivity"] = json!({ "table": [["0 degC", 40], ["200 degC", 20]] });
    let work = assert_methods_agree(&document(block)).solver;
    assert!(
        work.iterations >= 3 && work.factorisations < work.iterations,
        "{work:?}"
    );
}

#[test]
fn factors_and_hierarchies_serve_every_point_that_changes_only_a_power() {
    let mut block = stack();
    block["regions"][0]["power"] = json!("loss");
    let mut document = document(block);
    document["parameters"] = json!({ "loss": 1 });
    for method in [SolverMethod::Direct, SolverMethod::Iterative] {
        let model = load(&document, method);
        let mut evaluator = Evaluator::new(&model, &Analysis::Steady);
        let [first, second] =
            [1.0, 3.0].map(|loss| evaluator.evaluate(&[(0, loss)]).unwrap().solution());
        assert_eq!(
            [first.solver.factorisations, second.solver.factorisations],
            [1, 0]
        );
        let ratio = detail(&second, "max_temperature_c") / detail(&first, "max_temperature_c");
        assert!((ratio - 3.0).abs() < 1e-8);
    }
}

#[test]
fn factors_and_hierarchies_serve_many_time_steps() {
    let mut block = stack();
    block["cells"] = json!([10, 10, 5]);
    // A table of specific heat keeps the network from being reduced to its modes.
    block["specific_heat"] = json!({ "table": [["-50 degC", 899], ["200 degC", 901]] });
    let analysis = Analysis::from(Transient::until("1 s"));
    let [direct, iterative] = [SolverMethod::Direct, SolverMethod::Iterative].map(|method| {
        let model = load(&document(block.clone()), method);
        let point = Evaluator::new(&model, &analysis).evaluate(&[]).unwrap();
        let run = point.simulation().unwrap();
        let work = point.transient.unwrap().history.statistics;
        assert!(
            (1..run.solver.steps).contains(&(work.factorisations as u64)),
            "{work:?}, {:?}",
            run.solver
        );
        run.nodes["part/top"].final_c
    });
    assert!(direct > 1.0 && (direct - iterative).abs() < 1e-4);
}
