//! The exact change over one step of a linear system whose inputs are held.

use nalgebra::DMatrix;

/// With `‖A h‖` at most 1/2, the series is then exact to rounding.
const TERMS: u32 = 16;

/// From `[A B]`, the matrix `[E F]` of `x ← x + E x + F u`; `None` if it overflows.
///
/// `E` is `exp(A h) − 1`. It is never formed from the exponential, in which a slow mode over a
/// short step would be lost to rounding.
pub fn change_over(step: f64, rates: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let states = rates.nrows();
    let norm = Some(step * rates.columns(0, states).norm()).filter(|norm| norm.is_finite())?;
    let doublings = (2.0 * norm).log2().ceil().max(0.0) as i32;
    let scaled = rates * (step * 0.5_f64.powi(doublings));
    let mut change = scaled.clone();
    for order in (2..=TERMS).rev() {
        change = &scaled + scaled.columns(0, states) * change / f64::from(order);
    }
    for _ in 0..doublings {
        change = change.columns(0, states) * &change + &change * 2.0;
    }
    change
        .iter()
        .all(|entry| entry.is_finite())
        .then_some(change)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_and_fast_modes_are_both_exact() {
        // Two bodies apart, τ = 1 µs and 1 h, each with R = 2 K/W: the rise is R (1 − exp(−h/τ)).
        let rates =
            DMatrix::from_row_slice(2, 3, &[-1e6, 0.0, 2e6, 0.0, -1.0 / 3600.0, 2.0 / 3600.0]);
        let change = change_over(1e-3, &rates).unwrap();
        let slow = (-1e-3_f64 / 3600.0).exp_m1();
        for (found, expected) in [
            (change[(0, 0)], -1.0),
            (change[(0, 2)], 2.0),
            (change[(1, 1)], slow),
            (change[(1, 2)], -2.0 * slow),
        ] {
            assert!(
                (found / expected - 1.0).abs() < 1e-13,
                "{found} is not {expected}"
            );
        }
    }
}
