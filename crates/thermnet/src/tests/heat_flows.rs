//! Heat flows in time.

use std::ops::ControlFlow;

use thermnet_components::REGISTRY;
use thermnet_model::kind::ASSEMBLY;

use crate::{Model, SimulateOptions, Transient};

/// A type that reports a heat flow of its own making must give the same rule for a run.
#[test]
fn a_run_from_the_steady_state_has_every_component_s_steady_heat_flow() {
    for kind in REGISTRY.vocabulary.kinds.iter().copied().chain([&ASSEMBLY]) {
        let model = Model::parse(kind.example).unwrap();
        let steady = model.solve().unwrap().components;
        let options = SimulateOptions::new(Transient::until("1 s").starting_steady()).every("1 s");
        let options = steady.names().fold(options, SimulateOptions::component);
        let run = model.simulate(&options).unwrap();
        for (name, component) in steady.iter() {
            let (expected, found) = (component.heat_flow_w, &run.components[name]);
            for found in [found.heat_flow_w[0], found.energy_j] {
                let is_near = (found - expected).abs() <= 1e-4 * expected.abs() + 1e-6;
                assert!(is_near, "{}, {name}: {found} is not {expected}", kind.name);
            }
        }
    }
}

/// Heat passes along three small bodies in the first millisecond of a long run: a hump that starts
/// and ends at zero. The last has half the capacity, and takes half of the first one's 80 J.
#[test]
fn streamed_rows_hold_the_energy_of_a_brief_hump() {
    let model = Model::parse(
        r#"{ "nodes": { "a": { "capacity": 1, "initial": "100 degC" }, "b": { "capacity": 1, "initial": "20 degC" },
            "c": { "capacity": 2, "initial": "20 degC" } },
          "components": [{ "type": "resistance", "from": "a", "to": "b", "resistance": 1e-4 },
            { "name": "on", "type": "resistance", "from": "b", "to": "c", "resistance": 1e-4 }] }"#,
    );
    let (model, mut last) = (model.unwrap(), 0.0);
    for every in ["100 s", "7 s"] {
        let options = SimulateOptions::new(Transient::until("100 s")).every(every);
        let run = model.simulate_streaming(&options.component("on"), |row| {
            last = row.energy_j[0];
            ControlFlow::Continue(())
        });
        for energy in [last, run.unwrap().unwrap().components["on"].energy_j] {
            assert!((energy - 40.0).abs() < 1e-4, "{energy}");
        }
    }
}
