//! A basis that is orthonormal in `G + shift × C`, and the Galerkin model on it.

use nalgebra::{DMatrix, DMatrixView, DVector};

use super::{Branch, Modes, ReductionError};

/// A vector with less than this share of its norm outside the basis adds only rounding error.
const DEFLATION: f64 = 1e-11;

/// A reduced mode this many times faster than any of the network's belongs to nodes with no capacity.
const ALGEBRAIC_RATIO: f64 = 1e3;

/// The matrices `G` and `C`.
pub(super) struct Pencil {
    pub branches: Vec<Branch>,
    pub capacities: DVector<f64>,
    /// It makes the inner product definite where no known temperature reaches.
    pub shift: f64,
    /// Gershgorin's bound on the rates.
    pub fastest_rate: f64,
}

impl Pencil {
    pub fn new(branches: Vec<Branch>, capacities: Vec<f64>, shift: f64) -> Self {
        let mut totals = vec![0.0; capacities.len()];
        for &(a, b, conductance) in &branches {
            for row in [a, b].into_iter().filter(|&row| row < capacities.len()) {
                totals[row] += conductance.abs();
            }
        }
        let storing = totals.iter().zip(&capacities).filter(|(_, c)| **c > 0.0);
        let rates = storing.map(|(total, capacity)| 2.0 * total / capacity);
        Self {
            fastest_rate: rates.fold(shift.max(1e-30), f64::max),
            capacities: capacities.into(),
            branches,
            shift,
        }
    }

    pub fn size(&self) -> usize {
        self.capacities.len()
    }

    /// `(G + shift × C) × vector`, branch by branch so that a weak one is not lost beside a stiff one.
    pub fn multiply(&self, vector: &[f64]) -> DVector<f64> {
        let stored = vector.iter().zip(self.capacities.as_slice());
        let mut product: Vec<f64> = stored.map(|(a, b)| self.shift * a * b).collect();
        let at = |row: usize| vector.get(row).copied().unwrap_or(0.0);
        for &(a, b, conductance) in &self.branches {
            let flow = conductance * (at(a) - at(b));
            for (row, flow) in [(a, flow), (b, -flow)] {
                if let Some(sum) = product.get_mut(row) {
                    *sum += flow;
                }
            }
        }
        product.into()
    }
}

pub(super) struct Basis {
    size: usize,
    /// Column after column.
    entries: Vec<f64>,
    /// `VᵀCV`.
    capacities: DMatrix<f64>,
}

impl Basis {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            entries: Vec::new(),
            capacities: DMatrix::zeros(0, 0),
        }
    }

    pub fn len(&self) -> usize {
        self.capacities.nrows()
    }

    pub fn vectors(&self) -> DMatrixView<'_, f64> {
        DMatrixView::from_slice(&self.entries, self.size, self.len())
    }

    pub fn last(&self) -> DVector<f64> {
        DVector::from_column_slice(&self.entries[self.entries.len() - self.size..])
    }

    /// Adds what is new in `vector`, and says whether anything was.
    pub fn push(&mut self, pencil: &Pencil, mut vector: DVector<f64>) -> bool {
        let mut image = pencil.multiply(vector.as_slice());
        let whole = vector.dot(&image).sqrt();
        // Twice, since once loses orthogonality.
        for _ in 0..2 {
            vector -= self.vectors() * self.vectors().tr_mul(&image);
            image = pencil.multiply(vector.as_slice());
        }
        let norm = vector.dot(&image).sqrt();
        if norm.is_nan() || whole.is_nan() || norm <= DEFLATION * whole {
            return false;
        }
        vector /= norm;
        self.entries.extend(vector.iter());
        let last = self.len();
        self.capacities.resize_mut(last + 1, last + 1, 0.0);
        let column = (self.vectors()).tr_mul(&vector.component_mul(&pencil.capacities));
        self.capacities.set_column(last, &column);
        self.capacities.set_row(last, &column.transpose());
        true
    }

    /// Leaves in each column only what lies outside the basis.
    pub fn project_out(&self, pencil: &Pencil, columns: &mut DMatrix<f64>) {
        for mut column in columns.column_iter_mut() {
            let image = pencil.multiply(column.as_slice());
            column -= self.vectors() * self.vectors().tr_mul(&image);
        }
    }

    /// The same, for columns that already lie outside all but the last vector.
    pub fn project_out_last(&self, pencil: &Pencil, columns: &mut DMatrix<f64>) {
        let last = self.last();
        let shares = columns.tr_mul(&pencil.multiply(last.as_slice()));
        columns.ger(-1.0, &last, &shares, 1.0);
    }

    /// The modes of the Galerkin model, in the coordinates of the basis.
    pub fn modes(
        &self,
        pencil: &Pencil,
        added: &[Branch],
        growth_rate: f64,
    ) -> Result<Modes, ReductionError> {
        let (order, vectors) = (self.len(), self.vectors());
        let at = |row: usize, column: usize| vectors.get((row, column)).copied().unwrap_or(0.0);
        let drops = DMatrix::from_fn(added.len(), order, |branch, column| {
            at(added[branch].0, column) - at(added[branch].1, column)
        });
        let flows = DMatrix::from_fn(order, added.len(), |column, branch| {
            added[branch].2 * drops[(branch, column)]
        });
        let shifted =
            DMatrix::identity(order, order) + flows * drops + &self.capacities * growth_rate;
        let (times, mut shapes) = eigenpairs(&self.capacities, shifted)?;
        let (dynamic, algebraic): (Vec<usize>, Vec<usize>) =
            (0..order).partition(|&mode| times[mode] * pencil.fastest_rate * ALGEBRAIC_RATIO > 1.0);
        for &mode in &dynamic {
            shapes.column_mut(mode).unscale_mut(times[mode].sqrt());
        }
        let rate = |&mode: &usize| times[mode].recip() - pencil.shift - growth_rate;
        Ok(Modes {
            rates: dynamic.iter().map(rate).collect(),
            shapes: shapes.select_columns(&dynamic),
            algebraic_shapes: shapes.select_columns(&algebraic),
            resistances: vec![1.0; algebraic.len()],
        })
    }

    /// The Galerkin model's response to a step of `load`: a column for each of `times`.
    pub fn step_response(
        &self,
        pencil: &Pencil,
        load: &DVector<f64>,
        times: &[f64],
    ) -> Result<DMatrix<f64>, ReductionError> {
        let (modes, powers) = (self.modes(pencil, &[], 0.0)?, self.vectors().tr_mul(load));
        Ok(self.vectors() * modes.step_response(&powers, times))
    }
}

/// Solves `matrix × x = value × definite × x`, with each `x` of unit length in `definite`.
fn eigenpairs(
    matrix: &DMatrix<f64>,
    definite: DMatrix<f64>,
) -> Result<(DVector<f64>, DMatrix<f64>), ReductionError> {
    if matrix.is_empty() {
        return Ok((DVector::zeros(0), definite));
    }
    let mut inverse = DMatrix::identity(matrix.nrows(), matrix.nrows());
    let factors = definite.cholesky().ok_or(ReductionError::Indefinite)?;
    factors.l().solve_lower_triangular_mut(&mut inverse);
    let standard = &inverse * matrix * inverse.transpose();
    let eigen = standard.try_symmetric_eigen(f64::EPSILON, 100 * matrix.nrows());
    let eigen = eigen.ok_or(ReductionError::NotConverged)?;
    Ok((eigen.eigenvalues, inverse.transpose() * eigen.eigenvectors))
}
