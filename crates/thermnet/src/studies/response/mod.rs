//! How one node answers a step, a train of pulses or a wave at another.

mod lists;

use thermnet_diagnostics::temperature::{ZERO_CELSIUS, temperature_text};
use thermnet_diagnostics::{Code, Error, Problem, limits, option};
use thermnet_lower::Lowered;
use thermnet_model::fields::Bound;
use thermnet_solver::{Node, Solver, Start, State};

use crate::collect::{standing_warnings, state_warnings};
use crate::model::Model;
use crate::result_types::{DutyCycle, HarmonicPoint, Response, StepPoint, TimeConstant, VERSION};
use crate::studies::progress::Progress;

const TIME_CONSTANTS: usize = 8;

/// The most decades that the times cover when they are not given.
const DEFAULT_DECADES: i32 = 10;

/// What [`Model::response`] drives, and where and when it looks.
#[derive(Clone, Debug)]
pub struct ResponseOptions {
    drive: String,
    at: Option<String>,
    times: Option<String>,
    duties: Option<String>,
    periods: Option<String>,
    progress: Progress,
}

impl ResponseOptions {
    /// A node's own response to a step, over times that span its time constants.
    pub fn new(drive: &str) -> Self {
        Self {
            drive: drive.to_owned(),
            at: None,
            times: None,
            duties: None,
            periods: None,
            progress: Progress::default(),
        }
    }

    /// The node that answers.
    pub fn at(self, node: &str) -> Self {
        Self {
            at: Some(node.to_owned()),
            ..self
        }
    }

    /// Times after the step, such as `"1ms,0.1s"`. The range `"1us..10s"` has three to a decade.
    pub fn times(self, list: &str) -> Self {
        Self {
            times: Some(list.to_owned()),
            ..self
        }
    }

    /// Duties of trains of pulses whose widths are the times, such as `"0.1,50%"`.
    pub fn duties(self, list: &str) -> Self {
        Self {
            duties: Some(list.to_owned()),
            ..self
        }
    }

    /// Periods of sine waves, written as the times are.
    pub fn periods(self, list: &str) -> Self {
        Self {
            periods: Some(list.to_owned()),
            ..self
        }
    }

    /// Is told how much has been worked out.
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}

impl Model {
    /// The step or harmonic response: per watt into a free node, or per kelvin on a fixed one.
    ///
    /// A model that is not linear answers for small changes about its steady state, and says so.
    ///
    /// ```
    /// use thermnet::{Model, ResponseOptions};
    ///
    /// let model = Model::parse(
    ///     r#"{
    ///       "nodes": { "body": { "capacity": 50 }, "air": { "temperature": "20 degC" } },
    ///       "components": [{ "type": "resistance", "from": "body", "to": "air", "resistance": 2 }]
    ///     }"#,
    /// )?;
    /// let zth = model.response(&ResponseOptions::new("body").times("100 s"))?;
    /// assert!((zth.step[0].value - 2.0 * (1.0 - (-1.0f64).exp())).abs() < 1e-9);
    /// assert!((zth.time_constants[0].time_s - 100.0).abs() < 1e-9);
    /// # Ok::<(), thermnet::Error>(())
    /// ```
    pub fn response(&self, options: &ResponseOptions) -> Result<Response, Error> {
        let list = |name, text: &Option<String>, bound| {
            text.as_ref()
                .map(|text| lists::times(name, text, bound))
                .transpose()
        };
        let times = list("times", &options.times, Bound::NotNegative)?;
        let periods = list("periods", &options.periods, Bound::Positive)?.unwrap_or_default();
        let duties = options
            .duties
            .as_deref()
            .map(lists::duties)
            .transpose()?
            .unwrap_or_default();
        let waves = periods.iter().map(|period| period / std::f64::consts::TAU);
        let quickest = times
            .iter()
            .flatten()
            .copied()
            .filter(|&time| time > 0.0)
            .chain(waves);
        let quickest = quickest.fold(f64::INFINITY, f64::min);
        let mut lowered = self.design().lower_for_pulse(&[], |_| quickest, quickest)?;
        let at_name = options.at.as_ref().unwrap_or(&options.drive);
        let (drive, at) = (
            lowered.present_node(&options.drive)?,
            lowered.present_node(at_name)?,
        );
        let is_fixed = |node| {
            lowered
                .network
                .fixed_nodes()
                .iter()
                .any(|fixed| fixed.0 == node)
        };
        let unit = if is_fixed(drive) { "K/K" } else { "K/W" };
        if is_fixed(at) && options.at.is_none() {
            let problem = Problem::new(format!(
                "`{at_name}` is fixed, so it answers its own drive one for one"
            ));
            return Err(problem
                .hint(format!("name the node to look at with `{}`", option("at")))
                .into());
        }
        let mut solver = options.progress.stopping(self.loader.new_solver());
        let (state, warnings) = operating_point(&mut lowered, &mut solver, at)?;
        let lowered = &lowered;
        let failure = |failure| lowered.failure(failure);
        let mut answer = thermnet_solver::Response::new(
            &mut solver,
            &lowered.network,
            &state,
            [drive, at],
            limits::TIME_STEPS,
        )
        .map_err(failure)?;
        let constants = answer.time_constants(TIME_CONSTANTS).map_err(failure)?;
        let times = match times {
            Some(times) => times,
            None if periods.is_empty() || !duties.is_empty() => {
                let mut times = default_times(&constants);
                times.retain(|&time| time >= lowered.latest_first_time * (1.0 - 1e-6));
                times
            }
            None => Vec::new(),
        };
        let total = periods.len() + times.len() * (1 + duties.len());
        lists::refuse_too_many(total)?;
        let mut done = times.len();
        let mut count_one = || {
            done += 1;
            options.progress.tell(done as f64 / total as f64);
        };
        let step = step(&mut answer, &times).map_err(|failure| lowered.run_failure(failure))?;
        let mut duty_cycles = Vec::new();
        for &duty in &duties {
            let peak = |&time_s: &f64| {
                count_one();
                answer
                    .pulse_peak(time_s, time_s / duty)
                    .map(|value| StepPoint { time_s, value })
            };
            let peaks: Result<_, _> = times.iter().filter(|&&time| time > 0.0).map(peak).collect();
            let peaks = peaks.map_err(|failure| lowered.run_failure(failure))?;
            duty_cycles.push(DutyCycle { duty, peaks });
        }
        let wave = |&period_s: &f64| {
            count_one();
            options.progress.check()?;
            let wave = answer.harmonic(period_s).map_err(failure)?;
            Ok(HarmonicPoint {
                period_s,
                gain: wave.gain,
                lag_s: wave.lag,
            })
        };
        let harmonic = periods.iter().map(wave).collect::<Result<_, Error>>()?;
        let constant = |each: &thermnet_solver::TimeConstant| TimeConstant {
            time_s: each.time,
            amplitude: each.amplitude,
        };
        Ok(Response {
            version: VERSION,
            title: self.title().map(str::to_owned),
            warnings: self.definition.sources.warnings(warnings),
            drive: options.drive.clone(),
            at: at_name.clone(),
            unit: unit.to_owned(),
            settled: answer.settled().map(|value| value + 0.0),
            step,
            duty_cycles,
            harmonic,
            time_constants: constants.iter().map(constant).collect(),
        })
    }
}

/// The state that departures are counted from, and the warnings that go with it.
fn operating_point(
    lowered: &mut Lowered,
    solver: &mut Solver,
    at: Node,
) -> Result<(State, Vec<Problem>), Error> {
    let (is_linear, floating) = (
        lowered.network.is_linear(),
        lowered.network.floating_groups(),
    );
    if is_linear && lowered.network.stores_heat() {
        // Any temperatures serve, so none need be given.
        for group in &floating {
            lowered.network.set_initial(group[0], ZERO_CELSIUS);
        }
    }
    let is_steady = !is_linear && floating.is_empty();
    let start = if is_steady {
        Start::Steady
    } else {
        Start::Rest
    };
    let state = solver
        .initial_state(&lowered.network, start)
        .map_err(|failure| lowered.run_failure(failure))?;
    lowered.check_guards(&state)?;
    let mut warnings = standing_warnings(lowered);
    warnings.retain(|warning| warning.code != Code::InitialUnused);
    warnings.extend(state_warnings(lowered, &state));
    warnings.extend(lowered.no_capacity_warning());
    if !is_linear {
        let message = format!(
            "the model is not linear, so this is its response to small changes about {} at time 0, where {} is at {}",
            if is_steady {
                "its steady state"
            } else {
                "its start"
            },
            lowered.names(&[at]),
            temperature_text(state.temperature(at))
        );
        warnings
            .push(Problem::coded("linearised", message).hint("`simulate` follows large changes"));
    }
    Ok((state, warnings))
}

/// Whole decades, from under the fastest time constant to where the slowest has died away.
fn default_times(constants: &[thermnet_solver::TimeConstant]) -> Vec<f64> {
    let (slowest, fastest) = match constants {
        [slowest, .., fastest] if fastest.amplitude.is_none() => {
            (slowest.time, 1e-4 * slowest.time)
        }
        [slowest, .., fastest] => (slowest.time, fastest.time),
        [only] => (only.time, 0.1 * only.time),
        [] => (100.0, 0.01),
    };
    let high = (5.0 * slowest).log10().ceil() as i32;
    let low = ((0.3 * fastest).log10().floor() as i32).max(high - DEFAULT_DECADES);
    lists::spread(lists::round_time(1, low), lists::round_time(1, high)).collect()
}

/// One run gives every time, in whatever order they were asked for.
fn step(
    answer: &mut thermnet_solver::Response<'_>,
    times: &[f64],
) -> Result<Vec<StepPoint>, thermnet_solver::RunFailure> {
    if times.is_empty() {
        return Ok(Vec::new());
    }
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    let values = answer.step(&sorted)?;
    let point = |&time_s: &f64| StepPoint {
        time_s,
        value: values[sorted.partition_point(|&time| time < time_s)] + 0.0,
    };
    Ok(times.iter().map(point).collect())
}
