//! The exact method against the integrator, and against extreme stiffness.

use std::sync::Arc;

use thermnet_solver::*;

use crate::support::*;

fn random_profile(random: &mut Random, [low, high]: [f64; 2], period: Option<f64>) -> Arc<Profile> {
    let mut times: Vec<f64> = (0..6).map(|_| random.uniform(0.0, 100.0)).collect();
    times.sort_by(f64::total_cmp);
    let values = times.iter().map(|_| random.uniform(low, high)).collect();
    let interpolation = [Interpolation::Linear, Interpolation::Hold][random.below(2)];
    Arc::new(Profile::points(times, values, interpolation, period))
}

/// Time constants from microseconds to hours, a third of the nodes without capacity.
pub fn random_network(seed: u64, period: Option<f64>) -> Network {
    let mut random = Random(seed);
    let count = 2 + random.below(10);
    let mut network = Network::default();
    network.add_nodes(count);
    let ambient = network.profile(random_profile(&mut random, [280.0, 320.0], period));
    network.fix(node(0), ambient);
    for (a, b) in random.edges(count) {
        network.add_link(a, b, random.logarithmic(0.3, 100.0).into());
    }
    for index in 1..count {
        let capacity = random.logarithmic(1e-4, 1e4) * f64::from(random.below(3) > 0);
        network.add_capacity(node(index), capacity.into());
    }
    for _ in 0..2 {
        let power = network.profile(random_profile(&mut random, [-5.0, 30.0], period));
        network.add_source(node(random.below(count)), power);
    }
    network
}

#[track_caller]
pub fn assert_alike(exact: &History, stepped: &History, tolerance: f64) {
    assert!(exact.exact && !stepped.exact);
    for (a, b) in exact.summaries.iter().zip(&stepped.summaries) {
        for (a, b) in [
            (a.peak, b.peak),
            (a.least, b.least),
            (a.mean, b.mean),
            (a.last, b.last),
        ] {
            assert_near(a, b, tolerance);
        }
    }
}

#[test]
fn the_integrator_agrees_with_the_exact_method() {
    for seed in 0..60 {
        let network = random_network(seed, None);
        let [(exact, first), (stepped, second)] = [false, true].map(|stepwise| {
            let run = thorough(&network, stepwise);
            let mut samples = Samples::evenly(150.0, 211, &run);
            let history = Solver::default().transient(&network, 150.0, &run, &mut samples);
            (history.unwrap(), samples.rows)
        });
        assert_alike(&exact, &stepped, 5e-4);
        for ((_, a), (_, b)) in first.iter().zip(&second) {
            a.iter().zip(b).for_each(|(&a, &b)| assert_near(a, b, 5e-4));
        }
        let [exact, stepped] = [exact, stepped].map(|history| history.energy.unwrap());
        let scale = exact.input + exact.output;
        assert_near(exact.input - exact.output, exact.stored, 1e-9 * scale);
        assert_near(exact.input, stepped.input, 1e-5 * scale);
    }
}

#[test]
fn a_slow_mode_survives_beside_one_twenty_decades_faster() {
    let (mut network, [air, body, probe, speck]) = grounded(300.0);
    network.add_link(speck, air, 1e-3.into());
    network.add_link(body, probe, 1e9.into());
    network.add_link(probe, speck, 1e6.into());
    for (node, capacity) in [(body, 1e3), (probe, 1e-6), (speck, 1e-9)] {
        network.add_capacity(node, capacity.into());
    }
    network.add_source(body, 0.1.into());
    let history = simulate(&network, 1e6, &thorough(&network, false));
    assert!(history.exact);
    assert_near(
        history.summaries[3].last,
        400.0 - 100.0 * f64::exp(-1.0),
        1e-6,
    );
}

#[test]
fn a_peak_long_after_the_pulse_is_found() {
    // Two unit lumps in a chain: the second's answer to 10 J is 10(e^(−at) − e^(−bt))/√5.
    let (mut network, [air, near, far]) = grounded(300.0);
    network.add_link(near, far, 1.0.into());
    network.add_link(far, air, 1.0.into());
    network.add_capacity(near, 1.0.into());
    network.add_capacity(far, 1.0.into());
    network.set_initial(near, 310.0);
    network.start_at_rest(far);
    let summary = simulate(&network, 1e6, &thorough(&network, false)).summaries[2];
    let root = f64::sqrt(5.0);
    let (a, b) = ((3.0 - root) / 2.0, (3.0 + root) / 2.0);
    let time = (b / a).ln() / root;
    assert_near(
        summary.peak,
        300.0 + 10.0 * ((-a * time).exp() - (-b * time).exp()) / root,
        2e-8,
    );
    assert_near(summary.peak_time, time, 1e-4);
}

#[test]
fn a_formula_of_a_profile_is_exact_only_if_it_is_straight() {
    for (exponent, energy) in [(1, 50.0), (2, 1000.0 / 3.0)] {
        let (mut network, body) = lump();
        let ramp = Profile::points(
            vec![0.0, 10.0],
            vec![0.0, 10.0],
            Interpolation::Linear,
            None,
        );
        let ramp = network.profile(Arc::new(ramp));
        let power = network.formula([ramp], move |[ramp]| {
            num_dual::DualNum::powi(&ramp, exponent)
        });
        network.add_source(body, power);
        let history = simulate(&network, 10.0, &thorough(&network, false));
        assert_eq!(history.exact, exponent == 1);
        assert_near(history.energy.unwrap().input, energy, 1e-9);
    }
}

#[test]
fn passing_over_quiet_spans_changes_nothing() {
    let mut random = Random(5);
    let (mut network, body) = lump();
    let chip = network.add_node();
    network.add_link(chip, body, 1.0.into());
    network.add_capacity(chip, 0.1.into());
    // Even samples, but for a gap and a step.
    let time = |index: u32| f64::from(index + 7 * u32::from(index > 900) - u32::from(index > 2000));
    let values = (0..3000).map(|_| random.uniform(0.0, 10.0)).collect();
    let log = Profile::points(
        (0..3000).map(time).collect(),
        values,
        Interpolation::Linear,
        None,
    );
    let power = network.profile(Arc::new(log));
    network.add_source(chip, power);
    let mut run = thorough(&network, false);
    run.watched[2].limit = Some(319.0);
    let quiet = simulate(&network, 2990.5, &run);
    let mut every_span = Outline::new(2990.5, 10, vec![2]);
    let shown = Solver::default().transient(&network, 2990.5, &run, &mut every_span);
    let shown = shown.unwrap();
    assert_eq!(quiet.steps, shown.steps);
    for (a, b) in quiet.summaries.iter().zip(&shown.summaries) {
        let fields = |each: &Summary| {
            [
                each.peak,
                each.peak_time,
                each.least,
                each.mean,
                each.last,
                each.crossing.unwrap_or(0.0),
            ]
        };
        (fields(a).into_iter().zip(fields(b))).for_each(|(a, b)| assert_near(a, b, 1e-9));
    }
    assert_near(
        quiet.energy.unwrap().input,
        shown.energy.unwrap().input,
        1e-7,
    );
}
