//! Guards and the ranges of formulas, watched over a run.

use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use thermnet_diagnostics::{Error, ErrorKind, Problem};
use thermnet_expr::time_text;
use thermnet_lower::Lowered;
use thermnet_solver::{Moment, Node, Signal, Snapshot, Span, State};

use crate::collect::state_warnings;

/// The most temperatures that the snapshots hold together, and the most quantities with snapshots.
const SNAPSHOT_VALUES: usize = 4_000_000;
const MOST_QUANTITIES: usize = 64;

type Timed = Rc<(f64, Snapshot)>;

/// Where a quantity was least and greatest.
#[derive(Clone)]
struct Extremes {
    values: [f64; 2],
    moments: [Option<Timed>; 2],
}

/// Checks every guard at every step. Asking each component for its warnings costs far more than a
/// step, so that is done where an input or a temperature is at an extreme, and at the end.
pub(super) struct Monitor<'a> {
    lowered: &'a Lowered,
    has_guards: bool,
    /// The named nodes and the parameters whose extremes are kept, in the order of `extremes`.
    node_count: usize,
    inputs: Vec<Signal>,
    extremes: Vec<Extremes>,
    last: Option<Timed>,
    broken: Vec<Problem>,
}

impl<'a> Monitor<'a> {
    pub fn new(lowered: &'a Lowered) -> Self {
        let network = &lowered.network;
        let has_ranges = lowered.reads_tables() || network.has_varying_paths();
        let room = (SNAPSHOT_VALUES / (2 * network.node_count().max(1))).clamp(2, MOST_QUANTITIES);
        let room = if has_ranges { room } else { 0 };
        let varying = lowered
            .parameters
            .iter()
            .filter(|signal| signal.constant().is_none());
        let inputs: Vec<Signal> = varying.copied().take(room / 2).collect();
        let node_count = lowered.definition.nodes.len().min(room - inputs.len());
        let empty = Extremes {
            values: [f64::INFINITY, f64::NEG_INFINITY],
            moments: [None, None],
        };
        Self {
            lowered,
            has_guards: lowered.has_guards(),
            extremes: vec![empty; node_count + inputs.len()],
            node_count,
            inputs,
            last: None,
            broken: Vec::new(),
        }
    }

    #[inline]
    pub fn observe(&mut self, span: &mut dyn Span) -> ControlFlow<()> {
        if self.has_guards || !self.extremes.is_empty() || span.is_last() {
            self.look(span)
        } else {
            ControlFlow::Continue(())
        }
    }

    fn look(&mut self, span: &mut dyn Span) -> ControlFlow<()> {
        let ([start, end], is_last) = (span.times(), span.is_last());
        if let Some(opening) = span.opening() {
            self.see(&opening, start, false)?;
        }
        self.see(&span.moment(), end, is_last)
    }

    fn see(&mut self, moment: &Moment<'_, '_>, time: f64, is_last: bool) -> ControlFlow<()> {
        let broken = self.lowered.broken_guards(|signal| moment.value(signal));
        self.broken
            .extend(broken.map(|problem| dated(problem, time)));
        if !self.broken.is_empty() {
            // Of two guards on one value, the first says enough.
            self.broken.truncate(1);
            return ControlFlow::Break(());
        }
        let mut taken = None;
        let mut snapshot = || {
            Some(Rc::clone(
                taken.get_or_insert_with(|| Rc::new((time, moment.snapshot()))),
            ))
        };
        let temperatures =
            (0..self.node_count).map(|index| moment.temperature(Node::from_index(index)));
        let values = temperatures.chain(self.inputs.iter().map(|&input| moment.value(input)));
        for (place, (extremes, value)) in self.extremes.iter_mut().zip(values).enumerate() {
            let is_first = extremes.values[0].is_infinite();
            for (side, sign) in [(0, -1.0), (1, 1.0)] {
                let gain = sign * (value - extremes.values[side]);
                // Of equal inputs the latest is kept: at rest no heat flows, and no range matters.
                if gain > 1e-6 * value.abs() || (gain >= 0.0 && place >= self.node_count) {
                    extremes.values[side] = value;
                    extremes.moments[side] = if is_first { None } else { snapshot() };
                }
            }
        }
        if is_last {
            self.last = snapshot();
        }
        ControlFlow::Continue(())
    }

    /// The state at the end and the warnings on the way; `None` if the run did not reach its end.
    pub fn finish(self) -> Result<Option<(State, Vec<Problem>)>, Error> {
        let lowered = self.lowered;
        if !self.broken.is_empty() {
            return Err(lowered
                .definition
                .sources
                .error(ErrorKind::BadInput, self.broken));
        }
        let Some(last) = &self.last else {
            return Ok(None);
        };
        let state_of = |timed: &Timed| {
            timed
                .1
                .state(&lowered.network)
                .map_err(|failure| lowered.failure(failure))
        };
        let end = state_of(last)?;
        let side = |side: usize| {
            self.extremes
                .iter()
                .filter_map(move |each| each.moments[side].as_ref())
        };
        let (mut visited, mut known) = (FxHashSet::default(), FxHashSet::default());
        let mut warnings = Vec::new();
        for timed in side(1).chain(side(0)).chain([last]) {
            if !visited.insert(Rc::as_ptr(timed)) {
                continue;
            }
            let earlier = (!Rc::ptr_eq(timed, last))
                .then(|| state_of(timed))
                .transpose()?;
            let found = state_warnings(lowered, earlier.as_ref().unwrap_or(&end));
            let key = |problem: &Problem| (problem.code, problem.span, problem.within);
            let fresh: Vec<_> = found
                .into_iter()
                .filter(|each| !known.contains(&key(each)))
                .collect();
            known.extend(fresh.iter().map(key));
            let is_dated = !self.extremes.is_empty();
            warnings.extend(
                fresh
                    .into_iter()
                    .map(|each| if is_dated { dated(each, timed.0) } else { each }),
            );
        }
        Ok(Some((end, warnings)))
    }
}

fn dated(mut problem: Problem, time: f64) -> Problem {
    problem.message = format!("{} ({} into the run)", problem.message, time_text(time));
    problem
}
