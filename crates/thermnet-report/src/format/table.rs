//! The rules that a table follows, in a terminal and on a page.
//!
//! A heading that starts with `>` marks a column of numbers, which is aligned to the right.

pub fn label(heading: &str) -> &str {
    heading.trim_start_matches('>')
}

pub fn is_numeric(heading: &str) -> bool {
    heading.starts_with('>')
}

/// The columns that have something in them. The others are left out.
pub fn filled_columns<T>(count: usize, rows: &[Vec<T>], text: impl Fn(&T) -> &str) -> Vec<usize> {
    let is_filled = |&column: &usize| {
        let mut cells = rows.iter().filter_map(|row| row.get(column));
        cells.any(|cell| !text(cell).is_empty())
    };
    (0..count).filter(is_filled).collect()
}

/// Keeps the `count` items of greatest weight, the greatest first. There must be more than `count`.
pub fn keep_greatest<T>(items: &mut Vec<T>, count: usize, weight: impl Fn(&T) -> f64) {
    // Selecting first spares sorting a million nodes.
    let mut weights: Vec<f64> = items.iter().map(&weight).collect();
    let (_, &mut least, _) = weights.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    items.retain(|item| weight(item).total_cmp(&least).is_ge());
    items.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    items.truncate(count);
}
