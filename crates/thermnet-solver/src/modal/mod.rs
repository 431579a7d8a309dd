//! The exact method: a linear network with constant coefficients, mode by mode, from each corner of
//! its inputs to the next.

mod decay;
mod elimination;
mod inputs;
mod modes;
mod span;

use std::sync::Arc;

use nalgebra::{DVector, DVectorView};

use decay::{Decay, Motion};
use inputs::Inputs;
pub(crate) use modes::{ModeCache, Modes};
use span::{ModalSpan, Probes};

use crate::failure::{Failure, RunFailure};
use crate::system::System;
use crate::transient::{Energy, History, Recorder, Run, Storage, Terminals, Timeline, Window};

/// Up to this many unknowns the modes are found in milliseconds.
const ALWAYS_SIZE: usize = 120;

/// Past this many, finding them takes seconds.
pub(crate) const GREATEST_SIZE: usize = 600;

/// The most inputs, each of which costs a product with every mode at every corner.
const MOST_SOURCES: usize = 2000;

pub(crate) struct ModalIntegrator {
    modes: Arc<Modes>,
    inputs: Inputs,
    timeline: Timeline,
    /// The temperatures of the unknowns that the amplitudes are counted from.
    reference: Vec<f64>,
    capacities: Vec<f64>,
    /// The present span: its times, whether an input jumps at its start, the inputs at both its ends, and each mode's motion.
    times: [f64; 2],
    has_jumped: bool,
    values: [Vec<f64>; 2],
    motions: Vec<Motion>,
    /// Each mode's amplitude at the end of the span.
    amplitudes: Vec<f64>,
    /// The decays over the last two lengths of span, the present one first.
    decays: [(f64, Vec<Decay>); 2],
}

impl ModalIntegrator {
    /// Whether finding the modes would cost less than stepping through this many corners.
    pub fn is_worthwhile(system: &System, corners: f64) -> bool {
        let (size, network) = (system.layout.size(), system.network);
        // Responses ask many questions of the same modes.
        let many_corners = corners > (size * size) as f64 / 200.0 || network.relative;
        (size <= ALWAYS_SIZE || (size <= GREATEST_SIZE && many_corners))
            && network.varying_sources.len() + system.schedule.moving.len() <= MOST_SOURCES
    }

    /// Starts from the system's temperatures. `None` if the method does not apply.
    pub fn new(
        system: &mut System,
        storage: &Storage,
        window: Window,
        cache: &mut ModeCache,
    ) -> Option<Self> {
        let mut timeline = Timeline::new(system, window);
        (!timeline.follows_clock()).then_some(())?;
        let modes = Modes::of(system, storage, cache)?;
        timeline.rewind(system);
        let inputs = Inputs::new(system, &modes)?;
        inputs.are_straight(system, &mut timeline).then_some(())?;
        let count = modes.rates.len();
        let motion = |&rate| Motion {
            rate,
            ..Motion::default()
        };
        Some(Self {
            reference: system.temperatures().collect(),
            capacities: storage.capacities.clone(),
            times: [window.start; 2],
            has_jumped: true,
            values: std::array::from_fn(|_| vec![0.0; inputs.count()]),
            motions: modes.rates.iter().map(motion).collect(),
            amplitudes: vec![0.0; count],
            decays: std::array::from_fn(|_| (0.0, vec![Decay::default(); count])),
            modes,
            inputs,
            timeline,
        })
    }

    pub fn follow(
        mut self,
        system: &mut System,
        run: &Run,
        recorder: &mut Recorder,
    ) -> Result<History, RunFailure> {
        let duration = self.timeline.window.length();
        let mut probes = Probes::new(&self, system, &run.watched);
        if self.timeline.window.periodic {
            self.find_cycle(system)?;
        }
        let first_amplitudes = DVector::from_column_slice(&self.amplitudes);
        let mut mean_amplitudes = vec![0.0; self.amplitudes.len()];
        let mut mean_inputs = vec![0.0; self.inputs.count()];
        let mut steps = 0;
        self.rewind(system);
        while self.advance(system)? {
            steps += 1;
            self.add_integrals(&mut mean_amplitudes, &mut mean_inputs);
            probes.update(&self);
            let (exact, probes) = (&self, &probes);
            recorder.take(&mut ModalSpan {
                exact,
                probes,
                system,
            })?;
        }
        let integrals = mean_amplitudes.iter_mut().chain(&mut mean_inputs);
        integrals.for_each(|integral| *integral /= duration);
        // The equations are linear, so the mean flows are those at the mean temperatures.
        self.place(system, |mode| mean_amplitudes[mode], &mean_inputs);
        self.inputs.impose(system, &mean_inputs);
        recorder.add_to_means(|place| system.point.temperatures[run.watched[place].node.index()]);
        let rises =
            &self.modes.shapes * (DVector::from_column_slice(&self.amplitudes) - first_amplitudes);
        let stored = rises.iter().zip(&self.capacities).map(|(a, b)| a * b).sum();
        Ok(History {
            energy: run.energy.then(|| energy(system, duration, stored)),
            exact: true,
            steps,
            ..History::default()
        })
    }

    /// A cycle from `a` ends at `a·e^(−rate × period)` plus what a cycle from zero ends at.
    fn find_cycle(&mut self, system: &mut System) -> Result<(), RunFailure> {
        self.rewind(system);
        while self.advance(system)? {}
        let period = self.timeline.window.length();
        for (amplitude, rate) in self.amplitudes.iter_mut().zip(&self.modes.rates) {
            *amplitude /= -(-rate * period).exp_m1();
        }
        Ok(())
    }

    fn rewind(&mut self, system: &mut System) {
        self.timeline.rewind(system);
        self.times = [self.timeline.window.start; 2];
    }

    /// Moves on to the next span, if there is one, and leaves the system's time at its end.
    #[inline]
    fn advance(&mut self, system: &mut System) -> Result<bool, RunFailure> {
        let start = self.times[1];
        if start >= self.timeline.window.end {
            return Ok(false);
        }
        self.has_jumped =
            self.timeline.pass_corner(system, start) || start == self.timeline.window.start;
        let end = self.timeline.corner;
        self.times = [start, end];
        self.inputs.read(system, &mut self.values[0]);
        system.set_time(end);
        self.inputs.read(system, &mut self.values[1]);
        if !self.values.iter().flatten().sum::<f64>().is_finite() {
            return Err(self.not_finite(system));
        }
        self.prepare_decays(end - start);
        let (count, per_time) = (self.motions.len(), self.decays[0].0.recip());
        let (forces, [first, last]) = (self.inputs.forces.as_slice(), &self.values);
        for (mode, motion) in self.motions.iter_mut().enumerate() {
            (motion.force, motion.slope) = (forces[mode], 0.0);
            for input in 1..first.len() {
                let force = forces[input * count + mode];
                motion.force += force * first[input];
                motion.slope += force * (last[input] - first[input]) * per_time;
            }
            motion.start = self.amplitudes[mode];
            self.amplitudes[mode] = motion.amplitude(&self.decays[0].1[mode]);
        }
        Ok(true)
    }

    /// Even samples differ in length by rounding alone, and pulses have two lengths by turns.
    #[inline]
    fn prepare_decays(&mut self, length: f64) {
        let fits = |known: f64| (known - length).abs() <= 1e-9 * length;
        if fits(self.decays[0].0) {
            return;
        }
        self.decays.swap(0, 1);
        let (known, decays) = &mut self.decays[0];
        if !fits(*known) {
            *known = length;
            for (decay, &rate) in decays.iter_mut().zip(&self.modes.rates) {
                *decay = Decay::new(rate, length);
            }
        }
    }

    #[inline]
    fn add_integrals(&self, amplitudes: &mut [f64], inputs: &mut [f64]) {
        let (length, decays) = &self.decays[0];
        for ((sum, motion), decay) in amplitudes.iter_mut().zip(&self.motions).zip(decays) {
            *sum += motion.integral(decay);
        }
        for ((sum, first), last) in inputs.iter_mut().zip(&self.values[0]).zip(&self.values[1]) {
            *sum += 0.5 * length * (first + last);
        }
    }

    /// Puts the system's unknowns at the temperatures that amplitudes and inputs give.
    fn place(&self, system: &mut System, amplitude: impl Fn(usize) -> f64, inputs: &[f64]) {
        let mut rises = &self.inputs.immediate * DVectorView::from(inputs);
        for (mode, shape) in self.modes.shapes.column_iter().enumerate() {
            rises.axpy(amplitude(mode), &shape, 1.0);
        }
        system.place(|row| self.reference[row]);
        system.raise(rises.as_slice());
    }

    #[cold]
    fn not_finite(&self, system: &mut System) -> RunFailure {
        let at_start = !self.values[0].iter().sum::<f64>().is_finite();
        let time = self.times[usize::from(!at_start)];
        system.set_time(time);
        system.balance();
        let cause: Failure = system.unbalanced();
        let time = time - self.timeline.window.start;
        RunFailure::During { time, cause }
    }
}

fn energy(system: &mut System, duration: f64, stored: f64) -> Energy {
    let terminals = Terminals::new(system);
    let mut powers = vec![0.0; terminals.count];
    system.balance();
    terminals.read(system, &mut powers);
    Energy::of(powers.iter().map(|power| power * duration), stored)
}
