use std::f64::consts::PI;

use super::duct::{Duct, Heated, Section, Turbulent};
use super::forced::{Plate, Stream};
use super::natural::Facing;
use super::*;
use crate::fluids::{GRAVITY, Properties};
use crate::testing::{assert_close, assert_derivative};
use crate::{Real, real};

const ONE: Real = real(1.0);
/// Pr is 0.7, and on a length of 1 m, h is Nu, a velocity is Re and a difference is Ra.
const FLUID: Properties = Properties {
    density: ONE,
    specific_heat: real(0.7),
    conductivity: ONE,
    viscosity: ONE,
    expansion: real(1.0 / (0.7 * GRAVITY)),
};

fn stream(velocity: Real) -> Stream<'static> {
    Stream {
        fluid: &FLUID,
        velocity,
        difference: ONE,
    }
}

fn tube() -> Duct {
    Duct::new(Section::Round { diameter: ONE }, real(50.0))
}

#[test]
fn natural_convection_matches_ht() {
    assert_close(
        natural::vertical_plate(&FLUID, real(1e8), ONE).h,
        6.0949183892e+01,
        1e-9,
    );
    assert_close(
        natural::horizontal_cylinder(&FLUID, real(-1e6), ONE).h,
        1.4510190847e+01,
        1e-9,
    );
    assert_close(
        natural::sphere(&FLUID, real(1e9), ONE).h,
        1.0826863765e+02,
        1e-9,
    );
    assert_close(
        natural::horizontal_plate(&FLUID, real(1e6), ONE, Facing::Up).h,
        1.7076299365e+01,
        1e-9,
    );
    assert_close(
        natural::horizontal_plate(&FLUID, real(1e9), ONE, Facing::Up).h,
        1.5000000000e+02,
        1e-9,
    );
    assert_close(
        natural::horizontal_plate(&FLUID, real(1e6), ONE, Facing::Down).h,
        8.5381496825e+00,
        1e-9,
    );
    assert_close(
        natural::horizontal_plate(&FLUID, real(-1e6), ONE, Facing::Up).h,
        8.5381496825e+00,
        1e-9,
    );
    assert_close(
        natural::horizontal_plate(&FLUID, real(-1e6), ONE, Facing::Down).h,
        1.7076299365e+01,
        1e-9,
    );
    assert_close(
        layer::horizontal(&FLUID, real(1e3), ONE).h,
        1.0000000000e+00,
        1e-9,
    );
    assert_close(
        layer::horizontal(&FLUID, real(4e3), ONE).h,
        1.8022642276e+00,
        1e-9,
    );
    assert_close(
        layer::horizontal(&FLUID, real(1e7), ONE).h,
        1.3943874935e+01,
        1e-9,
    );
}

#[test]
fn forced_convection_matches_ht() {
    assert_close(stream(real(6e4)).cylinder(ONE).h, 1.5336938144e+02, 1e-9);
    assert_close(
        stream(real(1e5)).flat_plate(ONE, Plate::default()).h,
        1.8643785288e+02,
        1e-9,
    );
    let film = |reynolds: f64, turbulent| {
        Duct {
            turbulent,
            ..tube()
        }
        .film(&FLUID, real(reynolds * PI / 4.0), real(1.0))
    };
    assert_close(
        film(1000.0, Turbulent::Gnielinski).h,
        4.4188744393e+00,
        1e-9,
    );
    assert_close(film(5e4, Turbulent::Gnielinski).h, 1.0418831295e+02, 1e-9);
    assert_close(
        film(5e4, Turbulent::DittusBoelter).h,
        1.1453627521e+02,
        1e-9,
    );
    assert_close(film(5e4, Turbulent::Colburn).h, 1.1729239461e+02, 1e-9);
}

#[test]
fn laws_that_ht_lacks_match_their_formulas_or_a_rival_law() {
    let local = Plate {
        local: true,
        tripped: false,
    };
    assert_close(
        stream(real(1e4)).flat_plate(ONE, local).h,
        33.2 * 0.7f64.cbrt(),
        1e-12,
    );
    assert_close(
        stream(real(1e7)).flat_plate(ONE, Plate::default()).h,
        (14_729.97 - 871.0) * 0.7f64.cbrt(),
        1e-4,
    );
    assert_close(
        stream(real(1e4))
            .power_law(ONE, [2.0, 0.5, 1.0].map(real))
            .h,
        140.0,
        1e-12,
    );
    assert_close(
        natural::power_law(&FLUID, real(1e8), ONE, real(0.59), real(0.25)).h,
        59.0,
        1e-12,
    );
    assert_close(layer::thin_air(&FLUID, real(1e5), ONE).h, 5.9, 1e-12);
    assert_close(layer::horizontal(&FLUID, real(-1e7), ONE).h, 1.0, 1e-12);
    // Wright's law for glazing cavities: 0.028154·Ra^0.4134, and 0.0673838·Ra^⅓ above 5e4.
    assert_close(
        layer::vertical(&FLUID, real(2e4), ONE, real(40.0)).h,
        1.689,
        0.03,
    );
    assert_close(
        layer::vertical(&FLUID, real(1e6), ONE, real(40.0)).h,
        6.738,
        0.11,
    );
}

#[test]
fn laminar_constants_match_exact_solutions() {
    // Shah and London's values; an annulus's are for a ratio of diameters of 0.5.
    let rectangle = |height| Section::Rectangular {
        width: ONE,
        height: real(height),
    };
    let annulus = |heated| Section::Annular {
        inner_diameter: ONE,
        outer_diameter: real(2.0),
        heated,
    };
    for (section, nusselt, friction) in [
        (rectangle(1.0), 2.976, 56.91),
        (rectangle(4.0), 4.439, 72.93),
        (rectangle(1e-9), 7.541, 96.0),
        (annulus(Heated::Inner), 5.738, 95.25),
        (annulus(Heated::Outer), 4.429, 95.25),
        (annulus(Heated::Both), 7.414, 95.25),
    ] {
        assert_close(section.laminar_nusselt(), nusselt, 0.02);
        assert_close(section.laminar_friction(), friction, 1e-3);
    }
}

#[test]
fn friction_matches_colebrook_and_poiseuille() {
    // From the fluids package.
    assert_close(tube().friction_factor(real(1e5)), 1.798977308427e-02, 1e-11);
    assert_close(
        Duct {
            roughness: real(0.01),
            ..tube()
        }
        .friction_factor(real(5e3)),
        4.725907868580e-02,
        1e-11,
    );
    for flow in [0.0, 1e-3, 100.0] {
        assert_close(
            tube().pressure_drop(&FLUID, real(flow)),
            128.0 * 50.0 * flow / PI,
            1e-13,
        );
    }
}

#[test]
fn every_law_starts_from_rest_and_rises_without_a_jump() {
    let laws: [&dyn Fn(Real) -> Film; 13] = [
        &|x| natural::vertical_plate(&FLUID, x, ONE),
        &|x| natural::horizontal_cylinder(&FLUID, x, ONE),
        &|x| natural::sphere(&FLUID, x, ONE),
        &|x| natural::horizontal_plate(&FLUID, x, ONE, Facing::Up),
        &|x| natural::horizontal_plate(&FLUID, x, ONE, Facing::Down),
        &|x| natural::power_law(&FLUID, x, ONE, ONE, real(0.25)),
        &|x| layer::horizontal(&FLUID, x, ONE),
        &|x| layer::vertical(&FLUID, x, ONE, real(20.0)),
        &|x| layer::thin_air(&FLUID, x, ONE),
        &|x| stream(x).flat_plate(ONE, Plate::default()),
        &|x| {
            stream(x).flat_plate(
                ONE,
                Plate {
                    local: true,
                    tripped: false,
                },
            )
        },
        &|x| stream(x).cylinder(ONE),
        &|x| tube().film(&FLUID, x, real(1.0)),
    ];
    for law in laws {
        let rest = law(real(0.0).derivative()).h;
        assert!(rest.re > 0.0 && rest.eps.is_finite());
        for number in (1..5000).map(|step| 1.005f64.powi(step)) {
            let growth = law(real(number * 1.005)).h.re / law(real(number)).h.re;
            assert!(
                (0.9999..1.09).contains(&growth),
                "{} at {number}",
                law(ONE).correlation.name
            );
        }
        for number in [0.3, 2500.0, 7e4, 5.5e5, 1e9] {
            assert_derivative(|x| law(x).h, number);
        }
    }
}

#[test]
fn a_state_outside_the_range_is_named() {
    let out_of_range =
        |rayleigh| natural::vertical_plate(&FLUID, real(rayleigh), ONE).out_of_range();
    assert_eq!(out_of_range(1e8).count(), 0);
    assert_eq!(
        out_of_range(1e13).next().unwrap().0,
        Number::Rayleigh.within(0.1, 1e12)
    );
}
