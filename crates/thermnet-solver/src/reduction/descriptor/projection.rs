//! A basis that is orthonormal in the capacities, and the Galerkin model on it.

use nalgebra::{DMatrix, DMatrixView, DVector};

use super::super::{ReductionError, change_over};
use super::Descriptor;
use super::equations::Equations;

/// A vector with less than this share of its norm outside the basis adds only rounding error.
const DEFLATION: f64 = 1e-9;
/// Responses are followed for this many of the slowest time constant.
const SETTLING: f64 = 20.0;
/// A model that has not died away after so many more doublings of the time is unstable.
const MOST_DOUBLINGS: usize = 20;

pub(super) struct Projection {
    size: usize,
    /// Column after column.
    entries: Vec<f64>,
    /// `VᵀGV`, and the outputs of each vector.
    conductances: DMatrix<f64>,
    readings: DMatrix<f64>,
}

impl Projection {
    pub fn new(system: &Descriptor) -> Self {
        Self {
            size: system.capacities.len(),
            entries: Vec::new(),
            conductances: DMatrix::zeros(0, 0),
            readings: DMatrix::zeros(system.outputs().count(), 0),
        }
    }

    pub fn order(&self) -> usize {
        self.conductances.nrows()
    }

    pub fn vectors(&self) -> DMatrixView<'_, f64> {
        DMatrixView::from_slice(&self.entries, self.size, self.order())
    }

    pub fn conductances(&self) -> &DMatrix<f64> {
        &self.conductances
    }

    pub fn readings(&self) -> &DMatrix<f64> {
        &self.readings
    }

    /// The capacities times the newest vector.
    pub fn last_heat(&self, equations: &Equations) -> DVector<f64> {
        let last = self
            .entries
            .iter()
            .skip(self.entries.len().saturating_sub(self.size));
        let mut heat = equations.capacities().clone();
        heat.iter_mut().zip(last).for_each(|(heat, x)| *heat *= x);
        heat
    }

    /// Adds what is new in `vector`, and says whether anything was.
    pub fn push(
        &mut self,
        system: &Descriptor,
        equations: &mut Equations,
        mut vector: DVector<f64>,
    ) -> Result<bool, ReductionError> {
        let heat = |vector: &DVector<f64>| vector.component_mul(equations.capacities());
        let whole = vector.dot(&heat(&vector)).sqrt();
        // Twice, since once loses orthogonality.
        for _ in 0..2 {
            vector -= self.vectors() * self.vectors().tr_mul(&heat(&vector));
        }
        let norm = vector.dot(&heat(&vector)).sqrt();
        if !norm.is_finite() || norm <= DEFLATION * whole {
            return Ok(false);
        }
        vector /= norm;
        equations.complete(&mut vector, None)?;
        let last = self.order();
        self.entries.extend(vector.iter());
        self.conductances.resize_mut(last + 1, last + 1, 0.0);
        let row = (self.vectors()).tr_mul(&equations.multiply_transposed(&vector));
        let column = self.vectors().tr_mul(&equations.multiply(&vector));
        self.conductances.set_row(last, &row.transpose());
        self.conductances.set_column(last, &column);
        self.readings.resize_horizontally_mut(last + 1, 0.0);
        (self.readings).set_column(last, &system.read(vector.as_slice(), None));
        Ok(true)
    }

    /// Takes from each column its part along the vectors from `first` on.
    pub fn project_out(&self, equations: &Equations, first: usize, columns: &mut DMatrix<f64>) {
        for vector in self.vectors().column_iter().skip(first) {
            let shares = columns.tr_mul(&vector.component_mul(equations.capacities()));
            columns.ger(-1.0, &vector, &shares, 1.0);
        }
    }

    /// For each load, the amplitudes after a step, with a column for each time. The times depend on the
    /// equations alone. `None` if the model is unstable.
    pub fn step_response(
        &self,
        equations: &Equations,
        loads: &[&DVector<f64>],
    ) -> Option<Vec<DMatrix<f64>>> {
        let order = self.order();
        let mut rates = (-&self.conductances).resize_horizontally(order + loads.len(), 0.0);
        for (column, load) in (order..).zip(loads) {
            rates.set_column(column, &self.vectors().tr_mul(load));
        }
        let per_octave = equations.times_per_octave();
        let first = 0.05 / equations.fastest_rate;
        let steps = SETTLING / (equations.slowest_rate * first * per_octave as f64);
        let octaves = steps.log2().ceil() as usize + 1;
        let doubled = |change: &DMatrix<f64>| change.columns(0, order) * change + change * 2.0;
        let mut change = change_over(first, &rates)?;
        let mut amplitudes = DMatrix::zeros(order, loads.len());
        let mut responses = vec![DMatrix::zeros(order, octaves * per_octave); loads.len()];
        for time in 0..octaves * per_octave {
            if time > per_octave && time % per_octave == 0 {
                change = doubled(&change);
            }
            amplitudes += change.columns(0, order) * &amplitudes + change.columns_range(order..);
            for (response, column) in responses.iter_mut().zip(amplitudes.column_iter()) {
                response.set_column(time, &column);
            }
        }
        for _ in 0..MOST_DOUBLINGS {
            if (change.columns(0, order) + DMatrix::identity(order, order)).norm() < 0.5 {
                let is_finite = responses.iter().flatten().all(|entry| entry.is_finite());
                return is_finite.then_some(responses);
            }
            change = doubled(&change);
        }
        None
    }

    /// As many unknowns that store heat as there are vectors, whose values decide the amplitudes well: the
    /// discrete empirical interpolation method, which is Gaussian elimination with pivoting.
    pub fn interpolation_points(&self, capacities: &[f64]) -> Vec<usize> {
        let mut rest = self.vectors().into_owned();
        for (row, _) in capacities.iter().enumerate().filter(|each| *each.1 == 0.0) {
            rest.row_mut(row).fill(0.0);
        }
        let mut points = Vec::new();
        for index in 0..self.order() {
            let column = rest.column(index).into_owned();
            let point = column.iamax();
            let mut later = rest.columns_range_mut(index + 1..);
            let shares = later.row(point).transpose() / column[point];
            later.ger(-1.0, &column, &shares, 1.0);
            points.push(point);
        }
        points.sort_unstable();
        points
    }
}
