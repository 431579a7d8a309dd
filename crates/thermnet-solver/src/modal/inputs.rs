//! What drives a linear network: each signal of time, and the heat that it gives each unknown.

use nalgebra::DVector;

use crate::network::{Node, Operation, Signal};
use crate::system::{Level, System};
use crate::transient::Timeline;

/// The inputs. The first is always 1, and stands for the imbalance at the reference temperatures;
/// the others are signals, less their values at the reference. Multiples of one signal share an input.
pub(super) struct Inputs {
    signals: Vec<(Signal, f64)>,
    /// The profile that each signal is, if they all are.
    profiles: Option<Vec<usize>>,
    /// By input, then by unknown.
    pub powers: Vec<DVector<f64>>,
}

impl Inputs {
    /// Takes the system's present temperatures and time as the reference. `None` past `most` signals.
    pub fn new(system: &mut System, most: usize) -> Option<Self> {
        system.balance().then_some(())?;
        let (network, layout) = (system.network, &system.layout);
        let mut signals: Vec<(Signal, f64)> = Vec::new();
        let mut powers = vec![DVector::from_column_slice(&system.residual)];
        let mut add = |signal: Signal, node: Option<Node>, power: f64| {
            let (signal, factor) = network.unscaled(signal);
            let known = signals.iter().position(|&(known, _)| known == signal);
            let place = known.unwrap_or_else(|| {
                signals.push((signal, system.point.value(signal)));
                powers.push(DVector::zeros(layout.size()));
                signals.len() - 1
            });
            if let Some(row) = node.and_then(|node| layout.unknown(node)) {
                powers[1 + place][row] += factor * power;
            }
            (signals.len() <= most).then_some(())
        };
        for &(node, power) in &network.varying_sources {
            if system.level(power) == Level::Time {
                add(power, Some(node), 1.0)?;
            }
        }
        for &place in &system.schedule.moving {
            add(layout.known[place].1, None, 0.0)?;
        }
        for link in network.paths() {
            for (end, other) in [(link.hot, link.cold), (link.cold, link.hot)] {
                if let Some(signal) = system.moving_signal(end) {
                    add(signal, Some(other), system.point.value(link.conductance))?;
                }
            }
        }
        let profile =
            |(signal, _): &(Signal, f64)| match network.tape.entries[signal.entry()?].operation {
                Operation::Profile(profile) => Some(profile),
                _ => None,
            };
        let profiles = signals.iter().map(profile).collect();
        Some(Self {
            signals,
            profiles,
            powers,
        })
    }

    pub fn count(&self) -> usize {
        1 + self.signals.len()
    }

    /// If one profile is all that drives the network: its index, and its value at the reference.
    pub fn sole_profile(&self) -> Option<(usize, f64)> {
        match self.profiles.as_deref()? {
            &[profile] => Some((profile, self.signals[0].1)),
            _ => None,
        }
    }

    /// The input that a signal follows, if any, and the signal as `[offset, factor]` of it.
    pub fn line_of(&self, system: &System, signal: Signal) -> Option<(usize, [f64; 2])> {
        let (signal, factor) = system.network.unscaled(signal);
        let place = self.signals.iter().position(|&(known, _)| known == signal);
        place.map(|place| (1 + place, [factor * self.signals[place].1, factor]))
    }

    /// The powers of each input, times the range that it covers over the window.
    pub fn greatest_loads(
        &self,
        system: &mut System,
        timeline: &mut Timeline,
    ) -> Vec<DVector<f64>> {
        let mut ranges = vec![[0.0f64; 2]; self.count()];
        let mut values = vec![0.0; self.count()];
        timeline.rewind(system);
        let mut start = timeline.window.start;
        while start < timeline.window.end {
            let end = timeline.corner;
            for time in [start, end] {
                system.set_time(time);
                self.read(system, &mut values);
                for ([low, high], &value) in ranges.iter_mut().zip(&values) {
                    (*low, *high) = (low.min(value), high.max(value));
                }
            }
            timeline.pass_corner(system, end);
            start = end;
        }
        let loads = self.powers.iter().zip(ranges);
        loads
            .map(|(powers, [low, high])| powers * (high - low))
            .collect()
    }

    /// Writes the inputs at the system's time.
    #[inline]
    pub fn read(&self, system: &System, values: &mut [f64]) {
        values[0] = 1.0;
        for (value, &(signal, reference)) in values[1..].iter_mut().zip(&self.signals) {
            *value = system.point.value(signal) - reference;
        }
    }

    /// Writes the inputs at the system's time and at `end`, and says whether they are finite.
    #[inline]
    pub fn read_span(
        &self,
        system: &mut System,
        end: f64,
        [first, last]: &mut [Vec<f64>; 2],
    ) -> bool {
        self.read(system, first);
        if let Some(profiles) = &self.profiles {
            let inputs = profiles.iter().zip(&self.signals);
            for (value, (&profile, (_, reference))) in last[1..].iter_mut().zip(inputs) {
                *value = system.point.pieces[profile].at(end) - reference;
            }
        } else {
            system.set_time(end);
            self.read(system, last);
        }
        first.iter().zip(last).all(|(a, b)| (a + *b).is_finite())
    }

    /// Gives the signals the values of these inputs, whatever the time.
    pub fn impose(&self, system: &mut System, values: &[f64]) {
        for (&(signal, reference), value) in self.signals.iter().zip(&values[1..]) {
            system.point.impose(signal, reference + value);
        }
        let (tape, schedule) = (&system.network.tape, &system.schedule);
        let multiples = (schedule.time_dependent.iter()).chain(&schedule.boundary_dependent);
        let multiples: Vec<_> = multiples
            .map(|&entry| &tape.entries[entry])
            .filter(|entry| matches!(entry.operation, Operation::Scale(_)))
            .collect();
        // Twice, since a fixed temperature may be a multiple, and a source a multiple of that.
        for _ in 0..2 {
            for entry in &multiples {
                system.point.evaluate(tape, entry);
            }
            system.move_known_nodes();
        }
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
