//! Tells a part's losses from the other controlled sources on its thermal network.

use super::circuit::{Circuit, Element, GROUND};
use super::controlled::{self, Output};
use super::term::Term;
use super::values::Values;
use super::words::{first_word, is_name_character, words};

/// The temperatures that a source is tried at, in °C.
const COLD: f64 = -50.0;
const MILD: f64 = 31.7;
const HOT: f64 = 150.0;

pub(super) struct Losses<'a, 'b> {
    pub circuit: &'a Circuit<'a>,
    /// Those of the electrical model.
    pub values: Values<'a>,
    pub touching: &'b [Vec<&'a Element<'a>>],
    pub is_thermal: &'b [bool],
}

impl<'a> Losses<'a, '_> {
    fn is_inside(&self, node: usize) -> bool {
        node == GROUND || self.is_thermal[node]
    }

    /// Whether a current source puts the electrical model's loss into the network.
    pub fn is_loss(&mut self, source: &Element<'_>) -> bool {
        source.controlled_output() == Some(Output::Current)
            && source.nodes.iter().all(|&node| self.is_inside(node))
            && !self.senses_only_temperatures(source)
            && !self.conducts(source)
    }

    /// The resistor through which a voltage source feeds a loss: k·P volts behind k ohms are P amperes.
    pub fn feeding_resistor(&mut self, source: &'a Element<'a>) -> Option<&'a Element<'a>> {
        let voltage = (source.controlled_output() == Some(Output::Voltage)
            && !self.senses_only_temperatures(source))
        .then(|| controlled::read(&mut self.values, source))?;
        let mut inner = source.nodes.iter().copied();
        let resistor = inner.find_map(|node| match self.touching[node][..] {
            _ if !self.is_thermal[node] || self.circuit.pins.contains(&node) => None,
            [a, b] => [a, b].into_iter().find(|each| each.kind == 'r'),
            _ => None,
        })?;
        // A source that only repeats another node's voltage is a temperature.
        let is_buffer = voltage.is_ok_and(|voltage| {
            let gain = |node| {
                voltage.value(&|each| f64::from(each == node), 0.0) - voltage.value(&|_| 0.0, 0.0)
            };
            voltage.is_linear()
                && voltage
                    .sensed()
                    .into_iter()
                    .all(|node| gain(node).abs() <= 1.0)
        });
        (!is_buffer).then_some(resistor)
    }

    /// By its text, since its formula may not be readable.
    fn senses_only_temperatures(&self, source: &Element<'_>) -> bool {
        let text = source.rest.to_lowercase();
        let calls = |function: &'static str| {
            let starts = text
                .match_indices(function)
                .filter(|&(at, _)| !text[..at].ends_with(is_name_character));
            starts.filter_map(|(at, _)| {
                let arguments = text[at + 1..].trim_start().strip_prefix('(')?;
                arguments.split(['(', ')']).next()
            })
        };
        let is_gain = matches!(source.kind, 'e' | 'g')
            && !text.contains(['=', '{'])
            && first_word(&text).is_some_and(|(word, _)| word != "poly");
        let mut sensed: Vec<&str> = calls("v").flat_map(words).collect();
        sensed.extend(words(&text).take(if is_gain { 2 } else { 0 }));
        let is_temperature = |name: &&str| {
            let node = self.circuit.find_node(source.scope, name);
            node.is_some_and(|node| self.is_inside(node))
        };
        !sensed.is_empty() && sensed.iter().all(is_temperature) && calls("i").next().is_none()
    }

    /// Whether the current stops when all temperatures are equal, or heats a cold end and cools a
    /// hot one. A loss does neither.
    fn conducts(&mut self, source: &Element<'_>) -> bool {
        let current = controlled::read(&mut self.values, source).ok();
        let Some(current) = current.filter(|term| term.number().is_none()) else {
            return false;
        };
        let sensed = current.sensed();
        if current.given(&|node| self.is_thermal[node].then_some(MILD)) == Term::Number(0.0) {
            return true;
        }
        let drivers: Vec<Option<Term>> = sensed.iter().map(|&node| self.driver(node)).collect();
        let mut changes = Vec::new();
        for (&end, sign) in source.nodes.iter().zip([-1.0, 1.0]) {
            // In both orders, so that every electrical voltage is tried with both signs.
            for is_reversed in [false, true] {
                let heat_at = |temperature: f64| {
                    let voltage = |node: usize| match node {
                        _ if node == end => temperature,
                        _ if self.is_thermal[node] => MILD,
                        _ => self.trial_voltage(node, is_reversed),
                    };
                    let driven = |node: usize| {
                        let driver = sensed
                            .binary_search(&node)
                            .ok()
                            .and_then(|at| drivers[at].as_ref());
                        driver.map_or_else(|| voltage(node), |term| term.value(&voltage, 1.0))
                    };
                    sign * current.value(&driven, 1.0)
                };
                changes.push([heat_at(COLD), heat_at(HOT)]);
            }
        }
        if changes.iter().flatten().all(|heat| heat.is_nan()) {
            return source.nodes.iter().all(|end| sensed.contains(end));
        }
        changes.iter().any(|&[cold, hot]| cold > 0.0 && hot < 0.0)
            && !changes.iter().any(|&[cold, hot]| cold < 0.0 && hot > 0.0)
    }

    /// Between 1 V and 20 V, and different for each node.
    fn trial_voltage(&self, node: usize, is_reversed: bool) -> f64 {
        let share = node as f64 / self.circuit.nodes.len() as f64;
        1.0 + 19.0 * if is_reversed { 1.0 - share } else { share }
    }

    /// The voltage of an electrical node that a controlled source holds over ground.
    fn driver(&mut self, node: usize) -> Option<Term> {
        let source = self.touching[node].iter().find(|source| {
            source.controlled_output() == Some(Output::Voltage) && source.nodes == [node, GROUND]
        })?;
        controlled::read(&mut self.values, source).ok()
    }
}
