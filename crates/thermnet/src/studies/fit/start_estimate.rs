//! What a record has to say about its own start.

use nalgebra::DVector;
use thermnet_diagnostics::Problem;
use thermnet_diagnostics::temperature::temperature_text;
use thermnet_lower::{Lowered, Regime};
use thermnet_solver::Primitive;
use thermnet_solver::search::{LeastSquares, Trial, levenberg_marquardt};

use super::record::{Record, Rows};
use super::start::{Target, Topology, Unknown};

/// A record contradicts an `initial` that it misses by this many kelvin, and by this many times its own noise.
const CONTRADICTION: f64 = 1.0;
const CONTRADICTION_IN_NOISE: f64 = 5.0;
/// In kelvin: a change that is large for a start.
pub(super) const START_SCALE: f64 = 30.0;
const MOST_ITERATIONS: usize = 20;

impl Record {
    /// Finds the unknown starts. `values` are the varied parameters, and `moved` are the same at other values.
    pub fn find_unknowns(&mut self, values: &[(usize, f64)], moved: &[(usize, f64)]) {
        if matches!(self.rows, Rows::Steady(_)) {
            return;
        }
        let lower = |values| {
            self.model
                .design()
                .try_lower(Regime::Transient, values)
                .ok()
        };
        let (lowered, other) = match (lower(values), lower(moved)) {
            (Some(lowered), other) => (lowered, other),
            (None, other) => match other.or_else(|| lower(&[])) {
                Some(lowered) => (lowered, None),
                // The run says why, unless other values make a sound model.
                None => return self.unknowns = (0..self.nodes.len()).map(unstated).collect(),
            },
        };
        let topology = Topology::new(&lowered);
        let other = other.as_ref().map(Topology::new);
        let mut unknowns = self.start_parameters(&lowered);
        let mut problems = Vec::new();
        for (matched, &node) in self.nodes.iter().enumerate() {
            let stated = stated_start(&topology, node);
            let is_fitted = other.as_ref().is_some_and(|other| {
                let both = stated.zip(stated_start(other, node));
                both.is_some_and(|(a, b)| (a - b).abs() > 1e-9)
            });
            let is_read = unknowns.iter().any(|known| known.matched == matched);
            let is_given = !is_fitted && !is_read;
            let contradicted = stated.filter(|&start| is_given && self.contradicts(matched, start));
            problems.extend(contradicted.map(|start| self.contradiction(matched, start, &lowered)));
            self.fitted_initials.extend(is_fitted.then_some(matched));
            unknowns.push(Unknown {
                target: contradicted.map_or(Target::Unstated, |_| Target::All),
                ..unstated(matched)
            });
        }
        let regions = topology.regions(&self.nodes, &unknowns);
        let needed = unknowns
            .into_iter()
            .zip(regions)
            .filter_map(|(unknown, region)| {
                let is_parameter = matches!(unknown.target, Target::Parameter(_));
                let stores_heat = region.iter().any(|node| topology.storing[node.index()]);
                (is_parameter || !region.is_empty()).then_some(Unknown {
                    is_in_first_row: is_parameter || stores_heat,
                    ..unknown
                })
            });
        self.unknowns = needed.collect();
        self.warnings.extend(problems);
    }

    /// An `initial` that reads a matched column is that noisy first reading again, so its parameter is estimated.
    fn start_parameters(&self, lowered: &Lowered) -> Vec<Unknown> {
        let network = &lowered.network;
        let drives = |parameter: usize| {
            let primitives = network.primitives(network.everything());
            let coefficients = primitives.filter_map(|primitive| match primitive {
                Primitive::Link { conductance, .. } | Primitive::Transfer { conductance, .. } => {
                    Some(conductance)
                }
                Primitive::Source { power, .. } => Some(power),
                Primitive::Stream { capacity_rate, .. } => Some(capacity_rate),
                Primitive::Join { .. } => None,
            });
            let fixed = network.fixed_nodes().iter().map(|&(_, held)| held);
            network.reaches(lowered.parameters[parameter], coefficients.chain(fixed))
        };
        let unknown = |(parameter, column, _): (usize, &thermnet_model::parameter::Column, _)| {
            let column = self.table.find(&column.name).ok()?;
            let &(_, matched) = self.matched_columns.iter().find(|own| own.0 == column)?;
            let is_temperature = lowered.definition.parameters[parameter].is_temperature();
            (is_temperature && !drives(parameter)).then_some(Unknown {
                target: Target::Parameter(parameter),
                ..unstated(matched)
            })
        };
        self.inputs().filter_map(unknown).collect()
    }

    /// One stray reading does not: the two after it must point the same way.
    fn contradicts(&self, matched: usize, stated: f64) -> bool {
        let readings: Vec<f64> = self.readings(matched).collect();
        let bends = readings
            .windows(3)
            .map(|three| three[0] - 2.0 * three[1] + three[2]);
        let mut bends: Vec<f64> = bends.map(f64::abs).collect();
        bends.sort_by(f64::total_cmp);
        // The median second difference of white noise is 0.6745·√6 of its standard deviation.
        let noise = bends
            .get(bends.len() / 2)
            .map_or(0.0, |median| median / 1.652);
        let allowed = CONTRADICTION.max(CONTRADICTION_IN_NOISE * noise);
        let miss = readings[0] - stated;
        let extrapolated = match (&self.rows, &readings[..]) {
            (Rows::Timed(times, _), [_, second, third, ..]) if times[2] > times[1] => {
                second - (third - second) * times[1] / (times[2] - times[1])
            }
            _ => readings[0],
        };
        miss.abs() > allowed && (extrapolated - stated) / miss > 0.5
    }

    fn contradiction(&self, matched: usize, stated: f64, lowered: &Lowered) -> Problem {
        let node = [self.nodes[matched]];
        let message = format!(
            "{} starts with {} at {}, so its `initial` of {} is not used",
            self.table.name(),
            lowered.names(&node),
            temperature_text(self.measured[matched]),
            temperature_text(stated)
        );
        let problem = Problem::coded("initial_contradicted", message)
            .hint("remove `initial` to take the start from each record, or check the sensor");
        lowered.place(problem, &node)
    }

    /// The first reading of each unknown's node.
    pub fn first_readings(&self) -> Vec<f64> {
        let unknowns = self.unknowns.iter();
        unknowns
            .map(|unknown| self.measured[unknown.matched])
            .collect()
    }

    /// Wide, since a sensor may show only a part of the rise behind it.
    pub fn start_bounds(&self, unknown: usize) -> [f64; 2] {
        let first = self.measured[self.unknowns[unknown].matched];
        [(first - 1e3).max(0.0), first + 1e3]
    }

    /// The starts that reproduce the first readings and use no others, so that the rest of the run is a forecast.
    pub fn forecast_starts(&self, values: &[(usize, f64)]) -> Vec<f64> {
        let first = self.first_readings();
        let Rows::Timed(times, _) = &self.rows else {
            return first;
        };
        let opening = Opening {
            record: self,
            values,
            rows: 1 + times.partition_point(|&time| time <= 0.0),
        };
        let trial = (!first.is_empty()).then(|| Trial::new(&opening, first.clone()));
        match trial
            .flatten()
            .filter(|trial| trial.residuals.amax() > 1e-6)
        {
            Some(trial) => {
                levenberg_marquardt(&opening, trial, MOST_ITERATIONS, |_| {})
                    .best
                    .at
            }
            None => first,
        }
    }
}

fn unstated(matched: usize) -> Unknown {
    Unknown {
        matched,
        target: Target::Unstated,
        is_in_first_row: true,
    }
}

/// The mean `initial` of the nodes behind a matched one, if all that store heat have one.
fn stated_start(topology: &Topology<'_>, node: thermnet_solver::Node) -> Option<f64> {
    let mut behind = topology.behind(node);
    behind.retain(|node| topology.storing[node.index()] || topology.stated.contains_key(node));
    let starts = behind.iter().map(|node| topology.stated.get(node));
    let sum: f64 = starts.sum::<Option<f64>>()?;
    (!behind.is_empty()).then(|| sum / behind.len() as f64)
}

/// The starts as a problem of their own, on a record's first rows.
struct Opening<'a> {
    record: &'a Record,
    values: &'a [(usize, f64)],
    /// Up to the first that is past time 0.
    rows: usize,
}

impl LeastSquares for Opening<'_> {
    fn residuals(&self, starts: &[f64]) -> Option<DVector<f64>> {
        let record = self.record;
        let predicted = record.predict_rows(self.values, starts, self.rows).ok()?;
        let residual = |unknown: &Unknown| {
            let row = if unknown.is_in_first_row {
                0
            } else {
                self.rows - 1
            };
            let reading = row * record.nodes.len() + unknown.matched;
            predicted[reading] - record.measured[reading]
        };
        Some(DVector::from_iterator(
            starts.len(),
            record.unknowns.iter().map(residual),
        ))
    }

    fn bounds(&self, unknown: usize) -> [f64; 2] {
        self.record.start_bounds(unknown)
    }

    fn scale(&self, _: usize, _: f64) -> f64 {
        START_SCALE
    }

    fn longest_step(&self, _: usize) -> f64 {
        f64::INFINITY
    }
}
