//! A change of basis for a short beside an open.
//!
//! Nodes that are tied to each other far more tightly than to anything else lose those other ties
//! in the rounding of their diagonals, and the matrix is singular. So one node of such a cluster
//! stands for all of it, and the others for their differences from that one: a hierarchical basis.
//! The tight ties then cancel from the cluster's equation before anything is rounded.

use petgraph::unionfind::UnionFind;

use super::error::LinearError;
use super::matrix::SparseMatrix;

/// Ties within a cluster are at least this many times those that leave it. Below that, a solution
/// keeps five digits.
const CONTRAST: f64 = 1e11;

pub(super) struct Clusters {
    /// Each row with the row that it is counted from, inner clusters first.
    members: Vec<(usize, usize)>,
    pub matrix: SparseMatrix,
}

/// Rows that are joined by the ties seen so far.
#[derive(Default)]
struct Group {
    /// Those that are not yet counted from another.
    rows: Vec<usize>,
    tightest: f64,
}

impl Clusters {
    /// `None` if the matrix has none. `row_sums` must not have been found from its diagonal.
    pub fn find(matrix: &SparseMatrix, row_sums: &[f64]) -> Result<Option<Self>, LinearError> {
        let ([least, greatest], [least_sum, _]) = (extremes(matrix.values()), extremes(row_sums));
        if greatest <= CONTRAST * least.min(least_sum) {
            return Ok(None);
        }
        let transposed = matrix.transposed_values();
        let pairs = (0..matrix.size()).flat_map(|row| {
            let entries = matrix.row(row).zip(&transposed[matrix.slots(row)]);
            let upper = entries.filter(move |((column, _), _)| *column > row);
            upper.map(move |((column, value), &mirrored)| ([row, column], [value, mirrored]))
        });
        let members = members(pairs.clone(), row_sums);
        if members.is_empty() {
            return Ok(None);
        }
        let matrix = rebased(pairs, row_sums, &members)?;
        Ok(Some(Self { members, matrix }))
    }

    /// Turns the heat into each node into the right-hand side of the new basis.
    pub fn gather(&self, vector: &mut [f64]) {
        for &(row, parent) in &self.members {
            vector[parent] += vector[row];
        }
    }

    /// Turns a solution in the new basis into temperatures.
    pub fn spread(&self, vector: &mut [f64]) {
        for &(row, parent) in self.members.iter().rev() {
            vector[row] += vector[parent];
        }
    }
}

/// Two rows, and the entry of each in the other's column.
type Pair = ([usize; 2], [f64; 2]);

/// The least magnitude but for zero, and the greatest. In lanes, so that it is vectorised.
fn extremes(values: &[f64]) -> [f64; 2] {
    const LANES: usize = 8;
    let (mut least, mut greatest) = ([f64::INFINITY; LANES], [0.0; LANES]);
    let mut see = |chunk: &[f64]| {
        for ((least, greatest), value) in least.iter_mut().zip(&mut greatest).zip(chunk) {
            let size = value.abs();
            *greatest = if size > *greatest { size } else { *greatest };
            let size = if size == 0.0 { f64::INFINITY } else { size };
            *least = if size < *least { size } else { *least };
        }
    };
    let chunks = values.chunks_exact(LANES);
    see(chunks.remainder());
    chunks.for_each(see);
    [
        least.into_iter().fold(f64::INFINITY, f64::min),
        greatest.into_iter().fold(0.0, f64::max),
    ]
}

/// Kruskal's method: ties are made from the tightest down, and a group is a cluster if its next
/// tie is far looser than its first. The row past the last stands for the known temperatures.
fn members(pairs: impl Iterator<Item = Pair>, row_sums: &[f64]) -> Vec<(usize, usize)> {
    let ground = row_sums.len();
    let mut anchors: Vec<f64> = row_sums.iter().map(|sum| sum.abs()).collect();
    let mut ties = Vec::new();
    for (rows, values) in pairs {
        let mutual = values[0].abs().min(values[1].abs());
        ties.push((mutual, rows));
        // A stream holds only the node that it enters.
        for (row, value) in rows.into_iter().zip(values) {
            anchors[row] += value.abs() - mutual;
        }
    }
    ties.extend((anchors.into_iter().zip(0..)).map(|(anchor, row)| (anchor, [row, ground])));
    ties.retain(|&(strength, _)| strength > 0.0);
    ties.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut sets = UnionFind::<usize>::new(ground + 1);
    let alone = |row| Group {
        rows: vec![row],
        tightest: 0.0,
    };
    let mut groups: Vec<Group> = (0..ground).map(alone).chain([Group::default()]).collect();
    let mut members = Vec::new();
    for (strength, rows) in ties {
        let [a, b] = rows.map(|row| sets.find_mut(row));
        if !sets.union(a, b) {
            continue;
        }
        let mut sides = [a, b].map(|set| std::mem::take(&mut groups[set]));
        for side in &mut sides {
            if side.tightest > CONTRAST * strength {
                let parent = side.rows[0];
                members.extend(side.rows.drain(1..).map(|row| (row, parent)));
                side.tightest = 0.0;
            }
        }
        // What is tied to the known temperatures needs nothing more, and keeps an empty group.
        if !sets.equiv(a, ground) {
            sides.sort_by_key(|side| side.rows.len());
            let [small, mut large] = sides;
            large.rows.extend(small.rows);
            large.tightest = large.tightest.max(small.tightest).max(strength);
            groups[sets.find_mut(a)] = large;
        }
    }
    members
}

/// PᵀAP, where P adds to each row those that it is counted from. A is taken as its row sums plus a
/// term in the difference across each pair, from which the rows that both count from drop out.
fn rebased(
    pairs: impl Iterator<Item = Pair>,
    row_sums: &[f64],
    members: &[(usize, usize)],
) -> Result<SparseMatrix, LinearError> {
    let mut parents = vec![None; row_sums.len()];
    for &(row, parent) in members {
        parents[row] = Some(parent);
    }
    let lineage = |row| std::iter::successors(Some(row), |&row: &usize| parents[row]);
    let mut entries = Vec::new();
    for (row, &sum) in row_sums.iter().enumerate().filter(|(_, sum)| **sum != 0.0) {
        entries.extend(lineage(row).flat_map(|a| lineage(row).map(move |b| (a, b, sum))));
    }
    for ([first, second], [value, mirrored]) in pairs {
        let is_common = |row| lineage(first).any(|a| a == row) && lineage(second).any(|b| b == row);
        let own = |row| lineage(row).take_while(|&row| !is_common(row));
        let common = lineage(first).filter(|&row| is_common(row) && value != mirrored);
        let rows = (own(first).map(|row| (row, value)))
            .chain(own(second).map(|row| (row, -mirrored)))
            .chain(common.map(|row| (row, value - mirrored)));
        for (row, weight) in rows {
            entries.extend(own(second).map(|column| (row, column, weight)));
            entries.extend(own(first).map(|column| (row, column, -weight)));
        }
    }
    let places = entries.iter().map(|&(row, column, _)| (row, column));
    let mut matrix = SparseMatrix::from_pairs(row_sums.len(), places)?;
    for (row, column, value) in entries {
        if let Some(slot) = matrix.slot(row, column) {
            matrix.values_mut()[slot] += value;
        }
    }
    Ok(matrix)
}
