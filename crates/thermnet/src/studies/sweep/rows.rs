//! A sweep under way: designs are evaluated in batches, and handed over in order.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use thermnet_diagnostics::{Diagnostic, Error, Problem};

use super::grid::Grid;
use super::result::{Status, Sweep, SweepCounts, SweepRow};
use crate::result_types::VERSION;
use crate::studies::evaluator::{Evaluator, on_all_cores};
use crate::studies::outputs::{Outputs, Values, WarningCounts};

/// A batch grows until it takes this long, so that quick designs share the overhead and slow ones show soon.
const BATCH_TIME: Duration = Duration::from_millis(200);
const LARGEST_BATCH: u64 = 1024;

/// The rows of a sweep, found as they are asked for.
pub struct SweepRows<'a> {
    grid: Grid,
    outputs: Outputs<'a>,
    names: Arc<[String]>,
    keys: Arc<[String]>,
    is_cancelled: bool,
    waiting: Range<u64>,
    batch_size: u64,
    ready: std::vec::IntoIter<(SweepRow, Vec<Problem>)>,
    counts: SweepCounts,
    warning_counts: WarningCounts,
    /// Of blocks whose cells are too coarse.
    pub(super) block_warnings: Vec<Diagnostic>,
}

impl<'a> SweepRows<'a> {
    pub(crate) fn new(grid: Grid, designs: Range<u64>, outputs: Outputs<'a>) -> Self {
        Self {
            names: grid
                .varied
                .iter()
                .map(|one| one.range.name.clone())
                .collect(),
            keys: outputs.shown().map(|output| output.key.clone()).collect(),
            grid,
            outputs,
            is_cancelled: false,
            counts: SweepCounts {
                designs: designs.end - designs.start,
                ..SweepCounts::default()
            },
            waiting: designs,
            batch_size: rayon::current_num_threads() as u64,
            ready: Vec::new().into_iter(),
            warning_counts: WarningCounts::default(),
            block_warnings: Vec::new(),
        }
    }

    /// The result without its rows. Its counts and warnings are of the rows taken so far.
    pub fn summary(&self) -> Sweep {
        let model = self.outputs.model;
        let beyond = self
            .grid
            .varied
            .iter()
            .filter_map(|one| one.bounds_warning(model));
        let warnings = self
            .outputs
            .warnings()
            .chain(self.grid.warnings.iter().cloned())
            .chain(beyond)
            .chain(self.warning_counts.warnings("designs"))
            .chain(self.is_cancelled.then(|| {
                Problem::coded(
                    "cancelled",
                    "the sweep was cancelled before its last design",
                )
            }));
        Sweep {
            version: VERSION,
            varied: self.grid.parameters(model),
            outputs: self.outputs.shown().cloned().collect(),
            rows: Vec::new(),
            counts: self.counts,
            warnings: [
                model.definition.sources.warnings(warnings),
                self.block_warnings.clone(),
            ]
            .concat(),
        }
    }

    /// Whether each row has a `name`.
    pub fn has_names(&self) -> bool {
        self.grid.has_names()
    }

    /// Whether the next row is yet to be found, which is the time to flush what was written.
    pub fn would_wait(&self) -> bool {
        self.ready.len() == 0
    }

    /// An error of kind [`Cancelled`](crate::ErrorKind::Cancelled) if the rows ended early for that reason.
    pub fn check_cancelled(&self) -> Result<(), Error> {
        match self.is_cancelled {
            true => Err(Error::cancelled()),
            false => Ok(()),
        }
    }

    pub(crate) fn finish(mut self) -> Result<Sweep, Error> {
        let rows = self.by_ref().collect();
        self.check_cancelled()?;
        Ok(Sweep {
            rows,
            ..self.summary()
        })
    }

    fn evaluate_batch(&mut self) {
        let start = Instant::now();
        let numbers: Vec<u64> = self
            .waiting
            .by_ref()
            .take(self.batch_size as usize)
            .collect();
        let rows = on_all_cores(
            || self.outputs.evaluator(),
            &numbers,
            |evaluator, &number| self.row(evaluator, number),
        );
        if self.outputs.progress.is_cancelled() {
            (self.is_cancelled, self.waiting) = (true, 0..0);
            return;
        }
        self.ready = rows.into_iter();
        if start.elapsed() < BATCH_TIME {
            let largest = LARGEST_BATCH * rayon::current_num_threads() as u64;
            self.batch_size = largest.min(self.batch_size * 4);
        }
        let left = (self.waiting.end - self.waiting.start) as f64;
        self.outputs
            .progress
            .tell(1.0 - left / self.counts.designs as f64);
    }

    fn row(&self, evaluator: &mut Evaluator<'_>, number: u64) -> (SweepRow, Vec<Problem>) {
        let (values, name) = self.grid.design(number);
        let (status, numbers, reason, warnings) = match evaluator.evaluate(&values) {
            Ok(point) => {
                let is_over = point
                    .tightest_limit()
                    .is_some_and(|(_, margin)| margin < 0.0);
                let (numbers, warnings) = self.outputs.read_with_warnings(&point);
                let status = if is_over {
                    Status::OverLimit
                } else {
                    Status::Ok
                };
                let reason = self.outputs.missing(&numbers);
                (status, numbers, reason, warnings)
            }
            Err(error) => (
                Status::of_failure(error.kind()),
                Vec::new(),
                Some(error.reason()),
                Vec::new(),
            ),
        };
        let mut codes: Vec<_> = warnings.iter().map(|warning| warning.code.name()).collect();
        codes.sort_unstable();
        codes.dedup();
        let row = SweepRow {
            design: number + 1,
            name: name.cloned(),
            parameters: Values::new(&self.names, values.iter().map(|&(_, value)| value)),
            status,
            outputs: Values::new(&self.keys, numbers),
            reason,
            warnings: codes,
        };
        (row, warnings)
    }
}

impl Iterator for SweepRows<'_> {
    type Item = SweepRow;

    fn next(&mut self) -> Option<SweepRow> {
        if self.would_wait() && !self.waiting.is_empty() {
            self.evaluate_batch();
        }
        let (row, warnings) = self.ready.next()?;
        *match row.status {
            Status::Ok => &mut self.counts.ok,
            Status::OverLimit => &mut self.counts.over_limit,
            _ => &mut self.counts.failed,
        } += 1;
        self.warning_counts
            .add(warnings, || format!("design {}", row.design));
        Some(row)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.ready.len() + (self.waiting.end - self.waiting.start) as usize;
        (left, Some(left))
    }
}

impl ExactSizeIterator for SweepRows<'_> {}

impl std::fmt::Debug for SweepRows<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("SweepRows")
            .field("counts", &self.counts)
            .finish_non_exhaustive()
    }
}
