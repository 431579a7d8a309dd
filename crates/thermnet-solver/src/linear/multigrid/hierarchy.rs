//! The levels of the multigrid, and how each is made from the one above.

use std::ops::Range;

use super::super::direct::Direct;
use super::super::error::LinearError;
use super::super::matrix::SparseMatrix;
use super::accumulator::Accumulator;
use super::cycle::{Coarsest, Level};
use super::operator::Operator;
use super::pairing::{Groups, group_rows};
use super::parts;

pub struct Hierarchy {
    pub levels: Vec<Level>,
    pub coarsest: Coarsest,
    /// What the matrix was multiplied by to bring it to the middle of single precision's range.
    pub scale: f64,
    /// False if the diagonal or the coarsest level proves the matrix not to be positive definite.
    pub definite: bool,
    fingerprint: u64,
}

impl Hierarchy {
    pub fn new(matrix: &SparseMatrix, symmetric: bool) -> Result<Self, LinearError> {
        let (least, greatest, positive) = survey_diagonal(matrix);
        let scale = 1.0 / (least.sqrt() * greatest.sqrt());
        if least == 0.0 || greatest * scale > 1e15 {
            return Err(LinearError::NotConverged);
        }
        let small_enough = 10.0 * (matrix.size() as f64).cbrt();
        // Boxes of eight suit three dimensions, and squares of four suit two.
        let rounds = if matrix.values().len() * 10 > matrix.size() * 62 {
            3
        } else {
            2
        };
        let mut levels = Vec::new();
        let mut coarse = add_level(&mut levels, matrix, symmetric, scale, rounds);
        let (mut above, mut visits) = (matrix.size(), 1.0);
        let mut allowance = 1.2 * matrix.values().len() as f64;
        while coarse.size() as f64 > small_enough && coarse.size() * 10 < above * 9 {
            // A level is visited twice only while the work on the levels falls geometrically.
            allowance *= 0.75;
            let twice = 2.0 * visits * coarse.values().len() as f64 <= allowance;
            visits *= if twice { 2.0 } else { 1.0 };
            if let Some(level) = levels.last_mut() {
                level.plan_visits(twice);
            }
            above = coarse.size();
            coarse = add_level(&mut levels, &coarse, symmetric, scale, rounds);
        }
        let mut factors = Direct::default();
        let definite = factors.factorise(&coarse, symmetric)? && positive;
        let coarsest = Coarsest::new(factors, coarse.size(), scale);
        Ok(Self {
            levels,
            coarsest,
            scale,
            definite,
            fingerprint: fingerprint(matrix),
        })
    }

    /// Whether it was built from these values.
    pub fn is_of(&self, matrix: &SparseMatrix) -> bool {
        self.fingerprint == fingerprint(matrix)
    }

    /// Takes new values for the finest level, and leaves the coarser ones as they were.
    pub fn refresh(&mut self, matrix: &SparseMatrix, symmetric: bool) {
        let mirror = (!symmetric).then(|| matrix.transposed_values());
        self.levels[0].operator = Operator::new(matrix, mirror.as_deref(), self.scale);
        self.definite = survey_diagonal(matrix).2;
    }
}

/// Adds the level for `matrix`, and returns the next coarser matrix.
fn add_level(
    levels: &mut Vec<Level>,
    matrix: &SparseMatrix,
    symmetric: bool,
    scale: f64,
    rounds: usize,
) -> SparseMatrix {
    let mirror = (!symmetric).then(|| matrix.transposed_values());
    let copy = || Operator::new(matrix, mirror.as_deref(), scale);
    let group = || match &mirror {
        None => group_rows(matrix, matrix.values(), rounds),
        Some(mirror) => {
            let pairs = mirror.iter().zip(matrix.values());
            let means: Vec<f64> = pairs.map(|(a, b)| 0.5 * (a + b)).collect();
            group_rows(matrix, &means, rounds)
        }
    };
    let (groups, operator) = if parts::part_length(matrix.size()) < matrix.size() {
        rayon::join(group, copy)
    } else {
        (group(), copy())
    };
    drop(mirror);
    let coarse = sum_over_groups(matrix, &groups);
    levels.push(Level::new(operator, groups));
    coarse
}

/// The matrix of the network in which the rows of each group are one node.
fn sum_over_groups(matrix: &SparseMatrix, groups: &Groups) -> SparseMatrix {
    let pieces = parts::collect(groups.count(), |coarse_rows| {
        let mut sums = Accumulator::new(groups.count());
        let (mut ends, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for group in coarse_rows {
            for &row in groups.members(group) {
                for (column, value) in matrix.row(row as usize) {
                    sums.add(groups.of_row[column], value);
                }
            }
            sums.sort();
            for (column, value) in sums.drain() {
                columns.push(column);
                values.push(value);
            }
            ends.push(columns.len() as u32);
        }
        (ends, columns, values)
    });
    let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
    for piece in pieces {
        starts.extend(piece.0.iter().map(|end| end + columns.len() as u32));
        if columns.is_empty() {
            (columns, values) = (piece.1, piece.2);
        } else {
            columns.extend(piece.1);
            values.extend(piece.2);
        }
    }
    SparseMatrix::from_rows(starts, columns, values)
}

/// The least and the greatest magnitude on the diagonal, and whether all of it is positive.
fn survey_diagonal(matrix: &SparseMatrix) -> (f64, f64, bool) {
    const NOTHING: (f64, f64, bool) = (f64::MAX, 0.0, true);
    let merge = |a: (f64, f64, bool), b: (f64, f64, bool)| (a.0.min(b.0), a.1.max(b.1), a.2 && b.2);
    let scan_rows = |rows: Range<usize>, ()| {
        let values = rows.map(|row| matrix.diagonal(row));
        values
            .map(|value| (value.abs(), value.abs(), value > 0.0))
            .fold(NOTHING, merge)
    };
    parts::reduce(matrix.size(), (), scan_rows, merge)
}

/// A quick hash. Should two matrices share one, the true residual still decides on convergence.
fn fingerprint(matrix: &SparseMatrix) -> u64 {
    fn mix(hash: u64, word: u64) -> u64 {
        (hash.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }
    let hash = |rows: Range<usize>, ()| {
        let starts = &matrix.pattern().starts;
        let values = &matrix.values()[starts[rows.start] as usize..starts[rows.end] as usize];
        // In lanes, since each mix must wait for the last.
        let (blocks, rest) = values.as_chunks::<4>();
        let lanes = blocks.iter().fold([0; 4], |lanes: [u64; 4], block| {
            std::array::from_fn(|lane| mix(lanes[lane], block[lane].to_bits()))
        });
        rest.iter()
            .map(|value| value.to_bits())
            .chain(lanes)
            .fold(0, mix)
    };
    parts::reduce(matrix.size(), (), hash, mix)
}
