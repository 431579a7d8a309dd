//! The two forms of a thermal impedance, and the way from each to the other.
//!
//! With `g` for its conductances, a Cauer ladder has `C^-½ G C^-½ = BᵀB`, where `B` is bidiagonal:
//! `B[k][k]² = g[k] / C[k]` and `B[k][k+1]² = g[k] / C[k+1]`. The singular values of `B` are the
//! Foster chain's `τ^-½`. Working on `B` halves the range of magnitudes, and the ladder is read
//! off it without a subtraction.

mod fit;

use nalgebra::DMatrix;
use num_dual::DualNum;

use crate::network::Real;

pub use fit::{FosterFit, fit};

/// Time constants closer than this share are one. Merging them moves Zth by under 1e-5 of their
/// resistance; keeping them apart puts an enormous capacity at the ladder's end.
const MERGED_WITHIN: f64 = 0.01;

/// One term of `Zth(t) = Σ R (1 − exp(−t/τ))`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FosterStage<T = f64> {
    /// R, in K/W.
    pub resistance: T,
    /// τ, in seconds.
    pub time_constant: T,
}

/// One rung of a ladder: a capacity, and then a resistance towards the far end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CauerStage<T = f64> {
    /// In K/W.
    pub resistance: T,
    /// In J/K.
    pub capacity: T,
}

impl<T> FosterStage<T> {
    /// The same stage in another type of number.
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> FosterStage<U> {
        FosterStage {
            resistance: convert(self.resistance),
            time_constant: convert(self.time_constant),
        }
    }
}

impl<T> CauerStage<T> {
    /// The same rung in another type of number.
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> CauerStage<U> {
        CauerStage {
            resistance: convert(self.resistance),
            capacity: convert(self.capacity),
        }
    }
}

/// The chain's rise per watt at `time` after a step of power.
pub fn step_response(chain: &[FosterStage], time: f64) -> f64 {
    let risen = |stage: &FosterStage| match stage.time_constant {
        0.0 => 1.0,
        time_constant => -(-time / time_constant).exp_m1(),
    };
    chain
        .iter()
        .map(|stage| stage.resistance * risen(stage))
        .sum()
}

/// The ladder with the same impedance as `chain`, whose values must not be negative.
///
/// It has a rung for each distinct time constant. A time constant of zero gives a first rung with
/// no capacity.
pub fn to_cauer(chain: &[FosterStage<Real>]) -> Vec<CauerStage<Real>> {
    let stages = merged(chain);
    let (instant, stages) = stages.split_at(stages.partition_point(|s| s.time_constant.re == 0.0));
    let bare = |stage: &FosterStage<Real>| CauerStage {
        resistance: stage.resistance,
        capacity: 0.0.into(),
    };
    let mut ladder: Vec<_> = instant.iter().map(bare).collect();
    if stages.is_empty() {
        return ladder;
    }
    let roots: Vec<Real> = stages
        .iter()
        .map(|stage| stage.time_constant.sqrt().recip())
        .collect();
    let scaled = |vector: &[Real]| vector.iter().zip(&roots).map(|(&a, &b)| a * b).collect();
    let start = stages
        .iter()
        .map(|stage| (stage.resistance / stage.time_constant).sqrt());

    // Golub-Kahan-Lanczos on diag(τ^-½).
    let (mut left, mut right) = (Vec::new(), Vec::new());
    let mut capacity = extend_basis(&mut right, start.collect()).recip();
    for rung in 0..stages.len() {
        let conductance = capacity * extend_basis(&mut left, scaled(&right[rung]));
        ladder.push(CauerStage {
            resistance: conductance.recip(),
            capacity,
        });
        if rung + 1 < stages.len() {
            capacity = conductance / extend_basis(&mut right, scaled(&left[rung]));
        }
    }
    ladder
}

/// [`to_cauer`] for plain numbers.
pub fn to_cauer_values(chain: &[FosterStage]) -> Vec<CauerStage> {
    let chain: Vec<_> = chain.iter().map(|stage| stage.map(Real::from)).collect();
    to_cauer(&chain)
        .into_iter()
        .map(|rung| rung.map(|value| value.re))
        .collect()
}

/// The stages that have a resistance, fastest first, with equal time constants made one.
fn merged(chain: &[FosterStage<Real>]) -> Vec<FosterStage<Real>> {
    let mut stages: Vec<_> = chain
        .iter()
        .copied()
        .filter(|stage| stage.resistance.re > 0.0)
        .collect();
    stages.sort_by(|a, b| a.time_constant.re.total_cmp(&b.time_constant.re));
    stages.dedup_by(|next, kept| {
        let is_equal = next.time_constant.re <= kept.time_constant.re * (1.0 + MERGED_WITHIN);
        if is_equal {
            kept.resistance += next.resistance;
            kept.time_constant +=
                (next.time_constant - kept.time_constant) * next.resistance / kept.resistance;
        }
        is_equal
    });
    stages
}

/// Adds the part of `vector` that is new to the orthonormal `basis`, and returns its squared length.
fn extend_basis(basis: &mut Vec<Vec<Real>>, mut vector: Vec<Real>) -> Real {
    let dot = |a: &[Real], b: &[Real]| a.iter().zip(b).map(|(&a, &b)| a * b).sum::<Real>();
    // One pass leaves rounding errors as large as the slow stages themselves.
    for known in basis.iter().chain(basis.iter()) {
        let overlap = dot(known, &vector);
        vector
            .iter_mut()
            .zip(known)
            .for_each(|(entry, &along)| *entry -= overlap * along);
    }
    let squared_length = dot(&vector, &vector);
    let length = squared_length.sqrt();
    basis.push(vector.into_iter().map(|entry| entry / length).collect());
    squared_length
}

/// The chain with the same impedance as `ladder` when its far end is held, fastest stage first.
/// `None` if the values are beyond the range of numbers.
pub fn to_foster(ladder: &[CauerStage]) -> Option<Vec<FosterStage>> {
    let mut rungs = ladder.to_vec();
    rungs.dedup_by(|next, kept| {
        let is_one = kept.resistance == 0.0 || next.capacity == 0.0;
        if is_one {
            kept.resistance += next.resistance;
            kept.capacity += next.capacity;
        }
        is_one
    });
    rungs.retain(|rung| rung.resistance > 0.0);
    let (instant, rungs) = rungs.split_at(rungs.partition_point(|rung| rung.capacity == 0.0));
    let bare = |rung: &CauerStage| FosterStage {
        resistance: rung.resistance,
        time_constant: 0.0,
    };
    let mut chain: Vec<_> = instant.iter().map(bare).collect();
    let Some(first) = rungs.first() else {
        return Some(chain);
    };

    let entry = |row: usize, column: usize| match column.checked_sub(row) {
        Some(0 | 1) => (rungs[row].resistance * rungs[column].capacity)
            .sqrt()
            .recip(),
        _ => 0.0,
    };
    let bidiagonal = DMatrix::from_fn(rungs.len(), rungs.len(), entry);
    if !bidiagonal.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    let modes = bidiagonal.try_svd(false, true, f64::EPSILON, 10_000)?;
    for (root, at_junction) in modes.singular_values.iter().zip(modes.v_t?.column(0)) {
        let time_constant = root.powi(-2);
        let resistance = at_junction.powi(2) * time_constant / first.capacity;
        chain.push(FosterStage {
            resistance,
            time_constant,
        });
    }
    chain
        .iter()
        .all(|stage| stage.resistance.is_finite())
        .then_some(chain)
}

#[cfg(test)]
mod tests;
