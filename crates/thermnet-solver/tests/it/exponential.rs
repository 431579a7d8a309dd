//! The exponential integrator and reduced models, against closed forms and the implicit stepper.

use std::sync::Arc;

use num_dual::DualNum;
use thermnet_solver::*;

use crate::support::*;

const DURATION: f64 = 100.0;

/// Fifteen points at random times.
fn mission(network: &mut Network, random: &mut Random, [low, high]: [f64; 2]) -> Signal {
    let mut times: Vec<f64> = (0..15).map(|_| random.uniform(0.0, DURATION)).collect();
    times.sort_by(f64::total_cmp);
    let values = times.iter().map(|_| random.uniform(low, high)).collect();
    let interpolation = [Interpolation::Linear, Interpolation::Hold][random.below(2)];
    let profile = Profile::points(times, values, interpolation, Some(DURATION));
    network.profile(Arc::new(profile))
}

/// A load that grows by 0.4 % for each kelvin of its node.
fn add_loss(network: &mut Network, at: Node, load: Signal) {
    let inputs = [load, network.temperature(at)];
    let power = network.formula(inputs, |[load, own]| load * ((own - 300.0) * 0.004 + 1.0));
    network.add_source(at, power);
}

/// Stiff and partly without capacity, with every kind of element that varies.
fn random_network(seed: u64) -> Network {
    let mut random = Random(seed);
    let count = 3 + random.below(8);
    let mut network = Network::default();
    network.add_nodes(count);
    let ambient = match random.below(2) {
        0 => mission(&mut network, &mut random, [290.0, 310.0]),
        _ => 300.0.into(),
    };
    network.fix(node(0), ambient);
    for (a, b) in random.edges(count) {
        network.add_link(a, b, random.logarithmic(0.5, 50.0).into());
    }
    for index in 1..count {
        let capacity = random.logarithmic(1e-3, 1e3) * f64::from(random.below(3) > 0);
        network.add_capacity(node(index), capacity.into());
    }
    let [heated, glowing, cooled, fanned, downstream] =
        std::array::from_fn(|_| node(1 + random.below(count - 1)));
    let load = mission(&mut network, &mut random, [0.0, 20.0]);
    add_loss(&mut network, heated, load);
    add_radiation(&mut network, [glowing, heated], 0.02);
    add_convection(&mut network, [cooled, node(0)], [0.1, 0.1, 0.25]);
    let fan = mission(&mut network, &mut random, [0.2, 0.5]);
    network.add_link(fanned, node(0), fan);
    network.add_stream(heated, downstream, 0.1.into());
    let (hot_spot, ends) = (network.add_node(), [heated, cooled]);
    let ends = ends.map(|end| network.temperature(end));
    let hottest = network.formula(ends, |[a, b]| a + ((a - b).powi(2) + 4.0).sqrt() * 0.1);
    network.fix(hot_spot, hottest);
    network
}

/// A plate of 18 × 15 cells with a chip on it, whose conductivity may follow temperature.
fn random_grid(seed: u64, is_linear: bool) -> Network {
    let (mut random, [width, count]) = (Random(seed), [18, 270]);
    let (mut network, [water, face]) = grounded(300.0);
    let first = network.add_nodes(count).index();
    for cell in 0..count {
        let (own, is_chip) = (node(first + cell), cell % width < 4 && cell / width < 3);
        network.add_capacity(own, random.logarithmic(1e-3, 0.1).into());
        network.add_link(own, water, 0.004.into());
        let neighbours = [(cell % width + 1 < width, 1), (cell + width < count, width)];
        for (_, stride) in neighbours.into_iter().filter(|&(exists, _)| exists) {
            let (ends, typical) = ([own, node(first + cell + stride)], random.uniform(0.5, 2.0));
            match is_chip && !is_linear {
                true => add_law(&mut network, ends, move |[a, b]| {
                    (a + b).recip() * 600.0 * typical
                }),
                false => network.add_link(ends[0], ends[1], typical.into()),
            }
        }
        if is_chip {
            network.add_link(face, own, 1.0.into());
        }
    }
    for at in [face, node(first + random.below(count))] {
        let load = mission(&mut network, &mut random, [0.0, 20.0]);
        network.add_source(at, load);
    }
    network
}

/// Compares summaries, rows and energies with those of fine steps on the whole network.
#[track_caller]
fn agreed_history(network: &Network, is_periodic: bool, tolerance: f64) -> History {
    let [(fast, first), (full, second)] = [false, true].map(|stepwise| {
        let mut run = thorough(network, stepwise);
        run.tolerance = stepwise.then_some(0.1 * tolerance);
        let (mut solver, mut rows) = (Solver::default(), Samples::evenly(DURATION, 211, &run));
        let history = match is_periodic {
            true => solver.periodic(network, DURATION, &run, &mut rows),
            false => solver.transient(network, DURATION, &run, &mut rows),
        };
        (history.unwrap(), rows.rows)
    });
    for (a, b) in fast.summaries.iter().zip(&full.summaries) {
        for (a, b) in [(a.peak, b.peak), (a.least, b.least), (a.mean, b.mean)] {
            assert_near(a, b, tolerance);
        }
    }
    for ((_, a), (_, b)) in first.iter().zip(&second) {
        (a.iter().zip(b)).for_each(|(&a, &b)| assert_near(a, b, tolerance));
    }
    let [own, other] = [&fast, &full].map(|history| history.energy.unwrap());
    assert_near(own.input - own.output, own.stored, 1e-6 * own.input);
    assert_near(own.input, other.input, 1e-4 * own.input);
    fast
}

#[test]
fn random_nonlinear_networks_agree_with_the_stepper() {
    let is_modal =
        |&seed: &u64| agreed_history(&random_network(seed), seed % 4 == 3, 1e-3).modes > 0;
    let left_to_the_stepper: Vec<u64> = (0..24).filter(|seed| !is_modal(seed)).collect();
    assert!(left_to_the_stepper.len() <= 3, "{left_to_the_stepper:?}");
}

#[test]
fn reduced_grids_agree_with_the_whole() {
    for (seed, is_linear) in [(1, true), (2, false)] {
        let history = agreed_history(&random_grid(seed, is_linear), false, 2e-3);
        assert!(
            !history.exact && (1..150).contains(&history.modes),
            "{}",
            history.modes
        );
    }
}

/// A lump of 50 J/K behind 2 K/W, with a loss that follows temperature for 0.3 s of every second.
fn pulsed_lump(high: f64) -> Network {
    let (mut network, body) = lump();
    let load = pulses(&mut network, high, [0.0, 0.3], Some(1.0));
    add_loss(&mut network, body, load);
    network
}

/// Its rise after a pulse, and after the pause that follows.
fn after_a_cycle(rise: f64, high: f64) -> [f64; 2] {
    let conductance = 0.5 - 0.004 * high;
    let settled = high / conductance;
    let peak = settled + (rise - settled) * (-conductance * 0.3 / 50.0).exp();
    [peak, peak * f64::exp(-0.7 / 100.0)]
}

#[test]
fn errors_do_not_build_up_over_a_long_pulse_train() {
    // At 150 W the lump would run away if the pulse lasted.
    for high in [40.0, 150.0] {
        let network = pulsed_lump(high);
        let [peak, last] = (0..3000).fold([0.0; 2], |[_, rise], _| after_a_cycle(rise, high));
        let run = thorough(&network, false);
        let history = simulate(&network, 3000.0, &run);
        assert!(history.modes == 1 && history.steps < 6100);
        let cycle = Solver::default().periodic(&network, 1.0, &run, &mut ());
        for summary in [history.summaries[1], cycle.unwrap().summaries[1]] {
            assert_near(summary.peak, 300.0 + peak, 2e-4);
            assert_near(summary.last, 300.0 + last, 2e-4);
        }
    }
}

#[test]
fn a_run_that_goes_wrong_is_handed_over_and_diagnosed() {
    let network = pulsed_lump(1000.0);
    let run = thorough(&network, false);
    // The rise grows by e^0.014 a cycle, from −429 K away, and so passes 99,700 K after 390.
    match Solver::default().transient(&network, 1000.0, &run, &mut ()) {
        Err(RunFailure::Diverged { time, .. }) => assert_near(time, 390.0, 2.0),
        other => panic!("expected divergence, found {other:?}"),
    }
    let cycle = Solver::default().periodic(&network, 1.0, &run, &mut ());
    assert!(matches!(cycle, Err(RunFailure::Diverged { .. })));
}

#[test]
fn means_and_energy_carry_over_a_handover() {
    // It passes 5,000 K on the way, where the stepper takes over.
    let network = pulsed_lump(1000.0);
    let [fast, full] =
        [false, true].map(|each| simulate(&network, 200.0, &thorough(&network, each)));
    let [_, last] = (0..200).fold([0.0; 2], |[_, rise], _| after_a_cycle(rise, 1000.0));
    assert!(fast.modes == 1 && last > 5000.0);
    assert_near(fast.summaries[1].last, 300.0 + last, 0.01);
    assert_near(fast.summaries[1].mean, full.summaries[1].mean, 0.01);
    let energy = fast.energy.unwrap();
    assert_near(energy.stored, 50.0 * last, 0.5);
    assert_near(energy.input - energy.output, energy.stored, 0.5);
}

#[test]
fn a_brief_excursion_past_a_switch_is_not_missed() {
    // After each pulse into `near`, `far` passes 302.5 K for about a second of the hundred.
    let (mut network, [air, near, far, counter]) = grounded(300.0);
    for (a, b) in [(near, far), (far, air)] {
        network.add_link(a, b, 1.0.into());
        network.add_capacity(a, 1.0.into());
    }
    network.add_capacity(counter, 1.0.into());
    network.set_initial(counter, 300.0);
    let power = pulses(&mut network, 1e7, [0.0, 1e-6], Some(100.0));
    network.add_source(near, power);
    let sensed = network.temperature(far);
    let is_hot = network.formula([sensed], |[far]| f64::from(far.re > 302.5).into());
    network.add_switch(is_hot);
    network.add_source(counter, is_hot);
    // Its rise is 10(e^(−at) − e^(−bt))/√5, with a and b = (3 ∓ √5)/2.
    let root = f64::sqrt(5.0);
    let rise = |time: f64| 20.0 * (-1.5 * time).exp() * (0.5 * root * time).sinh() / root;
    let hot_instants = (0..1_000_000).filter(|&tick| rise(f64::from(tick) * 1e-5) > 2.5);
    let expected = 10.0 * hot_instants.count() as f64 * 1e-5;
    let history = simulate(&network, 1000.0, &thorough(&network, false));
    assert!(history.modes > 0);
    assert_near(history.summaries[3].last, 300.0 + expected, 0.02);
}

#[test]
fn the_run_comes_back_from_the_stepper() {
    // Early in the run, an arc beside the lump is too hot for the exponential method.
    let mut network = pulsed_lump(40.0);
    let (arc, strike) = (
        network.add_node(),
        pulses(&mut network, 6000.0, [20.1, 0.1], None),
    );
    network.add_link(arc, node(0), 1.0.into());
    network.add_source(arc, strike);
    let history = simulate(&network, 1000.0, &thorough(&network, false));
    let [_, last] = (0..1000).fold([0.0; 2], |[_, rise], _| after_a_cycle(rise, 40.0));
    assert_near(history.summaries[1].last, 300.0 + last, 2e-4);
    assert_near(history.summaries[2].mean, 300.6, 1e-6);
    let energy = history.energy.unwrap();
    assert_near(energy.input - energy.output, 50.0 * last, 0.02);
    // The stepper alone factorises at every edge.
    assert!(
        history.statistics.factorisations < 1000,
        "{:?}",
        history.statistics
    );
}
