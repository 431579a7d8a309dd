//! The rows of an operator that one thread works on, and the loops where the time goes.

use std::ops::Range;

use super::super::matrix::SparseMatrix;
use super::band::{self, Band, Oriented};
use super::operator::Orientation;

/// So many rows stay in cache from one loop over them to the next.
const CACHED_ROWS: usize = 2048;

#[derive(Default)]
pub struct Strip {
    /// Where each row's links begin. They lead to earlier rows of this part, counted from its first.
    starts: Vec<u32>,
    columns: Vec<u32>,
    weights: Oriented,
    /// The link to the row just before, kept apart so that its value stays in a register.
    adjacent: Oriented,
    /// The links that most rows have at one distance, the nearest first. They are not among the others.
    bands: Vec<Band>,
    leaks: Oriented,
    inverse_diagonals: Vec<f32>,
    /// Links to earlier parts, as `[row, column]`. Sweeps use the old values across them.
    crossings: Vec<[u32; 2]>,
    crossing_weights: Oriented,
}

impl Strip {
    pub fn new(
        matrix: &SparseMatrix,
        mirror: Option<&[f64]>,
        scale: f64,
        rows: Range<usize>,
    ) -> Self {
        let pattern = matrix.pattern();
        let mut part = Self {
            bands: Band::find(matrix, rows.clone()),
            ..Self::default()
        };
        part.starts.reserve_exact(rows.len() + 1);
        part.starts.push(0);
        for row in rows.clone() {
            for &column in &pattern.columns[pattern.starts[row] as usize..matrix.diagonal_slot(row)]
            {
                if (column as usize) < rows.start {
                    part.crossings.push([row as u32, column]);
                } else if column as usize + 1 < row && part.band(row - column as usize).is_none() {
                    part.columns.push(column - rows.start as u32);
                }
            }
            part.starts.push(part.columns.len() as u32);
        }
        let inverse = |row| (1.0 / (scale * matrix.diagonal(row))) as f32;
        part.inverse_diagonals = rows.clone().map(inverse).collect();
        let copy = |values| part.copy_values(matrix, values, scale, rows.clone());
        let (plain, transposed) = (copy(matrix.values()), mirror.map(copy).unwrap_or_default());
        let mut transposed = transposed.into_iter();
        let fields = [
            &mut part.crossing_weights,
            &mut part.weights,
            &mut part.adjacent,
            &mut part.leaks,
        ];
        let bands = part.bands.iter_mut().map(|band| &mut band.weights);
        for (field, plain) in fields.into_iter().chain(bands).zip(plain) {
            (field.plain, field.transposed) = (plain, transposed.next().unwrap_or_default());
        }
        part.damp_exposed_rows(matrix, scale, rows);
        part
    }

    #[inline]
    fn band(&self, distance: usize) -> Option<usize> {
        self.bands.iter().position(|band| band.distance == distance)
    }

    /// The most rows in a row that no band links to one another.
    fn block_length(&self) -> usize {
        let nearest = self.bands.first().map(|band| band.distance);
        nearest.unwrap_or(CACHED_ROWS).min(CACHED_ROWS)
    }

    /// Whether some rows have links besides those of the bands and to the row before.
    #[inline]
    fn has_links(&self, rows: &Range<usize>) -> bool {
        self.starts[rows.start] != self.starts[rows.end]
    }

    /// Sweeps diverge, or fail to smooth, on a row that leans mostly on other parts' old values. Such
    /// a row gets a larger diagonal, offset by a crossing to itself.
    fn damp_exposed_rows(&mut self, matrix: &SparseMatrix, scale: f64, rows: Range<usize>) {
        let columns = &matrix.pattern().columns;
        for row in rows.clone() {
            let slots = matrix.slots(row);
            if columns[slots.start] as usize >= rows.start
                && (columns[slots.end - 1] as usize) < rows.end
            {
                continue;
            }
            let outside = matrix.row(row).filter(|(column, _)| !rows.contains(column));
            let diagonal = matrix.diagonal(row);
            let extra = outside.map(|(_, value)| value.abs()).sum::<f64>() - 0.5 * diagonal;
            if extra > 0.0 && diagonal > 0.0 {
                self.inverse_diagonals[row - rows.start] =
                    (1.0 / (scale * (diagonal + extra))) as f32;
                self.crossings.push([row as u32; 2]);
                // A crossing acts once from each end.
                let weight = (0.5 * scale * extra) as f32;
                let weights = &mut self.crossing_weights;
                weights.plain.push(weight);
                if !self.leaks.transposed.is_empty() {
                    weights.transposed.push(weight);
                }
            }
        }
    }

    /// The weights of crossing, inner and adjacent links, the leaks, and the weights of each band.
    fn copy_values(
        &self,
        matrix: &SparseMatrix,
        values: &[f64],
        scale: f64,
        rows: Range<usize>,
    ) -> Vec<Vec<f32>> {
        let lengths = [
            self.crossings.len(),
            self.columns.len(),
            rows.len(),
            rows.len(),
        ];
        let [mut crossing, mut inner, mut adjacent, mut leaks] = lengths.map(Vec::with_capacity);
        let mut bands = Vec::from_iter(self.bands.iter().map(|_| vec![0.0; rows.len()]));
        let columns = &matrix.pattern().columns;
        for row in rows.clone() {
            let slots = matrix.slots(row);
            let mut adjacent_weight = 0.0;
            for slot in slots.start..matrix.diagonal_slot(row) {
                let (column, weight) = (columns[slot] as usize, (-scale * values[slot]) as f32);
                if column < rows.start {
                    crossing.push(weight);
                } else if let Some(band) = self.band(row - column) {
                    bands[band][row - rows.start] = weight;
                } else if column + 1 < row {
                    inner.push(weight);
                } else {
                    adjacent_weight = weight;
                }
            }
            adjacent.push(adjacent_weight);
            leaks.push((scale * values[slots].iter().sum::<f64>()) as f32);
        }
        [crossing, inner, adjacent, leaks]
            .into_iter()
            .chain(bands)
            .collect()
    }

    /// Each link to an earlier part: its two rows, and its weight in each.
    pub fn crossings(
        &self,
        orientation: Orientation,
    ) -> impl Iterator<Item = ([usize; 2], [f32; 2])> {
        let (own, other) = self.crossing_weights.both(orientation);
        let links = self.crossings.iter().zip(own).zip(other);
        links.map(|((rows, &own), &other)| (rows.map(|row| row as usize), [own, other]))
    }

    pub fn sweep_forward(
        &self,
        orientation: Orientation,
        load: &[f32],
        values: &mut [f32],
        residual: &mut [f32],
    ) {
        let rows = values.len();
        let (load, residual) = (&load[..rows], &mut residual[..rows]);
        let links = self.links(orientation, rows);
        let inverses = &self.inverse_diagonals[..rows];
        let mut previous = 0.0;
        for block in cut(rows, self.block_length()) {
            let has_links = self.has_links(&block);
            let (earlier, own) = values[..block.end].split_at_mut(block.start);
            own.copy_from_slice(&load[block.clone()]);
            for band in &self.bands {
                band.gather(orientation, block.clone(), earlier, own);
            }
            for row in block.start..block.end.min(rows) {
                let slots = if has_links { links.slots(row) } else { 0..0 };
                let mut sum = values[row];
                for slot in slots.clone() {
                    sum += links.own[slot] * values[links.columns[slot] as usize];
                }
                previous = sum * inverses[row] + links.own_adjacent[row] * inverses[row] * previous;
                values[row] = previous;
                residual[row.saturating_sub(1)] = links.other_adjacent[row] * previous;
                for slot in slots {
                    residual[links.columns[slot] as usize] += links.other[slot] * previous;
                }
            }
            for band in &self.bands {
                band.scatter(orientation, block.clone(), values, residual);
            }
        }
        if let Some(last) = residual.last_mut() {
            *last = 0.0;
        }
    }

    pub fn sweep_backward(&self, orientation: Orientation, load: &mut [f32], values: &mut [f32]) {
        let rows = values.len();
        let load = &mut load[..rows];
        let links = self.links(orientation, rows);
        let inverses = &self.inverse_diagonals[..rows];
        let (mut next, mut next_weight) = (0.0, 0.0);
        let mut gathered = rows;
        for block in cut(rows, self.block_length()).rev() {
            // Old values can be gathered well ahead, in runs long enough to be prefetched.
            if block.start < gathered {
                let ahead = gathered.saturating_sub(CACHED_ROWS).min(block.start)..gathered;
                for band in &self.bands {
                    band.gather(orientation, ahead.clone(), values, &mut load[ahead.clone()]);
                }
                gathered = ahead.start;
            }
            let has_links = self.has_links(&block);
            for row in (block.start..block.end.min(rows)).rev() {
                let slots = if has_links { links.slots(row) } else { 0..0 };
                let mut sum = links.own_adjacent[row] * values[row.saturating_sub(1)];
                for slot in slots.clone() {
                    sum += links.own[slot] * values[links.columns[slot] as usize];
                }
                next = (sum + load[row]) * inverses[row] + next_weight * inverses[row] * next;
                next_weight = links.other_adjacent[row];
                values[row] = next;
                for slot in slots {
                    load[links.columns[slot] as usize] += links.other[slot] * next;
                }
            }
            for band in &self.bands {
                band.scatter(orientation, block.clone(), values, load);
            }
        }
    }

    pub fn multiply(&self, orientation: Orientation, values: &[f32], product: &mut [f32]) {
        let rows = values.len();
        let product = &mut product[..rows];
        let links = self.links(orientation, rows);
        let leaks = &self.leaks.both(orientation).0[..rows];
        for block in cut(rows, CACHED_ROWS) {
            let terms = leaks[block.clone()].iter().zip(&values[block.clone()]);
            for (product, (leak, value)) in product[block.clone()].iter_mut().zip(terms) {
                *product = leak * value;
            }
            let bands = self.bands.iter().map(|band| (band.distance, &band.weights));
            for (distance, weights) in bands.chain([(1, &self.adjacent)]) {
                band::add_flows(
                    weights.both(orientation),
                    distance,
                    block.clone(),
                    values,
                    product,
                );
            }
            if !self.has_links(&block) {
                continue;
            }
            for row in block.start..block.end.min(rows) {
                let (value, mut sum) = (values[row], product[row]);
                for slot in links.slots(row) {
                    let column = links.columns[slot] as usize;
                    let difference = value - values[column];
                    sum += links.own[slot] * difference;
                    product[column] -= links.other[slot] * difference;
                }
                product[row] = sum;
            }
        }
    }

    /// Slices of lengths that the compiler can see to be equal, which spares it bounds checks.
    #[inline(always)]
    fn links(&self, orientation: Orientation, rows: usize) -> Links<'_> {
        let (own, other) = self.weights.both(orientation);
        let (own_adjacent, other_adjacent) = self.adjacent.both(orientation);
        Links {
            starts: &self.starts[..rows],
            ends: &self.starts[1..][..rows],
            columns: &self.columns,
            own: &own[..self.columns.len()],
            other: &other[..self.columns.len()],
            own_adjacent: &own_adjacent[..rows],
            other_adjacent: &other_adjacent[..rows],
        }
    }
}

fn cut(rows: usize, length: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (0..rows)
        .step_by(length)
        .map(move |start| start..rows.min(start + length))
}

/// A part's links, with each one's weight in its own row and in the other, earlier row.
struct Links<'a> {
    starts: &'a [u32],
    ends: &'a [u32],
    columns: &'a [u32],
    own: &'a [f32],
    other: &'a [f32],
    own_adjacent: &'a [f32],
    other_adjacent: &'a [f32],
}

impl Links<'_> {
    #[inline(always)]
    fn slots(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.columns.len().min(self.ends[row] as usize)
    }
}
