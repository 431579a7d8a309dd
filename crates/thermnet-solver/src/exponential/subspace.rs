//! The modes of a large network come from a reduced model, which grows when the loads leave it.

use nalgebra::DVector;

use super::linearisation::Splitting;
use super::program::Scope;
use super::remainder::{Kind, Remainder, Sample};
use crate::network::Piece;
use crate::reduction::{Modes, Reduction, ReductionError};
use crate::system::System;
use crate::transient::Window;

/// Loads inside the ranges already checked are checked again after at most this many steps.
const LONGEST_WAIT: u32 = 16;

pub(super) struct Subspace {
    model: Reduction,
    /// By element, its conductance in the model.
    base: Vec<f64>,
    tolerance: f64,
    /// By port, its present load and the range of those that were checked.
    loads: Vec<f64>,
    checked: Vec<[f64; 2]>,
    /// Steps until the next check, and the last such wait.
    wait: u32,
    last_wait: u32,
}

impl Subspace {
    /// Covers the loads at the start, and with each of the profiles at the ends of its range.
    pub fn new(
        system: &mut System,
        split: &Splitting,
        tangent: &[f64],
        profiles: &[(usize, [f64; 2])],
        (window, tolerance): (Window, f64),
    ) -> Option<Self> {
        let remainder = &split.remainder;
        // A source's tangent may be negative, and the model must be stable.
        let base = remainder.elements.iter().zip(tangent);
        let base = base.map(|(element, &conductance)| match element.kind {
            Kind::Path(..) => conductance,
            Kind::Source(..) => conductance.max(0.0),
        });
        let base: Vec<f64> = base.collect();
        let (mut sample, time) = (remainder.blank_sample(), system.point.time);
        let mut load_now = |system: &mut System| {
            system.set_time(time);
            remainder.evaluate(system, &base, Scope::Flows, &mut sample);
            whole_load(remainder, &sample.loads)
        };
        let mut loads = vec![load_now(system)];
        for &(profile, range) in profiles {
            let piece = system.point.pieces[profile];
            for value in range {
                system.point.pieces[profile] = Piece::level(value);
                let change = load_now(system) - &loads[0];
                loads.extend((change.sum().is_finite() && change.amax() > 0.0).then_some(change));
            }
            system.point.pieces[profile] = piece;
        }
        let added = remainder.branches(base.iter().copied());
        // The check is of the settled response, so the model should hold for all time if it can.
        let reduce = |horizon| split.part.reduce(&added, &loads, horizon, tolerance);
        Some(Self {
            model: reduce(f64::INFINITY)
                .or_else(|| (!window.periodic).then(|| reduce(window.length()))?)?,
            base,
            tolerance,
            loads: vec![0.0; remainder.loaded],
            checked: vec![[f64::INFINITY, f64::NEG_INFINITY]; remainder.loaded],
            wait: 0,
            last_wait: 0,
        })
    }

    pub fn order(&self) -> usize {
        self.model.order()
    }

    pub fn modes(&self, remainder: &Remainder, tangent: &[f64], growth_rate: f64) -> Option<Modes> {
        let changes = tangent.iter().zip(&self.base).map(|(now, base)| now - base);
        let added = remainder.branches(changes);
        self.model.modes_with(&added, growth_rate).ok()
    }

    /// Checks the model against the whole network under the loads of a sample, and says whether it
    /// had to grow.
    pub fn cover(
        &mut self,
        remainder: &Remainder,
        tangent: &[f64],
        sample: &Sample,
    ) -> Result<bool, ReductionError> {
        self.loads.copy_from_slice(&sample.loads);
        for ((element, now), base) in remainder.elements.iter().zip(tangent).zip(&self.base) {
            let [from, to] = element.ports;
            let flow = (now - base) * (sample.rises[from] - sample.rises[to]);
            self.loads[from] -= flow;
            self.loads[to] += flow;
        }
        let is_known = |(load, &[low, high]): (&f64, &[f64; 2])| {
            let margin = 0.1 * (high - low);
            (low - margin..=high + margin).contains(load)
        };
        if self.wait > 0 && self.loads.iter().zip(&self.checked).skip(1).all(is_known) {
            self.wait -= 1;
            return Ok(false);
        }
        for ([low, high], &load) in self.checked.iter_mut().zip(&self.loads) {
            (*low, *high) = (low.min(load), high.max(load));
        }
        let load = whole_load(remainder, &self.loads);
        let error = self.model.settled_error(load.as_slice())? / self.tolerance;
        self.last_wait = match error < 0.7 {
            true => (2 * self.last_wait + 1).min(LONGEST_WAIT),
            false => 0,
        };
        self.wait = self.last_wait;
        if error <= 1.0 {
            return Ok(false);
        }
        let before = self.order();
        self.model.include(load.as_slice(), 0.3 * self.tolerance)?;
        (self.order() > before)
            .then_some(true)
            .ok_or(ReductionError::NotConverged)
    }
}

/// By index of the linear part.
fn whole_load(remainder: &Remainder, loads: &[f64]) -> DVector<f64> {
    let mut whole = remainder.constant_load.clone();
    for (&index, load) in remainder.ports.iter().zip(loads).skip(1) {
        whole[index] += load;
    }
    whole
}
