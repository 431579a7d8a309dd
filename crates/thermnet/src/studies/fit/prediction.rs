//! What the model gives for a file's rows.

use thermnet_diagnostics::{Diagnostic, Error, Problem, option};
use thermnet_lower::{Lowered, Regime};
use thermnet_solver::{Node, Start};

use super::record::{Record, Rows};
use crate::collect::Point;
use crate::studies::analysis::Transient;
use crate::studies::evaluator::{Analysis, Evaluator};
use crate::studies::simulate::Plan;
use crate::studies::simulate::trace::Trace;

/// In kelvin. Finer than a simulation's, since derivatives are taken from the differences of runs.
const ACCURACY: f64 = 1e-5;
/// A record starts warm if its first row is this far from rest, as a share of the farthest that it gets.
const WARM: f64 = 0.1;

impl Record {
    /// Kelvin, in the order of `measured`. `values` are parameters by index, in SI.
    pub fn predict(&self, values: &[(usize, f64)]) -> Result<Vec<f64>, Error> {
        let temperatures = match &self.rows {
            Rows::Steady(inputs) => {
                let mut temperatures = Vec::with_capacity(self.measured.len());
                self.each_point(inputs, values, |point| {
                    temperatures.extend(self.nodes.iter().map(|&node| point.temperature(node)));
                })?;
                temperatures
            }
            Rows::Timed(times, start) => {
                let trace = Trace {
                    nodes: &self.nodes,
                    times,
                    initial: &self.initial(),
                    start: *start,
                    accuracy: Some(ACCURACY),
                };
                let run = self.evaluator().trace(values, &trace);
                run.map_err(|error| self.on_file(error))?
            }
        };
        match temperatures
            .iter()
            .all(|kelvin| (0.0..1e9).contains(kelvin))
        {
            true => Ok(temperatures),
            false => Err(self.on_file(super::no_solution("the temperatures grow without bound"))),
        }
    }

    /// Runs the model once more with every guard and range watched, and returns its warnings.
    pub fn inspect(&self, values: &[(usize, f64)]) -> Result<Vec<Diagnostic>, Error> {
        let mut warnings = Vec::new();
        match &self.rows {
            Rows::Steady(inputs) => self.each_point(inputs, values, |point| {
                add_new(&mut warnings, point.solution().warnings);
            })?,
            Rows::Timed(times, start) => {
                let until = Transient::until(&format!("{:e} s", times[times.len() - 1]));
                let mut plan = Plan::new(&self.model, &Analysis::Transient(until), values)?;
                (plan.run.start, plan.run.energy) = (*start, false);
                let guessed = self.guessed_start(&plan.lowered);
                let guessed = guessed.filter(|_| *start == Start::BetweenAtRest);
                warnings.extend(self.model.definition.sources.warnings(guessed));
                for (node, temperature) in self.initial() {
                    plan.lowered.network.set_initial(node, temperature);
                }
                let point = plan.run(&mut self.evaluator().solver, &mut ());
                let point = point.map_err(|error| self.on_file(error))?;
                let simulation = point.and_then(|point| point.simulation());
                warnings.extend(simulation.into_iter().flat_map(|run| run.warnings));
            }
        }
        Ok(warnings)
    }

    /// A held temperature would pass for a perfect fit, or could never be fitted.
    pub fn refuse_fixed_nodes(&self, values: &[(usize, f64)]) -> Result<(), Problem> {
        let values = [values, &self.first_inputs].concat();
        let Ok(lowered) = self.model.design().try_lower(Regime::Steady, &values) else {
            return Ok(());
        };
        let network = &lowered.network;
        let mut fixed = network.fixed_nodes().iter();
        match fixed
            .find(|&&(node, held)| self.nodes.contains(&node) && !network.follows_temperature(held))
        {
            Some(&(node, _)) => {
                let name = lowered.definition.node_name(node).unwrap_or_default();
                let problem = Problem::new(format!(
                    "node `{name}` has a fixed temperature, so it cannot be matched"
                ));
                Err(problem
                    .hint("to hold it at the measured one, give it a parameter {\"column\": NAME}"))
            }
            None => Ok(()),
        }
    }

    /// A record that starts warm says nothing of the heat stored where nothing is measured.
    fn guessed_start(&self, lowered: &Lowered) -> Option<Problem> {
        let (network, mut solver) = (&lowered.network, self.model.loader.new_solver());
        let rest = solver.initial_state(network, Start::Rest).ok()?;
        let excess = |(&node, measured): (&Node, &f64)| (measured - rest.temperature(node)).abs();
        let greatest = |readings: &[f64]| {
            self.nodes
                .iter()
                .cycle()
                .zip(readings)
                .map(excess)
                .fold(0.0, f64::max)
        };
        let first = greatest(&self.measured[..self.nodes.len()]);
        let mut capacities = rest.capacities(network);
        let given = network.initial_temperatures().iter().map(|&(node, _)| node);
        let fixed = network.fixed_nodes().iter().map(|&(node, _)| node);
        for node in given.chain(fixed).chain(self.nodes.iter().copied()) {
            capacities[node.index()] = 0.0;
        }
        let hidden = (0..capacities.len()).filter(|&node| capacities[node] > 0.0);
        let hidden: Vec<Node> = hidden.map(Node::from_index).collect();
        (!hidden.is_empty() && first > WARM * greatest(&self.measured)).then(|| {
            let message = format!(
                "{} does not start at rest, so the start of {} is a guess from the measured nodes",
                self.table.name(),
                lowered.names(&hidden)
            );
            Problem::coded("start_guessed", message)
                .hint("give each an `initial`, which may be a fitted parameter or read a column")
                .hint(format!(
                    "if the record begins in steady operation, give `{}`",
                    option("from_steady")
                ))
        })
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::new(&self.model, &Analysis::Steady).cancelled_by(&self.progress)
    }

    fn initial(&self) -> Vec<(Node, f64)> {
        let first_row = self.measured.iter().copied();
        self.nodes.iter().copied().zip(first_row).collect()
    }

    fn each_point(
        &self,
        inputs: &[(usize, Vec<f64>)],
        values: &[(usize, f64)],
        mut visit: impl FnMut(&Point),
    ) -> Result<(), Error> {
        let mut evaluator = self.evaluator();
        let (mut all, mut last) = (values.to_vec(), None);
        for row in 0..self.table.row_count() {
            let is_repeat = row > 0 && inputs.iter().all(|(_, own)| own[row] == own[row - 1]);
            if !is_repeat {
                all.truncate(values.len());
                all.extend(inputs.iter().map(|(index, own)| (*index, own[row])));
                last = Some(evaluator.evaluate(&all).map_err(|error| {
                    error.with_hint(
                        &self
                            .table
                            .row_error(row, "this is the test point")
                            .to_string(),
                    )
                })?);
            }
            last.iter().for_each(&mut visit);
        }
        Ok(())
    }

    fn on_file(&self, error: Error) -> Error {
        error.with_hint(&format!("this is in the run of {}", self.table.name()))
    }
}

/// Keeps one warning of a kind for each place in the model, however many rows and files raise it.
pub(super) fn add_new(warnings: &mut Vec<Diagnostic>, more: Vec<Diagnostic>) {
    for warning in more {
        let is_same =
            |known: &Diagnostic| known.code == warning.code && known.location == warning.location;
        if !warnings.iter().any(is_same) {
            warnings.push(warning);
        }
    }
}
