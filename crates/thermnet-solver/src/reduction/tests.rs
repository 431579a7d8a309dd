//! Reduced bars against the Fourier series of their cells.

use std::f64::consts::PI;

use super::*;

const CELLS: usize = 300;

/// Cells of 1 mJ/K, 100 W/K apart, insulated before the first and held one link past the last.
fn bar() -> (Vec<Branch>, Vec<f64>) {
    let branches = (0..CELLS).map(|cell| (cell, cell + 1, 100.0));
    (branches.collect(), vec![1e-3; CELLS])
}

/// The rise of a cell after a step of 1 W into another.
fn exact(cell: usize, heated: usize, time: f64) -> f64 {
    let length = CELLS as f64 + 0.5;
    let term = |mode: usize| {
        let wave = (mode as f64 + 0.5) * PI / length;
        let shape = |cell: usize| (wave * (cell as f64 + 0.5)).cos();
        let conductance = 200.0 * (1.0 - wave.cos());
        let settled = shape(cell) * shape(heated) * 2.0 / (length * conductance);
        settled * -(-conductance * time / 1e-3).exp_m1()
    };
    (0..CELLS).map(term).sum()
}

fn unit_load(size: usize, heated: usize) -> DVector<f64> {
    DVector::from_fn(size, |row, _| f64::from(row == heated))
}

#[test]
fn a_bar_is_reduced_within_the_tolerance_at_every_cell() {
    let times: Vec<f64> = (0..45).map(|step| 1e-6 * 1.43f64.powi(step)).collect();
    for (tolerance, most_states) in [(1e-2, 20), (1e-5, 50)] {
        let (branches, capacities) = bar();
        let mut model = Reduction::new(branches, capacities, f64::INFINITY, most_states).unwrap();
        for heated in [0, 170] {
            let load = unit_load(CELLS, heated);
            assert!(model.include(load.as_slice(), tolerance).unwrap() <= tolerance);
        }
        for heated in [0, 170] {
            let load = unit_load(CELLS, heated);
            let rises = model.modes().unwrap().step_response(&load, &times);
            for (column, &time) in times.iter().enumerate() {
                for cell in (0..CELLS).step_by(17) {
                    let error = rises[(cell, column)] - exact(cell, heated, time);
                    assert!(error.abs() <= tolerance, "{error} at {cell}, {time} s");
                }
            }
        }
    }
}

#[test]
fn a_heated_node_with_no_capacity_jumps() {
    let (mut branches, mut capacities) = bar();
    branches[CELLS - 1].1 = usize::MAX;
    branches.push((CELLS, 0, 0.5));
    capacities.push(0.0);
    let mut model = Reduction::new(branches, capacities, 10.0, 50).unwrap();
    let load = unit_load(CELLS + 1, CELLS);
    model.include(load.as_slice(), 1e-4).unwrap();
    let rises = model.modes().unwrap().step_response(&load, &[0.0, 0.1]);
    assert!((rises[(CELLS, 0)] - 2.0).abs() < 1e-4);
    assert!((rises[(CELLS, 1)] - 2.0 - exact(0, 0, 0.1)).abs() < 1e-4);
}

#[test]
fn an_insulated_bar_keeps_all_its_heat() {
    let (mut branches, capacities) = bar();
    branches.pop();
    let mut model = Reduction::new(branches, capacities, 100.0, 50).unwrap();
    model.conserve_energy();
    let load = unit_load(CELLS, 0);
    model.include(load.as_slice(), 1e-2).unwrap();
    let rises = model.modes().unwrap().step_response(&load, &[0.01, 100.0]);
    assert!((1e-3 * rises.column(0).sum() - 0.01).abs() < 1e-10);
    assert!((1e-3 * rises.column(1).sum() - 100.0).abs() < 1e-6);
}

#[test]
fn too_few_states_are_an_error() {
    let (branches, capacities) = bar();
    let mut model = Reduction::new(branches, capacities, f64::INFINITY, 3).unwrap();
    let outcome = model.include(unit_load(CELLS, 0).as_slice(), 1e-6);
    assert_eq!(outcome, Err(ReductionError::NotConverged));
}
