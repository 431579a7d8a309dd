//! Runs in time: the starting state, and the choice of integrator.

use crate::exponential::ExponentialIntegrator;
use crate::failure::{Failure, RunFailure};
use crate::modal::ExactIntegrator;
use crate::network::Network;
use crate::pace::Metered;
use crate::solver::Solver;
use crate::state::State;
use crate::statistics::Statistics;
use crate::stepping::Stepper;
use crate::system::System;
use crate::transient::{
    Handover, History, Observer, Recorder, Run, Start, Storage, Window, place_at_start,
};

/// Where the exponential method gives up, the stepper takes this many intervals between corners, and
/// so many times more after each short respite.
const FIRST_STRETCH: f64 = 2.0;
const STRETCH_GROWTH: f64 = 8.0;

impl Network {
    /// The time at which the cycle of [`Solver::periodic`] starts.
    pub fn cycle_start(&self, period: f64) -> f64 {
        // A delayed pulse that overlaps the end of its period is incomplete in the first cycle.
        let repeating = self
            .profiles()
            .iter()
            .filter(|each| each.period().is_some());
        let delay = repeating.map(|each| each.delay()).fold(0.0, f64::max);
        (delay / period).ceil() * period
    }
}

impl Solver {
    /// Follows the network from time 0 to `until`.
    pub fn transient(
        &mut self,
        network: &Network,
        until: f64,
        run: &Run,
        observer: &mut dyn Observer,
    ) -> Result<History, RunFailure> {
        let window = Window {
            start: 0.0,
            end: until,
            periodic: false,
        };
        self.follow(network, window, run, observer)
    }

    /// Follows one settled cycle of inputs that repeat after `period`. Times count from the start
    /// of the cycle, which is a whole number of periods after time 0.
    pub fn periodic(
        &mut self,
        network: &Network,
        period: f64,
        run: &Run,
        observer: &mut dyn Observer,
    ) -> Result<History, RunFailure> {
        let start = network.cycle_start(period);
        let window = Window {
            start,
            end: start + period,
            periodic: true,
        };
        self.follow(network, window, run, observer)
    }

    /// The temperatures that a run starts from, before its sources act.
    pub fn initial_state(&mut self, network: &Network, start: Start) -> Result<State, RunFailure> {
        let mut system = System::new(network, std::iter::empty())?;
        place_at_start(&mut system, &mut self.work, start)?;
        system.evaluate();
        if !system.balance() {
            return Err(system.unbalanced().into());
        }
        Ok(State::new(system, Statistics::default())?)
    }

    fn follow(
        &mut self,
        network: &Network,
        window: Window,
        run: &Run,
        observer: &mut dyn Observer,
    ) -> Result<History, RunFailure> {
        if !(window.length() > 0.0 && window.length().is_finite()) {
            return Err(RunFailure::NoDuration);
        }
        let corners = network.corners_until(window.end) - network.corners_until(window.start);
        if corners > run.most_steps as f64 {
            return Err(RunFailure::TooManyCorners(corners));
        }
        let observer = &mut Metered::new(&self.pace, network, window, observer);
        let capacities = network.varying_capacities.iter().map(|&(_, signal)| signal);
        let mut system = System::new(network, capacities.chain(network.switches.iter().copied()))?;
        system.odometer = Some(observer.odometer.clone());
        if window.periodic && !network.floating_groups().is_empty() {
            return Err(Failure::Floating(network.floating_groups().concat()).into());
        }
        let start = if window.periodic {
            Start::Rest
        } else {
            run.start
        };
        system.point.open_profiles(network);
        system.set_time(0.0);
        place_at_start(&mut system, &mut self.work, start)?;
        let storage = Storage::new(&system)?;
        let mut recorder = Recorder::new(run, observer, self.work.stop.clone());
        let mut history =
            self.integrate(&mut system, storage, (window, corners), run, &mut recorder)?;
        history.statistics.unknowns = system.layout.size();
        history.shortfalls = system.shortfalls;
        history.summaries = recorder.finish(network)?;
        Ok(history)
    }

    /// By the quickest method that applies: exact, exponential, or implicit steps.
    fn integrate<'n>(
        &mut self,
        system: &mut System<'n>,
        storage: Storage<'n>,
        (window, corners): (Window, f64),
        run: &Run,
        recorder: &mut Recorder,
    ) -> Result<History, RunFailure> {
        let extent = (window, corners);
        if !run.stepwise
            && let Some(exact) =
                ExactIntegrator::new(system, &storage, extent, run, &mut self.modes)
        {
            return exact.follow(system, run, recorder);
        }
        let (mut handover, mut storage) = (Handover::new(window), storage);
        let shortest_stretch = FIRST_STRETCH * window.length() / corners.max(1.0);
        let mut stretch = shortest_stretch;
        loop {
            let start = handover.time;
            let applies = !run.stepwise
                && ExponentialIntegrator::follow(
                    system,
                    &storage,
                    extent,
                    run,
                    &mut handover,
                    recorder,
                )?;
            if handover.time < window.end {
                // The stepper takes the run past the trouble; ever further, if that keeps coming back.
                if handover.time - start > STRETCH_GROWTH * stretch {
                    stretch = shortest_stretch;
                }
                let until = match applies && !window.periodic {
                    true => handover.time + stretch,
                    false => window.end,
                };
                stretch *= STRETCH_GROWTH;
                let (work, matrix) = (&mut self.work, &mut self.stage_matrix);
                Stepper::new(system, storage, work, matrix, window, run)?.follow(
                    &mut handover,
                    until,
                    recorder,
                )?;
            }
            if handover.time >= window.end {
                return Ok(handover.finish(run));
            }
            storage = Storage::new(system)?;
        }
    }
}
