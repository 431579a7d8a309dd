use super::*;
use crate::fluids::Properties;
use crate::testing::{assert_close, assert_derivative};

const SINK: PlateFins = PlateFins {
    width: real(0.04927),
    length: real(0.115),
    base_thickness: real(0.001),
    count: real(15.0),
    height: real(0.049),
    thickness: real(0.00125),
};
const AIR: Properties = Properties {
    density: real(1.2),
    specific_heat: real(1005.0),
    conductivity: real(0.026),
    viscosity: real(1.8e-5),
    expansion: real(0.0033),
};

#[test]
fn ducted_flow_matches_the_published_formulas() {
    // Worked in Python at 3.75 m/s, with Fanning's f. Teertstra's channel has no floor.
    let flow = SINK.flow_area() * 3.75;
    assert_close(SINK.pressure_drop(&AIR, flow), 33.007625452, 1e-9);
    assert_close(SINK.ducted(&AIR, flow * 1.2).channel.h, 29.091, 0.01);
}

#[test]
fn a_slow_flow_leaves_at_the_temperature_of_the_metal() {
    for flow in [0.0, 1e-12] {
        let h = SINK.ducted(&AIR, real(flow).derivative()).channel.h;
        assert_close(
            SINK.conductances(real(200.0), h, real(0.0)).total(),
            flow * 1005.0,
            1e-6,
        );
    }
}

#[test]
fn natural_films_have_their_two_limits() {
    assert_close(elenbaas_nusselt(real(1e-3)), 1e-3 / 24.0, 1e-6);
    assert_close(elenbaas_nusselt(real(1e8)), 59.0, 1e-3);
    let up = |difference| SINK.facing_up(&AIR, real(difference)).channel;
    assert_close(
        real(up(0.1).nusselt),
        up(0.1).rayleigh.unwrap() / 1500.0,
        1e-3,
    );
    assert_close(
        real(up(1e7).nusselt),
        0.081 * up(1e7).rayleigh.unwrap().powf(0.39),
        1e-3,
    );
    assert_derivative(|difference| SINK.vertical(&AIR, difference).channel.h, 40.0);
}

#[test]
fn the_mean_node_reproduces_the_fin_efficiency() {
    for h in [1e-9, 0.04, 0.06, 40.0, 1e6] {
        let paths = SINK.conductances(real(200.0), real(h), real(0.0));
        let z = (2.0 * h * 14.0 / 15.0 / (200.0 * 0.00125)).sqrt() * 0.049;
        assert_close(paths.efficiency(), z.tanh() / z, 1e-13);
    }
}

#[test]
fn a_black_channel_radiates_what_escapes_it() {
    // Four million rays traced in NumPy.
    assert_close(SINK.channel_emissivity(real(1.0)), 0.03906, 0.005);
}

#[test]
fn the_profile_is_the_hyperbolic_cosine_of_that_efficiency() {
    for z in [0.01_f64, 0.5, 1.5, 30.0] {
        let efficiency = z.tanh() / z;
        let exact = 1.0 - (0.7 * z).cosh() / z.cosh();
        assert_close(
            real(fin_profile(efficiency)(0.3)),
            exact / (1.0 - efficiency),
            1e-9,
        );
    }
}
