//! Compact models against closed forms, and against the whole network's matrices.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use thermnet_solver::reduction::change_over;

use crate::results::StateSpace;
use crate::{Model, SpiceOptions, StateSpaceOptions};

/// The outputs at a time after the start, under constant inputs.
fn outputs(system: &StateSpace, inputs: &[f64], time: f64) -> DVector<f64> {
    let joined = |left: &[Vec<f64>], right: &[Vec<f64>]| {
        let entries = left.iter().zip(right).flat_map(|(a, b)| a.iter().chain(b));
        DMatrix::from_row_iterator(left.len(), left[0].len() + inputs.len(), entries.copied())
    };
    let mut known = DVector::from([&system.initial_c, inputs].concat());
    let change = change_over(time, &joined(&system.a, &system.b)).unwrap() * &known;
    (0..change.len()).for_each(|state| known[state] += change[state]);
    joined(&system.c, &system.d) * known
}

#[test]
fn a_large_slab_follows_its_fourier_series_within_the_stated_error() {
    let model = Model::parse(
        r#"{ "nodes": { "air": { "temperature": "20 degC" } },
          "components": [{ "name": "slab", "type": "block", "size": [0.01, 0.01, 0.01], "cells": [1, 1, 1200],
            "conductivity": 20, "density": 4000, "specific_heat": 500, "power": 1,
            "faces": [{ "side": "z-", "node": "air" }] }] }"#,
    );
    let system = model.unwrap().state_space().unwrap();
    assert_eq!(system.outputs, ["air", "slab", "slab/z-"]);
    let reduction = system.reduction.as_ref().unwrap();
    assert!(reduction.error <= 1e-3 && reduction.order < 15);
    for time in (0..30).map(|step| 1e-3 * 1.5f64.powi(step)) {
        let waves = (0..2000).map(|mode| (f64::from(mode) + 0.5) * PI);
        let term = |wave: f64| -10.0 * (-wave * wave * time / 10.0).exp_m1() / wave.powi(4);
        let error = outputs(&system, &[1.0, 20.0], time)[1] - 20.0 - waves.map(term).sum::<f64>();
        // The grid's own error is under 2 µK.
        assert!(
            error.abs() <= reduction.inputs[0].error_k + 2e-6,
            "{error} at {time} s"
        );
    }
}

/// A slope of conductivity, a loss that follows each cell's temperature, a stream, a join and a hot start.
#[test]
fn an_unsymmetric_network_keeps_its_start_its_course_and_its_steady_state() {
    let model = Model::parse(
        r#"{ "nodes": { "inlet": { "temperature": "30 degC" }, "water": { "capacity": 5, "initial": "70 degC" } },
          "components": [
            { "name": "bar", "type": "block", "size": [0.01, 0.01, 0.02], "cells": [1, 1, 30],
              "conductivity": { "table": [["250 K", 190], ["600 K", 60]] }, "density": 2300, "specific_heat": 700,
              "initial": "50 degC", "current": 10, "electrical_resistance": 0.4, "temperature_coefficient": 0.004,
              "faces": [{ "side": "z-", "node": "wall", "h": 20000 }], "probes": { "tip": [0.005, 0.005, 0.02] } },
            { "type": "resistance", "from": "wall", "to": "water", "resistance": 0 },
            { "type": "flow", "from": "inlet", "to": "water", "mass_flow": 0.001, "fluid": "water" }] }"#,
    )
    .unwrap();
    let whole = model.state_space().unwrap();
    let compact = model.export_state_space(&StateSpaceOptions::new().error("0.01%"));
    let compact = compact.unwrap();
    assert!(whole.reduction.is_none() && compact.states.len() < 20);
    for (time, tolerance) in [
        (0.0, 1e-6),
        (0.03, 0.02),
        (0.4, 0.02),
        (3.0, 0.02),
        (1e4, 1e-6),
    ] {
        let [expected, found] = [&whole, &compact].map(|system| {
            let inputs: Vec<f64> = system.inputs.iter().map(|input| input.value).collect();
            outputs(system, &inputs, time)
        });
        let error = (found.rows(0, expected.len()) - expected).amax();
        assert!(error <= tolerance, "{error} at {time} s");
    }
}

#[test]
fn a_narrow_pulse_in_an_expression_reaches_the_netlist() {
    let model = Model::parse(
        r#"{ "nodes": { "air": { "temperature": "20 degC" },
            "body": { "capacity": 1, "power": "if(abs(time - 123.4 s) < 1 ms, 77 W, 0 W)" } },
          "components": [{ "type": "resistance", "from": "body", "to": "air", "resistance": 1 }] }"#,
    );
    let netlist = model
        .unwrap()
        .export_spice(&SpiceOptions::new().until("1000 s"));
    assert!(netlist.unwrap().text.contains(" 77.0"));
}
