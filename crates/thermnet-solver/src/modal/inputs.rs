//! What drives the modes: each signal of time, and its effect on each mode and each node.

use nalgebra::{DMatrix, DVector};

use super::modes::{Modes, visit_links};
use crate::network::{Node, Operation, Signal};
use crate::system::{Level, System};
use crate::transient::Timeline;

/// The inputs. The first is always 1, and stands for the imbalance at the reference temperatures;
/// the others are signals, less their values at the reference.
pub(super) struct Inputs {
    signals: Vec<(Signal, f64)>,
    /// The force on each mode (row) for each input (column).
    pub forces: DMatrix<f64>,
    /// The immediate rise of each unknown (row) for each input (column).
    pub immediate: DMatrix<f64>,
}

impl Inputs {
    /// Takes the system's present temperatures and time as the reference.
    pub fn new(system: &mut System, modes: &Modes) -> Option<Self> {
        system.balance().then_some(())?;
        let (layout, size) = (&system.layout, system.layout.size());
        let mut signals: Vec<(Signal, f64)> = Vec::new();
        let mut powers = vec![DVector::from_column_slice(&system.residual)];
        let mut add = |signal: Signal, node: Option<Node>, power: f64| {
            let known = signals.iter().position(|&(known, _)| known == signal);
            let place = known.unwrap_or_else(|| {
                signals.push((signal, system.point.value(signal)));
                powers.push(DVector::zeros(size));
                signals.len() - 1
            });
            if let Some(row) = node.and_then(|node| layout.unknown(node)) {
                powers[1 + place][row] += power;
            }
        };
        for &(node, power) in &system.network.varying_sources {
            if system.level(power) == Level::Time {
                add(power, Some(node), 1.0);
            }
        }
        for &place in &system.schedule.moving {
            add(layout.known[place].1, None, 0.0);
        }
        visit_links(system, |[a, b], conductance| {
            for (end, other) in [(a, b), (b, a)] {
                if let Some(signal) = system.moving_signal(end) {
                    add(signal, Some(other), conductance);
                }
            }
        })?;
        let immediate: Vec<_> = powers
            .iter()
            .map(|each| modes.immediate(each.clone()))
            .collect();
        Some(Self {
            signals,
            forces: modes.shapes.tr_mul(&DMatrix::from_columns(&powers)),
            immediate: DMatrix::from_columns(&immediate),
        })
    }

    pub fn count(&self) -> usize {
        1 + self.signals.len()
    }

    /// The input that a signal is, if any, and the value that it is counted from.
    pub fn place(&self, signal: Signal) -> Option<(usize, f64)> {
        let place = self.signals.iter().position(|&(known, _)| known == signal);
        place.map(|place| (1 + place, self.signals[place].1))
    }

    /// Writes the inputs at the system's time.
    #[inline]
    pub fn read(&self, system: &System, values: &mut [f64]) {
        values[0] = 1.0;
        for (value, &(signal, reference)) in values[1..].iter_mut().zip(&self.signals) {
            *value = system.point.value(signal) - reference;
        }
    }

    /// Gives the signals the values of these inputs, whatever the time.
    pub fn impose(&self, system: &mut System, values: &[f64]) {
        for (&(signal, reference), value) in self.signals.iter().zip(&values[1..]) {
            system.point.impose(signal, reference + value);
        }
        system.move_known_nodes();
    }

    /// Whether every input is a straight line from each corner to the next.
    pub fn are_straight(&self, system: &mut System, timeline: &mut Timeline) -> bool {
        let (entries, schedule) = (&system.network.tape.entries, &system.schedule);
        let mut time_dependent = schedule
            .time_dependent
            .iter()
            .chain(&schedule.boundary_dependent);
        if !time_dependent.any(|&entry| matches!(entries[entry].operation, Operation::Formula(_))) {
            return true;
        }
        let [mut first, mut last, mut inner] = std::array::from_fn(|_| vec![0.0; self.count()]);
        timeline.rewind(system);
        let mut start = timeline.window.start;
        while start < timeline.window.end {
            let end = timeline.corner;
            if timeline.is_sloped(system) {
                timeline.read_switches(system);
                self.read(system, &mut first);
                system.set_time(end);
                self.read(system, &mut last);
                let switched = timeline.has_switched(system);
                // Off the middle, where an odd function would meet its chord.
                let off_middle = start + 0.382 * (end - start);
                let mut times = timeline.probes(system, start, end).chain([off_middle]);
                let is_on_chords = |time: f64| {
                    system.set_time(time);
                    self.read(system, &mut inner);
                    let share = (time - start) / (end - start);
                    let on_chord = |(place, &(_, reference)): (usize, &(Signal, f64))| {
                        let (first, last) = (first[place + 1], last[place + 1]);
                        let miss = first + share * (last - first) - inner[place + 1];
                        miss.abs() <= 1e-11 * (first.abs() + last.abs() + reference.abs())
                    };
                    self.signals.iter().enumerate().all(on_chord)
                };
                if switched || !times.all(is_on_chords) {
                    return false;
                }
            }
            timeline.pass_corner(system, end);
            start = end;
        }
        true
    }
}
