//! What is kept of a run, besides its rows.

use std::ops::Range;

use thermnet_diagnostics::Problem;
use thermnet_lower::Rise;
use thermnet_solver::{History, Node, Summary};

/// What happened over a run or a cycle.
pub(crate) struct TransientResult {
    pub duration: f64,
    pub is_periodic: bool,
    pub history: History,
    /// The mean over time of each of the lowered model's `time_means`.
    pub means: Vec<f64>,
    /// Those that arose on the way.
    pub warnings: Vec<Problem>,
    /// Which of the history's summaries belong to each limit.
    pub limit_places: Vec<Range<usize>>,
    /// The first of the summaries that are rises of insulation.
    pub first_rise: usize,
}

/// The peak under one limit, and when the limit was first exceeded.
pub(crate) struct LimitPeak {
    pub peak: f64,
    pub peak_time: f64,
    pub first_exceeded: Option<f64>,
}

impl TransientResult {
    /// A named node's peak, minimum and mean.
    pub fn summary(&self, node: Node) -> &Summary {
        &self.history.summaries[node.index()]
    }

    /// The greatest value of each insulated node's rise that is a signal.
    pub fn peak_rises(&self) -> impl Iterator<Item = f64> {
        let rises = &self.history.summaries[self.first_rise..];
        rises.iter().map(|summary| summary.peak - Rise::OFFSET)
    }

    /// Of the hottest place under a limit, by the limit's index.
    pub fn limit_peak(&self, limit: usize) -> LimitPeak {
        let summaries = &self.history.summaries[self.limit_places[limit].clone()];
        let hottest = summaries
            .iter()
            .rev()
            .max_by(|a, b| a.peak.total_cmp(&b.peak));
        LimitPeak {
            peak: hottest.map_or(0.0, |summary| summary.peak),
            peak_time: hottest.map_or(0.0, |summary| summary.peak_time),
            first_exceeded: summaries
                .iter()
                .filter_map(|summary| summary.crossing)
                .reduce(f64::min),
        }
    }
}
