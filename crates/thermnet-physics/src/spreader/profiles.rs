//! Temperature profiles through a plate and its fins, averaged over the plate's area.
//!
//! A profile also stands for a heat source of the same shape. Each is sampled at quadrature points and
//! scaled by the roots of their weights, so that a dot product is an integral. Conductivity is 1.

use nalgebra::DVector;

use crate::math::{lesser, power};
use crate::{DualNum, Real, real};

/// The trapezium rule in u = ln(x/(1 − x)) crowds its points at both faces, where boundary layers lie.
const STEP: f64 = 0.5;
const STEPS_EACH_WAY: i32 = 60;

/// Fins on a plate's cooled face, smeared into a layer that conducts only along their height.
#[derive(Clone, Copy, Debug)]
pub struct Fins {
    /// The share of the face that they stand on.
    pub fill: f64,
    /// m.
    pub height: f64,
    /// The fin parameter squared, hP/(kA), 1/m².
    pub m_squared: f64,
}

/// The plate, and what cools it.
#[derive(Clone, Copy)]
pub(super) struct Stack {
    pub thickness: f64,
    /// h/k on the cooled face when steady, 1/m.
    pub film: f64,
    pub fins: Option<Fins>,
}

#[derive(Clone)]
pub(super) struct Profile {
    /// Two profiles' dot product is the volume integral of their product, per unit of area.
    pub temperature: DVector<f64>,
    /// The flux towards the cooled face. Two profiles' dot product is their mutual resistance, times area.
    pub flux: DVector<f64>,
}

impl Stack {
    /// From the heated face to the fins' tips.
    pub fn height(&self) -> f64 {
        self.thickness + self.fins.map_or(0.0, |fins| fins.height)
    }

    /// h/k on the cooled face at the Laplace variable `shift`, with what the fins store.
    pub fn admittance(&self, shift: Real) -> Real {
        let Some(fins) = self.fins else {
            return real(self.film);
        };
        let of = |square: Real| {
            let root = power(square, 0.5);
            root * lesser(root * fins.height, real(20.0)).tanh() * fins.fill
        };
        of(shift + fins.m_squared) - of(real(fins.m_squared)) + self.film
    }

    /// `shift` times the response to a unit flux into the heated face, and the temperature of that face.
    /// The flux is net of that unit, so that nothing cancels for a thin boundary layer.
    pub fn heated_face_response(&self, shift: f64) -> (Profile, f64) {
        let (q, t, film) = (
            shift.sqrt(),
            self.thickness,
            self.admittance(real(shift)).re,
        );
        let reflection = (q - film) / (q + film);
        let scale = (1.0 - reflection * (-2.0 * q * t).exp()).recip();
        let in_plate = |z: f64| {
            let (direct, reflected) = ((-q * z).exp(), reflection * (-q * (2.0 * t - z)).exp());
            [q * (direct + reflected), reflected - direct].map(|value| value * scale)
        };
        let profile = self.sample(in_plate, self.in_fins(shift, in_plate(t)[0]));
        (profile, in_plate(0.0)[0])
    }

    /// The response to a unit temperature on the cooled face.
    pub fn cooled_face_response(&self, shift: f64) -> Profile {
        let (q, t) = (shift.sqrt(), self.thickness);
        self.sample(|z| decay(q, t, t - z), self.in_fins(shift, 1.0))
    }

    /// One temperature throughout.
    pub fn uniform(&self) -> Profile {
        let fin_height = self.height() - self.thickness;
        self.sample(|z| [1.0, z], |y| [1.0, fin_height - y])
    }

    /// The flux of a unit of heat into the heated face.
    pub fn heated_face_flux(&self) -> DVector<f64> {
        self.sample(|_| [0.0, 1.0], |_| [0.0; 2]).flux
    }

    /// The flux of a unit of heat spread evenly through the fins.
    pub fn fins_flux(&self) -> Option<DVector<f64>> {
        let Fins { fill, height, .. } = self.fins?;
        let in_fins = |y: f64| [0.0, (1.0 - y / height) / fill];
        Some(self.sample(|_| [0.0; 2], in_fins).flux)
    }

    fn in_fins(&self, shift: f64, root: f64) -> impl Fn(f64) -> [f64; 2] {
        move |y| match self.fins {
            Some(fins) => decay((shift + fins.m_squared).sqrt(), fins.height, y).map(|v| v * root),
            None => [0.0; 2],
        }
    }

    /// From the temperature and flux at a depth below the heated face, and at a height above the fins' root.
    fn sample(
        &self,
        in_plate: impl Fn(f64) -> [f64; 2],
        in_fins: impl Fn(f64) -> [f64; 2],
    ) -> Profile {
        let (mut temperature, mut flux) = (Vec::new(), Vec::new());
        let mut layer = |size: f64, fill: f64, at: &dyn Fn(f64) -> [f64; 2]| {
            for step in -STEPS_EACH_WAY..=STEPS_EACH_WAY {
                let x = (1.0 + (-STEP * f64::from(step)).exp()).recip();
                let weight = (STEP * x * (1.0 - x) * size * fill).sqrt();
                let values = at(x * size);
                temperature.push(values[0] * weight);
                flux.push(values[1] * weight);
            }
        };
        layer(self.thickness, 1.0, &in_plate);
        if let Some(fins) = self.fins {
            layer(fins.height, fins.fill, &in_fins);
        }
        Profile {
            temperature: temperature.into(),
            flux: flux.into(),
        }
    }
}

/// cosh q(L − x)/cosh qL, and its integral from `x` to L.
fn decay(q: f64, length: f64, x: f64) -> [f64; 2] {
    let (direct, reflected) = ((-q * x).exp(), (-q * (2.0 * length - x)).exp());
    let scale = (1.0 + (-2.0 * q * length).exp()).recip();
    [
        (direct + reflected) * scale,
        (direct - reflected) * scale / q,
    ]
}
