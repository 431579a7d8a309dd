//! A linear network as independent first-order equations.

use nalgebra::{DMatrix, DMatrixView, DVector};

/// The temperatures are `shapes × amplitudes`, plus an [immediate](Self::immediate) part. Each
/// amplitude obeys `d/dt = shape · powers − rate × amplitude`.
#[derive(Clone, Debug)]
pub struct Modes {
    /// The inverse of each time constant.
    pub rates: Vec<f64>,
    /// A column for each mode, a row for each unknown; orthonormal in the capacities.
    pub shapes: DMatrix<f64>,
    /// The shapes that store no heat. The amplitude of each is `resistance × shape · powers`.
    pub algebraic_shapes: DMatrix<f64>,
    /// One for each algebraic shape.
    pub resistances: Vec<f64>,
}

impl Modes {
    /// The temperatures that `powers` cause at once, in the nodes that have no capacity.
    pub fn immediate(&self, powers: &DVector<f64>) -> DVector<f64> {
        let mut amplitudes = self.algebraic_shapes.tr_mul(powers);
        for (amplitude, resistance) in amplitudes.iter_mut().zip(&self.resistances) {
            *amplitude *= resistance;
        }
        &self.algebraic_shapes * amplitudes
    }

    /// The rise of each unknown (row) at each of `times` (column) after a step of `powers`.
    pub fn step_response(&self, powers: &DVector<f64>, times: &[f64]) -> DMatrix<f64> {
        let forces = self.shapes.tr_mul(powers);
        let amplitude = |mode: usize, time: usize| match self.rates[mode] {
            0.0 => forces[mode] * times[time],
            rate => forces[mode] * -(-rate * times[time]).exp_m1() / rate,
        };
        let mut rises = &self.shapes * DMatrix::from_fn(self.rates.len(), times.len(), amplitude);
        let immediate = self.immediate(powers);
        for mut column in rises.column_iter_mut() {
            column += &immediate;
        }
        rises
    }

    /// From the coordinates of a basis to those of the whole network.
    pub(super) fn lifted(self, basis: DMatrixView<'_, f64>) -> Self {
        Self {
            shapes: basis * self.shapes,
            algebraic_shapes: basis * self.algebraic_shapes,
            ..self
        }
    }
}
