//! Pseudo-transient continuation: the network is given artificial heat capacities and left to settle, so that it
//! can only end at a stable balance.

use super::newton::bounds;
use super::{Breakdown, ESCAPE_TEMPERATURE, Search};
use crate::system::{Terms, largest};

const MOST_STEPS: usize = 600;

/// What stands for the heat capacities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PseudoMass {
    /// The matrix of secant conductances. This is damped Picard iteration at first and Newton's
    /// method at last, and it is blind to stiffness.
    Secant,
    /// That matrix's diagonal: slower, but as sure to settle as a real transient.
    Diagonal,
}

impl Search<'_, '_> {
    pub(super) fn continue_in_pseudo_time(&mut self, mass: PseudoMass) -> Result<(), Breakdown> {
        let mut damping = 1.0;
        let mut diagonal = Vec::new();
        for _ in 0..MOST_STEPS {
            self.update_with_derivatives()?;
            let before: Vec<f64> = self.system.temperatures().collect();
            self.assemble_damped(mass, damping, &mut diagonal);
            let Some(error) = self.try_step()? else {
                self.system.place(|unknown| before[unknown]);
                damping *= 4.0;
                if damping > 1e30 {
                    return Err(Breakdown::Escaped);
                }
                continue;
            };
            let scale = self.temperature_scale();
            if scale > ESCAPE_TEMPERATURE {
                return Err(Breakdown::Escaped);
            }
            let at_rest = largest(&self.work.step) <= 1e-9 * scale && damping < 1e-3;
            if at_rest || damping < 1e-18 {
                return self.newton();
            }
            if error < 0.3 {
                damping /= 3.0;
            }
        }
        Err(Breakdown::Stalled)
    }

    fn assemble_damped(&mut self, mass: PseudoMass, damping: f64, diagonal: &mut Vec<f64>) {
        let jacobian = &mut self.work.jacobian;
        let weighted = |secant, derivatives| Terms {
            secant,
            derivatives,
        };
        if mass == PseudoMass::Secant {
            return jacobian.assemble(self.system, weighted(1.0 + damping, 1.0));
        }
        // A weight above 1 makes conductances of zero count too.
        jacobian.assemble(self.system, weighted(2.0, 0.0));
        diagonal.clear();
        diagonal.extend((0..jacobian.matrix.size()).map(|row| jacobian.matrix.diagonal(row)));
        jacobian.assemble(self.system, Terms::EXACT);
        for (row, value) in diagonal.iter().enumerate() {
            jacobian.add(row, row, damping * value.abs());
        }
    }

    /// Takes a step, and returns how far the linear model was out, as a share of the step.
    /// `None` asks for a shorter one.
    fn try_step(&mut self) -> Result<Option<f64>, Breakdown> {
        let size = match self.solve_step() {
            Ok(size) => size,
            Err(Breakdown::TooLarge) => return Err(Breakdown::TooLarge),
            Err(_) => return Ok(None),
        };
        let within = |(&step, &origin): (&f64, &f64)| {
            let (down, up) = bounds(origin);
            (down..=up).contains(&step)
        };
        let mut steps = self.work.step.iter().zip(&self.work.origin);
        if !steps.all(within) || self.is_stable() != Ok(true) {
            return Ok(None);
        }
        let work = &mut *self.work;
        // With the coefficients as they were, the residual lacks only their linearised change.
        self.system.raise(&work.step);
        self.system.balance();
        work.trial.clone_from(&self.system.residual);
        self.system.place(|row| work.origin[row]);
        let predict = |row: usize, column: usize, slope: f64| {
            work.trial[row] += slope * work.step[column];
        };
        self.system.visit_derivatives(predict);
        self.system.raise(&work.step);
        if self.update().is_err() {
            return Ok(None);
        }
        let work = &mut *self.work;
        for (error, residual) in work.trial.iter_mut().zip(&self.system.residual) {
            *error -= residual;
        }
        if work.jacobian.solve(&mut work.trial, 1e-2).is_err() {
            return Ok(None);
        }
        let error = largest(&work.trial) / size.max(f64::MIN_POSITIVE);
        // A short step stands whatever its error, or a jump in a formula could never be crossed.
        let short = size <= 1e-5 * self.temperature_scale();
        Ok((error <= 0.7 || short).then_some(if size < 1e-9 { 0.0 } else { error }))
    }
}
