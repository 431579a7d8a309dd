//! Responses against closed forms.

use std::f64::consts::TAU;

use thermnet_solver::*;

use crate::support::*;

#[test]
fn a_lump_has_one_time_constant_which_feedback_lengthens() {
    // 0.25 W/K of feedback halves the net conductance: 4 K/W and 200 s.
    let (mut network, body) = lump();
    add_feedback(&mut network, [body, body], |body| (body - 290.0) * 0.25);
    let (state, mut solver) = (steady(&network), Solver::default());
    let drive = [(body, 1.0)];
    let mut response =
        Response::new(&mut solver, &network, &state, (&drive, body), u64::MAX).unwrap();
    assert_near(response.settled().unwrap(), 4.0, 1e-12);
    let step = response.step(&[0.0, 1e-6, 200.0]).unwrap();
    assert_eq!(step[0], 0.0);
    assert_near(step[1], -4.0 * f64::exp_m1(-5e-9), 1e-20);
    assert_near(step[2], -4.0 * f64::exp_m1(-1.0), 1e-12);
    let peak = 4.0 * f64::exp_m1(-0.1) / f64::exp_m1(-0.5);
    assert_near(response.pulse_peak(20.0, 100.0).unwrap(), peak, 1e-10);
    let wave = response.harmonic(200.0 * TAU).unwrap();
    assert_near(wave.gain, f64::sqrt(8.0), 1e-10);
    assert_near(wave.lag, 25.0 * TAU, 1e-8);
    let [constant] = response.time_constants(5).unwrap()[..] else {
        panic!()
    };
    assert_near(constant.time, 200.0, 1e-9);
    assert_near(constant.amplitude.unwrap(), 4.0, 1e-12);
}

#[test]
fn a_wave_deep_in_a_solid_lags_by_more_than_a_period() {
    // At a depth of 8δ the gain is e⁻⁸ and the phase 8 rad. The larger grid is solved iteratively.
    for cells in [1000, 5000] {
        let mut network = Network::default();
        network.add_nodes(cells + 1);
        network.fix(node(0), 300.0.into());
        let width = 20.0 / cells as f64;
        for cell in 0..cells {
            network.add_link(node(cell), node(cell + 1), width.recip().into());
            network.add_capacity(node(cell + 1), (2.0 * width).into());
        }
        let (state, mut solver) = (steady(&network), Solver::default());
        let drive = [(node(0), 1.0)];
        let ends = (&drive[..], node(cells * 2 / 5));
        let mut response = Response::new(&mut solver, &network, &state, ends, u64::MAX).unwrap();
        let wave = response.harmonic(TAU).unwrap();
        assert_near(wave.gain.ln(), -8.0, 1e-3);
        assert_near(wave.lag, 8.0, 1e-3);
        // The slowest mode of a slab insulated on one side: 4L²/(π²α).
        let slowest = response.time_constants(3).unwrap()[0].time;
        assert_near(slowest, 12_800.0 / (TAU * TAU), 0.4);
    }
}

#[test]
fn tanks_in_a_stream_delay_a_step() {
    // Two stirred tanks of 5 s each: 1 − (1 + t/τ)e^(−t/τ).
    let (mut network, [inlet, first, second]) = grounded(300.0);
    for (from, to) in [(inlet, first), (first, second)] {
        network.add_stream(from, to, 2.0.into());
        network.add_capacity(to, 10.0.into());
    }
    let (state, mut solver) = (steady(&network), Solver::default());
    let drive = [(inlet, 1.0)];
    let mut response =
        Response::new(&mut solver, &network, &state, (&drive, second), u64::MAX).unwrap();
    assert_near(
        response.step(&[5.0]).unwrap()[0],
        1.0 - 2.0 * f64::exp(-1.0),
        1e-6,
    );
    assert_near(response.harmonic(5.0 * TAU).unwrap().gain, 0.5, 1e-10);
    assert_near(response.time_constants(1).unwrap()[0].time, 5.0, 1e-5);
}
