//! Factors of a conductance matrix that are accurate in every entry.
//!
//! Nodes are removed one by one by the star-mesh transform. Each pivot is a sum of conductances and
//! never a difference, so a weak path is not lost beside a stiff one.

use nalgebra::{DMatrix, DVector};

use crate::reduction::Branch;

/// A linear network of links, dense.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mesh {
    /// The conductance between each two unknowns; the diagonal is zero.
    pub between: DMatrix<f64>,
    /// The conductance from each unknown to known temperatures.
    pub grounding: DVector<f64>,
    pub capacities: Vec<f64>,
}

/// One node's removal.
#[derive(Clone, Debug)]
pub(super) struct Pivot {
    pub row: usize,
    /// Its whole conductance at that point: zero for the last node of an ungrounded group.
    pub total: f64,
    /// The share of the total that leads to each node still there.
    pub shares: DVector<f64>,
}

impl Mesh {
    pub fn new<'a>(branches: impl IntoIterator<Item = &'a Branch>, capacities: &[f64]) -> Self {
        let size = capacities.len();
        let (mut between, mut grounding) = (DMatrix::zeros(size, size), DVector::zeros(size));
        for &(a, b, conductance) in branches {
            let (low, high) = (a.min(b), a.max(b));
            if high < size && low < high {
                between[(a, b)] += conductance;
                between[(b, a)] += conductance;
            } else if low < size && low < high {
                grounding[low] += conductance;
            }
        }
        Self {
            between,
            grounding,
            capacities: capacities.to_vec(),
        }
    }

    /// Removes the nodes with no capacity, then the others, the fastest first.
    /// `None` if the network is singular or unstable.
    pub fn eliminate(&self) -> Option<Vec<Pivot>> {
        let (mut between, mut grounding) = (self.between.clone(), self.grounding.clone());
        let mut left: Vec<usize> = (0..self.capacities.len()).collect();
        let mut pivots = Vec::with_capacity(left.len());
        while !left.is_empty() {
            let total = |row: usize| grounding[row] + between.column(row).sum();
            let rank = |row: usize| match self.capacities[row] {
                0.0 => (true, total(row).abs()),
                capacity => (false, total(row) / capacity),
            };
            let ranks = left.iter().map(|&row| rank(row)).enumerate();
            let (place, _) =
                ranks.max_by(|(_, a), (_, b)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
            let row = left.swap_remove(place);
            let (total, links) = (total(row), between.column(row).into_owned());
            let scale = grounding[row].abs() + links.lp_norm(1);
            let sound = match self.capacities[row] {
                0.0 => total.abs() > 1e-9 * scale,
                capacity => capacity > 0.0 && (total > 1e-9 * scale || scale == 0.0),
            };
            if !sound {
                return None;
            }
            let shares = if total == 0.0 {
                links.clone()
            } else {
                &links / total
            };
            for &other in left.iter().filter(|&&other| links[other] != 0.0) {
                let mut column = between.column_mut(other);
                column.axpy(links[other], &shares, 1.0);
                (column[other], column[row]) = (0.0, 0.0);
                grounding[other] += grounding[row] * shares[other];
            }
            pivots.push(Pivot { row, total, shares });
        }
        Some(pivots)
    }
}

/// Adds to each pivot's temperature what the nodes removed after it give it.
pub(super) fn substitute_back(pivots: &[Pivot], temperatures: &mut DVector<f64>) {
    for pivot in pivots.iter().rev() {
        temperatures[pivot.row] += pivot.shares.dot(temperatures);
    }
}
