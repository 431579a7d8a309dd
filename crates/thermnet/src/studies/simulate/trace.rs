//! Some nodes' temperatures at given times and nothing else, for a study that repeats a long run many times.

use std::ops::ControlFlow;

use thermnet_diagnostics::{Error, limits};
use thermnet_lower::Regime;
use thermnet_solver::{Node, Observer, Run, Sampler, Span, Start};

use crate::studies::evaluator::Evaluator;

pub(crate) struct Trace<'a> {
    pub nodes: &'a [Node],
    /// In order, from 0 on. The run ends at the last.
    pub times: &'a [f64],
    /// Kelvin at time 0, standing over the model's `initial`.
    pub initial: &'a [(Node, f64)],
    /// [`Start::Between`] puts the other nodes in balance with those that are given.
    pub start: Start,
    /// The error allowed in each step, in kelvin; by default 0.1 mK.
    pub accuracy: Option<f64>,
}

impl Evaluator<'_> {
    /// The temperatures in kelvin, time after time and within each time node after node.
    ///
    /// Guards and ranges are not looked at. `values` are parameters by index, in SI.
    pub fn trace(&mut self, values: &[(usize, f64)], trace: &Trace<'_>) -> Result<Vec<f64>, Error> {
        let mut lowered = self.model.design().lower(Regime::Transient, values)?;
        for &(node, temperature) in trace.initial {
            lowered.network.set_initial(node, temperature);
        }
        let run = Run {
            start: trace.start,
            tolerance: trace.accuracy,
            most_steps: limits::TIME_STEPS,
            summaries: false,
            ..Run::watching(trace.nodes.iter().copied())
        };
        let mut reader = Reader {
            sampler: Sampler::new(trace.times.iter().copied()),
            node_count: trace.nodes.len(),
            temperatures: Vec::with_capacity(trace.times.len() * trace.nodes.len()),
        };
        let until = trace.times.last().copied().unwrap_or_default();
        self.solver
            .transient(&lowered.network, until, &run, &mut reader)
            .map_err(|failure| lowered.run_failure(failure))?;
        Ok(reader.temperatures)
    }
}

struct Reader<I: Iterator<Item = f64>> {
    sampler: Sampler<I>,
    node_count: usize,
    temperatures: Vec<f64>,
}

impl<I: Iterator<Item = f64>> Observer for Reader<I> {
    fn observe(&mut self, span: &mut dyn Span) -> ControlFlow<()> {
        while let Some(time) = self.sampler.next_in(span) {
            let row = (0..self.node_count).map(|node| span.temperature(node, time));
            self.temperatures.extend(row);
        }
        ControlFlow::Continue(())
    }
}
