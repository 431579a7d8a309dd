//! Runs against closed forms, by both methods where both apply.

use std::sync::Arc;

use num_dual::DualNum;
use thermnet_solver::*;

use crate::support::*;

#[test]
fn a_lump_warms_exponentially() {
    let (mut network, body) = lump();
    network.add_source(body, 10.0.into());
    for (stepwise, tolerance) in [(false, 1e-10), (true, 2e-4)] {
        let mut run = thorough(&network, stepwise);
        run.watched[1].limit = Some(310.0);
        let mut samples = Samples::evenly(300.0, 97, &run);
        let history = Solver::default()
            .transient(&network, 300.0, &run, &mut samples)
            .unwrap();
        assert_eq!((history.exact, samples.rows.len()), (!stepwise, 98));
        for (time, row) in samples.rows {
            assert_near(row[1], 320.0 - 20.0 * (-time / 100.0).exp(), tolerance);
        }
        let (summary, energy) = (history.summaries[1], history.energy.unwrap());
        let rise = 20.0 * (1.0 - f64::exp(-3.0));
        assert_near(
            summary.crossing.unwrap(),
            100.0 * f64::ln(2.0),
            10.0 * tolerance,
        );
        assert_near(summary.mean, 320.0 - rise / 3.0, tolerance);
        assert_near(energy.stored, 50.0 * rise, 50.0 * tolerance);
        assert_near(energy.input, 3000.0, 1e-8);
        assert_near(energy.output + energy.stored, 3000.0, 1e-8);
    }
}

#[test]
fn a_microsecond_pulse_in_a_day_is_found() {
    let (mut network, body) = lump();
    let power = pulses(&mut network, 1e9, [43_210.0, 1e-6], None);
    network.add_source(body, power);
    for stepwise in [false, true] {
        let summary = simulate(&network, 86_400.0, &thorough(&network, stepwise)).summaries[1];
        assert_near(summary.peak, 320.0, 2e-4);
        assert_near(summary.peak_time, 43_210.000_001, 1e-9);
    }
}

#[test]
fn a_node_without_capacity_jumps_with_its_source() {
    let (mut network, body) = lump();
    let chip = network.add_node();
    network.add_link(chip, body, 1.0.into());
    let power = pulses(&mut network, 10.0, [50.0, 100.0], None);
    network.add_source(chip, power);
    for stepwise in [false, true] {
        let mut run = thorough(&network, stepwise);
        run.watched[2].limit = Some(305.0);
        let summary = simulate(&network, 200.0, &run).summaries[2];
        let rise = 20.0 * (1.0 - f64::exp(-1.0));
        assert_near(summary.peak, 310.0 + rise, 1e-4);
        assert_near(summary.last, 300.0 + rise * f64::exp(-0.5), 1e-4);
        assert_eq!(summary.crossing, Some(50.0));
    }
}

#[test]
fn bodies_with_no_fixed_node_share_their_heat() {
    let mut network = Network::default();
    let [hot, between, cold] = std::array::from_fn(|_| network.add_node());
    network.add_link(hot, between, 1.0.into());
    network.add_link(between, cold, 1.0.into());
    network.add_capacity(hot, 1.0.into());
    network.add_capacity(cold, 3.0.into());
    network.add_source(between, 0.4.into());
    let failure = Solver::default().transient(&network, 1.0, &thorough(&network, false), &mut ());
    assert_eq!(
        failure.unwrap_err(),
        RunFailure::NoStart(vec![hot, between, cold])
    );
    network.set_initial(hot, 400.0);
    network.set_initial(cold, 300.0);
    for stepwise in [false, true] {
        let last = simulate(&network, 100.0, &thorough(&network, stepwise)).summaries;
        assert_near((last[0].last + 3.0 * last[2].last) / 4.0, 335.0, 1e-9);
        assert_near(last[0].last - last[2].last, 0.2, 1e-5);
    }
}

#[test]
fn each_start_is_what_it_says() {
    let (mut network, body) = lump();
    let core = network.add_node();
    network.add_link(core, body, 0.5.into());
    network.add_source(body, 10.0.into());
    network.set_initial(core, 400.0);
    for (start, expected) in [
        (Start::Rest, [350.0, 400.0]),
        (Start::Steady, [320.0; 2]),
        (Start::Between, [360.0, 400.0]),
    ] {
        let state = Solver::default().initial_state(&network, start).unwrap();
        assert_near(state.temperature(body), expected[0], 1e-10);
        assert_near(state.temperature(core), expected[1], 1e-10);
    }
}

#[test]
fn a_body_cools_by_radiation() {
    // Into space at 0 K: 1/T³ grows by 3σA/C each second.
    let (mut network, [space, body]) = grounded(0.0);
    add_radiation(&mut network, [body, space], 1.0);
    network.add_capacity(body, 100.0.into());
    network.set_initial(body, 2000.0);
    let history = simulate(&network, 1e5, &thorough(&network, false));
    let expected = (2000f64.powi(-3) + 3e3 * STEFAN_BOLTZMANN).cbrt().recip();
    assert_near(history.summaries[1].last, expected, 2e-4);
    let energy = history.energy.unwrap();
    assert_near(energy.output, -energy.stored, 1e-7 * energy.output);
}

#[test]
fn latent_heat_is_all_taken_up_however_narrow_its_range() {
    for range in [2.0, 1e-2, 1e-5] {
        let (mut network, [air, wax]) = grounded(300.0);
        network.add_link(wax, air, 1.0.into());
        network.add_source(wax, 50.0.into());
        let curve = move |temperature: Real| match (temperature - 320.0) / range {
            melted if melted.re < 0.0 => temperature,
            melted if melted.re < 1.0 => temperature + melted * 90.0,
            _ => temperature + 90.0,
        };
        network.add_enthalpy(wax, 10.0, Arc::new(curve));
        let history = simulate(&network, 45.0, &thorough(&network, false));
        // Three exponential approaches to 350 K, the second with the latent heat as capacity.
        let solid = 10.0 * f64::ln(50.0 / 30.0);
        let melting = (10.0 + 900.0 / range) * -(-range / 30.0).ln_1p();
        let expected = 350.0 - (30.0 - range) * (-(45.0 - solid - melting) / 10.0).exp();
        assert_near(history.summaries[1].last, expected, 1e-3);
        let energy = history.energy.unwrap();
        assert_near(energy.stored, 10.0 * (expected - 300.0) + 900.0, 1e-2);
        assert_near(energy.input - energy.output, energy.stored, 1e-3);
    }
}

#[test]
fn a_capacity_may_follow_time() {
    // (1 + t) dT/dt = 10 gives a rise of 10 ln(1 + t).
    let mut network = Network::default();
    let tank = network.add_node();
    let time = network.time();
    let capacity = network.formula([time], |[time]| time + 1.0);
    network.add_capacity(tank, capacity);
    network.add_source(tank, 10.0.into());
    network.set_initial(tank, 300.0);
    let history = simulate(&network, 9.0, &thorough(&network, false));
    assert_near(
        history.summaries[0].last,
        300.0 + 10.0 * f64::ln(10.0),
        2e-4,
    );
    assert_near(history.energy.unwrap().stored, 90.0, 1e-4);
}

#[test]
fn a_stream_may_stop_and_start() {
    let (mut network, [inlet, pipe, tank]) = grounded(300.0);
    let rate = pulses(&mut network, 2.0, [10.0, 5.0], Some(20.0));
    network.add_stream(inlet, pipe, rate);
    network.add_stream(pipe, tank, rate);
    network.add_capacity(tank, 10.0.into());
    network.set_initial(tank, 350.0);
    let history = simulate(&network, 40.0, &thorough(&network, false));
    assert_near(
        history.summaries[2].last,
        300.0 + 50.0 * f64::exp(-2.0),
        2e-4,
    );
    assert_near(
        history.energy.unwrap().output,
        500.0 * (1.0 - f64::exp(-2.0)),
        2e-3,
    );
}

#[test]
fn runaway_ends_the_run_at_the_time_of_blow_up() {
    // dθ/dt = e^θ is infinite at 1 s.
    let mut network = Network::default();
    let cell = network.add_node();
    network.add_capacity(cell, 1.0.into());
    network.set_initial(cell, 300.0);
    add_feedback(&mut network, [cell, cell], |cell| (cell - 300.0).exp());
    match Solver::default().transient(&network, 2.0, &thorough(&network, false), &mut ()) {
        Err(RunFailure::Diverged { time, node }) if node == cell => assert_near(time, 1.0, 1e-3),
        other => panic!("expected divergence, found {other:?}"),
    }
}

#[test]
fn impossible_runs_are_refused() {
    let (mut network, body) = lump();
    let power = pulses(&mut network, -1e4, [0.0, 1e-6], Some(2e-6));
    network.add_source(body, power);
    let fail = |network: &Network, until, stepwise| {
        let run = thorough(network, stepwise);
        Solver::default()
            .transient(network, until, &run, &mut ())
            .unwrap_err()
    };
    assert!(matches!(
        fail(&network, 3600.0, false),
        RunFailure::TooManyCorners(_)
    ));
    assert_eq!(fail(&network, 0.0, false), RunFailure::NoDuration);
    let (mut network, body) = lump();
    network.add_source(body, (-1e3).into());
    for stepwise in [false, true] {
        let cause = Failure::BelowAbsoluteZero(body);
        assert!(
            matches!(fail(&network, 100.0, stepwise), RunFailure::During { cause: found, .. } if found == cause)
        );
    }
}

#[test]
fn an_outline_keeps_the_peaks() {
    let (mut network, body) = lump();
    let power = pulses(&mut network, 1e3, [0.3, 0.01], Some(0.7));
    network.add_source(body, power);
    for stepwise in [false, true] {
        let mut outline = Outline::new(500.0, 20, vec![0, 1]);
        let run = thorough(&network, stepwise);
        let history = Solver::default()
            .transient(&network, 500.0, &run, &mut outline)
            .unwrap();
        let series = &outline.into_series()[1];
        assert!(series.len() <= 61 && series.is_sorted_by_key(|point| point[0]));
        let highest = series.iter().map(|point| point[1]).fold(0.0, f64::max);
        assert_eq!(highest, history.summaries[1].peak);
    }
}

#[test]
fn a_still_film_follows_the_air_past_a_corner() {
    // With no heat and no capacity the plate is at the air's temperature, where h has no finite slope.
    let mut network = Network::default();
    let [air, plate, body] = std::array::from_fn(|_| network.add_node());
    let (times, values) = (vec![0.0, 2.9, 20.0], vec![292.6, 305.1, 291.3]);
    let ambient = Profile::points(times, values, Interpolation::Linear, None);
    let ambient = network.profile(Arc::new(ambient));
    network.fix(air, ambient);
    add_convection(&mut network, [plate, air], [2.4, 0.1, 0.25]);
    network.add_link(body, air, 1.0.into());
    network.add_capacity(body, 0.1.into());
    let history = simulate(&network, 20.0, &thorough(&network, true));
    assert_near(history.summaries[1].peak, 305.1, 1e-3);
}
