//! Sparse Cholesky factors, by faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{
    LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::{Conj, MatMut, Par, Side};

use super::error::{LEAST_PIVOT, LinearError, MOST_FACTOR_ENTRIES};
use super::matrix::Pattern;
use super::matrix::SparseMatrix;

/// The ordering and the factor's pattern, with room for its values.
///
/// faer runs on one thread here: its parallel sums depend on the thread count, and a system large
/// enough to gain from threads goes to multigrid.
pub(super) struct Cholesky {
    symbolic: SymbolicCholesky<u32>,
    values: Vec<f64>,
    workspace: MemBuffer,
}

impl Cholesky {
    pub fn analyse(pattern: &Pattern) -> Result<Self, LinearError> {
        let symbolic = factorize_symbolic_cholesky(
            pattern.as_columns(),
            Side::Upper,
            SymmetricOrdering::Amd,
            Default::default(),
        )
        .map_err(|_| LinearError::TooLarge)?;
        if symbolic.len_val() > MOST_FACTOR_ENTRIES {
            return Err(LinearError::TooLarge);
        }
        let scratch = symbolic
            .factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        Ok(Self {
            values: vec![0.0; symbolic.len_val()],
            workspace: MemBuffer::try_new(scratch).map_err(|_| LinearError::TooLarge)?,
            symbolic,
        })
    }

    pub fn entries(&self) -> usize {
        self.values.len()
    }

    /// Factorises, and says whether the matrix is positive definite. If not, there is no factor.
    pub fn factorise(&mut self, matrix: &SparseMatrix) -> bool {
        let factor = self.symbolic.factorize_numeric_llt(
            &mut self.values,
            SparseColMatRef::new(matrix.pattern().as_columns(), matrix.values()),
            Side::Upper,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut self.workspace),
            Default::default(),
        );
        factor.is_ok() && self.pivots_are_significant(matrix)
    }

    /// A singular matrix often leaves a pivot that is positive only by rounding.
    fn pivots_are_significant(&self, matrix: &SparseMatrix) -> bool {
        let order = self.symbolic.perm().map(|order| order.arrays().0);
        let significant = |step: usize, root: f64| {
            let row = order.map_or(step, |order| order[step] as usize);
            root * root > LEAST_PIVOT * matrix.diagonal(row)
        };
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(symbolic) => (0..matrix.size())
                .all(|step| significant(step, self.values[symbolic.col_ptr()[step] as usize])),
            SymbolicCholeskyRaw::Supernodal(symbolic) => {
                let factor = SupernodalLltRef::new(symbolic, &self.values);
                (0..symbolic.n_supernodes()).all(|index| {
                    let supernode = factor.supernode(index);
                    let (start, block) = (supernode.start(), supernode.val());
                    (0..block.ncols()).all(|step| significant(start + step, block[(step, step)]))
                })
            }
        }
    }

    pub fn solve(&mut self, vector: &mut [f64]) {
        let size = vector.len();
        LltRef::new(&self.symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(vector, size, 1),
            Par::Seq,
            MemStack::new(&mut self.workspace),
        );
    }
}
