use super::*;

/// Large enough to be cut into parts for threads.
const CELLS: [usize; 3] = [32, 32, 20];
const FACE: usize = CELLS[0] * CELLS[1];

fn cooled(cells: [usize; 3], conductance: impl Fn([usize; 3], usize) -> f64) -> System {
    let mut system = System::grid(cells, conductance);
    (0..cells[0] * cells[1]).for_each(|node| system.ground(node, 0.1));
    system
}

fn plain() -> System {
    cooled(CELLS, |cell, _| 1.0 + cell[2] as f64)
}

/// Requires the answer from multigrid alone, within a number of iterations.
fn assert_converges(system: &System, symmetric: bool, transposed: bool, most_iterations: usize) {
    let mut solver = LinearSolver::new(LinearMethod::Iterative);
    let error = system.error(&mut solver, symmetric, transposed);
    let statistics = solver.statistics();
    assert!(error < 1e-7, "error {error}");
    assert_eq!(statistics.factorisations, 0);
    assert!(statistics.iterations <= most_iterations, "{statistics:?}");
    assert_eq!(solver.positive_definite(), symmetric.then_some(true));
}

#[test]
fn iterations_do_not_grow_with_the_grid() {
    for side in [10, 20, 40] {
        assert_converges(&cooled([side; 3], |_, _| 1.0), true, false, 24);
    }
}

#[test]
fn nor_when_each_thread_pairs_its_own_rows() {
    assert_converges(&cooled([75; 3], |_, _| 1.0), true, false, 24);
}

#[test]
fn holds_with_islands_of_high_conductivity() {
    let inside = |cell: [usize; 3]| cell.iter().all(|index| index % 7 < 4);
    let conductance = |cell: [usize; 3], axis: usize| {
        if inside(cell) && cell[axis] % 7 < 3 {
            1e5
        } else {
            1.0
        }
    };
    assert_converges(&cooled(CELLS, conductance), true, false, 40);
}

#[test]
fn holds_with_flat_cells_along_every_axis() {
    for thin in 0..3 {
        let system = cooled(CELLS, |_, axis| if axis == thin { 1e4 } else { 1.0 });
        assert_converges(&system, true, false, 50);
    }
}

#[test]
fn holds_with_a_node_on_a_whole_face() {
    let mut system = System::grid(CELLS, |_, _| 1.0);
    let hub = system.add_node();
    system.ground(hub, 0.5);
    (0..FACE).for_each(|node| system.link(hub, node, 2.0));
    assert_converges(&system, true, false, 30);
}

#[test]
fn holds_with_negative_conductances() {
    let mut system = plain();
    for node in (0..system.size - 1).step_by(7) {
        let mean = system.add_node();
        system.link(node, mean, 600.0);
        system.link(node + 1, mean, 600.0);
        system.link(node, node + 1, -200.0);
    }
    assert_converges(&system, true, false, 50);
}

#[test]
fn holds_with_coolant_streams_and_their_transpose() {
    let mut system = System::grid(CELLS, |_, _| 1.0);
    for node in 0..FACE {
        let coolant = system.add_node();
        system.link(node, coolant, 0.5);
        if node == 0 {
            system.ground(coolant, 100.0);
        } else {
            system.stream(coolant - 1, coolant, 100.0);
        }
    }
    for transposed in [false, true] {
        assert_converges(&system, false, transposed, 35);
    }
}

#[test]
fn holds_at_extreme_scales() {
    for scale in [1e-200, 1e200] {
        let mut system = cooled([12; 3], |_, _| 1.0);
        system.entries.iter_mut().for_each(|entry| entry.2 *= scale);
        assert_converges(&system, true, false, 24);
    }
}

#[test]
fn needs_no_coarse_level_when_the_diagonal_dominates() {
    let mut system = plain();
    (0..system.size).for_each(|node| system.ground(node, 1e3));
    assert_converges(&system, true, false, 10);
}

#[test]
fn notices_an_indefinite_matrix() {
    let mut system = cooled([12; 3], |_, _| 1.0);
    let mut solver = LinearSolver::new(LinearMethod::Iterative);
    system.error(&mut solver, true, false);
    system.ground(system.size - 1, -2.5);
    assert!(system.error(&mut solver, true, false) < 1e-7);
    assert_eq!(solver.positive_definite(), Some(false));
}

#[test]
fn falls_back_on_factors_where_it_stalls() {
    // A wave equation, with eigenvalues of both signs throughout.
    let mut system = cooled([40, 1, 40], |_, _| 1.0);
    (0..system.size).for_each(|node| system.ground(node, -1.7));
    let mut solver = LinearSolver::new(LinearMethod::Iterative);
    assert!(system.error(&mut solver, true, false) < 1e-7);
    assert_eq!(solver.method_used(), LinearMethod::Direct);
}

#[test]
fn a_floating_grid_has_no_answer() {
    let matrix = System::grid([12; 3], |_, _| 1.0).matrix();
    let mut solver = LinearSolver::new(LinearMethod::Iterative);
    let outcome = solver
        .prepare(&matrix, true)
        .and_then(|()| solver.solve(&matrix, &mut vec![1.0; matrix.size()], 1e-10));
    assert_eq!(outcome, Err(LinearError::Singular));
}

#[test]
fn keeps_its_levels_until_the_matrix_has_changed_much() {
    let mut solver = LinearSolver::new(LinearMethod::Iterative);
    for (across, hierarchies) in [(1.0, 1), (1.05, 1), (1.1, 1), (1e3, 2)] {
        let system = cooled([16; 3], |_, axis| if axis == 0 { across } else { 1.0 });
        assert!(system.error(&mut solver, true, false) < 1e-7);
        assert_eq!(solver.statistics().hierarchies, hierarchies);
    }
}

#[test]
fn chooses_by_the_cost_of_factors() {
    let method = |system: System| {
        let mut solver = LinearSolver::default();
        assert!(system.error(&mut solver, true, false) < 1e-6);
        solver.method_used()
    };
    assert_eq!(method(plain()), LinearMethod::Iterative);
    assert_eq!(
        method(cooled([60, 1, 60], |_, _| 1.0)),
        LinearMethod::Direct
    );
    assert_eq!(
        method(cooled([1, 1, 9000], |_, _| 1.0)),
        LinearMethod::Direct
    );
}

#[test]
fn turns_to_factors_when_one_matrix_serves_many_solves() {
    let matrix = cooled([14; 3], |_, _| 1.0).matrix();
    let mut solver = LinearSolver::default();
    solver.prepare(&matrix, true).unwrap();
    assert_eq!(solver.method_used(), LinearMethod::Iterative);
    for _ in 0..20 {
        solver
            .solve(&matrix, &mut vec![1.0; matrix.size()], 1e-10)
            .unwrap();
    }
    assert_eq!(solver.method_used(), LinearMethod::Direct);
}

#[test]
fn gives_the_same_bytes_on_any_number_of_threads() {
    let matrix = plain().matrix();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            let mut solver = LinearSolver::new(LinearMethod::Iterative);
            let mut vector = vec![1.0; matrix.size()];
            solver.prepare(&matrix, true).unwrap();
            solver.solve(&matrix, &mut vector, 1e-10).unwrap();
            vector
        })
    });
    assert!(one == three);
}

#[test]
fn a_restart_keeps_only_what_cannot_change_an_answer() {
    let [first, second] = [1.0, 1.1].map(|across| cooled([12; 3], |_, _| across).matrix());
    for method in [LinearMethod::Direct, LinearMethod::Iterative] {
        let mut solver = LinearSolver::new(method);
        let answers = [&first, &second, &first, &first].map(|matrix| {
            let mut vector = vec![1.0; matrix.size()];
            solver.restart();
            solver.prepare(matrix, true).unwrap();
            solver.solve(matrix, &mut vector, 1e-8).unwrap();
            vector
        });
        assert!(answers[0] == answers[2] && answers[0] == answers[3]);
        let statistics = solver.statistics();
        assert_eq!(statistics.factorisations + statistics.hierarchies, 3);
    }
}
