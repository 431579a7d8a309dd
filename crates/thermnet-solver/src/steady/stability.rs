//! Whether a balance is one that the network would stay at.
//!
//! The matrix is `K − S`: conductances, less the change of coefficients with temperature. The
//! balance is stable if no loop gain, an eigenvalue of `K⁻¹S`, has a real part of 1 or more.

use super::{Breakdown, Search};
use crate::arnoldi::{ritz_values, start_vector};
use crate::linear::LinearMethod;
use crate::system::{Jacobian, System};

const ARNOLDI_STEPS: usize = 30;

impl Search<'_, '_> {
    pub(super) fn is_stable(&mut self) -> Result<bool, Breakdown> {
        let (system, work) = (&*self.system, &mut *self.work);
        is_stable(
            system,
            &mut work.jacobian,
            &mut work.trial,
            |vector, image| {
                system.visit_derivatives(|row, column, slope| image[row] += slope * vector[column]);
            },
        )
    }
}

/// Judges the matrix that is factorised, by the cheapest test that decides. `feedback` writes `S`
/// times a vector over zeros.
pub(crate) fn is_stable(
    system: &System,
    jacobian: &mut Jacobian,
    scratch: &mut Vec<f64>,
    feedback: impl Fn(&[f64], &mut [f64]),
) -> Result<bool, Breakdown> {
    // Multigrid may never meet an unstable mode, so only a factorisation proves definiteness.
    match jacobian.solver.positive_definite() {
        Some(true) if jacobian.solver.method_used() == LinearMethod::Direct => return Ok(true),
        Some(false) if !system.has_negative_conductance() => return Ok(false),
        _ => {}
    }
    if let Some(stable) = test_signs(jacobian, scratch)? {
        return Ok(stable);
    }
    // (K − S)⁻¹S has the eigenvalue g / (1 − g) for a gain g: right of −1 if g is left of 1.
    let start = start_vector(system.layout.size());
    let values = ritz_values(start, ARNOLDI_STEPS, |vector, image| {
        feedback(vector, image);
        jacobian.solve(image, 1e-8)
    })?;
    Ok(values.iter().all(|value| value.re > -1.0))
}

/// The M-matrix test: solves for a positive load. A positive solution that makes the matrix diagonally
/// dominant proves stability; with no positive entry off the diagonal, any other disproves it.
fn test_signs(jacobian: &mut Jacobian, rises: &mut Vec<f64>) -> Result<Option<bool>, Breakdown> {
    let rows = 0..jacobian.matrix.size();
    rises.clear();
    rises.extend(rows.clone().map(|row| jacobian.matrix.diagonal(row).abs()));
    jacobian.solve(rises, 1e-6)?;
    let (mut cooperative, mut dominant) = (true, true);
    for row in rows {
        let mut margin = 0.0;
        for (column, value) in jacobian.matrix.row(row) {
            cooperative &= column == row || value <= 0.0;
            margin += rises[column] * if column == row { value } else { -value.abs() };
        }
        dominant &= margin > 0.0;
    }
    let warms = rises.iter().all(|&rise| rise > 0.0);
    Ok((cooperative || (warms && dominant)).then_some(warms))
}
