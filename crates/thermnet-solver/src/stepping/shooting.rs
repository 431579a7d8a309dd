//! The settled cycle of a network that has no exact method.
//!
//! A cycle from the wrong start leaves each mode of rate λ with a drift of 1 − e^(−λP) times its
//! error. The inverse of that is within 17 % of 0.85 + 1/(λP) for every λ, and dividing by λ is one
//! solve with the cycle's mean matrix. So each cycle removes five sixths of the error, however many
//! cycles the network itself would take to settle.

use super::Stepper;
use crate::failure::RunFailure;
use crate::linear::SparseMatrix;
use crate::steady::{Breakdown, bounds, is_stable};
use crate::system::Terms;
use crate::transient::Target;

const MOST_CYCLES: usize = 150;
const DRIFT_WEIGHT: f64 = 0.85;

/// In kelvin. A longer shift is cut short, so the next need not be smaller.
const LONGEST_JUDGED_SHIFT: f64 = 150.0;

/// What one cycle adds up.
struct Cycle {
    /// By unknown: the rise in temperature, and the mean power into storage.
    drift: Vec<f64>,
    power: Vec<f64>,
    /// By store.
    least_capacities: Vec<f64>,
    /// The mean of the matrix, and of its secant part.
    exact: SparseMatrix,
    secant: SparseMatrix,
    symmetric: bool,
}

impl Stepper<'_, '_> {
    /// Leaves the system at the temperatures that one period brings back.
    pub(super) fn find_cycle(&mut self) -> Result<(), RunFailure> {
        let energy_balance = self.energy_balance.take();
        let (mut relaxation, mut last_size, mut setbacks) = (1.0, f64::INFINITY, 0);
        let mut worst = (0, true);
        for _ in 0..MOST_CYCLES {
            let cycle = self.run_cycle()?;
            let Ok((shifts, stable)) = self.newton_shift(&cycle) else {
                return Err(self.failure(self.equations.system.unbalanced()));
            };
            let drifts = self.drifts(&cycle);
            let errors = shifts
                .iter()
                .zip(&drifts)
                .map(|(shift, drift)| (shift + DRIFT_WEIGHT * drift).abs());
            let (row, size) = errors
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap_or_default();
            // With a relaxation factor of zero, this is plain repetition of the cycle.
            if size > 0.9 * last_size && stable && size < LONGEST_JUDGED_SHIFT {
                (relaxation, setbacks) = (0.5 * relaxation, setbacks + 1);
            } else {
                relaxation = f64::min(1.0, 1.3 * relaxation);
            }
            let correction =
                |(shift, drift): (&f64, f64)| relaxation * (shift - (1.0 - DRIFT_WEIGHT) * drift);
            self.apply_correction(&cycle, shifts.iter().zip(drifts).map(correction).collect());
            // The steps differ from cycle to cycle, so their errors set a floor.
            let floor = if setbacks > 3 { 50.0 } else { 2.0 };
            if size <= floor * self.equations.tolerance {
                self.energy_balance = energy_balance;
                return Ok(());
            }
            (last_size, worst) = (size, (row, stable));
        }
        Err(match worst {
            (row, true) => RunFailure::NoCycle(self.equations.system.layout.nodes[row]),
            (_, false) => self.diverged(self.timeline.window.length()),
        })
    }

    /// Each unknown's rise over the cycle. A store's is that which its heat would cause at its least
    /// capacity, since within a latent heat the temperature hides how much has melted.
    fn drifts(&self, cycle: &Cycle) -> Vec<f64> {
        let (storage, mut drifts) = (&self.equations.storage, cycle.drift.clone());
        for (store, least) in storage.stores.iter().zip(&cycle.least_capacities) {
            let capacity = least + storage.capacities[store.row];
            if capacity > 0.0 {
                drifts[store.row] =
                    cycle.power[store.row] * self.timeline.window.length() / capacity;
            }
        }
        drifts
    }

    /// Moves the temperatures on from the end of a cycle.
    fn apply_correction(&mut self, cycle: &Cycle, mut rises: Vec<f64>) {
        let (system, storage) = (&mut *self.equations.system, &self.equations.storage);
        for (row, rise) in rises
            .iter_mut()
            .enumerate()
            .filter(|_| !system.network.relative)
        {
            let (down, up) = bounds(system.temperature(row));
            *rise = rise.clamp(down, up);
        }
        for (store, &least) in storage.stores.iter().zip(&cycle.least_capacities) {
            let (row, sensible) = (store.row, storage.capacities[store.row]);
            rises[row] = store.limit(system.temperature(row), rises[row], least, sensible);
        }
        system.raise(&rises);
    }

    fn run_cycle(&mut self) -> Result<Cycle, RunFailure> {
        let size = self.equations.system.layout.size();
        let mut empty = self.balancing.jacobian.matrix.clone();
        empty.values_mut().fill(0.0);
        let mut cycle = Cycle {
            drift: vec![0.0; size],
            power: vec![0.0; size],
            least_capacities: vec![f64::INFINITY; self.equations.storage.stores.len()],
            exact: empty.clone(),
            secant: empty,
            symmetric: true,
        };
        self.integrate(&mut |stepper, target| {
            stepper.add_to_cycle(&mut cycle, target);
            Ok(())
        })?;
        // Nodes with no capacity remember nothing of the last cycle.
        for (drift, _) in cycle
            .drift
            .iter_mut()
            .zip(&self.capacities)
            .filter(|(_, each)| **each == 0.0)
        {
            *drift = 0.0;
        }
        Ok(cycle)
    }

    fn add_to_cycle(&mut self, cycle: &mut Cycle, target: Target) {
        let (equations, window) = (&mut self.equations, self.timeline.window);
        let (stages, period) = (&equations.stages, window.length());
        for (drift, rise) in cycle.drift.iter_mut().zip(stages.whole_rises()) {
            *drift += rise;
        }
        if target.time >= window.end {
            for (row, capacity) in equations.storage.capacities.iter().enumerate() {
                cycle.power[row] += capacity * cycle.drift[row] / period;
            }
        }
        for (place, store) in equations.storage.stores.iter().enumerate() {
            let heat = store.at(equations.system.temperature(store.row));
            cycle.power[store.row] += (heat.re - stages.heats[place]) / period;
            cycle.least_capacities[place] = heat.eps.min(cycle.least_capacities[place]);
        }
        if equations.constant && target.time < window.end {
            return;
        }
        let share = if equations.constant {
            1.0
        } else {
            stages.length / period
        };
        equations.system.differentiate();
        self.balancing.factors_are_current = false;
        let jacobian = &mut self.balancing.jacobian;
        for (mean, terms) in [
            (&mut cycle.exact, Terms::EXACT),
            (&mut cycle.secant, Terms::SECANT),
        ] {
            jacobian.assemble(equations.system, terms);
            cycle.symmetric &= jacobian.symmetric;
            for (mean, value) in mean.values_mut().iter_mut().zip(jacobian.matrix.values()) {
                *mean += share * value;
            }
        }
    }

    /// The rise at which the mean matrix would shed the power that is being stored, and whether
    /// that matrix is stable. If it is not, the secant part alone is used.
    fn newton_shift(&mut self, cycle: &Cycle) -> Result<(Vec<f64>, bool), Breakdown> {
        let jacobian = &mut self.balancing.jacobian;
        (jacobian.matrix, jacobian.symmetric) = (cycle.exact.clone(), cycle.symmetric);
        let mut scratch = Vec::new();
        let feedback = |vector: &[f64], image: &mut [f64]| {
            let mut whole = vec![0.0; image.len()];
            cycle.exact.multiply(vector, &mut whole);
            cycle.secant.multiply(vector, image);
            image
                .iter_mut()
                .zip(whole)
                .for_each(|(part, whole)| *part -= whole);
        };
        let system = &*self.equations.system;
        let stable = jacobian.factorise().is_ok()
            && (system.linear || is_stable(system, jacobian, &mut scratch, feedback)?);
        if !stable {
            jacobian.matrix = cycle.secant.clone();
            jacobian.factorise()?;
        }
        let mut shift = cycle.power.clone();
        jacobian.solve(&mut shift, 1e-4)?;
        Ok((shift, stable))
    }
}
