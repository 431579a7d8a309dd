//! A device's thermal network, whatever file it came from.

use thermnet_diagnostics::temperature::ZERO_CELSIUS;
use thermnet_diagnostics::{Problem, limits};
use thermnet_expr::significant;
use thermnet_solver::foster::{CauerStage, FosterStage, to_cauer_values};
use thermnet_solver::{Network, Node, Solver};

use crate::curve::Curve;

/// The name of the pin that stands for a circuit's ground.
const GROUND_PIN: &str = "0";

/// The name of what lies beyond the case-to-sink resistance.
pub const SINK: &str = "sink";

/// One part of a vendor's file.
#[derive(Clone, Debug)]
pub struct Device {
    pub name: String,
    pub structure: Structure,
    /// The highest junction temperature, in kelvin.
    pub limit: Option<f64>,
    /// The resistance from case to heatsink, which is no part of the structure.
    pub case_to_sink: Option<f64>,
    /// Faults in the file, and choices made for the user.
    pub warnings: Vec<Problem>,
    /// Warnings that hold only for some uses of the part.
    pub cautions: Vec<(Occasion, Problem)>,
    /// The Zth curve that the structure is fitted to.
    pub curve: Option<Curve>,
    /// What a reader of the model should know about its origin.
    pub notes: Vec<String>,
}

/// A use of a part that calls for a warning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Occasion {
    /// A run in time.
    Start,
    /// A run in time in which the case is not fixed.
    FreeCase,
    /// The case-to-sink resistance is in the network.
    Sink,
}

impl Device {
    pub fn new(name: &str, structure: Structure) -> Self {
        let (warnings, notes) = (Vec::new(), Vec::new());
        Self {
            name: name.to_owned(),
            structure,
            limit: None,
            case_to_sink: None,
            warnings,
            cautions: Vec::new(),
            curve: None,
            notes,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Structure {
    Foster(Vec<FosterStage>),
    Cauer(Vec<CauerStage>),
    Network(PinnedNetwork),
}

impl Structure {
    pub fn is_finite(&self) -> bool {
        let is_finite = |rung: &CauerStage| (rung.resistance + rung.capacity).is_finite();
        match self {
            Self::Foster(chain) => to_cauer_values(chain).iter().all(is_finite),
            Self::Cauer(ladder) => ladder.iter().all(is_finite),
            Self::Network(PinnedNetwork {
                nodes, resistors, ..
            }) => {
                let resistances = resistors.iter().map(|resistor| resistor.resistance);
                resistances
                    .chain(nodes.iter().map(|node| node.capacity))
                    .all(f64::is_finite)
            }
        }
    }
}

/// Resistances, and capacities on their nodes: a ladder with side branches or more than two pins.
#[derive(Clone, Debug, Default)]
pub struct PinnedNetwork {
    /// The junction, the case, the other pins, and then the inner nodes.
    pub nodes: Vec<NetworkNode>,
    pub pin_count: usize,
    pub resistors: Vec<NetworkResistor>,
    /// From junction to case, with the other pins open.
    pub resistance: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct NetworkNode {
    pub name: String,
    pub capacity: f64,
    /// The temperature in °C that the part holds a further pin at, unless it is joined to a node.
    pub held: Option<f64>,
}

impl NetworkNode {
    /// The warning for a further pin that nothing is joined to.
    pub fn left_open(&self) -> Problem {
        match (self.name.as_str(), self.held) {
            (GROUND_PIN, _) => Problem::coded(
                "grounded_resistor",
                "resistors in the part lead to ground, which is held at 0 °C as in SPICE",
            ),
            (name, Some(temperature)) => Problem::coded(
                "inner_ambient",
                format!(
                    "the part has its own path to `{name}`, which it holds at {} °C as in SPICE",
                    significant(temperature, 5)
                ),
            ),
            (name, None) => Problem::coded(
                "open_pin",
                format!("thermal pin `{name}` is joined to nothing, so no heat leaves through it"),
            ),
        }
    }
}

#[derive(Clone, Debug)]
pub struct NetworkResistor {
    pub name: String,
    pub ends: [usize; 2],
    pub resistance: f64,
}

impl PinnedNetwork {
    /// The pins besides the junction and the case.
    pub fn extra_pins(&self) -> &[NetworkNode] {
        &self.nodes[2..self.pin_count]
    }

    /// The plainest form that loses nothing.
    pub fn simplified(self) -> Structure {
        match self.as_ladder() {
            Some(ladder) => Structure::Cauer(ladder),
            None => Structure::Network(Self {
                resistance: self.rise_per_watt(),
                ..self
            }),
        }
    }

    fn rise_per_watt(&self) -> Option<f64> {
        let mut network = Network::default();
        network.add_nodes(self.nodes.len());
        let [junction, case] = [0, 1].map(Node::from_index);
        network.add_source(junction, 1.0.into());
        network.fix(case, ZERO_CELSIUS.into());
        for resistor in &self.resistors {
            let [from, to] = resistor.ends.map(Node::from_index);
            match resistor.resistance {
                0.0 => network.add_join(from, to),
                resistance => network.add_link(from, to, resistance.recip().into()),
            }
        }
        Some(
            Solver::default()
                .steady(&network)
                .ok()?
                .difference(junction, case),
        )
    }

    /// A capacity on the case makes a last rung with no resistance.
    fn as_ladder(&self) -> Option<Vec<CauerStage>> {
        if self.pin_count > 2 || self.resistors.len() > limits::STAGES {
            return None;
        }
        let mut unused: Vec<&NetworkResistor> = self.resistors.iter().collect();
        let (mut node, mut ladder) = (0, Vec::new());
        while node != 1 {
            let resistor = unused.swap_remove(unused.iter().position(|r| r.ends.contains(&node))?);
            if unused.iter().any(|other| other.ends.contains(&node)) {
                return None;
            }
            ladder.push(CauerStage {
                resistance: resistor.resistance,
                capacity: self.nodes[node].capacity,
            });
            node = resistor.ends[0] + resistor.ends[1] - node;
        }
        let capacity = self.nodes[1].capacity;
        ladder.extend((capacity > 0.0).then_some(CauerStage {
            resistance: 0.0,
            capacity,
        }));
        unused.is_empty().then_some(ladder)
    }
}

/// Which network to take from a file, and how.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub part: Option<String>,
    /// The junction's pin and the case's.
    pub pins: Option<[String; 2]>,
    /// Values for a sub-circuit's parameters.
    pub parameters: Vec<(String, f64)>,
    pub fit_to_curve: bool,
    /// Whether the user gives the resistance that a normalised curve is multiplied by.
    pub is_normalised: bool,
}
