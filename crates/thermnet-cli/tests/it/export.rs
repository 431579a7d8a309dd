//! Exported files, run in the programs that they are written for.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::run_in;

/// Names that SPICE or C would misread, a join, a body that generates heat, and each kind of profile.
const LINEAR: &str = r#"{
  "title": "Ends a comment */ and\na line",
  "parameters": {
    "loss": { "pulse": { "low": "5 W", "high": "60 W", "delay": "0.5 s", "width": "1 s", "period": "3 s" } },
    "ambient": { "points": [[0, "20 degC"], [2, "20 degC"], [2, "30 degC"], [10, "40 degC"]] },
    "draught": { "points": [[0, 1], [4, 1], [6, 3]] }
  },
  "nodes": {
    "Tj": { "power": "loss" },
    "tj": { "power": "4 W + 3 W * sin(time / 1 s)", "capacity": 2, "initial": "70 degC" },
    "0": { "capacity": 3 },
    "gnd": { "temperature": "ambient" }
  },
  "components": [
    { "type": "foster", "from": "Tj", "to": "time", "resistances": [0.05, 0.2, 0.3], "time_constants": [0.002, 0.03, 0.4] },
    { "type": "resistance", "from": "time", "to": "cœur \"1\"", "resistance": 0 },
    { "type": "wall", "from": "cœur \"1\"", "to": "0", "thickness": "4 mm", "area": "10 cm^2", "conductivity": 15,
      "density": 8000, "specific_heat": 500, "power": "6 W", "mean": "v(x)", "cells": 6 },
    { "type": "resistance", "from": "tj", "to": "0", "resistance": 2 },
    { "type": "resistance", "from": "0", "to": "gnd", "conductance": "draught * 1 W/K" }
  ]
}"#;

const WALL_STORAGE: &str = r#",
      "density": 8000, "specific_heat": 500, "power": "6 W", "mean": "v(x)", "cells": 6"#;

const NONLINEAR: &str = r#"{
  "nodes": {
    "coil": { "power": "20 W * (1 + 0.004 * (T(coil) - 20 degC) / 1 K)", "capacity": 5 },
    "air": { "temperature": "25 degC" }
  },
  "components": [
    { "type": "resistance", "from": "coil", "to": "skin", "resistance": 0.4 },
    { "type": "radiation", "from": "skin", "to": "air", "area": 0.02, "emissivity": 0.9 },
    { "type": "convection", "from": "skin", "to": "air", "area": 0.02, "fluid": "air",
      "correlation": { "type": "vertical_plate", "height": "0.1 m" } }
  ]
}"#;

struct Bench(TempDir);

impl Bench {
    fn with(model: &str) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        bench.write("model.json", model);
        bench
    }

    fn folder(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder().join(name), text).unwrap();
    }

    fn thermnet(&self, line: &str) -> String {
        let run = run_in(self.folder(), line.split(' '));
        assert_eq!(run.status, 0, "{line}: {}", run.stderr);
        run.stdout
    }

    fn nodes(&self, line: &str) -> serde_json::Map<String, Value> {
        let result: Value =
            serde_json::from_str(&self.thermnet(&format!("{line} --format json"))).unwrap();
        result["nodes"].as_object().unwrap().clone()
    }

    fn program(&self, program: impl AsRef<Path>, arguments: &str) -> String {
        let mut command = Command::new(program.as_ref());
        command
            .args(arguments.split_whitespace())
            .current_dir(self.folder());
        let output = command.env("SPICE_ASCIIRAWFILE", "1").output().unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    /// Every vector that ngspice finds for the netlist as it stands, by name.
    fn ngspice(&self, netlist: &str) -> BTreeMap<String, Vec<f64>> {
        self.write("run.cir", netlist);
        self.program("ngspice", "-b -r run.raw run.cir");
        let raw = fs::read_to_string(self.folder().join("run.raw")).unwrap();
        let (names, values) = raw
            .split_once("\nVariables:\n")
            .unwrap()
            .1
            .split_once("Values:\n")
            .unwrap();
        let names: Vec<&str> = names
            .lines()
            .map(|line| line.split_whitespace().nth(1).unwrap())
            .collect();
        let values: Vec<f64> = values
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect();
        let column = |index: usize| {
            values
                .chunks(names.len() + 1)
                .map(|row| row[index + 1])
                .collect()
        };
        names
            .iter()
            .enumerate()
            .map(|(index, &name)| (name.to_owned(), column(index)))
            .collect()
    }
}

/// The vector of a model's node, going by the netlist's list of renamed nodes.
fn vector_of(netlist: &str, node: &str) -> String {
    let ending = format!(" is \"{node}\".");
    let renamed = netlist
        .lines()
        .find_map(|line| line.strip_prefix("* Node ")?.strip_suffix(&ending));
    format!("v({})", renamed.unwrap_or(node).to_lowercase())
}

#[track_caller]
fn assert_near(found: f64, expected: &Value, tolerance: f64, what: &str) {
    assert!(
        (found - expected.as_f64().unwrap()).abs() <= tolerance,
        "{what}: {found} is not {expected}"
    );
}

#[test]
#[ignore = "needs ngspice"]
fn external_ngspice_finds_the_same_steady_state() {
    for (model, is_linearised) in [(LINEAR, false), (NONLINEAR, true)] {
        let bench = Bench::with(model);
        let netlist = bench.thermnet("export model.json --to spice");
        assert_eq!(
            netlist.contains("linearised at the solved point"),
            is_linearised
        );
        let vectors = bench.ngspice(&netlist);
        for (node, result) in bench.nodes("solve model.json") {
            assert_near(
                vectors[&vector_of(&netlist, &node)][0],
                &result["temperature_c"],
                1e-6,
                &node,
            );
        }
    }
}

#[test]
#[ignore = "needs ngspice"]
fn external_ngspice_follows_the_same_transient() {
    let bench = Bench::with(LINEAR);
    let netlist = bench.thermnet("export model.json --to spice --until 10s");
    let vectors = bench.ngspice(&netlist);
    for (node, result) in bench.nodes("simulate model.json --until 10s --every 0.37s") {
        let (times, values) = (&vectors["time"], &vectors[&vector_of(&netlist, &node)]);
        for row in 1..=27 {
            let time = 0.37 * row as f64;
            let next = times.partition_point(|&earlier| earlier < time);
            let share = (times[next] - time) / (times[next] - times[next - 1]);
            let found = values[next] + share * (values[next - 1] - values[next]);
            assert_near(
                found,
                &result["temperature_c"][row],
                0.01,
                &format!("{node} at {time} s"),
            );
        }
    }
}

/// A step of 2 % in the power leaves an error of the second order.
#[test]
#[ignore = "needs ngspice"]
fn external_a_linearised_subcircuit_has_the_model_s_slope() {
    let model = NONLINEAR.replace("20 W * (1 + 0.004 * (T(coil) - 20 degC) / 1 K)", "loss");
    let bench = Bench::with(&model.replacen('{', r#"{ "parameters": { "loss": "20 W" },"#, 1));
    bench.write(
        "coil.lib",
        &bench.thermnet("export model.json --to spice --subcircuit coil"),
    );
    let vectors = bench.ngspice(
        "A resistor that heats the coil\n.include coil.lib\nV1 supply 0 10.2\nR1 supply 0 5.1\n\
         B1 0 hot I=-V(supply)*I(V1)\nX1 hot room coil\nV2 room 0 25\n.op\n.end\n",
    );
    let expected = &bench.nodes("solve model.json --set loss=20.4W")["coil"]["temperature_c"];
    assert_near(vectors["v(hot)"][0], expected, 0.01, "coil");
}

#[test]
#[ignore = "needs a C compiler"]
fn external_the_estimator_compiles_cleanly_and_follows_simulate() {
    // Its inputs are held through each step, and its conductances are constant.
    let model = LINEAR
        .replace("4 W + 3 W * sin(time / 1 s)", "4 W")
        .replace("draught * 1 W/K", "1 W/K");
    let bench = Bench::with(&model.replace("[10, \"40 degC\"]", "[10, \"30 degC\"]"));
    bench.thermnet("export model.json --to c --step 1ms --prefix stack --output stack.c");
    bench.write(
        "main.c",
        r#"#include <stdio.h>
#define STACK_DECLARATIONS_ONLY
#include "stack.c"

int main(void)
{
    stack_state state;
    stack_real inputs[STACK_INPUTS], outputs[STACK_OUTPUTS];
    stack_reset(&state);
    inputs[STACK_INPUT_TJ_W_2] = 4;
    inputs[STACK_INPUT_WALL_3_W] = 6;
    for (int step = 0; step < 9990; ++step) {
        inputs[STACK_INPUT_TJ_W] = step >= 500 && (step - 500) % 3000 < 1000 ? 60 : 5;
        inputs[STACK_INPUT_GND_C] = step < 2000 ? 20 : 30;
        stack_step(&state, inputs, outputs);
        for (int i = 0; i < STACK_OUTPUTS && (step + 1) % 370 == 0; ++i) {
            printf("%.9f\n", (double)outputs[i]);
        }
    }
    return 0;
}
"#,
    );
    let nodes = bench.nodes("simulate model.json --until 10s --every 0.37s --accuracy 1e-6K");
    for (real, tolerance) in [("double", 1e-4), ("float", 0.01)] {
        let flags = "-std=c99 -O2 -Wall -Wextra -Werror -pedantic -Wconversion -Wshadow";
        bench.program(
            "cc",
            &format!("{flags} -DSTACK_REAL={real} main.c stack.c -o stack"),
        );
        let printed = bench.program(bench.folder().join("stack"), "");
        assert_eq!(printed.lines().count(), 27 * nodes.len());
        for (index, (line, (node, result))) in printed.lines().zip(nodes.iter().cycle()).enumerate()
        {
            let expected = &result["temperature_c"][1 + index / nodes.len()];
            assert_near(
                line.parse().unwrap(),
                expected,
                tolerance,
                &format!("{node} in {real}"),
            );
        }
    }
}

/// The slices of a body that stores or generates heat have negative resistances, which no model may hold.
#[test]
fn an_exported_netlist_reads_back_as_the_same_model() {
    let bench = Bench::with(
        &LINEAR
            .replace("draught * 1 W/K", "1 W/K")
            .replace(WALL_STORAGE, ""),
    );
    let netlist = bench.thermnet("export model.json --to spice --until 10s");
    bench.write("model.cir", &netlist);
    let [first, again] =
        ["json", "cir"].map(|ending| bench.nodes(&format!("simulate model.{ending} --until 10s")));
    for (node, result) in first {
        let vector = vector_of(&netlist, &node);
        let (_, other) = again
            .iter()
            .find(|(name, _)| format!("v({})", name.to_lowercase()) == vector)
            .unwrap();
        assert_near(
            other["peak_c"].as_f64().unwrap(),
            &result["peak_c"],
            0.005,
            &node,
        );
    }
}

#[test]
fn a_graph_escapes_its_labels() {
    let graph =
        Bench::with(&LINEAR.replace("v(x)", r"a\\N&b")).thermnet("export model.json --to dot");
    for label in [
        r#"label="cœur \"1\"\n"#,
        r#"label="a\\N&amp;b\n"#,
        r#"label="Ends a comment */ and a line""#,
    ] {
        assert!(graph.contains(label), "{label} is not in {graph}");
    }
}

/// Two dies on a plate of 1,200 cells.
const LARGE: &str = r#"{
  "parameters": { "loss": { "pulse": { "low": "0 W", "high": "40 W", "width": "1 s", "period": "3 s" } } },
  "nodes": { "air": { "temperature": "25 degC" } },
  "components": [
    { "name": "plate", "type": "block", "size": ["20 mm", "10 mm", "4 mm"], "cells": [20, 10, 6], "material": "copper",
      "regions": [
        { "name": "a", "from": ["2 mm", "3 mm", "3.3 mm"], "to": ["6 mm", "7 mm", "4 mm"], "power": "loss" },
        { "name": "b", "from": ["12 mm", "3 mm", "3.3 mm"], "to": ["16 mm", "7 mm", "4 mm"], "power": "10 W" }],
      "faces": [{ "side": "z-", "node": "air", "h": 10000 }],
      "probes": { "top": ["4 mm", "5 mm", "4 mm"] } }
  ]
}"#;

#[test]
#[ignore = "needs ngspice"]
fn external_a_compact_netlist_follows_the_whole_network() {
    let bench = Bench::with(LARGE);
    let netlist = bench.thermnet("export model.json --to spice --until 3.7s");
    assert!(netlist.contains("* Reduced from") && netlist.lines().count() < 1000);
    let expected = &bench.nodes("simulate model.json --until 3.7s")["plate/top"]["final_c"];
    let found = *bench.ngspice(&netlist)["v(plate_top)"].last().unwrap();
    assert_near(found, expected, 0.05, "top");
}

/// All the heat must leave by the fixed pin, and warm what lies beyond it.
#[test]
#[ignore = "needs ngspice"]
fn external_a_compact_subcircuit_passes_heat_from_pin_to_pin() {
    let bench = Bench::with(LARGE);
    let line = "export model.json --to spice --subcircuit plate --pins plate/a,air";
    bench.write("plate.lib", &bench.thermnet(line));
    let vectors = bench.ngspice(
        "On a heatsink\n.include plate.lib\nI1 0 die 30\nX1 die sink plate\nR1 sink room 0.5\nV1 room 0 25\n.op\n.end\n",
    );
    assert_near(vectors["v(sink)"][0], &45.0.into(), 1e-6, "sink");
    let solved = bench.thermnet("solve model.json --set loss=30W --format json");
    let solved: Value = serde_json::from_str(&solved).unwrap();
    let mean = &solved["components"]["plate"]["details"]["regions"]["a"]["mean_temperature_c"];
    assert_near(vectors["v(die)"][0] - 20.0, mean, 1e-6, "die");
}
