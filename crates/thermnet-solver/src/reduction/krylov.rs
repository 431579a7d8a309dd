//! The step response of the whole network, by the rational Arnoldi method (Ruhe).

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use nalgebra::{DMatrix, DVector};

use super::basis::{Basis, Pencil};
use super::{Reduction, ReductionError};
use crate::linear::{LinearMethod, LinearSolver, SparseMatrix};

/// The shifts are powers of this, so that all loads share their factorisations.
pub(super) const SHIFT_RATIO: f64 = 30.0;
const MOST_ROUNDS: usize = 16;
const SNAPSHOTS_PER_DECADE: f64 = 4.0;
pub(super) const SOLVE_TOLERANCE: f64 = 1e-9;

/// Solvers of `G + shift × C`, each made when it is first needed.
pub(super) struct ShiftedSolvers {
    pub conductances: SparseMatrix,
    pub capacities: DVector<f64>,
    pub symmetric: bool,
    pub method: LinearMethod,
    /// By the bits of the shift.
    prepared: BTreeMap<u64, (SparseMatrix, LinearSolver)>,
}

impl ShiftedSolvers {
    pub fn new(pencil: &Pencil) -> Result<Self, ReductionError> {
        let pairs = pencil.branches.iter().map(|&(a, b, _)| (a, b));
        let mut conductances = SparseMatrix::from_pairs(pencil.size(), pairs)?;
        for &(a, b, value) in pencil.branches.iter().filter(|(a, b, _)| a != b) {
            for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
                if let Some(slot) = conductances.slot(row, column) {
                    conductances.values_mut()[slot] += sign * value;
                }
            }
        }
        Ok(Self::of(conductances, pencil.capacities.clone(), true))
    }

    pub fn of(conductances: SparseMatrix, capacities: DVector<f64>, symmetric: bool) -> Self {
        Self {
            conductances,
            capacities,
            symmetric,
            method: LinearMethod::Automatic,
            prepared: BTreeMap::new(),
        }
    }

    pub fn solve(
        &mut self,
        shift: f64,
        vector: &mut DVector<f64>,
        tolerance: f64,
    ) -> Result<(), ReductionError> {
        let (matrix, solver) = match self.prepared.entry(shift.to_bits()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let mut matrix = self.conductances.clone();
                for (row, capacity) in self.capacities.iter().enumerate() {
                    let slot = matrix.diagonal_slot(row);
                    matrix.values_mut()[slot] += shift * capacity;
                }
                let mut solver = LinearSolver::new(self.method);
                solver.prepare(&matrix, self.symmetric)?;
                entry.insert((matrix, solver))
            }
        };
        solver.solve(matrix, vector.as_mut_slice(), tolerance)?;
        match solver.positive_definite() {
            Some(false) => Err(ReductionError::Indefinite),
            _ => Ok(()),
        }
    }
}

impl Reduction {
    /// Times, and the response to a step of `load` at each. Every round adds a vector for each shift,
    /// until one changes no snapshot by more than `tolerance`.
    pub(super) fn converged_response(
        &mut self,
        load: &DVector<f64>,
        tolerance: f64,
    ) -> Result<(Vec<f64>, DMatrix<f64>), ReductionError> {
        let pencil = &self.pencil;
        let mut basis = Basis::new(pencil.size());
        let mut loaded = load.iter().zip(&pencil.capacities);
        if loaded.any(|(&power, &capacity)| power != 0.0 && capacity == 0.0) {
            // At so high a shift, only the nodes with no capacity respond.
            let (mut immediate, shift) = (load.clone(), 1e8 * pencil.fastest_rate);
            self.solvers.solve(shift, &mut immediate, SOLVE_TOLERANCE)?;
            basis.push(pencil, immediate);
        }
        let mut settled = load.clone();
        (self.solvers).solve(pencil.shift, &mut settled, SOLVE_TOLERANCE)?;
        let [slowest, fastest] = rate_range(pencil, load, &settled, tolerance);
        basis.push(pencil, settled);
        if basis.len() == 0 {
            return Err(ReductionError::Indefinite);
        }
        let times = snapshot_times(pencil, slowest, fastest);
        let [low, high] = [slowest, fastest].map(|rate| rate.log(SHIFT_RATIO).round() as i32);
        let shifts = (low + 1..=high).map(|power| SHIFT_RATIO.powi(power));
        let shifts: Vec<f64> = shifts.chain([pencil.shift]).collect();
        let mut before = basis.step_response(pencil, load, &times)?;
        for _ in 0..MOST_ROUNDS {
            for &shift in &shifts {
                let mut next = basis.last().component_mul(&pencil.capacities);
                self.solvers.solve(shift, &mut next, SOLVE_TOLERANCE)?;
                basis.push(pencil, next);
            }
            let after = basis.step_response(pencil, load, &times)?;
            if self.error_of(&(&after - before)) <= tolerance {
                return Ok((times, after));
            }
            before = after;
        }
        Err(ReductionError::NotConverged)
    }
}

/// The rates that a load excites: from the Rayleigh quotient of its settled response, to where no
/// node has time to move by `tolerance`.
fn rate_range(
    pencil: &Pencil,
    load: &DVector<f64>,
    settled: &DVector<f64>,
    tolerance: f64,
) -> [f64; 2] {
    let stored = settled.component_mul(&pencil.capacities).dot(settled);
    let slowest = (load.dot(settled) / stored).min(pencil.fastest_rate);
    let speeds = load.iter().zip(&pencil.capacities);
    let speed = speeds.fold(0.0, |most: f64, (power, c)| most.max(power.abs() / c));
    [
        slowest,
        (speed / tolerance).min(pencil.fastest_rate).max(slowest),
    ]
}

/// Time 0, a geometric series over the range of rates, and the end.
fn snapshot_times(pencil: &Pencil, slowest: f64, fastest: f64) -> Vec<f64> {
    // A weakly coupled part may be far slower than the Rayleigh quotient shows.
    let (first, end) = (0.3 / fastest, pencil.shift.recip().min(1e9 / slowest));
    let ratio = 10f64.powf(SNAPSHOTS_PER_DECADE.recip());
    let next = |&time: &f64| Some(time * if time * slowest < 30.0 { ratio } else { 10.0 });
    let series = std::iter::successors(Some(first), next).take_while(|&time| time < end);
    let inner = series.take(200);
    [0.0].into_iter().chain(inner).chain([end]).collect()
}
