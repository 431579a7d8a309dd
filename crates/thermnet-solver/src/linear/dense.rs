//! LU factors of a tiny system. Sweeps and transients call this millions of times, so it allocates
//! only when the size grows.

use super::error::{LEAST_PIVOT, LinearError};
use super::matrix::SparseMatrix;

/// Unit lower and upper factors in one row-major array, with the pivots stored as reciprocals.
#[derive(Debug, Default)]
pub(super) struct DenseFactors {
    size: usize,
    entries: Vec<f64>,
    /// The sum of the magnitudes that went into each entry: the scale of its rounding error.
    magnitudes: Vec<f64>,
    row_scales: Vec<f64>,
    swaps: Vec<usize>,
}

impl DenseFactors {
    /// Factorises, and says whether the matrix is symmetric and positive definite.
    pub fn factorise(
        &mut self,
        matrix: &SparseMatrix,
        symmetric: bool,
    ) -> Result<bool, LinearError> {
        if symmetric && self.eliminate_in_order(matrix) {
            return Ok(true);
        }
        self.eliminate_with_pivoting(matrix).map(|()| false)
    }

    fn load(&mut self, matrix: &SparseMatrix) {
        let size = matrix.size();
        self.size = size;
        self.swaps.clear();
        self.entries.clear();
        self.entries.resize(size * size, 0.0);
        for row in 0..size {
            for (column, value) in matrix.row(row) {
                self.entries[row * size + column] = value;
            }
        }
    }

    /// Elimination without exchanges, which succeeds exactly on a positive definite matrix.
    fn eliminate_in_order(&mut self, matrix: &SparseMatrix) -> bool {
        self.load(matrix);
        (0..self.size).all(|step| {
            let pivot = self.entries[step * self.size + step];
            let positive = pivot > LEAST_PIVOT * matrix.diagonal(step).abs();
            if positive {
                self.eliminate(step);
            }
            positive
        })
    }

    fn eliminate_with_pivoting(&mut self, matrix: &SparseMatrix) -> Result<(), LinearError> {
        self.load(matrix);
        let size = self.size;
        self.magnitudes.clear();
        self.magnitudes
            .extend(self.entries.iter().map(|value| value.abs()));
        self.row_scales.clear();
        self.row_scales
            .extend((0..size).map(|row| 1.0 / matrix.largest_in_row(row)));
        for step in 0..size {
            let row = self.pivot_row(step).ok_or(LinearError::Singular)?;
            self.swaps.push(row);
            if row != step {
                self.row_scales.swap(step, row);
                for column in 0..size {
                    let (a, b) = (step * size + column, row * size + column);
                    self.entries.swap(a, b);
                    self.magnitudes.swap(a, b);
                }
            }
            self.eliminate(step);
            self.track_magnitudes(step);
        }
        Ok(())
    }

    /// The row whose entry is largest for its scale, among those that are more than rounding error.
    fn pivot_row(&self, step: usize) -> Option<usize> {
        let (mut best, mut best_weight) = (None, 0.0);
        for row in step..self.size {
            let slot = row * self.size + step;
            let entry = self.entries[slot].abs();
            let weight = entry * self.row_scales[row];
            if weight > best_weight && entry > LEAST_PIVOT * self.magnitudes[slot] {
                (best, best_weight) = (Some(row), weight);
            }
        }
        best
    }

    fn eliminate(&mut self, step: usize) {
        let (above, below) = self.entries.split_at_mut((step + 1) * self.size);
        let pivot_row = &mut above[step * self.size + step..];
        pivot_row[0] = 1.0 / pivot_row[0];
        for row in below.chunks_exact_mut(self.size) {
            if row[step] != 0.0 {
                let factor = row[step] * pivot_row[0];
                row[step] = factor;
                for (entry, upper) in row[step + 1..].iter_mut().zip(&pivot_row[1..]) {
                    *entry -= factor * upper;
                }
            }
        }
    }

    fn track_magnitudes(&mut self, step: usize) {
        let size = self.size;
        for row in step + 1..size {
            let factor = self.entries[row * size + step];
            if factor != 0.0 {
                for column in step + 1..size {
                    let term = (factor * self.entries[step * size + column]).abs();
                    let magnitude = &mut self.magnitudes[row * size + column];
                    *magnitude = magnitude.max(term);
                }
            }
        }
    }

    pub fn solve(&self, vector: &mut [f64]) {
        let size = self.size;
        for (step, &row) in self.swaps.iter().enumerate() {
            vector.swap(step, row);
        }
        for row in 1..size {
            vector[row] -= dot(&self.entries[row * size..][..row], vector);
        }
        for row in (0..size).rev() {
            let upper = &self.entries[row * size + row..(row + 1) * size];
            vector[row] = (vector[row] - dot(&upper[1..], &vector[row + 1..])) * upper[0];
        }
    }

    pub fn solve_transposed(&self, vector: &mut [f64]) {
        let size = self.size;
        for row in 0..size {
            vector[row] *= self.entries[row * size + row];
            for column in row + 1..size {
                vector[column] -= self.entries[row * size + column] * vector[row];
            }
        }
        for row in (1..size).rev() {
            for column in 0..row {
                vector[column] -= self.entries[row * size + column] * vector[row];
            }
        }
        for (step, &row) in self.swaps.iter().enumerate().rev() {
            vector.swap(step, row);
        }
    }
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}
