//! Compressed sparse rows with a symmetric pattern.

use std::ops::Range;
use std::sync::Arc;

use faer::sparse::SymbolicSparseColMatRef;

use super::error::LinearError;

/// From this many rows on, two threads assemble a matrix.
const SHARED_SIZE: usize = 20_000;

/// Where the entries of a matrix are. Shared, so that a solver can tell at once that it stands.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Pattern {
    pub starts: Vec<u32>,
    pub columns: Vec<u32>,
    pub diagonals: Vec<u32>,
}

impl Pattern {
    pub fn size(&self) -> usize {
        self.diagonals.len()
    }

    /// The pattern for faer, which reads rows as columns and so sees the transpose.
    pub fn as_columns(&self) -> SymbolicSparseColMatRef<'_, u32> {
        let size = self.size();
        SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.columns)
    }

    #[inline]
    pub fn slots(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }
}

/// A square matrix in compressed rows. Its pattern is symmetric, holds the whole diagonal, and has
/// sorted columns. Clones share the pattern.
#[derive(Clone, Debug)]
pub struct SparseMatrix {
    pattern: Arc<Pattern>,
    values: Vec<f64>,
}

impl Default for SparseMatrix {
    fn default() -> Self {
        Self::from_rows(vec![0], Vec::new(), Vec::new())
    }
}

impl SparseMatrix {
    /// A matrix of zeros with room for the diagonal, and for `(a, b)` and `(b, a)` of every pair.
    ///
    /// Pairs may repeat. A pair with an index of `size` or more is skipped, so a caller can give
    /// such an index to whatever is not an unknown. The iterator is run twice.
    pub fn from_pairs(
        size: usize,
        pairs: impl Iterator<Item = (usize, usize)> + Clone,
    ) -> Result<Self, LinearError> {
        let pairs = pairs.filter(|&(a, b)| a != b && a < size && b < size);
        let mut starts = vec![1u32; size + 1];
        let mut entries = size;
        pairs.clone().for_each(|(a, b)| {
            starts[a] = starts[a].wrapping_add(1);
            starts[b] = starts[b].wrapping_add(1);
            entries += 2;
        });
        if i32::try_from(entries).is_err() {
            return Err(LinearError::TooLarge);
        }
        let mut columns = vec![0u32; entries];
        let mut total = 0;
        for (row, start) in starts[..size].iter_mut().enumerate() {
            columns[total as usize] = row as u32;
            total += std::mem::replace(start, total + 1);
        }
        // Each start serves as its row's cursor, and so ends up at the row's end.
        pairs.for_each(|(a, b)| {
            for (row, column) in [(a, b), (b, a)] {
                columns[starts[row] as usize] = column as u32;
                starts[row] += 1;
            }
        });
        starts.rotate_right(1);
        starts[0] = 0;
        sort_and_merge(&mut starts, &mut columns);
        let values = vec![0.0; columns.len()];
        Ok(Self::from_rows(starts, columns, values))
    }

    /// A matrix from rows that are already sorted, symmetric and hold their diagonals.
    pub(super) fn from_rows(starts: Vec<u32>, columns: Vec<u32>, values: Vec<f64>) -> Self {
        let diagonal = |(row, ends): (usize, &[u32])| {
            let row_columns = &columns[ends[0] as usize..ends[1] as usize];
            ends[0] + count_below(row_columns, row) as u32
        };
        let diagonals = starts.windows(2).enumerate().map(diagonal).collect();
        let pattern = Arc::new(Pattern {
            starts,
            columns,
            diagonals,
        });
        Self { pattern, values }
    }

    /// The number of rows, and of columns.
    #[inline]
    pub fn size(&self) -> usize {
        self.pattern.size()
    }

    /// Where an entry is in [`values`](Self::values), if the pattern has it.
    #[inline]
    pub fn slot(&self, row: usize, column: usize) -> Option<usize> {
        if row == column {
            return self.pattern.diagonals.get(row).map(|&slot| slot as usize);
        }
        let slots = (row < self.size()).then(|| self.slots(row))?;
        let columns = &self.pattern.columns[slots.clone()];
        let offset = count_below(columns, column);
        (*columns.get(offset)? as usize == column).then_some(slots.start + offset)
    }

    /// Where a row's diagonal entry is in [`values`](Self::values).
    #[inline]
    pub fn diagonal_slot(&self, row: usize) -> usize {
        self.pattern.diagonals[row] as usize
    }

    /// A row's diagonal entry.
    #[inline]
    pub fn diagonal(&self, row: usize) -> f64 {
        self.values[self.diagonal_slot(row)]
    }

    /// Where a row's entries are in [`values`](Self::values).
    #[inline]
    pub fn slots(&self, row: usize) -> Range<usize> {
        self.pattern.slots(row)
    }

    /// The columns and values of a row.
    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let slots = self.slots(row);
        let columns = self.pattern.columns[slots.clone()].iter();
        columns
            .zip(&self.values[slots])
            .map(|(&column, &value)| (column as usize, value))
    }

    /// Every entry, row after row.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Every entry, row after row, for assembly.
    #[inline]
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    /// Makes it the matrix of these conductances between pairs of rows, and writes its row sums. An
    /// index past the last row stands for a known temperature.
    pub fn assemble_links(
        &mut self,
        links: impl Iterator<Item = (usize, usize, f64)> + Clone + Sync,
        row_sums: &mut [f64],
    ) {
        let (pattern, size) = (&*self.pattern, self.pattern.size());
        let fill = |first: usize, values: &mut [f64], row_sums: &mut [f64]| {
            values.fill(0.0);
            row_sums.fill(0.0);
            let offset = pattern.starts[first] as usize;
            let mut add = |row: usize, column: usize, conductance: f64| {
                let Some(row_sum) = row_sums.get_mut(row.wrapping_sub(first)) else {
                    return;
                };
                values[pattern.diagonals[row] as usize - offset] += conductance;
                if column < size {
                    let slots = pattern.slots(row);
                    let slot = slots.start + count_below(&pattern.columns[slots], column);
                    values[slot - offset] -= conductance;
                } else {
                    *row_sum += conductance;
                }
            };
            for (a, b, conductance) in links.clone().filter(|(a, b, _)| a != b) {
                add(a, b, conductance);
                add(b, a, conductance);
            }
        };
        if size < SHARED_SIZE {
            return fill(0, &mut self.values, row_sums);
        }
        // Each half reads every link, so more parts would gain little.
        let values = self.values.split_at_mut(pattern.starts[size / 2] as usize);
        let sums = row_sums.split_at_mut(size / 2);
        rayon::join(
            || fill(0, values.0, sums.0),
            || fill(size / 2, values.1, sums.1),
        );
    }

    /// Writes the matrix times `vector` to `product`.
    pub fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        for (row, product) in product.iter_mut().enumerate() {
            *product = self.row_times(row, vector);
        }
    }

    #[inline]
    pub(super) fn row_times(&self, row: usize, vector: &[f64]) -> f64 {
        self.row(row)
            .fold(0.0, |sum, (column, value)| sum + value * vector[column])
    }

    /// The values of the transpose, which has the same pattern.
    pub(super) fn transposed_values(&self) -> Vec<f64> {
        let mut cursors = self.pattern.starts.clone();
        let mirrored = |&column: &u32| {
            let cursor = &mut cursors[column as usize];
            *cursor += 1;
            self.values[*cursor as usize - 1]
        };
        self.pattern.columns.iter().map(mirrored).collect()
    }

    pub(super) fn transposed(&self) -> Self {
        Self {
            pattern: Arc::clone(&self.pattern),
            values: self.transposed_values(),
        }
    }

    pub(super) fn largest_in_row(&self, row: usize) -> f64 {
        self.row(row)
            .fold(0.0, |largest, (_, value)| value.abs().max(largest))
    }

    pub(super) fn pattern(&self) -> &Arc<Pattern> {
        &self.pattern
    }
}

/// How many of the sorted `columns` are below `column`. Counting beats bisection on short rows.
#[inline]
fn count_below(columns: &[u32], column: usize) -> usize {
    let below = |&other: &u32| (other as usize) < column;
    if columns.len() <= 16 {
        columns.iter().filter(|other| below(other)).count()
    } else {
        columns.partition_point(below)
    }
}

/// Sorts each row and closes up repeated columns, in place.
fn sort_and_merge(starts: &mut [u32], columns: &mut Vec<u32>) {
    let (mut start, mut kept) = (0, 0);
    for end in &mut starts[1..] {
        let slots = start..*end as usize;
        start = slots.end;
        columns[slots.clone()].sort_unstable();
        let mut last = u32::MAX;
        for slot in slots {
            if columns[slot] != last {
                last = columns[slot];
                columns[kept] = last;
                kept += 1;
            }
        }
        *end = kept as u32;
    }
    columns.truncate(kept);
    columns.shrink_to_fit();
}
