//! The sparse equations, seen from the unknowns that store heat.

use nalgebra::DVector;

use super::super::ReductionError;
use super::super::krylov::{SHIFT_RATIO, SOLVE_TOLERANCE, ShiftedSolvers};
use super::{Descriptor, Terms};
use crate::linear::{LinearSolver, SparseMatrix};

const ELIMINATION_TOLERANCE: f64 = 1e-12;

pub(super) struct Equations {
    solvers: ShiftedSolvers,
    /// The unknowns that store no heat, and `G` among them, with each row over its largest entry.
    algebraic: Vec<usize>,
    row_scales: Vec<f64>,
    block: SparseMatrix,
    block_solver: LinearSolver,
    /// Bounds on the rates: Gershgorin's, and one over the longest mean time that heat stays.
    pub fastest_rate: f64,
    pub slowest_rate: f64,
}

impl Equations {
    pub fn new(system: &Descriptor) -> Result<Self, ReductionError> {
        let (capacities, size) = (&system.capacities, system.capacities.len());
        if capacities.iter().any(|&capacity| capacity < 0.0) {
            return Err(ReductionError::Indefinite);
        }
        let matrix = assemble(size, &system.conductances)?;
        let (algebraic, storing): (Vec<usize>, Vec<usize>) =
            (0..size).partition(|&row| capacities[row] == 0.0);
        let magnitudes = |row: usize| matrix.row(row).map(|entry| entry.1.abs());
        let rate = |&row: &usize| magnitudes(row).sum::<f64>() / capacities[row];
        let fastest_rate = storing.iter().map(rate).fold(0.0, f64::max);
        // A probe's row is far weaker than the rest, and would be lost in a residual.
        let scale = |&row: &usize| magnitudes(row).fold(f64::MIN_POSITIVE, f64::max).recip();
        let row_scales: Vec<f64> = algebraic.iter().map(scale).collect();
        let mut entries = Vec::new();
        for (place, (&row, scale)) in algebraic.iter().zip(&row_scales).enumerate() {
            entries.extend(matrix.row(row).filter_map(|(column, value)| {
                Some((place, algebraic.binary_search(&column).ok()?, scale * value))
            }));
        }
        let block = assemble(algebraic.len(), &entries)?;
        let mut block_solver = LinearSolver::default();
        if !algebraic.is_empty() {
            block_solver.prepare(&block, false)?;
        }
        let (symmetric, capacities) = (is_symmetric(&matrix), DVector::from(capacities.clone()));
        let mut equations = Self {
            solvers: ShiftedSolvers::of(matrix, capacities.clone(), symmetric),
            algebraic,
            row_scales,
            block,
            block_solver,
            fastest_rate,
            slowest_rate: 0.0,
        };
        let longest = equations.solve(0.0, capacities)?.amax();
        equations.slowest_rate = longest.recip().min(fastest_rate);
        match equations.slowest_rate > 0.0 && fastest_rate.is_finite() {
            true => Ok(equations),
            false => Err(ReductionError::Indefinite),
        }
    }

    pub fn capacities(&self) -> &DVector<f64> {
        &self.solvers.capacities
    }

    /// How closely responses are compared. Only an unsymmetric network can carry a front, or ring.
    pub fn times_per_octave(&self) -> usize {
        if self.solvers.symmetric { 8 } else { 32 }
    }

    /// Those of one round of the Arnoldi method.
    pub fn shifts(&self) -> Vec<f64> {
        let rates = [self.slowest_rate, self.fastest_rate];
        let [low, high] = rates.map(|rate| rate.log(SHIFT_RATIO).round() as i32);
        let shifts = (low + 1..=high).map(|power| SHIFT_RATIO.powi(power));
        shifts.chain([0.0]).collect()
    }

    /// `(G + shift × C)⁻¹ × load`.
    pub fn solve(
        &mut self,
        shift: f64,
        mut load: DVector<f64>,
    ) -> Result<DVector<f64>, ReductionError> {
        self.solvers.solve(shift, &mut load, SOLVE_TOLERANCE)?;
        self.complete(&mut load, None)?;
        Ok(load)
    }

    /// Balances the unknowns that store no heat against the others, and under a load.
    pub fn complete(
        &mut self,
        vector: &mut DVector<f64>,
        load: Option<&DVector<f64>>,
    ) -> Result<(), ReductionError> {
        self.algebraic.iter().for_each(|&row| vector[row] = 0.0);
        let gain = |(&row, scale): (&usize, &f64)| {
            let entries = self.solvers.conductances.row(row);
            let lost: f64 = entries.map(|(column, value)| value * vector[column]).sum();
            scale * (load.map_or(0.0, |load| load[row]) - lost)
        };
        let rows = self.algebraic.iter().zip(&self.row_scales);
        let mut values: Vec<f64> = rows.map(gain).collect();
        if values.iter().any(|&value| value != 0.0) {
            (self.block_solver).solve(&self.block, &mut values, ELIMINATION_TOLERANCE)?;
        }
        for (&row, value) in self.algebraic.iter().zip(values) {
            vector[row] = value;
        }
        Ok(())
    }

    /// What of a load reaches the unknowns that store heat, and what it does at once to the others.
    pub fn split_load(
        &mut self,
        terms: &Terms,
    ) -> Result<(DVector<f64>, DVector<f64>), ReductionError> {
        let mut load = DVector::zeros(self.capacities().len());
        let mut immediate = load.clone();
        terms.iter().for_each(|&(row, value)| load[row] += value);
        self.complete(&mut immediate, Some(&load))?;
        load -= self.multiply(&immediate);
        self.algebraic.iter().for_each(|&row| load[row] = 0.0);
        Ok((load, immediate))
    }

    /// `G × vector`, in the rows that store heat.
    pub fn multiply(&self, vector: &DVector<f64>) -> DVector<f64> {
        let mut product = DVector::zeros(vector.len());
        (self.solvers.conductances).multiply(vector.as_slice(), product.as_mut_slice());
        self.algebraic.iter().for_each(|&row| product[row] = 0.0);
        product
    }

    /// The transpose of [`multiply`](Self::multiply).
    pub fn multiply_transposed(&self, vector: &DVector<f64>) -> DVector<f64> {
        let mut product = vec![0.0; vector.len()];
        let rows = vector.iter().zip(self.capacities()).enumerate();
        for (row, (weight, _)) in rows.filter(|(_, (_, capacity))| **capacity != 0.0) {
            for (column, value) in self.solvers.conductances.row(row) {
                product[column] += weight * value;
            }
        }
        product.into()
    }

    /// The share of a settled response that rounding in the diagonal of `G` may take: a short beside an open.
    pub fn rounding(&self, settled: &DVector<f64>) -> f64 {
        let matrix = &self.solvers.conductances;
        let terms = settled.iter().enumerate();
        let gross: f64 = terms
            .map(|(row, x)| (matrix.diagonal(row) * x * x).abs())
            .sum();
        f64::EPSILON * gross / settled.dot(&self.multiply(settled)).abs()
    }
}

fn assemble(size: usize, entries: &[(usize, usize, f64)]) -> Result<SparseMatrix, ReductionError> {
    let pairs = entries.iter().map(|&(row, column, _)| (row, column));
    let mut matrix = SparseMatrix::from_pairs(size, pairs)?;
    for &(row, column, value) in entries {
        if let Some(slot) = matrix.slot(row, column) {
            matrix.values_mut()[slot] += value;
        }
    }
    Ok(matrix)
}

fn is_symmetric(matrix: &SparseMatrix) -> bool {
    (0..matrix.size()).all(|row| {
        matrix.row(row).all(|(column, value)| {
            let mirrored = matrix.slot(column, row).map(|slot| matrix.values()[slot]);
            mirrored == Some(value)
        })
    })
}
