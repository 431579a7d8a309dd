//! How one temperature answers a small drive: a step, a train of pulses, or a wave.

mod harmonic;

use std::ops::ControlFlow;
use std::sync::Arc;

use nalgebra::DVector;

pub use harmonic::Harmonic;

use crate::arnoldi::{ritz_values, start_vector};
use crate::failure::{Failure, RunFailure};
use crate::linearisation::Linearisation;
use crate::modal::{GREATEST_SIZE, LinearPart};
use crate::network::{Network, Node, Profile};
use crate::reduction::Modes;
use crate::solver::Solver;
use crate::state::State;
use crate::system::{System, Terms, largest};
use crate::transient::{Observer, Run, Sampler, Span, Storage};

const ARNOLDI_STEPS: usize = 40;

/// One term of a step response: `amplitude × (1 − e^(−t / time))`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeConstant {
    /// In seconds.
    pub time: f64,
    /// Known only where the exact method applies.
    pub amplitude: Option<f64>,
}

/// The response of one node to a drive at another, linearised at a state. It is in kelvin for each
/// watt into a free node, or for each kelvin on a fixed one.
pub struct Response<'a> {
    solver: &'a mut Solver,
    network: &'a Network,
    linearisation: Linearisation,
    drive: &'a [(Node, f64)],
    at: Node,
    most_steps: u64,
    /// The departures under a constant unit drive.
    stepped: Network,
    /// Where they end; `None` if they grow for ever.
    settled: Option<State>,
}

impl<'a> Response<'a> {
    /// Linearises `network` at `state`. `drive` gives each driven node's share. No run of it takes more than `most_steps`.
    pub fn new(
        solver: &'a mut Solver,
        network: &'a Network,
        state: &State,
        (drive, at): (&'a [(Node, f64)], Node),
        most_steps: u64,
    ) -> Result<Self, Failure> {
        let linearisation = state.linearise(network)?;
        let stepped = linearisation.driven(network, drive, |_| 1.0.into());
        let settled = match solver.steady(&stepped) {
            Err(Failure::Floating(_)) => None,
            other => Some(other?),
        };
        Ok(Self {
            solver,
            network,
            linearisation,
            drive,
            at,
            most_steps,
            stepped,
            settled,
        })
    }

    /// The response to a step after a long time; `None` if no fixed node bounds it.
    pub fn settled(&self) -> Option<f64> {
        self.settled_at(self.at)
    }

    /// The same at any node.
    pub fn settled_at(&self, node: Node) -> Option<f64> {
        self.settled.as_ref().map(|state| state.temperature(node))
    }

    /// The response at each of `times` after a step. They must be in order, and not negative.
    pub fn step(&mut self, times: &[f64]) -> Result<Vec<f64>, RunFailure> {
        self.step_at(&[self.at], times)
    }

    /// The same at any nodes: all of them at the first time, then all at the next.
    pub fn step_at(&mut self, nodes: &[Node], times: &[f64]) -> Result<Vec<f64>, RunFailure> {
        let mut samples = Samples {
            width: nodes.len(),
            sampler: Sampler::new(times.iter().copied()),
            values: Vec::with_capacity(times.len()),
        };
        let until = times.last().map_or(1.0, |&last| last.max(1e-30));
        let run = Run {
            watched: nodes.iter().map(|&node| node.into()).collect(),
            summaries: false,
            ..self.run()
        };
        self.solver
            .transient(&self.stepped, until, &run, &mut samples)?;
        Ok(samples.values)
    }

    /// The peak of the settled response to pulses of `width` that repeat after `period`.
    pub fn pulse_peak(&mut self, width: f64, period: f64) -> Result<f64, RunFailure> {
        let pulses = Arc::new(Profile::pulse(0.0, width, Some(period)));
        let linearisation = &self.linearisation;
        let pulsed = linearisation.driven(self.network, self.drive, |each| each.profile(pulses));
        let history = self
            .solver
            .periodic(&pulsed, period, &self.run(), &mut ())?;
        Ok(history.summaries.iter().map(|summary| summary.peak).sum())
    }

    fn run(&self) -> Run {
        let mut run = Run::watching([self.at]);
        run.most_steps = self.most_steps;
        let scale = self
            .settled
            .as_ref()
            .map_or(1.0, |state| largest(state.temperatures()));
        run.tolerance = Some(3e-3 * scale * run.tolerance_for(self.stepped.node_count()));
        run
    }

    /// At most `count` time constants, the slowest first: those that weigh most in the response
    /// where the exact method applies, and otherwise the slowest of the network.
    pub fn time_constants(&mut self, count: usize) -> Result<Vec<TimeConstant>, Failure> {
        let (mut system, storage) = at_rest(&self.stepped)?;
        let small = system.layout.size() <= GREATEST_SIZE;
        let modes = small.then(|| {
            self.solver
                .modes
                .modes(&LinearPart::whole(&system, &storage)?)
        });
        let mut found = match (modes.flatten(), system.layout.unknown(self.at)) {
            (_, None) => Vec::new(),
            (Some(modes), Some(row)) => dominant_terms(&modes, &system.residual, row),
            (None, _) if self.settled.is_none() => Vec::new(),
            (None, _) => slowest_time_constants(&mut system, &storage, self.solver)?,
        };
        found.truncate(count);
        found.sort_by(|a, b| b.time.total_cmp(&a.time));
        Ok(found)
    }
}

/// The equations of a network of departures, balanced and differentiated where all are zero.
fn at_rest(network: &Network) -> Result<(System<'_>, Storage<'_>), Failure> {
    let mut system = System::new(network, std::iter::empty())?;
    system.fill(0.0);
    system.differentiate();
    if !system.balance() {
        return Err(system.unbalanced());
    }
    let storage = Storage::new(&system)?;
    Ok((system, storage))
}

/// The terms of the response at an unknown, the largest first. Equal time constants are merged.
fn dominant_terms(modes: &Modes, powers: &[f64], row: usize) -> Vec<TimeConstant> {
    let forces = modes.shapes.tr_mul(&DVector::from_column_slice(powers));
    let term = |(mode, &rate): (usize, &f64)| {
        (
            rate.recip(),
            modes.shapes[(row, mode)] * forces[mode] / rate,
        )
    };
    let terms = modes
        .rates
        .iter()
        .enumerate()
        .filter(|(_, rate)| **rate > 0.0);
    let mut terms: Vec<(f64, f64)> = terms.map(term).collect();
    terms.sort_by(|a, b| a.0.total_cmp(&b.0));
    terms.dedup_by(|later, kept| {
        let same = later.0 - kept.0 <= 1e-9 * kept.0;
        kept.1 += if same { later.1 } else { 0.0 };
        same
    });
    terms.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let least = terms.first().map_or(0.0, |term| 1e-4 * term.1.abs());
    let terms = terms.into_iter().filter(|term| term.1.abs() > least);
    let constant = |(time, amplitude)| TimeConstant {
        time,
        amplitude: Some(amplitude),
    };
    terms.map(constant).collect()
}

/// The time constants are the eigenvalues of the inverse of the matrix times the capacities.
fn slowest_time_constants(
    system: &mut System,
    storage: &Storage,
    solver: &mut Solver,
) -> Result<Vec<TimeConstant>, Failure> {
    solver.work.adopt(system)?;
    let jacobian = &mut solver.work.jacobian;
    jacobian.assemble(system, Terms::EXACT);
    let values = jacobian.factorise().and_then(|()| {
        ritz_values(
            start_vector(system.layout.size()),
            ARNOLDI_STEPS,
            |vector, image| {
                for ((heat, rise), capacity) in
                    image.iter_mut().zip(vector).zip(&storage.capacities)
                {
                    *heat = capacity * rise;
                }
                jacobian.solve(image, 1e-9)
            },
        )
    });
    // A wave that goes round a loop has a complex pair, whose envelope decays in this time.
    let values = values.map_err(|_| system.unbalanced())?.into_iter();
    let decaying = values.filter(|value| value.re > 0.0 && value.im >= 0.0);
    let mut times: Vec<f64> = decaying.map(|value| value.norm_sqr() / value.re).collect();
    times.sort_by(|a, b| b.total_cmp(a));
    let least = times.first().map_or(0.0, |slowest| 1e-9 * slowest);
    let times = times.into_iter().filter(|&time| time > least);
    let constant = |time| TimeConstant {
        time,
        amplitude: None,
    };
    Ok(times.map(constant).collect())
}

struct Samples<I: Iterator<Item = f64>> {
    width: usize,
    sampler: Sampler<I>,
    values: Vec<f64>,
}

impl<I: Iterator<Item = f64>> Observer for Samples<I> {
    fn observe(&mut self, span: &mut dyn Span) -> ControlFlow<()> {
        while let Some(time) = self.sampler.next_in(span) {
            (self.values).extend((0..self.width).map(|node| span.temperature(node, time)));
        }
        ControlFlow::Continue(())
    }
}
