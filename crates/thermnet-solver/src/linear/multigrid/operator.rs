//! One level's matrix in single precision, as links and leaks, with its Gauss-Seidel sweeps.
//!
//! Row `i` is `leak[i] × x[i] + Σ weight[i, j] × (x[i] − x[j])`. Rounding a weight then changes the
//! matrix by a part in 10⁷ for every vector, whereas rounding a diagonal would swamp a weak leak.
//! Each link is stored once, in its later row, and serves both rows in one visit.

use std::ops::Range;

use super::super::matrix::SparseMatrix;
use super::parts;
use super::strip::Strip;

/// A matrix, or its transpose.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Orientation {
    Plain,
    Transposed,
}

pub struct Operator {
    size: usize,
    parts: Vec<Strip>,
}

impl Operator {
    /// Copies `scale` times `matrix`. `mirror` holds the values of its transpose, if they differ.
    pub fn new(matrix: &SparseMatrix, mirror: Option<&[f64]>, scale: f64) -> Self {
        let size = matrix.size();
        let parts = parts::collect(size, |rows| Strip::new(matrix, mirror, scale, rows));
        Self { size, parts }
    }

    fn part(&self, rows: &Range<usize>) -> &Strip {
        &self.parts[rows.start / parts::part_length(self.size)]
    }

    /// Calls `visit` with the two rows of each link between parts, and its weight in each.
    fn each_crossing(&self, orientation: Orientation, mut visit: impl FnMut([usize; 2], [f32; 2])) {
        for part in &self.parts {
            part.crossings(orientation)
                .for_each(|(rows, weights)| visit(rows, weights));
        }
    }

    fn add_crossing_terms(&self, orientation: Orientation, values: &[f32], sums: &mut [f32]) {
        self.each_crossing(orientation, |[row, column], [own, other]| {
            sums[row] += own * values[column];
            sums[column] += other * values[row];
        });
    }

    /// A forward sweep from zero, which also yields the residual that it leaves.
    pub fn sweep_forward(
        &self,
        orientation: Orientation,
        load: &[f32],
        values: &mut [f32],
        residual: &mut [f32],
    ) {
        let outputs = (&mut *values, &mut *residual);
        parts::each(self.size, outputs, |rows, (values, residual)| {
            let part = self.part(&rows);
            part.sweep_forward(orientation, &load[rows], values, residual);
        });
        self.add_crossing_terms(orientation, values, residual);
    }

    /// A backward sweep from `values`, which uses up `load`.
    pub fn sweep_backward(&self, orientation: Orientation, load: &mut [f32], values: &mut [f32]) {
        self.add_crossing_terms(orientation, values, load);
        parts::each(self.size, (load, values), |rows, (load, values)| {
            self.part(&rows).sweep_backward(orientation, load, values);
        });
    }

    pub fn multiply(&self, orientation: Orientation, values: &[f32], product: &mut [f32]) {
        parts::each(self.size, &mut *product, |rows, product| {
            let part = self.part(&rows);
            part.multiply(orientation, &values[rows], product);
        });
        self.each_crossing(orientation, |[row, column], [own, other]| {
            let difference = values[row] - values[column];
            product[row] += own * difference;
            product[column] -= other * difference;
        });
    }
}
