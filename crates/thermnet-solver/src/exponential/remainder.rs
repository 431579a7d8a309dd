//! What a network does beyond its linear part: the elements that vary, and the ports that they touch.
//!
//! A tangent gives each element a conductance, which goes into the modes, and each follower a
//! gradient. What the element or the follower does beyond that is its remainder.

use nalgebra::DVector;

use super::program::{Instruction, Program, Scope};
use crate::modal::{KNOWN, LinearPart};
use crate::network::{Node, Origin, Signal, Transfer};
use crate::reduction::Branch;
use crate::system::{Level, System};

/// The most followers and fixed temperatures that follow time; each is a term of every sum.
const MOST_IMPOSED: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// With its place among the network's paths.
    Path(usize, Transfer),
    /// With its place among the varying sources.
    Source(usize, Signal),
}

/// Heat that leaves one port and enters another.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub ports: [usize; 2],
    pub kind: Kind,
    /// Whether it may change with time at given temperatures of the ports.
    is_driven: bool,
}

/// The remainder at one time.
#[derive(Clone)]
pub(super) struct Sample {
    /// By port: the rise above the reference, and the heat that enters.
    pub rises: Vec<f64>,
    pub loads: Vec<f64>,
    /// By element.
    pub flows: Vec<f64>,
}

pub(super) struct Remainder {
    pub elements: Vec<Element>,
    /// By port, its index in the linear part. Port 0 stands for every imposed temperature.
    pub ports: Vec<usize>,
    /// The ports before this take heat; formulas only read the others.
    pub loaded: usize,
    /// By index of the linear part: its port or 0, and the heat from all that is constant.
    port_of: Vec<usize>,
    pub constant_load: DVector<f64>,
    /// Each node of a port, with the port and its reference temperature.
    nodes: Vec<(usize, usize, f64)>,
    /// The followers, then the fixed nodes that follow time, with their reference temperatures.
    pub imposed: Vec<(Node, f64)>,
    pub program: Program,
}

impl Remainder {
    /// Adds the constant links to `part`. The system's temperatures are the reference.
    pub fn new(system: &System, part: &mut LinearPart) -> Option<Self> {
        let (network, layout, point) = (system.network, &system.layout, &system.point);
        let followers = layout.followers.iter().map(|&(row, _)| layout.nodes[row]);
        let imposed = followers.chain(system.moving_nodes().map(|(_, node)| node));
        let imposed: Vec<_> = imposed
            .map(|n| (n, point.temperatures[n.index()]))
            .collect();
        (imposed.len() <= MOST_IMPOSED).then_some(())?;
        let mut remainder = Self {
            elements: Vec::new(),
            ports: vec![KNOWN],
            loaded: 0,
            port_of: vec![0; part.size()],
            constant_load: DVector::zeros(part.size()),
            nodes: Vec::new(),
            imposed,
            program: Program::new(system, flow_signals(system))?,
        };
        remainder.split(system, part);
        remainder.loaded = remainder.ports.len();
        let (tape, entries) = (&network.tape, &system.schedule.temperature_dependent);
        let inputs = (entries.iter()).flat_map(|&entry| tape.inputs(&tape.entries[entry]));
        let held = layout.followers.iter().map(|(_, signal)| signal);
        let driving = network.transfers.iter().filter(|path| !path.is_link());
        let driving = driving.flat_map(|path| [path.hot, path.cold]);
        let read = inputs.chain(held).filter_map(|signal| match signal.0 {
            Origin::Temperature(node) => Some(node),
            _ => None,
        });
        for node in read.chain(driving) {
            remainder.add_port(part.index(system, node));
        }
        for (node, _) in layout.free() {
            let port = remainder.port(part.index(system, Node::from_index(node)));
            if port != 0 {
                remainder.nodes.push((node, port, point.temperatures[node]));
            }
        }
        Some(remainder)
    }

    /// Deals the primitives out between the linear part and the elements.
    fn split(&mut self, system: &System, part: &mut LinearPart) {
        let (network, point) = (system.network, &system.point);
        let moves =
            |node| system.layout.follower(node).is_some() || system.moving_signal(node).is_some();
        for (place, path) in network.paths().enumerate() {
            let ends = [path.from, Some(path.to)];
            let ends = ends.map(|end| end.map_or(KNOWN, |node| part.index(system, node)));
            let is_constant = system.level(path.conductance) == Level::Constant;
            if is_constant && path.is_link() && !moves(path.hot) && !moves(path.cold) {
                part.add(system, &path);
                self.add_constant(ends[0], -point.flow(&path));
                self.add_constant(ends[1], point.flow(&path));
            } else {
                self.add_element(system, ends, Kind::Path(place, path));
            }
        }
        for &(node, power) in &network.constant_sources {
            self.add_constant(part.index(system, node), power);
        }
        for (place, &(node, power)) in network.varying_sources.iter().enumerate() {
            let index = part.index(system, node);
            match system.level(power) {
                Level::Constant => self.add_constant(index, point.value(power)),
                _ => self.add_element(system, [KNOWN, index], Kind::Source(place, power)),
            }
        }
    }

    fn add_constant(&mut self, index: usize, power: f64) {
        if index != KNOWN {
            self.constant_load[index] += power;
        }
    }

    fn add_element(&mut self, system: &System, ends: [usize; 2], kind: Kind) {
        let (Kind::Path(
            _,
            Transfer {
                conductance: signal,
                ..
            },
        )
        | Kind::Source(_, signal)) = kind;
        let is_driven = system.network.follows_time(signal) || !system.schedule.moving.is_empty();
        let ports = ends.map(|index| self.add_port(index));
        self.elements.push(Element {
            ports,
            kind,
            is_driven,
        });
    }

    fn add_port(&mut self, index: usize) -> usize {
        if index != KNOWN && self.port_of[index] == 0 {
            self.port_of[index] = self.ports.len();
            self.ports.push(index);
        }
        self.port(index)
    }

    pub fn port(&self, index: usize) -> usize {
        self.port_of.get(index).copied().unwrap_or(0)
    }

    pub fn blank_sample(&self) -> Sample {
        Sample {
            rises: vec![0.0; self.ports.len()],
            loads: vec![0.0; self.loaded],
            flows: vec![0.0; self.elements.len()],
        }
    }

    /// Puts each port of the system at its rise.
    #[inline]
    pub fn place(&self, system: &mut System, rise: impl Fn(usize) -> f64) {
        for &(node, port, reference) in &self.nodes {
            system.point.temperatures[node] = reference + rise(port);
        }
    }

    /// The least and the greatest temperature of any port.
    pub fn temperature_range(&self, rises: &[f64]) -> [f64; 2] {
        let temperatures = self.nodes.iter().map(|&(_, port, at)| at + rises[port]);
        temperatures.fold([300.0; 2], |[low, high], at| [at.min(low), at.max(high)])
    }

    /// Fills in a sample whose rises are given, at the system's time. For [`Scope::Inputs`], the
    /// elements that do not follow time keep their flows.
    #[inline]
    pub fn evaluate(&self, system: &mut System, tangent: &[f64], scope: Scope, at: &mut Sample) {
        self.place(system, |port| at.rises[port]);
        self.program.run(system, scope);
        let point = &system.point;
        let temperature = |node: Node| point.temperatures[node.index()];
        at.loads.fill(0.0);
        let elements = self.elements.iter().zip(tangent);
        for (flow, (element, conductance)) in at.flows.iter_mut().zip(elements) {
            let whole = match element.kind {
                Kind::Path(_, path) => {
                    point.value(path.conductance) * (temperature(path.hot) - temperature(path.cold))
                }
                Kind::Source(_, power) => point.value(power),
            };
            let [from, to] = element.ports;
            if element.is_driven || scope != Scope::Inputs {
                *flow = whole - conductance * (at.rises[from] - at.rises[to]);
            }
            at.loads[from] -= *flow;
            at.loads[to] += *flow;
        }
    }

    /// A follower's part of a tangent: its derivative against each port.
    #[inline]
    pub fn gradient<'a>(&self, tangent: &'a [f64], follower: usize) -> &'a [f64] {
        let first = self.elements.len() + follower * self.ports.len();
        tangent.get(first..first + self.ports.len()).unwrap_or(&[])
    }

    /// The conductance of each element, then each follower's gradient, where the system now is.
    pub fn tangent(&self, system: &mut System, part: &LinearPart) -> Vec<f64> {
        self.program.run(system, Scope::Everything);
        system.differentiate();
        let (tape, layout) = (&system.network.tape, &system.layout);
        let port_of = |node| self.port(part.index(system, node));
        let conductance = |element| tangent_conductance(system, element, port_of);
        let mut tangent: Vec<f64> = self.elements.iter().map(conductance).collect();
        let (first, width) = (tangent.len(), self.ports.len());
        tangent.resize(first + layout.followers.len() * width, 0.0);
        for &instruction in self.program.instructions(Scope::Everything) {
            let Instruction::Follow(follower) = instruction else {
                continue;
            };
            let own = first + follower * width;
            for (node, slope) in system.point.gradient(tape, &layout.followers[follower].1) {
                tangent[own + port_of(node)] += slope;
                if let Some(other) = layout.follower(node) {
                    for port in 0..width {
                        tangent[own + port] += slope * tangent[first + other * width + port];
                    }
                }
            }
        }
        tangent
    }

    /// The elements as branches of the linear part, with these conductances.
    pub fn branches(&self, conductances: impl Iterator<Item = f64>) -> Vec<Branch> {
        let branch = |(element, conductance): (&Element, f64)| {
            let [from, to] = element.ports.map(|port| self.ports[port]);
            (from != to && conductance != 0.0).then_some((from, to, conductance))
        };
        let elements = self.elements.iter().zip(conductances);
        elements.filter_map(branch).collect()
    }
}

/// What the flows of heat read.
fn flow_signals<'a>(system: &'a System) -> impl Iterator<Item = Signal> + 'a {
    let of_paths = system.network.paths().flat_map(|path| {
        let [hot, cold] = [path.hot, path.cold].map(|end| Signal(Origin::Temperature(end)));
        [path.conductance, hot, cold]
    });
    let sources = system.network.varying_sources.iter();
    of_paths.chain(sources.map(|&(_, power)| power))
}

/// The conductance between an element's ports that comes nearest to its Jacobian.
fn tangent_conductance(system: &System, element: &Element, port_of: impl Fn(Node) -> usize) -> f64 {
    let (point, [from, to]) = (&system.point, element.ports);
    let against = |signal: &Signal, port: usize| -> f64 {
        let gradient = point.gradient(&system.network.tape, signal);
        let own = gradient.filter(|&(node, _)| port != 0 && port_of(node) == port);
        own.map(|(_, slope)| slope).sum()
    };
    match element.kind {
        Kind::Source(_, power) => -against(&power, to),
        Kind::Path(_, path) if path.is_link() => {
            let secant = point.value(path.conductance);
            let slope = against(&path.conductance, from) - against(&path.conductance, to);
            let share = if from == 0 || to == 0 { 1.0 } else { 0.5 };
            let change = share * slope * point.difference(path.hot, path.cold);
            secant + change.max(-0.8 * secant.abs()).min(4.0 * secant.abs())
        }
        Kind::Path(_, path) if path.from.is_none() => point.value(path.conductance),
        Kind::Path(..) => 0.0,
    }
}
