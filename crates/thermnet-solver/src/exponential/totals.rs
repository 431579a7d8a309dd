//! Means and energies. Each flow is its tangent's part, which the modes integrate exactly, plus its
//! remainder, by the method's own quadrature; so the balance closes.

use nalgebra::DVector;

use super::collocation::{Collocation, QUADRATURE_WEIGHTS};
use super::linearisation::{Linearisation, Splitting};
use super::remainder::Kind;
use crate::system::System;
use crate::transient::Terminals;

/// Integrals over time.
pub(super) struct Totals {
    /// By unknown, by imposed temperature, and by element.
    rises: DVector<f64>,
    imposed: Vec<f64>,
    flows: Vec<f64>,
}

impl Totals {
    pub fn new(split: &Splitting) -> Self {
        Self {
            rises: DVector::zeros(split.reference.len()),
            imposed: vec![0.0; split.remainder.imposed.len()],
            flows: vec![0.0; split.remainder.elements.len()],
        }
    }

    pub fn add_step(&mut self, linear: &mut Linearisation, step: &Collocation) {
        let propagator = linear.propagators.present();
        let terms = step.motions.iter().zip(&propagator.integrals);
        for (sum, (motion, weights)) in linear.integrals.iter_mut().zip(terms) {
            *sum += motion.at(weights);
        }
        for (sample, weight) in step.samples.iter().zip(QUADRATURE_WEIGHTS) {
            for (sum, flow) in self.flows.iter_mut().zip(&sample.flows) {
                *sum += weight * propagator.length * flow;
            }
        }
    }

    /// Takes over the integrals of a linearisation that is no longer used.
    pub fn absorb(&mut self, split: &Splitting, linear: &Linearisation) {
        self.rises += linear.rises(&linear.integrals);
        let imposed = &linear.integrals[linear.first_imposed()..];
        for (sum, integral) in self.imposed.iter_mut().zip(imposed) {
            *sum += integral;
        }
        let mut ports = vec![0.0; split.remainder.ports.len()];
        linear.port_rises(&linear.integrals, &mut ports);
        let elements = split.remainder.elements.iter().zip(&linear.tangent);
        for (sum, (element, conductance)) in self.flows.iter_mut().zip(elements) {
            *sum += conductance * (ports[element.ports[0]] - ports[element.ports[1]]);
        }
    }

    /// Puts the system at its mean temperatures over `duration`.
    pub fn place_means(&self, system: &mut System, split: &Splitting, duration: f64) {
        system.place(|row| split.reference[row]);
        system.raise((&self.rises / duration).as_slice());
        let imposed = split.remainder.imposed.iter().zip(&self.imposed);
        for (&(node, reference), integral) in imposed.skip(system.layout.followers.len()) {
            system.point.temperatures[node.index()] = reference + integral / duration;
        }
    }

    /// The energy in at each terminal. The system must be at its mean temperatures.
    pub fn energies(&self, system: &System, split: &Splitting, duration: f64) -> Vec<f64> {
        let (network, point) = (system.network, &system.point);
        let mut flows: Vec<f64> = network.paths().map(|path| point.flow(&path)).collect();
        let sources = network.varying_sources.iter();
        let mut powers: Vec<f64> = sources.map(|&(_, power)| point.value(power)).collect();
        for (element, energy) in split.remainder.elements.iter().zip(&self.flows) {
            *match element.kind {
                Kind::Path(place, _) => &mut flows[place],
                Kind::Source(place, _) => &mut powers[place],
            } = energy / duration;
        }
        let mut gains = vec![0.0; network.node_count()];
        for (path, flow) in network.paths().zip(&flows) {
            for (end, sign) in path.ends() {
                gains[end.index()] += sign * flow;
            }
        }
        let varying = network.varying_sources.iter().zip(&powers);
        let varying = varying.map(|(&(node, _), &power)| (node, power));
        for (node, power) in varying.chain(network.constant_sources.iter().copied()) {
            gains[node.index()] += power;
        }
        let terminals = Terminals::new(system);
        let mut energies = vec![0.0; terminals.count];
        let flow = |transfer: usize| flows[network.links.len() + transfer];
        terminals.gather(powers.iter().copied(), &gains, flow, &mut energies);
        energies.iter().map(|power| power * duration).collect()
    }
}
