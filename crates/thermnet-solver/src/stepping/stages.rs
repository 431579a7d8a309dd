//! The stages of one step, and what is read from them: its error and its interpolant.

use super::tableau::{FIRST_ORDER, MOST_STAGES, Tableau};
use crate::transient::Cubic;

/// One value for each stage and each entry.
#[derive(Debug, Default)]
pub(super) struct StageTable {
    width: usize,
    values: Vec<f64>,
}

impl StageTable {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            values: vec![0.0; MOST_STAGES * width],
        }
    }

    #[inline]
    pub fn stage(&self, stage: usize) -> &[f64] {
        &self.values[stage * self.width..][..self.width]
    }

    #[inline]
    pub fn stage_mut(&mut self, stage: usize) -> &mut [f64] {
        &mut self.values[stage * self.width..][..self.width]
    }

    #[inline]
    pub fn at(&self, stage: usize, entry: usize) -> f64 {
        self.values[stage * self.width + entry]
    }

    /// Adds the stages to `sums`, each times its weight.
    #[inline]
    pub fn add_to(&self, weights: impl Iterator<Item = f64>, sums: &mut [f64]) {
        for (stage, weight) in weights.enumerate() {
            for (sum, value) in sums.iter_mut().zip(self.stage(stage)) {
                *sum += weight * value;
            }
        }
    }

    /// Makes a stage the first of the next step.
    #[inline]
    pub fn carry_over(&mut self, stage: usize) {
        let start = stage * self.width;
        self.values.copy_within(start..start + self.width, 0);
    }
}

/// A step. Its entries are the unknowns, then the known temperatures that follow time.
pub(super) struct Stages {
    pub tableau: &'static Tableau,
    pub length: f64,
    /// The temperatures at the start.
    pub start: Vec<f64>,
    /// Kept apart from the start, so that a short step's rates lose no digits.
    pub rises: StageTable,
    pub rates: StageTable,
    /// For each store, the heat that it holds at the start, and its rates.
    pub heats: Vec<f64>,
    pub heat_rates: StageTable,
}

impl Stages {
    pub fn new(entries: usize, stores: usize) -> Self {
        Self {
            tableau: &FIRST_ORDER,
            length: 0.0,
            start: vec![0.0; entries],
            rises: StageTable::new(entries),
            rates: StageTable::new(entries),
            heats: vec![0.0; stores],
            heat_rates: StageTable::new(stores),
        }
    }

    /// Each entry's rise over the whole step.
    #[inline]
    pub fn whole_rises(&self) -> &[f64] {
        self.rises.stage(self.tableau.last())
    }

    /// An entry's rise through the step. It does not use the first rate, which is unknown for a
    /// node without capacity, and misleading for a node with very little.
    #[inline]
    pub fn interpolant(&self, entry: usize) -> Cubic {
        let (last, anchor) = (self.tableau.last(), self.tableau.anchor);
        let rise = self.rises.at(last, entry);
        if anchor == 0 {
            return Cubic([0.0, rise, 0.0, 0.0]);
        }
        // rise·θ + θ(θ − 1)(bend + twist·(θ − 1))
        let inner = self.tableau.times[anchor];
        let bend = self.length * self.rates.at(last, entry) - rise;
        let sag = (self.rises.at(anchor, entry) - rise * inner) / (inner * (inner - 1.0));
        let twist = (sag - bend) / (inner - 1.0);
        Cubic([0.0, rise - bend + twist, bend - 2.0 * twist, twist])
    }

    /// An estimate of the interpolant's error for an entry, in kelvin.
    #[inline]
    pub fn interpolation_error(&self, entry: usize) -> f64 {
        let (tableau, anchor) = (self.tableau, self.tableau.anchor);
        if tableau.last() == 2 {
            // No stage is left to check against, so the curve must be all but straight.
            let chord = self.rises.at(2, entry) * tableau.times[anchor];
            return (self.rises.at(anchor, entry) - chord).abs() / 30.0;
        }
        let curve = self.interpolant(entry);
        let misses = (1..tableau.last())
            .map(|stage| (curve.at(tableau.times[stage]) - self.rises.at(stage, entry)).abs());
        // Most of a miss is the stage's own error.
        0.2 * misses.fold(0.0, f64::max)
    }
}
