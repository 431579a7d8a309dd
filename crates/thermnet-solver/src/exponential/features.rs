//! Keeps a long step from passing over a narrow feature of a formula, or a switch, between its points.

use std::collections::BTreeSet;

use super::collocation::{Collocation, powers};
use super::linearisation::{Linearisation, Splitting, dot};
use super::program::{Instruction, Scope};
use super::remainder::{Remainder, Sample};
use crate::modal::{Outputs, Trajectory};
use crate::network::{Node, Operation};
use crate::system::{Level, System};
use crate::transient::{Cubic, SmoothnessCheck};

/// The nodes that the first formulas read stand for all.
const MOST_SENSORS: usize = 64;

/// Formulas are probed this often, in kelvin, along a step of more than a few such intervals.
const PROBE_INTERVAL: f64 = 0.5;
const FEWEST_PROBES: f64 = 4.0;
const MOST_PROBES: f64 = 200.0;

/// A node that a switch reads may pass the ends of a step by this many tolerances.
const SWITCH_MARGIN: f64 = 20.0;

pub(super) struct FeatureCheck {
    /// Each sensor's place among the outputs, and how far it may pass the ends of a step.
    sensors: Vec<(usize, f64)>,
    smoothness: SmoothnessCheck,
    /// A node that moves by less than this toggles no switch twice.
    pub noise: f64,
}

/// The last step along which the formulas were found smooth: its inputs, and each sensor's range.
#[derive(Default)]
pub(super) struct Probed {
    inputs: Vec<f64>,
    ranges: Vec<[f64; 2]>,
}

impl FeatureCheck {
    /// Adds its sensors to the outputs.
    pub fn new(
        system: &System,
        remainder: &Remainder,
        outputs: &mut Outputs,
        tolerance: f64,
    ) -> Self {
        let tape = &system.network.tape;
        let is_free = |node: &Node| system.layout.unknown(*node).is_some();
        let read_in = |scope| {
            let entries = remainder.program.instructions(scope).iter();
            let entries = entries.filter_map(|&instruction| match instruction {
                Instruction::Evaluate(entry) => Some(&tape.entries[entry]),
                Instruction::Follow(_) => None,
            });
            let formulas = entries.filter(|each| matches!(each.operation, Operation::Formula(_)));
            formulas
                .flat_map(|entry| tape.nodes(entry))
                .copied()
                .filter(is_free)
        };
        // A switch on a node that no flow reads can only bend a result, as the greater of two does.
        let driving: BTreeSet<Node> = read_in(Scope::Flows).collect();
        let switches = system.network.switches.iter();
        let switches = switches.filter(|&&switch| system.level(switch) == Level::Temperature);
        let switched = switches.flat_map(|switch| tape.nodes_of(switch)).copied();
        let mut nodes: BTreeSet<Node> = switched.filter(|node| driving.contains(node)).collect();
        let margin = SWITCH_MARGIN * tolerance;
        let mut sensors: Vec<(Node, f64)> = nodes.iter().map(|&node| (node, margin)).collect();
        let others = read_in(Scope::Everything).filter(|&node| nodes.insert(node));
        let others = others.take(MOST_SENSORS);
        sensors.extend(others.map(|node| (node, FEWEST_PROBES * PROBE_INTERVAL)));
        let entries = &system.schedule.temperature_dependent;
        Self {
            sensors: (sensors.into_iter())
                .map(|(node, margin)| (outputs.place_of(node), margin))
                .collect(),
            smoothness: SmoothnessCheck::new(system, entries, |_| true),
            noise: margin,
        }
    }

    /// The share of the step at which a sensor first turns back, far outside its ends.
    pub fn first_hump(&self, trajectory: &Trajectory, linear: &Linearisation) -> Option<f64> {
        let mut first = f64::INFINITY;
        for &(output, margin) in &self.sensors {
            let [start, end] = trajectory.ends(output);
            let [low, high] = [start.min(end) - margin, start.max(end) + margin];
            let outputs = &linear.expansion.outputs;
            trajectory.turning_points(outputs, output, [low, high], &mut |share, value| {
                if value < low || value > high {
                    first = first.min(share);
                }
            });
        }
        first.is_finite().then_some(first)
    }

    /// Whether the formulas are smooth from the start of the step to its end. `level_inputs` are the
    /// inputs, if they stand still: a pulse train need not be probed at every pulse.
    pub fn is_smooth(
        &mut self,
        system: &mut System,
        split: &Splitting,
        (trajectory, [first, .., last]): (&Trajectory, &[Sample; 4]),
        level_inputs: Option<&[f64]>,
        probed: &mut Probed,
    ) -> bool {
        let ranges = self.sensors.iter().map(|&(output, _)| {
            let [start, end] = trajectory.ends(output);
            [start.min(end), start.max(end)]
        });
        let intervals =
            |[low, high]: [f64; 2]| (high - low) / (PROBE_INTERVAL * (low / 500.0).max(1.0));
        let count = ranges.clone().map(intervals).fold(0.0, f64::max).ceil();
        if !(FEWEST_PROBES..=MOST_PROBES).contains(&count) {
            return count < FEWEST_PROBES;
        }
        let is_within = |([low, high], [from, to]): ([f64; 2], &[f64; 2])| {
            low >= from - 0.5 * PROBE_INTERVAL && high <= to + 0.5 * PROBE_INTERVAL
        };
        let is_alike = level_inputs == Some(&probed.inputs) && !probed.ranges.is_empty();
        if is_alike && ranges.clone().zip(&probed.ranges).all(is_within) {
            return true;
        }
        let shares = (0..count as u32).map(|probe| (f64::from(probe) + 0.382) / count);
        let is_smooth = self.smoothness.is_smooth(system, shares, |system, share| {
            let rise =
                |port: usize| first.rises[port] + share * (last.rises[port] - first.rises[port]);
            split.remainder.place(system, rise);
            if !system.layout.followers.is_empty() {
                split.remainder.program.run(system, Scope::Everything);
            }
        });
        if let Some(inputs) = level_inputs.filter(|_| is_smooth) {
            (probed.inputs, probed.ranges) = (inputs.to_vec(), ranges.collect());
        }
        is_smooth
    }
}

/// The cubic through the temperatures of an unknown that formulas read, at the points of a step.
pub(super) fn cubic(
    system: &System,
    split: &Splitting,
    linear: &Linearisation,
    step: &Collocation,
    row: usize,
) -> Cubic {
    let (remainder, node) = (&split.remainder, system.layout.nodes[row]);
    let rises = std::array::from_fn(|point| {
        let rises = &step.samples[point].rises;
        match system.layout.follower(node) {
            Some(follower) => {
                let own = step.motions[linear.first_imposed() + follower].force[point];
                own + dot(remainder.gradient(&linear.tangent, follower), rises)
            }
            None => rises[remainder.port(split.part.index(system, node))],
        }
    });
    let mut cubic = Cubic(powers(rises));
    cubic.0[0] += split.reference[row];
    cubic
}
