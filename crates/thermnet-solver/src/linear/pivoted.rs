//! Sparse LU factors with row exchanges, by faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::lu::{
    LuRef, LuSymbolicParams, NumericLu, SymbolicLu, factorize_symbolic_lu,
};
use faer::{Conj, MatMut, Par};

use super::error::{LEAST_PIVOT, LinearError};
use super::matrix::Pattern;
use super::matrix::SparseMatrix;

/// Factors of the transpose of the matrix, once each row is scaled to a largest entry of one.
pub(super) struct PivotedLu {
    symbolic: SymbolicLu<u32>,
    numeric: NumericLu<u32, f64>,
    row_scales: Vec<f64>,
    scaled_values: Vec<f64>,
    workspace: MemBuffer,
}

impl PivotedLu {
    pub fn analyse(pattern: &Pattern) -> Result<Self, LinearError> {
        // The supernodal method bounds the fill by that of AᵀA, which one long row makes dense.
        let has_long_row = (0..pattern.size()).any(|row| pattern.slots(row).len() > 500);
        let mut parameters = LuSymbolicParams::default();
        if has_long_row {
            parameters.supernodal_flop_ratio_threshold = SupernodalThreshold::FORCE_SIMPLICIAL;
        }
        let symbolic = factorize_symbolic_lu(pattern.as_columns(), parameters)
            .map_err(|_| LinearError::TooLarge)?;
        let scratch = symbolic
            .factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        Ok(Self {
            symbolic,
            numeric: NumericLu::new(),
            row_scales: Vec::new(),
            scaled_values: Vec::new(),
            workspace: MemBuffer::try_new(scratch).map_err(|_| LinearError::TooLarge)?,
        })
    }

    pub fn factorise(&mut self, matrix: &SparseMatrix) -> Result<(), LinearError> {
        self.row_scales.clear();
        self.scaled_values.clear();
        for row in 0..matrix.size() {
            let scale = 1.0 / matrix.largest_in_row(row);
            if !scale.is_finite() {
                return Err(LinearError::Singular);
            }
            self.row_scales.push(scale);
            self.scaled_values
                .extend(matrix.row(row).map(|(_, value)| value * scale));
        }
        self.symbolic
            .factorize_numeric_lu(
                &mut self.numeric,
                SparseColMatRef::new(matrix.pattern().as_columns(), &self.scaled_values),
                Par::Seq,
                MemStack::new(&mut self.workspace),
                Default::default(),
            )
            .map_err(|error| match error {
                faer::sparse::linalg::LuError::Generic(_) => LinearError::TooLarge,
                _ => LinearError::Singular,
            })?;
        self.check_regular()
    }

    /// faer accepts a zero pivot and does not show its pivots, so try the factors on a load.
    fn check_regular(&mut self) -> Result<(), LinearError> {
        let load = |(row, scale): (usize, &f64)| (1.0 + (row % 7) as f64 / 7.0) / scale;
        let mut response: Vec<f64> = self.row_scales.iter().enumerate().map(load).collect();
        self.solve(&mut response, false);
        let bounded = response.iter().all(|value| value.abs() * LEAST_PIVOT < 1.0);
        bounded.then_some(()).ok_or(LinearError::Singular)
    }

    pub fn solve(&mut self, vector: &mut [f64], transposed: bool) {
        let size = vector.len();
        let factors = LuRef::new_unchecked(&self.symbolic, &self.numeric);
        let stack = MemStack::new(&mut self.workspace);
        let scale = |vector: &mut [f64]| {
            for (value, scale) in vector.iter_mut().zip(&self.row_scales) {
                *value *= scale;
            }
        };
        if transposed {
            let column = MatMut::from_column_major_slice_mut(vector, size, 1);
            factors.solve_in_place_with_conj(Conj::No, column, Par::Seq, stack);
            scale(vector);
        } else {
            scale(vector);
            let column = MatMut::from_column_major_slice_mut(vector, size, 1);
            factors.solve_transpose_in_place_with_conj(Conj::No, column, Par::Seq, stack);
        }
    }
}
