//! Links that run between rows a fixed distance apart, as those of a full grid do. They need no
//! column numbers, and their loops are vectorised.

use std::collections::BTreeMap;
use std::ops::Range;

use super::super::matrix::SparseMatrix;
use super::operator::Orientation;

/// A sweep takes no more rows at once than the distance, so a short one would not pay.
const LEAST_DISTANCE: usize = 16;

/// A distance makes a band if so many of the rows that are looked at have a link over it.
const SAMPLES: usize = 32;
const QUORUM: usize = 24;

/// Values for a matrix, and for its transpose if that differs.
#[derive(Default)]
pub struct Oriented {
    pub plain: Vec<f32>,
    pub transposed: Vec<f32>,
}

impl Oriented {
    /// The values for `orientation`, then those for the other one.
    pub fn both(&self, orientation: Orientation) -> (&[f32], &[f32]) {
        match orientation {
            _ if self.transposed.is_empty() => (&self.plain, &self.plain),
            Orientation::Plain => (&self.plain, &self.transposed),
            Orientation::Transposed => (&self.transposed, &self.plain),
        }
    }
}

pub struct Band {
    pub distance: usize,
    /// By the later row of each link; zero where there is none.
    pub weights: Oriented,
}

impl Band {
    /// The bands among some rows, the nearest first and still without weights.
    pub fn find(matrix: &SparseMatrix, rows: Range<usize>) -> Vec<Self> {
        let mut counts = BTreeMap::new();
        for sample in (0..SAMPLES).filter(|_| rows.len() > SAMPLES * LEAST_DISTANCE) {
            // Golden sections, since even samples could all fall on an edge of the grid.
            let row =
                rows.start + ((sample as f64 * 0.618_034).fract() * rows.len() as f64) as usize;
            for (column, _) in matrix.row(row) {
                if column >= rows.start && column + LEAST_DISTANCE <= row {
                    *counts.entry(row - column).or_insert(0) += 1;
                }
            }
        }
        let common = counts.into_iter().filter(|&(_, count)| count >= QUORUM);
        let band = |(distance, _)| Self {
            distance,
            weights: Oriented::default(),
        };
        common.map(band).collect()
    }

    /// Adds the pull of the earlier rows' `values` to `sums`, which are those of the block alone.
    #[inline]
    pub fn gather(
        &self,
        orientation: Orientation,
        block: Range<usize>,
        values: &[f32],
        sums: &mut [f32],
    ) {
        if let Some([later, earlier]) = ends(self.distance, &block) {
            let (sums, weights) = (
                &mut sums[later.start - block.start..],
                self.weights.both(orientation).0,
            );
            add_products(sums, &weights[later], &values[earlier]);
        }
    }

    /// Adds the pull of the block's `values` to the earlier rows' `sums`.
    #[inline]
    pub fn scatter(
        &self,
        orientation: Orientation,
        block: Range<usize>,
        values: &[f32],
        sums: &mut [f32],
    ) {
        if let Some([later, earlier]) = ends(self.distance, &block) {
            let weights = &self.weights.both(orientation).1[later.clone()];
            add_products(&mut sums[earlier], weights, &values[later]);
        }
    }
}

/// Adds the flow in each of a block's links to the sums of both its rows.
#[inline]
pub fn add_flows(
    (own, other): (&[f32], &[f32]),
    distance: usize,
    block: Range<usize>,
    values: &[f32],
    sums: &mut [f32],
) {
    let Some([later, earlier]) = ends(distance, &block) else {
        return;
    };
    for (weights, near, far) in [(own, &later, &earlier), (other, &earlier, &later)] {
        let pairs = values[near.clone()].iter().zip(&values[far.clone()]);
        let terms = weights[later.clone()].iter().zip(pairs);
        for (sum, (weight, (near, far))) in sums[near.clone()].iter_mut().zip(terms) {
            *sum += weight * (near - far);
        }
    }
}

/// The rows of a block that can have a link over `distance`, and the rows that those lead to.
#[inline]
fn ends(distance: usize, block: &Range<usize>) -> Option<[Range<usize>; 2]> {
    let start = block.start.max(distance);
    (start < block.end).then(|| [start..block.end, start - distance..block.end - distance])
}

#[inline]
fn add_products(sums: &mut [f32], weights: &[f32], values: &[f32]) {
    for (sum, (weight, value)) in sums.iter_mut().zip(weights.iter().zip(values)) {
        *sum += weight * value;
    }
}
