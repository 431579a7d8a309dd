//! A compact state space of a network that need not be symmetric, as streams and slopes make it.
//!
//! The method is that of [`Reduction`](super::Reduction). Modes may be complex here, so responses come from
//! the matrix exponential, and the unknowns that store no heat are eliminated before the projection.

mod equations;
mod projection;
#[cfg(test)]
mod tests;

use nalgebra::{DMatrix, DVector};

use super::ReductionError;
use equations::Equations;
use projection::Projection;

/// Shares of the tolerance: for the convergence of the whole network's response, and for the projection.
const REFERENCE_SHARE: f64 = 0.1;
const PROJECTION_SHARE: f64 = 0.8;
/// The error between two of the times that are compared may be this much above that at them.
const SAMPLING_MARGIN: f64 = 1.05;
/// Outputs that a load hardly reaches are judged against this share of its largest rise anywhere.
const LEAST_SCALE: f64 = 1e-3;
/// A start that is within this many kelvin of its balance stays there.
const AT_REST: f64 = 1e-6;
const MOST_KRYLOV_VECTORS: usize = 300;
/// One in so many of the times that are compared gives a snapshot.
const SNAPSHOT_SPACING: usize = 8;
const MOST_PASSES: usize = 4;

/// Indices, each with its weight. They may repeat.
pub type Terms = Vec<(usize, f64)>;

/// `C·dx/dt + G·x = B·u`, with a diagonal `C` that may hold zeros.
#[derive(Clone, Debug, Default)]
pub struct Descriptor {
    /// The diagonal of `C`.
    pub capacities: Vec<f64>,
    /// `(row, column, value)` of `G`. Repeats add up.
    pub conductances: Vec<(usize, usize, f64)>,
    /// The columns of `B`. The last input is always 1.
    pub inputs: Vec<Terms>,
    /// Outputs, over the unknowns and then the inputs. Errors in the two lists are judged apart.
    pub temperatures: Vec<Terms>,
    /// As `temperatures`.
    pub heat_flows: Vec<Terms>,
    /// Where the unknowns start.
    pub start: Vec<f64>,
    /// The inputs at the start, with every power off.
    pub idle_inputs: Vec<f64>,
}

/// `dx/dt = A·x + B·u` and `y = C·x + D·u`. Its steady states and its start are exact.
#[derive(Clone, Debug)]
pub struct CompactModel {
    /// The unknowns that make up `x`.
    pub states: Vec<usize>,
    /// `[A B]`.
    pub rates: DMatrix<f64>,
    /// `[C D]`, for the temperatures and then the heat flows.
    pub readings: DMatrix<f64>,
    /// After a step in one input, or from the start: the largest error of an output, over the largest
    /// change of one.
    pub error: f64,
    /// By input but the last, the largest error of a temperature after a step of 1.
    pub input_errors: Vec<f64>,
}

/// The whole network's outputs after a step of one load.
struct Reference {
    /// Into the unknowns that store heat.
    load: DVector<f64>,
    /// What each output does at once.
    jumps: DVector<f64>,
    /// What it does besides, at each time.
    changes: DMatrix<f64>,
    /// By output, what its error is a share of.
    scales: Vec<f64>,
    /// Its own error, as such a share.
    uncertainty: f64,
}

impl Reference {
    fn error_of(&self, changes: Option<&DMatrix<f64>>) -> f64 {
        let Some(changes) = changes else {
            return f64::INFINITY;
        };
        let errors = changes - &self.changes;
        let shares = errors.row_iter().zip(&self.scales);
        shares.fold(0.0, |worst, (row, scale)| worst.max(row.amax() / scale))
    }
}

struct Reducer<'a> {
    system: &'a Descriptor,
    equations: Equations,
    model: Projection,
    tolerance: f64,
    most_states: usize,
}

impl Descriptor {
    /// A model whose [`error`](CompactModel::error) is within `tolerance`. A known temperature must reach
    /// every unknown.
    pub fn reduce(
        &self,
        tolerance: f64,
        most_states: usize,
    ) -> Result<CompactModel, ReductionError> {
        let mut reducer = Reducer {
            system: self,
            equations: Equations::new(self)?,
            model: Projection::new(self),
            tolerance,
            most_states,
        };
        let mut references = reducer.loads()?;
        let mut drift = reducer.cover_start(&references)?;
        let constant = references.pop();
        // States added for one load may spoil the fit of another.
        let mut errors = vec![f64::INFINITY; references.len() + drift.iter().count()];
        for _ in 0..MOST_PASSES {
            for (reference, error) in references.iter_mut().chain(&mut drift).zip(&errors) {
                if *error > tolerance {
                    reducer.include(reference)?;
                }
            }
            errors = reducer.errors(references.iter().chain(&drift));
            if errors.iter().all(|&error| error <= tolerance) {
                let scale = |each: &Reference| each.scales.first().copied().unwrap_or(0.0);
                let in_kelvin = references.iter().zip(&errors);
                let input_errors = in_kelvin.map(|(each, error)| error * scale(each)).collect();
                references.extend(constant);
                let error = errors.into_iter().fold(0.0, f64::max);
                return reducer.finish(&references, error, input_errors);
            }
        }
        Err(ReductionError::NotConverged)
    }

    fn outputs(&self) -> impl Iterator<Item = &Terms> {
        self.temperatures.iter().chain(&self.heat_flows)
    }

    /// The outputs, for these unknowns and 1 on at most one input.
    fn read(&self, unknowns: &[f64], input: Option<usize>) -> DVector<f64> {
        let value = |index: usize| match unknowns.get(index) {
            Some(&value) => value,
            None => f64::from(input == Some(index - unknowns.len())),
        };
        let sum = |terms: &Terms| terms.iter().map(|term| term.1 * value(term.0)).sum();
        self.outputs().map(sum).collect::<Vec<f64>>().into()
    }
}

impl Reducer<'_> {
    fn reference(load: DVector<f64>, jumps: DVector<f64>) -> Reference {
        Reference {
            load,
            jumps,
            changes: DMatrix::zeros(0, 0),
            scales: Vec::new(),
            uncertainty: 0.0,
        }
    }

    /// One for each input, with no response yet.
    fn loads(&mut self) -> Result<Vec<Reference>, ReductionError> {
        let (system, equations) = (self.system, &mut self.equations);
        let load = |(input, terms): (usize, &Terms)| {
            let (load, immediate) = equations.split_load(terms)?;
            let jumps = system.read(immediate.as_slice(), Some(input));
            Ok(Self::reference(load, jumps))
        };
        system.inputs.iter().enumerate().map(load).collect()
    }

    fn push(&mut self, vector: DVector<f64>) -> Result<bool, ReductionError> {
        let is_new = self.model.push(self.system, &mut self.equations, vector)?;
        match self.model.order() > self.most_states {
            true => Err(ReductionError::NotConverged),
            false => Ok(is_new),
        }
    }

    /// Adds the uniform state and the start. Returns the load that moves the start, if one does.
    fn cover_start(&mut self, inputs: &[Reference]) -> Result<Option<Reference>, ReductionError> {
        let mut start = DVector::from_column_slice(&self.system.start);
        self.equations.complete(&mut start, None)?;
        let mut idle = DVector::zeros(start.len());
        for (input, &value) in inputs.iter().zip(&self.system.idle_inputs) {
            idle.axpy(value, &input.load, 1.0);
        }
        let drift = idle - self.equations.multiply(&start);
        let distance = self.equations.solve(0.0, drift.clone())?.amax();
        self.push(DVector::from_element(start.len(), 1.0))?;
        let cells = start.iter().zip(&self.system.capacities);
        let stored: Vec<f64> = cells
            .filter(|each| *each.1 != 0.0)
            .map(|each| *each.0)
            .collect();
        if stored.iter().any(|each| (each - stored[0]).abs() > AT_REST) {
            self.push(start)?;
        }
        let jumps = DVector::zeros(self.system.outputs().count());
        Ok((distance > AT_REST).then(|| Self::reference(drift, jumps)))
    }

    /// Finds the whole network's response by the rational Arnoldi method, and returns its basis and amplitudes.
    fn converge(
        &mut self,
        reference: &mut Reference,
    ) -> Result<(Projection, DMatrix<f64>), ReductionError> {
        let (system, equations) = (self.system, &mut self.equations);
        let settled = equations.solve(0.0, reference.load.clone())?;
        let (rounding, least) = (equations.rounding(&settled), LEAST_SCALE * settled.amax());
        let mut krylov = Projection::new(system);
        krylov.push(system, equations, settled)?;
        let mut before: Option<DMatrix<f64>> = None;
        while krylov.order() <= MOST_KRYLOV_VECTORS {
            let (order, is_first) = (krylov.order(), before.is_none());
            for shift in equations.shifts() {
                let next = equations.solve(shift, krylov.last_heat(equations))?;
                krylov.push(system, equations, next)?;
            }
            let response = krylov.step_response(equations, &[&reference.load]);
            let amplitudes = response.and_then(|mut each| each.pop());
            if let Some(amplitudes) = amplitudes {
                reference.changes = krylov.readings() * &amplitudes;
                reference.scales = scales(system, reference, least);
                reference.uncertainty = reference.error_of(before.as_ref()) + rounding;
                if reference.uncertainty <= REFERENCE_SHARE * self.tolerance {
                    return Ok((krylov, amplitudes));
                }
                before = Some(reference.changes.clone());
            }
            if krylov.order() == order && !(is_first && before.is_some()) {
                break;
            }
        }
        Err(ReductionError::NotConverged)
    }

    /// Adds snapshots of a load's response, the least covered first, until the model reproduces it.
    fn include(&mut self, reference: &mut Reference) -> Result<(), ReductionError> {
        if reference.load.amax() == 0.0 {
            return Ok(());
        }
        let (krylov, amplitudes) = self.converge(reference)?;
        let times: Vec<usize> = (0..amplitudes.ncols()).step_by(SNAPSHOT_SPACING).collect();
        let mut missing = krylov.vectors() * amplitudes.select_columns(&times);
        let negligible = 1e-3 * self.tolerance * missing.amax();
        let mut spare = (0..krylov.order()).map(|index| krylov.vectors().column(index).into());
        // The first is the settled response, which makes steady states exact.
        let (mut next, mut known) = (spare.next(), 0);
        while let Some(vector) = next {
            self.push(vector)?;
            if self.errors([&*reference].into_iter())[0] <= PROJECTION_SHARE * self.tolerance {
                return Ok(());
            }
            let has_grown = self.model.order() > known;
            self.model.project_out(&self.equations, known, &mut missing);
            known = self.model.order();
            let columns = missing.column_iter();
            let worst = columns.max_by(|a, b| a.amax().total_cmp(&b.amax()));
            let worst = worst.filter(|column| has_grown && column.amax() > negligible);
            next = worst.map(Into::into).or_else(|| spare.next());
        }
        Err(ReductionError::NotConverged)
    }

    fn errors<'r>(&self, references: impl Iterator<Item = &'r Reference>) -> Vec<f64> {
        let references: Vec<&Reference> = references.collect();
        let loads: Vec<_> = references.iter().map(|each| &each.load).collect();
        let responses = self.model.step_response(&self.equations, &loads);
        let error = |(index, reference): (usize, &&Reference)| {
            let changes = (responses.as_ref()).map(|each| self.model.readings() * &each[index]);
            match reference.scales.is_empty() {
                true if changes.is_some() => 0.0,
                _ => SAMPLING_MARGIN * reference.error_of(changes.as_ref()) + reference.uncertainty,
            }
        };
        references.iter().enumerate().map(error).collect()
    }

    /// Changes to coordinates that are the temperatures of some of the unknowns.
    fn finish(
        self,
        inputs: &[Reference],
        error: f64,
        input_errors: Vec<f64>,
    ) -> Result<CompactModel, ReductionError> {
        let (model, order) = (&self.model, self.model.order());
        let states = model.interpolation_points(&self.system.capacities);
        let to_states = model.vectors().select_rows(&states);
        let from_states = to_states.clone().try_inverse();
        let from_states = from_states.ok_or(ReductionError::NotConverged)?;
        let widened = |matrix: DMatrix<f64>| matrix.resize_horizontally(order + inputs.len(), 0.0);
        let mut rates = widened(-(&to_states * model.conductances() * &from_states));
        let mut readings = widened(model.readings() * &from_states);
        for (column, input) in (order..).zip(inputs) {
            rates.set_column(column, &(&to_states * model.vectors().tr_mul(&input.load)));
            readings.set_column(column, &input.jumps);
        }
        match rates.iter().chain(&readings).all(|entry| entry.is_finite()) {
            true => Ok(CompactModel {
                states,
                rates,
                readings,
                error,
                input_errors,
            }),
            false => Err(ReductionError::NotConverged),
        }
    }
}

/// By output, the largest change of any of its kind. A temperature's is no less than `least`.
fn scales(system: &Descriptor, reference: &Reference, least: f64) -> Vec<f64> {
    let rows = reference.changes.row_iter().zip(&reference.jumps);
    let largest = rows.map(|(row, &jump)| row.add_scalar(jump).amax().max(jump.abs()));
    let mut scales: Vec<f64> = largest.collect();
    let (temperatures, flows) = scales.split_at_mut(system.temperatures.len());
    let heat = LEAST_SCALE * reference.load.lp_norm(1);
    for (kind, least) in [(temperatures, least), (flows, heat)] {
        let largest = kind.iter().copied().fold(least, f64::max);
        kind.fill(largest);
    }
    scales
}
