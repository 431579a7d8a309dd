//! Compact models against closed forms.

use super::super::change_over;
use super::*;

/// Output `output` after a step of 1 in the first input.
fn step(model: &CompactModel, output: usize, time: f64) -> f64 {
    let order = model.states.len();
    let states = change_over(time, &model.rates)
        .unwrap()
        .column(order)
        .into_owned();
    (model.readings.view((output, 0), (1, order)) * states)[0] + model.readings[(output, order)]
}

/// Mixed volumes in a row, each passed in 1 s, with the inlet as the input and the last as the output.
fn tanks(count: usize) -> Descriptor {
    let upstream = (1..count).map(|tank| (tank, tank - 1, -2.0));
    Descriptor {
        capacities: vec![2.0; count],
        conductances: (0..count)
            .map(|tank| (tank, tank, 2.0))
            .chain(upstream)
            .collect(),
        inputs: vec![vec![(0, 2.0)], Vec::new()],
        temperatures: vec![vec![(count - 1, 1.0)]],
        start: vec![20.0; count],
        idle_inputs: vec![20.0, 1.0],
        ..Descriptor::default()
    }
}

#[test]
fn a_stream_keeps_its_delay_within_the_stated_error() {
    let model = tanks(80).reduce(1e-3, 60).unwrap();
    assert!(model.error <= 1e-3 && model.states.len() < 40);
    for time in (1..160).map(f64::from) {
        // Erlang's distribution.
        let terms = (1..80).scan(1.0, |term, index| {
            *term *= time / f64::from(index);
            Some(*term)
        });
        let exact = 1.0 - (-time).exp() * (1.0 + terms.sum::<f64>());
        let error = step(&model, 0, time) - exact;
        assert!(error.abs() <= model.error, "{error} at {time} s");
    }
}

#[test]
fn a_heated_node_with_no_capacity_jumps() {
    // 0.5 K/W to a body of 3 J/K, which is 4 K/W from a known temperature.
    let system = Descriptor {
        capacities: vec![0.0, 3.0],
        conductances: vec![(0, 0, 2.0), (0, 1, -2.0), (1, 0, -2.0), (1, 1, 2.25)],
        inputs: vec![vec![(0, 1.0)], Vec::new()],
        temperatures: vec![vec![(0, 1.0)]],
        start: vec![0.0; 2],
        idle_inputs: vec![0.0, 1.0],
        ..Descriptor::default()
    };
    let model = system.reduce(1e-6, 5).unwrap();
    assert_eq!(model.states, [1]);
    assert!((step(&model, 0, 12.0) - 0.5 + 4.0 * (-1f64).exp_m1()).abs() < 1e-12);
}

#[test]
fn too_few_states_are_an_error() {
    let outcome = tanks(80).reduce(1e-3, 4);
    assert_eq!(outcome.unwrap_err(), ReductionError::NotConverged);
}
