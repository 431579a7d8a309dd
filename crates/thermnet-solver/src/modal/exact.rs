//! The exact method: a linear network with constant coefficients, mode by mode, from each corner of
//! its inputs to the next. A large network is reduced first.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::eigen::{GREATEST_SIZE, ModeCache};
use super::expansion::{Expansion, Outputs};
use super::inputs::Inputs;
use super::linear_part::LinearPart;
use super::propagator::{Motion, Propagator, Propagators};
use super::span::ModalSpan;
use super::trajectory::Trajectory;
use crate::failure::RunFailure;
use crate::system::System;
use crate::transient::{Energy, History, Recorder, Run, Storage, Terminals, Timeline, Window};

/// Up to this many unknowns the modes are found in milliseconds.
const ALWAYS_SIZE: usize = 120;

/// The most inputs: each costs a product with every mode at every corner, and states in a reduction.
const MOST_INPUTS: usize = 2000;
const MOST_REDUCED_INPUTS: usize = 24;

/// An input costs a reduction about as much as a corner costs the stepper, and the start as much as this many.
const CORNERS_OF_THE_START: usize = 4;

/// Inner extremes are found to this many kelvin.
const PRECISION: f64 = 1e-8;

pub(crate) struct ExactIntegrator {
    part: LinearPart,
    is_reduced: bool,
    /// The modes, then one term for each input.
    expansion: Expansion,
    outputs: Outputs,
    inputs: Inputs,
    /// The force on each mode (row) for each input (column).
    forces: DMatrix<f64>,
    timeline: Timeline,
    propagators: Propagators<2>,
    /// The present span: its times, whether an input jumps at its start, and the inputs at both ends.
    times: [f64; 2],
    has_jumped: bool,
    values: [Vec<f64>; 2],
    motions: Vec<Motion<2>>,
    /// By term: its amplitude at both ends of the span, and how far it may stray from their chord.
    chords: Vec<[f64; 3]>,
}

impl ExactIntegrator {
    /// Starts from the system's temperatures. `None` if the method does not apply, or would cost
    /// more than stepping past this many corners.
    pub fn new(
        system: &mut System,
        storage: &Storage,
        (window, corners): (Window, f64),
        run: &Run,
        cache: &mut ModeCache,
    ) -> Option<Self> {
        let size = system.layout.size();
        // Responses ask many questions of the same modes.
        let many_corners = corners > (size * size) as f64 / 200.0 || system.network.relative;
        let is_reduced = size > GREATEST_SIZE || (size > ALWAYS_SIZE && !many_corners);
        let most_inputs = match (is_reduced, window.periodic) {
            (false, _) => MOST_INPUTS,
            (true, true) => MOST_REDUCED_INPUTS,
            // A step response is wanted to a share of its value, however early and small.
            (true, false) if system.network.relative => return None,
            (true, false) => MOST_REDUCED_INPUTS.min(corners as usize + CORNERS_OF_THE_START),
        };
        LinearPart::can_reduce(size).then_some(())?;
        let part = LinearPart::whole(system, storage)?;
        let mut timeline = Timeline::new(system, window);
        (!timeline.follows_clock()).then_some(())?;
        timeline.rewind(system);
        let inputs = Inputs::new(system, most_inputs)?;
        inputs.are_straight(system, &mut timeline).then_some(())?;
        let modes = if is_reduced {
            let loads = inputs.greatest_loads(system, &mut timeline);
            let model = part.reduce(&[], &loads, window.horizon(), run.tolerance_for(size))?;
            Arc::new(model.modes().ok()?)
        } else {
            cache.modes(&part)?
        };
        let (count, input_count) = (modes.rates.len(), inputs.count());
        let immediate: Vec<_> = inputs.powers.iter().map(|p| modes.immediate(p)).collect();
        let shapes = part.by_unknown(&[&modes.shapes, &DMatrix::from_columns(&immediate)], 0);
        let forces = modes.shapes.tr_mul(&DMatrix::from_columns(&inputs.powers));
        let (mut motions, mut chords) = (
            vec![Motion::REST; shapes.ncols()],
            vec![[0.0; 3]; shapes.ncols()],
        );
        // The first input is always 1.
        (motions[count].force, chords[count]) = ([1.0, 0.0], [1.0, 1.0, 0.0]);
        let mut rates = modes.rates.clone();
        rates.resize(count + input_count, f64::INFINITY);
        let moving = |_, signal| {
            let (input, line) = inputs.line_of(system, signal)?;
            Some((count + input, line))
        };
        let outputs = Outputs::new(system, run);
        let reference: Vec<f64> = system.temperatures().collect();
        Some(Self {
            expansion: Expansion::new(system, rates, shapes, &reference, &outputs, moving),
            // Pulses have two lengths by turns.
            propagators: Propagators::new(&[1.0], [[1.0, 0.0], [0.0, 1.0]], 4),
            times: [window.start; 2],
            has_jumped: true,
            values: std::array::from_fn(|_| vec![0.0; input_count]),
            motions,
            chords,
            part,
            is_reduced,
            outputs,
            inputs,
            forces,
            timeline,
        })
    }

    pub fn follow(
        mut self,
        system: &mut System,
        run: &Run,
        recorder: &mut Recorder,
    ) -> Result<History, RunFailure> {
        let (window, mut steps) = (self.timeline.window, 0);
        if window.periodic {
            self.find_cycle(system)?;
        }
        let first_amplitudes = self.amplitudes();
        let mut means = vec![0.0; self.motions.len()];
        let mut trajectory = Trajectory::new(PRECISION);
        self.rewind(system);
        let mut idle_until = 0.0;
        while self.advance(system)? {
            steps += 1;
            let propagator = self.propagators.present();
            add_integrals(&mut means, &self.motions, propagator);
            let is_wanted =
                self.times[1] - window.start > idle_until || self.times[1] >= window.end;
            let range = |watched| self.expansion.outputs.range(watched, &self.chords);
            if !is_wanted && recorder.is_uneventful(range) {
                steps += self.coast(system, recorder, window.start + idle_until, &mut means);
                continue;
            }
            let powers = |[level, slope]: [f64; 2]| [level, slope, 0.0, 0.0];
            trajectory.set(propagator, &self.motions, powers, &self.expansion.outputs);
            recorder.take(&mut ModalSpan {
                trajectory: &trajectory,
                expansion: &self.expansion,
                outputs: &self.outputs,
                system,
                window,
                times: self.times,
                seen: self.times[1],
                has_jumped: self.has_jumped,
            })?;
            idle_until = recorder.idle_until();
        }
        means.iter_mut().for_each(|sum| *sum /= window.length());
        // The equations are linear, so the mean flows are those at the mean temperatures.
        let count = means.len() - self.inputs.count();
        self.expansion.place(system, &means);
        self.inputs.impose(system, &means[count..]);
        recorder.add_to_means(|place| system.point.temperatures[run.watched[place].node.index()]);
        let rises =
            self.expansion.shapes.columns(0, count) * (self.amplitudes() - first_amplitudes);
        let stored = self.part.heats(&rises).sum();
        Ok(History {
            energy: run.energy.then(|| energy(system, window.length(), stored)),
            exact: !self.is_reduced,
            modes: count,
            steps,
            ..History::default()
        })
    }

    /// A cycle from `a` ends at `a·e^(−rate × period)` plus what a cycle from zero ends at.
    fn find_cycle(&mut self, system: &mut System) -> Result<(), RunFailure> {
        self.rewind(system);
        while self.advance(system)? {}
        let period = self.timeline.window.length();
        for (chord, rate) in self.chords.iter_mut().zip(&self.expansion.rates) {
            chord[1] /= -(-rate * period).exp_m1();
        }
        Ok(())
    }

    fn rewind(&mut self, system: &mut System) {
        self.timeline.rewind(system);
        self.times = [self.timeline.window.start; 2];
    }

    /// Moves on to the next span, if there is one.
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
        if !self.inputs.read_span(system, end, &mut self.values) {
            return Err(self.not_finite(system));
        }
        self.propagators.prepare(&self.expansion.rates, self.times);
        self.move_terms();
        Ok(true)
    }

    #[inline]
    fn move_terms(&mut self) {
        let ([first, last], propagator) = (&self.values, self.propagators.present());
        let count = self.forces.nrows();
        let (motions, direct) = self.motions.split_at_mut(count);
        let (chords, direct_chords) = self.chords.split_at_mut(count);
        let (constant, forces) = self.forces.as_slice().split_at(count);
        for ((motion, chord), &force) in motions.iter_mut().zip(&*chords).zip(constant) {
            (motion.start, motion.force) = (chord[1], [force, 0.0]);
        }
        for input in 1..first.len() {
            let (level, change) = (first[input], last[input] - first[input]);
            for (motion, force) in motions.iter_mut().zip(&forces[(input - 1) * count..]) {
                motion.force = [
                    motion.force[0] + force * level,
                    motion.force[1] + force * change,
                ];
            }
            direct[input].force = [level, change];
            direct_chords[input] = [level, last[input], 0.0];
        }
        let weights = propagator.stages[0].iter().zip(&propagator.kernels);
        for ((motion, chord), (weights, kernel)) in motions.iter().zip(chords).zip(weights) {
            let sag = kernel.sag(motion, propagator.length);
            *chord = [motion.start, motion.at(weights), sag];
        }
    }

    /// Runs on through the even samples of a sole profile, until a time or until something happens
    /// that a summary keeps. This is the inner loop of a long log. Returns the spans passed.
    fn coast(
        &mut self,
        system: &mut System,
        recorder: &Recorder,
        until: f64,
        integrals: &mut [f64],
    ) -> u64 {
        let Some((profile, reference)) = self.inputs.sole_profile() else {
            return 0;
        };
        let lines = system.network.profiles()[profile].lines_after(&system.point.pieces[profile]);
        let Some((times, values)) =
            lines.filter(|(times, _)| times.first() == Some(&self.times[1]))
        else {
            return 0;
        };
        let until = until.min(self.timeline.window.end * (1.0 - 1e-12));
        let (count, propagator) = (self.forces.nrows(), self.propagators.present());
        let (constant, driven) = self.forces.as_slice().split_at(count);
        // A motion's integral is linear in it, so the motions are summed in place of their integrals.
        let (sums, mut input, mut passed) = (&mut self.motions[..count], [0.0; 2], 0);
        sums.fill(Motion::REST);
        for (times, values) in times.windows(2).zip(values.windows(2)) {
            if times[1] > until || !propagator.fits([times[0], times[1]]) {
                break;
            }
            let (level, change) = (values[0] - reference, values[1] - values[0]);
            let weights = propagator.stages[0].iter().zip(&propagator.kernels);
            let terms = constant.iter().zip(driven).zip(weights);
            for (chord, ((constant, driven), (weights, kernel))) in
                self.chords.iter_mut().zip(terms)
            {
                let (start, force) = (chord[1], [constant + driven * level, driven * change]);
                let motion = Motion { start, force };
                *chord = [
                    start,
                    motion.at(weights),
                    kernel.sag(&motion, propagator.length),
                ];
            }
            self.chords[count + 1] = [level, level + change, 0.0];
            if !recorder
                .is_uneventful(|watched| self.expansion.outputs.range(watched, &self.chords))
            {
                self.chords.iter_mut().for_each(|chord| chord[1] = chord[0]);
                break;
            }
            for (sum, chord) in sums.iter_mut().zip(&self.chords) {
                sum.start += chord[0];
            }
            (input, passed) = ([input[0] + level, input[1] + change], passed + 1);
        }
        if passed == 0 {
            return 0;
        }
        for (sum, (constant, driven)) in sums.iter_mut().zip(constant.iter().zip(driven)) {
            sum.force = [
                constant * passed as f64 + driven * input[0],
                driven * input[1],
            ];
        }
        self.motions[count + 1].force = input;
        add_integrals(integrals, &self.motions, propagator);
        integrals[count] += (passed - 1) as f64 * propagator.length;
        self.times = [times[passed - 1], times[passed]];
        self.timeline.seek(system, self.times[0]);
        passed as u64
    }

    /// Of the modes, at the end of the span.
    fn amplitudes(&self) -> DVector<f64> {
        DVector::from_fn(self.forces.nrows(), |mode, _| self.chords[mode][1])
    }

    #[cold]
    fn not_finite(&self, system: &mut System) -> RunFailure {
        let at_start = !self.values[0].iter().sum::<f64>().is_finite();
        let time = self.times[usize::from(!at_start)];
        system.set_time(time);
        system.balance();
        let (time, cause) = (time - self.timeline.window.start, system.unbalanced());
        RunFailure::During { time, cause }
    }
}

#[inline]
fn add_integrals(sums: &mut [f64], motions: &[Motion<2>], propagator: &Propagator<2>) {
    for (sum, (motion, weights)) in sums
        .iter_mut()
        .zip(motions.iter().zip(&propagator.integrals))
    {
        *sum += motion.at(weights);
    }
}

fn energy(system: &mut System, duration: f64, stored: f64) -> Energy {
    let terminals = Terminals::new(system);
    let mut powers = vec![0.0; terminals.count];
    system.balance();
    terminals.read(system, &mut powers);
    Energy::of(powers.iter().map(|power| power * duration), stored)
}
