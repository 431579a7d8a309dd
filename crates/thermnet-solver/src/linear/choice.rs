//! Factors or multigrid? The choice rests on counts, never on a clock, so it is repeatable.
//!
//! Costs are rough nanoseconds, fitted to two- and three-dimensional grids.

use super::matrix::SparseMatrix;

/// Up to this size, factors are quick whatever the pattern.
const ALWAYS_DIRECT: usize = 1500;

/// Rows longer than this are hubs. Orderings put them last, where they add little fill.
const LONGEST_ORDINARY_ROW: usize = 100;

/// Factors that are merely faster are not worth more entries than this.
const MOST_OPTIONAL_ENTRIES: f64 = 3e7;

/// What is known of one pattern.
#[derive(Default)]
pub(super) struct Choice {
    separator: Option<usize>,
    costs: Option<Costs>,
    /// The time that factors would have saved so far. Many solves with one matrix make it grow.
    regret: f64,
}

#[derive(Clone, Copy)]
struct Costs {
    ordering: f64,
    factorisation: f64,
    substitution: f64,
    iteration: f64,
    entries: f64,
}

impl Costs {
    fn estimate(matrix: &SparseMatrix, separator: usize, symmetric: bool) -> Self {
        let unsymmetric_penalty = if symmetric { 1.0 } else { 4.0 };
        let entries = unsymmetric_penalty * factor_entries(matrix.size(), separator);
        let (size, separator) = (matrix.size() as f64, separator as f64);
        Self {
            ordering: 400.0 * size,
            factorisation: unsymmetric_penalty * (300.0 * size + separator.powi(3)),
            substitution: 1.6 * entries,
            iteration: 4.0 * matrix.values().len() as f64,
            entries,
        }
    }
}

impl Choice {
    /// Whether a new matrix should go to multigrid.
    pub fn prefers_multigrid(&mut self, matrix: &SparseMatrix, symmetric: bool) -> bool {
        if matrix.size() <= ALWAYS_DIRECT {
            return false;
        }
        let separator = *self.separator.get_or_insert_with(|| separator(matrix));
        let costs = *self
            .costs
            .insert(Costs::estimate(matrix, separator, symmetric));
        let quick =
            costs.factorisation < 30.0 * costs.iteration && costs.entries < MOST_OPTIONAL_ENTRIES;
        if quick || self.factors_would_pay() {
            return false;
        }
        self.regret = self.regret.max(0.0) - costs.factorisation;
        true
    }

    pub fn restart(&mut self) {
        self.regret = 0.0;
    }

    pub fn count_solve(&mut self, iterations: usize) {
        if let Some(costs) = self.costs {
            self.regret += iterations as f64 * costs.iteration - costs.substitution;
        }
    }

    /// Whether factors would by now have repaid their cost. Once true, it stays so.
    pub fn factors_would_pay(&self) -> bool {
        self.costs.is_some_and(|costs| {
            costs.entries < MOST_OPTIONAL_ENTRIES && self.regret > 2.0 * costs.ordering
        })
    }
}

fn factor_entries(size: usize, separator: usize) -> f64 {
    size as f64 * separator.min(25) as f64 + 15.0 * (separator as f64).powi(2)
}

/// About how many nodes it takes to cut the network in two: the widest front of a breadth-first
/// search, or the number of loops if that is less, as it is in a tree. The search ends early once
/// factors are out of the question.
fn separator(matrix: &SparseMatrix) -> usize {
    let pattern = matrix.pattern();
    let is_hub = |row: usize| pattern.slots(row).len() > LONGEST_ORDINARY_ROW;
    let mut seen: Vec<bool> = (0..matrix.size()).map(is_hub).collect();
    let hubs = seen.iter().filter(|&&hub| hub).count();
    let (mut front, mut next) = (Vec::new(), Vec::new());
    let (mut widest, mut pieces) = (0, 0);
    let too_wide = |width| factor_entries(matrix.size(), width) > MOST_OPTIONAL_ENTRIES;
    'search: for start in 0..matrix.size() {
        if !std::mem::replace(&mut seen[start], true) {
            front.push(start as u32);
            pieces += 1;
        }
        while !front.is_empty() {
            widest = widest.max(front.len());
            if too_wide(widest) {
                break 'search;
            }
            for row in front.drain(..) {
                for &column in &pattern.columns[pattern.slots(row as usize)] {
                    if !std::mem::replace(&mut seen[column as usize], true) {
                        next.push(column);
                    }
                }
            }
            std::mem::swap(&mut front, &mut next);
        }
    }
    let links = (pattern.columns.len() - matrix.size()) / 2;
    let loops = (links + pieces + hubs).saturating_sub(matrix.size());
    (widest + hubs).min(loops + 1)
}
