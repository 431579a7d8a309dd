//! A whole circuit as a thermal network: volts are °C, and amperes are watts.

use thermnet_diagnostics::Problem;

use super::circuit::{Circuit, Element, GROUND};
use super::library::TOP;
use super::passive::{Chain, Passive};
use super::values::Values;
use super::waveform::Waveform;
use crate::{FileError, quoted};

/// Dot statements that say what to run or print, and leave the circuit as it is.
const HARMLESS: [&str; 21] = [
    ".op",
    ".tran",
    ".ac",
    ".ic",
    ".nodeset",
    ".option",
    ".options",
    ".opt",
    ".opti",
    ".print",
    ".plot",
    ".probe",
    ".save",
    ".meas",
    ".measure",
    ".model",
    ".temp",
    ".width",
    ".backanno",
    ".four",
    ".tf",
];

pub(super) struct Source<'a> {
    pub element: &'a Element<'a>,
    pub waveform: Waveform,
}

pub(super) struct Netlist<'a> {
    /// Without the chains. Each capacitor has an end at a constant temperature.
    pub passive: Passive<'a>,
    pub chains: Vec<Chain<'a>>,
    /// By node: what holds it, if anything does. Ground has no entry.
    pub held: Vec<Option<Source<'a>>>,
    /// By node: the powers into it.
    pub powers: Vec<Vec<Source<'a>>>,
    pub warnings: Vec<Problem>,
}

impl<'a> Netlist<'a> {
    pub fn read(circuit: &'a Circuit<'a>, values: &mut Values<'_>) -> Result<Self, FileError> {
        if let Some(unread) = circuit.library.files.unread.first() {
            return Err(unread.clone());
        }
        let mut netlist = Self {
            passive: Passive::new(circuit),
            chains: Vec::new(),
            held: circuit.nodes.iter().map(|_| None).collect(),
            powers: circuit.nodes.iter().map(|_| Vec::new()).collect(),
            warnings: ignored_commands(circuit),
        };
        let mut stacked = Vec::new();
        for element in &circuit.elements {
            match (element.kind, &element.nodes[..]) {
                ('r' | 'c', &[a, b]) => {
                    netlist
                        .passive
                        .add(element, [a, b], values.passive(element)?)
                }
                ('i', &[from, to]) => {
                    let (waveform, copies) =
                        (Waveform::read(values, element)?, values.copies(element)?);
                    for (node, sign) in [(from, -1.0), (to, 1.0)]
                        .into_iter()
                        .filter(|&(node, _)| node != GROUND)
                    {
                        netlist.powers[node].push(Source {
                            element,
                            waveform: waveform.clone().scaled(sign * copies, 0.0),
                        });
                    }
                }
                ('v', &[a, b]) => match Waveform::read(values, element)? {
                    waveform if a == GROUND || b == GROUND => {
                        netlist.hold(Source { element, waveform })?
                    }
                    Waveform::Constant(0.0) => netlist.passive.add(element, [a, b], 0.0),
                    waveform => stacked.push(Source { element, waveform }),
                },
                ('r' | 'c' | 'i' | 'v', _) => {
                    return Err(values.fault(element, "expected two nodes and a value"));
                }
                _ => return Err(circuit.unsupported(element)),
            }
        }
        stacked
            .into_iter()
            .try_for_each(|source| netlist.hold(source))?;
        netlist.find_chains()?;
        Ok(netlist)
    }

    /// The node's temperature in °C, if it never changes.
    pub fn constant(&self, node: usize) -> Option<f64> {
        match self.held[node] {
            Some(Source {
                waveform: Waveform::Constant(value),
                ..
            }) => Some(value),
            _ => (node == GROUND).then_some(0.0),
        }
    }

    pub fn is_held(&self, node: usize) -> bool {
        node == GROUND || self.held[node].is_some()
    }

    fn hold(&mut self, Source { element, waveform }: Source<'a>) -> Result<(), FileError> {
        let (plus, minus, name) = (element.nodes[0], element.nodes[1], quoted(&element.name));
        let fault = |message: String| Err(self.passive.circuit.error(element, message));
        let (node, waveform) = match (self.constant(plus), self.constant(minus)) {
            _ if self.is_held(plus) && self.is_held(minus) => {
                return fault(format!("{name} is between two nodes that are held already"));
            }
            (_, Some(base)) => (plus, waveform.scaled(1.0, base)),
            (Some(base), _) => (minus, waveform.scaled(-1.0, base)),
            _ => {
                return fault(format!(
                    "{name} must be 0 V, or have one end on ground or on a constant temperature"
                ));
            }
        };
        self.held[node] = Some(Source { element, waveform });
        Ok(())
    }

    fn find_chains(&mut self) -> Result<(), FileError> {
        let nodes = || 0..self.held.len();
        let is_constant: Vec<bool> = nodes().map(|node| self.constant(node).is_some()).collect();
        let is_kept: Vec<bool> = nodes()
            .map(|node| self.is_held(node) || !self.powers[node].is_empty())
            .collect();
        self.chains = {
            let held: Vec<usize> = nodes().filter(|&node| self.is_held(node)).collect();
            let distances = if self.passive.capacitors.is_empty() {
                Vec::new()
            } else {
                self.passive.distances(held)
            };
            let mut chains = self.passive.take_chains(
                &|node| is_constant[node],
                &|node| is_kept[node],
                false,
            )?;
            for chain in &mut chains {
                chain.ends.sort_by_key(|&end| {
                    (
                        std::cmp::Reverse(distances[end]),
                        self.powers[end].is_empty(),
                    )
                });
            }
            chains
        };
        let joined = self
            .chains
            .iter()
            .filter(|chain| !is_constant[chain.ends[1]]);
        self.warnings.extend(joined.map(Chain::conversion_warning));
        Ok(())
    }
}

fn ignored_commands(circuit: &Circuit<'_>) -> Vec<Problem> {
    let commands = circuit.library.definitions[TOP].commands.iter();
    let unknown = commands
        .map(|command| (command.keyword().0, command.place))
        .filter(|(keyword, _)| !HARMLESS.contains(&keyword.as_str()));
    let warning = |(keyword, place): (String, _)| {
        let message = circuit
            .library
            .files
            .error(place, format!("{} is not carried out", quoted(&keyword)));
        Problem::coded("ignored_statement", message.to_string())
    };
    unknown.map(warning).collect()
}
