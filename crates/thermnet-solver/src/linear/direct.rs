//! Picks the factorisation that suits a matrix, and keeps its analysis while the pattern stands.

use super::cholesky::Cholesky;
use super::dense::DenseFactors;
use super::error::{LinearError, MOST_FACTOR_ENTRIES};
use super::matrix::SparseMatrix;
use super::pivoted::PivotedLu;

/// Up to this size, dense elimination that skips zeros beats the sparse codes.
pub(super) const LARGEST_DENSE: usize = 32;

#[derive(Clone, Copy, Default)]
enum Current {
    #[default]
    None,
    Dense,
    Cholesky,
    Pivoted,
}

/// Factors for matrices of one pattern.
#[derive(Default)]
pub(super) struct Direct {
    current: Current,
    /// The values that the sparse factors are of, and whether they were said to be symmetric.
    source: (Vec<f64>, bool),
    dense: DenseFactors,
    cholesky: Option<Box<Cholesky>>,
    pivoted: Option<Box<PivotedLu>>,
}

impl Direct {
    /// What [`factorise`](Self::factorise) returned, if the sparse factors are of this very matrix.
    pub fn standing(&self, matrix: &SparseMatrix, symmetric: bool) -> Option<bool> {
        let definite = match self.current {
            Current::None | Current::Dense => return None,
            Current::Cholesky => true,
            Current::Pivoted => false,
        };
        (self.source.1 == symmetric && self.source.0 == matrix.values()).then_some(definite)
    }

    /// Factorises, and says whether the matrix is symmetric and positive definite.
    pub fn factorise(
        &mut self,
        matrix: &SparseMatrix,
        symmetric: bool,
    ) -> Result<bool, LinearError> {
        self.current = Current::None;
        if matrix.size() <= LARGEST_DENSE {
            let definite = self.dense.factorise(matrix, symmetric)?;
            self.current = Current::Dense;
            return Ok(definite);
        }
        matrix.values().clone_into(&mut self.source.0);
        self.source.1 = symmetric;
        let pattern = matrix.pattern();
        if symmetric && kept(&mut self.cholesky, || Cholesky::analyse(pattern))?.factorise(matrix) {
            self.current = Current::Cholesky;
            return Ok(true);
        }
        // faer cannot say how large an LU will be. On grids it is about six Cholesky factors.
        if matrix.size() > 20_000
            && kept(&mut self.cholesky, || Cholesky::analyse(pattern))?.entries()
                > MOST_FACTOR_ENTRIES / 6
        {
            return Err(LinearError::TooLarge);
        }
        kept(&mut self.pivoted, || PivotedLu::analyse(pattern))?.factorise(matrix)?;
        self.current = Current::Pivoted;
        Ok(false)
    }

    /// Turns a right-hand side into the solution.
    pub fn solve(&mut self, vector: &mut [f64], transposed: bool) -> Result<(), LinearError> {
        match (self.current, &mut self.cholesky, &mut self.pivoted) {
            (Current::Dense, ..) if transposed => self.dense.solve_transposed(vector),
            (Current::Dense, ..) => self.dense.solve(vector),
            (Current::Cholesky, Some(cholesky), _) => cholesky.solve(vector),
            (Current::Pivoted, _, Some(pivoted)) => pivoted.solve(vector, transposed),
            _ => return Err(LinearError::NotPrepared),
        }
        Ok(())
    }
}

/// The analysis in `slot`, made on first use.
fn kept<T>(
    slot: &mut Option<Box<T>>,
    analyse: impl FnOnce() -> Result<T, LinearError>,
) -> Result<&mut T, LinearError> {
    Ok(match slot {
        Some(analysis) => analysis,
        None => slot.insert(Box::new(analyse()?)),
    })
}
