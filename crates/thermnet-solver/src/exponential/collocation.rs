//! One step: exponential collocation at four Lobatto points (Hochbruck and Ostermann), solved by
//! fixed-point sweeps.
//!
//! The remainder is taken as the cubic in time through its four samples, and the modes follow that
//! exactly. Errors in a force are weighed by the rise that they would build up to if every interval
//! between corners repeated them.

use super::linearisation::Linearisation;
use super::program::Scope;
use super::remainder::{Remainder, Sample};
use crate::modal::{Motion, Propagators};
use crate::system::{System, largest};

/// (5 ∓ √5)/10 between the ends.
const SHARES: [f64; 4] = [0.0, 0.276_393_202_250_021, 0.723_606_797_749_979, 1.0];

pub(super) const QUADRATURE_WEIGHTS: [f64; 4] = [1.0 / 12.0, 5.0 / 12.0, 5.0 / 12.0, 1.0 / 12.0];

/// Lagrange's polynomial for each point, in powers of θ.
const BASIS: [[f64; 4]; 4] = {
    let ([_, a, b, _], root) = (SHARES, 11.180_339_887_498_949);
    [
        [1.0, -6.0, 10.0, -5.0],
        [0.0, root * b, -root * (1.0 + b), root],
        [0.0, -root * a, root * (1.0 + a), -root],
        [0.0, 1.0, -5.0, 5.0],
    ]
};

/// The error of a force, as a share of its cubic term. A quadratic would miss by 1/32 of that term; a
/// layer too thin for the points is up to 1/5 of it.
const ERROR_SHARE: f64 = 0.1;

/// The same for a quadratic, as a share of how far its inner point lies from the chord.
const SAG_SHARE: f64 = 0.6;

/// The error that the sweeps may leave, as a share of the tolerance. It has one sign over many steps,
/// so those that are a small part of an interval may leave less.
const SWEEP_TOLERANCE: f64 = 0.5;
const MOST_SWEEPS: usize = 14;
const MOST_START_ITERATIONS: usize = 25;

pub(super) fn propagators() -> Propagators<4> {
    Propagators::new(&SHARES[1..], BASIS, 16)
}

/// From the values of a cubic at the four points to its coefficients.
#[inline]
pub(super) fn powers([start, a, b, c]: [f64; 4]) -> [f64; 4] {
    let [a, b, c] = [a - start, b - start, c - start];
    let power = |p: usize| a * BASIS[1][p] + b * BASIS[2][p] + c * BASIS[3][p];
    [start, power(1), power(2), power(3)]
}

/// What a step is asked to do.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub times: [f64; 2],
    /// The time at which formulas are evaluated for the end.
    pub seen: f64,
    /// Whether any input changes over it.
    pub is_driven: bool,
    /// Whether a quadratic through three of the points may do, if it is all but straight.
    pub may_skip: bool,
    /// The share of time that such steps may fill, and how long their errors have to build up.
    pub duty: f64,
    pub horizon: f64,
}

pub(super) struct Collocation {
    tolerance: f64,
    /// At each point.
    pub samples: [Sample; 4],
    /// By term; the forces are those at the points.
    pub motions: Vec<Motion<4>>,
    /// By term, the amplitude that a unit error in its force builds up to.
    gains: Vec<f64>,
    amplitudes: Vec<f64>,
    forces: Vec<f64>,
    changes: [Vec<f64>; 2],
    /// How much of the third point the present step needs, and the error of leaving out the rest.
    third_point: Option<Scope>,
    skipping_error: f64,
    pub sweeps: usize,
}

impl Collocation {
    pub fn new(remainder: &Remainder, tolerance: f64) -> Self {
        Self {
            tolerance,
            samples: std::array::from_fn(|_| remainder.blank_sample()),
            motions: Vec::new(),
            gains: Vec::new(),
            amplitudes: Vec::new(),
            forces: Vec::new(),
            changes: Default::default(),
            third_point: None,
            skipping_error: 0.0,
            sweeps: 0,
        }
    }

    /// Balances the nodes that have no capacity, from the rises of the first sample, and finds the
    /// forces at the start. Says whether that converged.
    pub fn start(
        &mut self,
        system: &mut System,
        remainder: &Remainder,
        linear: &Linearisation,
        amplitudes: &[f64],
    ) -> bool {
        let (count, modes) = (linear.term_count(), linear.mode_count);
        let [first, second] = &mut self.changes;
        for buffer in [
            &mut self.amplitudes,
            &mut self.forces,
            &mut self.gains,
            first,
            second,
        ] {
            buffer.resize(count, 0.0);
        }
        self.amplitudes[..modes].copy_from_slice(&amplitudes[..modes]);
        let ([sample, next, ..], mut last_change) = (&mut self.samples, f64::INFINITY);
        for iteration in 0..MOST_START_ITERATIONS {
            remainder.evaluate(system, &linear.tangent, Scope::Everything, sample);
            linear.forces(system, remainder, sample, &mut self.forces);
            if !self.forces.iter().sum::<f64>().is_finite() {
                return false;
            }
            self.amplitudes[modes..].copy_from_slice(&self.forces[modes..]);
            linear.port_rises(&self.amplitudes, &mut next.rises);
            let changes = next.rises.iter().zip(&sample.rises);
            let change = changes.fold(0.0, |most, (a, b)| (a - b).abs().max(most));
            if change <= 0.2 * self.tolerance {
                let motion = |(&start, &force)| Motion {
                    start,
                    force: [force; 4],
                };
                self.motions.clear();
                (self.motions).extend(self.amplitudes.iter().zip(&self.forces).map(motion));
                return true;
            }
            if iteration > 8 && change > 0.8 * last_change {
                return false;
            }
            std::mem::swap(&mut sample.rises, &mut next.rises);
            last_change = change;
        }
        false
    }

    /// Solves a step, and returns its error as a share of the tolerance; `None` if the sweeps do not
    /// converge. `contraction` is the factor by which a sweep was last seen to shrink the error.
    pub fn solve(
        &mut self,
        system: &mut System,
        remainder: &Remainder,
        linear: &mut Linearisation,
        request: Request,
        contraction: &mut f64,
    ) -> Option<f64> {
        (linear.propagators).prepare(&linear.expansion.rates, request.times);
        self.set_gains(linear, request);
        for motion in &mut self.motions {
            motion.force = [motion.force[0]; 4];
        }
        if !request.is_driven {
            system.set_time(request.seen);
        }
        self.third_point = (!request.may_skip).then_some(Scope::Everything);
        let [first, .., last] = &mut self.samples;
        last.flows.copy_from_slice(&first.flows);
        if request.is_driven {
            self.sample(system, remainder, linear, request, 3, Scope::Inputs);
            for (motion, &end) in self.motions.iter_mut().zip(&self.forces) {
                let start = motion.force[0];
                motion.force = SHARES.map(|share| start + share * (end - start));
            }
        }
        let mut last_change = f64::INFINITY;
        for sweep in 0..MOST_SWEEPS {
            let change = self.sweep(system, remainder, linear, request, sweep == 0)?;
            let ratio = match sweep {
                0 => 1.5 * *contraction,
                _ => change / last_change,
            };
            if sweep > 0 {
                *contraction = ratio.max(0.2 * contraction.min(0.3)).clamp(1e-5, 1.0);
            }
            let left = change * ratio.min(0.98) / (1.0 - ratio.min(0.98));
            if left <= SWEEP_TOLERANCE * (2.0 * request.duty).clamp(0.1, 1.0) {
                return Some(self.error(linear, remainder));
            }
            if sweep == 0 {
                // More sweeps would not save it.
                let error = self.error(linear, remainder);
                if error > 2.0 + 3.0 * left {
                    return Some(error);
                }
            } else if ratio > if sweep < 6 { 2.0 } else { 0.7 } {
                return None;
            }
            last_change = change;
        }
        None
    }

    fn set_gains(&mut self, linear: &Linearisation, request: Request) {
        let length = request.times[1] - request.times[0];
        let (dynamic, algebraic) = self.gains.split_at_mut(linear.mode_count);
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        for (gain, &time) in dynamic.iter_mut().zip(&linear.time_constants) {
            let (once, repeated) = (
                lesser(time, length),
                request.duty * lesser(time, request.horizon),
            );
            *gain = if once > repeated { once } else { repeated };
        }
        algebraic.fill(1.0);
    }

    /// Evaluates the forces at one point, from the motions as they stand.
    #[inline]
    fn sample(
        &mut self,
        system: &mut System,
        remainder: &Remainder,
        linear: &Linearisation,
        request: Request,
        point: usize,
        scope: Scope,
    ) {
        let terms = (self.motions.iter()).zip(&linear.propagators.present().stages[point - 1]);
        for (amplitude, (motion, weights)) in self.amplitudes.iter_mut().zip(terms) {
            *amplitude = motion.at(weights);
        }
        let (sample, [start, end]) = (&mut self.samples[point], request.times);
        linear.port_rises(&self.amplitudes, &mut sample.rises);
        let time = match point {
            3 => request.seen,
            _ => request.seen.min(start + SHARES[point] * (end - start)),
        };
        if scope == Scope::Inputs || (request.is_driven && time != system.point.time) {
            system.set_time(time);
        }
        remainder.evaluate(system, &linear.tangent, scope, sample);
        linear.forces(system, remainder, sample, &mut self.forces);
    }

    /// Returns how much the forces changed, as a share of the tolerance; `None` if one is not finite.
    fn sweep(
        &mut self,
        system: &mut System,
        remainder: &Remainder,
        linear: &Linearisation,
        request: Request,
        is_first: bool,
    ) -> Option<f64> {
        self.sweeps += 1;
        self.skipping_error = 0.0;
        let (mut greatest, mut of_imposed) = (-1.0, 0.0);
        // The first guess has left the system at the end.
        let order = match (is_first, self.third_point) {
            (false, Some(Scope::Everything)) => [1, 2, 3],
            _ => [3, 1, 2],
        };
        for point in order {
            let mut scope = Scope::Everything;
            if point == 2 && self.third_point != Some(scope) {
                self.choose_third_point(linear, remainder);
                let Some(needed) = self.third_point else {
                    self.interpolate_third_point(0);
                    break;
                };
                scope = needed;
            }
            self.sample(system, remainder, linear, request, point, scope);
            let ([kept, changes], mut size) = (&mut self.changes, 0.0);
            let terms = self.forces.iter().zip(&self.gains).zip(&linear.reaches);
            let targets = self.motions.iter_mut().zip(changes.iter_mut());
            for ((motion, change), ((&force, gain), reach)) in targets.zip(terms) {
                *change = gain * (force - std::mem::replace(&mut motion.force[point], force));
                size += change.abs() * reach;
            }
            size.is_finite().then_some(())?;
            if point == 3 && !is_first {
                // A follower feels what the sweeps leave in the ports, though it gives nothing back.
                of_imposed = largest(&changes[linear.first_imposed()..]);
            }
            if size > greatest {
                greatest = size;
                std::mem::swap(kept, changes);
            }
            if scope == Scope::Flows {
                self.interpolate_third_point(linear.first_imposed());
            }
        }
        let of_ports = linear.greatest_rise(&self.changes[0], remainder.loaded);
        Some(of_ports.max(of_imposed) / self.tolerance)
    }

    /// Formulas are most of the cost, so a remainder that is all but straight is spared a point.
    fn choose_third_point(&mut self, linear: &Linearisation, remainder: &Remainder) {
        let sag = |[start, inner, _, end]: [f64; 4]| inner - start - SHARES[1] * (end - start);
        let [of_flows, of_imposed] = self
            .weigh(linear, remainder, sag)
            .map(|each| SAG_SHARE * each);
        if of_imposed > 1.0 {
            self.third_point = Some(Scope::Everything);
        } else if of_flows > 1.0 || self.third_point.is_some() {
            self.third_point = Some(Scope::Flows);
        } else {
            self.skipping_error = of_flows.max(of_imposed);
        }
    }

    /// Puts it on the quadratic through the others, for the terms from `first_term` on.
    fn interpolate_third_point(&mut self, first_term: usize) {
        let third =
            |start: f64, inner: f64, end: f64| inner + (end - start) * (SHARES[2] - SHARES[1]);
        for Motion { force, .. } in &mut self.motions[first_term..] {
            force[2] = third(force[0], force[1], force[3]);
        }
        if self.third_point.is_none() {
            let [start, inner, target, end] = &mut self.samples;
            for (element, flow) in target.flows.iter_mut().enumerate() {
                *flow = third(
                    start.flows[element],
                    inner.flows[element],
                    end.flows[element],
                );
            }
            for (port, rise) in target.rises.iter_mut().enumerate() {
                *rise = third(start.rises[port], inner.rises[port], end.rises[port]);
            }
        }
    }

    fn error(&mut self, linear: &Linearisation, remainder: &Remainder) -> f64 {
        if self.third_point.is_none() {
            // The cubic would do far better, should the next step need it.
            return 0.1 * self.skipping_error;
        }
        let [of_flows, of_imposed] = self.weigh(linear, remainder, |force| powers(force)[3]);
        ERROR_SHARE * of_flows.max(of_imposed)
    }

    /// The rise that a part of each force builds up to, as a share of the tolerance: at the ports, and
    /// in the imposed temperatures.
    /// By the maximum principle, it is greatest at the ports that take heat.
    #[inline]
    fn weigh(
        &mut self,
        linear: &Linearisation,
        remainder: &Remainder,
        part: impl Fn([f64; 4]) -> f64,
    ) -> [f64; 2] {
        let errors = &mut self.changes[1];
        for (error, (motion, gain)) in errors.iter_mut().zip(self.motions.iter().zip(&self.gains)) {
            *error = gain * part(motion.force);
        }
        [
            linear.greatest_rise(errors, remainder.loaded),
            largest(&errors[linear.first_imposed()..]),
        ]
        .map(|each| each / self.tolerance)
    }

    /// Writes the amplitudes at the end of the step, and makes that the start of the next.
    pub fn advance(&mut self, linear: &Linearisation, amplitudes: &mut Vec<f64>) {
        amplitudes.clear();
        let weights = &linear.propagators.present().stages[2];
        amplitudes.extend(
            self.motions
                .iter_mut()
                .zip(weights)
                .map(|(motion, weights)| {
                    (motion.start, motion.force[0]) = (motion.at(weights), motion.force[3]);
                    motion.start
                }),
        );
        self.samples.swap(0, 3);
        linear.port_rises(amplitudes, &mut self.samples[0].rises);
    }
}
