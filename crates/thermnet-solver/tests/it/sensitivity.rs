//! The adjoint and the linearisation against finite differences.

use thermnet_solver::{Network, Solver};

use crate::support::*;

/// Takes the ambient temperature, a power, an area and a capacity rate.
fn device([ambient, power, area, rate]: [f64; 4]) -> Network {
    let (mut network, [air, chip, plate, outlet, shield]) = grounded(ambient);
    add_feedback(&mut network, [chip, plate], move |plate| {
        plate * (power / 300.0)
    });
    network.add_link(chip, plate, 2.0.into());
    add_radiation(&mut network, [plate, shield], area);
    add_convection(&mut network, [plate, air], [0.1, 0.05, 0.25]);
    network.add_stream(air, outlet, rate.into());
    network.add_transfer(plate, outlet, 0.2.into(), plate, air);
    let ends = [air, outlet].map(|node| (network.temperature(node), 0.5));
    let mean = network.weighted_sum(ends);
    network.fix(shield, mean);
    network
}

const DESIGN: [f64; 4] = [300.0, 30.0, 0.02, 0.5];

fn changed(index: usize, by: f64) -> Network {
    let mut design = DESIGN;
    design[index] += by;
    device(design)
}

#[test]
fn the_adjoint_gives_every_derivative() {
    let network = device(DESIGN);
    let state = steady(&network);
    let adjoint = Solver::default()
        .adjoint(&network, &state, node(1))
        .unwrap();
    for (index, value) in DESIGN.into_iter().enumerate() {
        let [up, down] = [1e-5, -1e-5].map(|share| changed(index, share * value));
        let expected = steady(&up).temperature(node(1)) - steady(&down).temperature(node(1));
        let found = adjoint.shift(&up, &state).unwrap() - adjoint.shift(&down, &state).unwrap();
        assert_near(found, expected, 1e-6 * expected.abs());
    }
}

#[test]
fn the_linearisation_follows_a_fixed_temperature() {
    let network = device(DESIGN);
    let linearisation = steady(&network).linearise(&network).unwrap();
    let linear = linearisation.driven(&network, &[(node(0), 1.0)], |_| 1.0.into());
    let [up, down] = [1e-3, -1e-3].map(|by| steady(&changed(0, by)).temperature(node(1)));
    assert_near(
        steady(&linear).temperature(node(1)),
        (up - down) / 2e-3,
        1e-7,
    );
}
