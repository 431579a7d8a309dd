//! A circuit as a SPICE netlist or sub-circuit.

use petgraph::unionfind::UnionFind;
use thermnet_diagnostics::temperature::celsius;
use thermnet_diagnostics::{Problem, option};
use thermnet_expr::{significant, with_unit};
use thermnet_solver::{Node, Signal};

use super::circuit::{Circuit, Element, Law};
use super::names::{Identifiers, comment, identifier, number};
use super::spice_source;

/// A longer `.print` is of no use on a page.
const MOST_PRINTED: usize = 100;

/// With `subcircuit`, the `pins` (or else the heated and the fixed nodes) lose their own sources.
pub(super) fn write(
    circuit: &mut Circuit<'_>,
    until: Option<f64>,
    subcircuit: Option<&str>,
    pins: &[Node],
) -> Result<String, Problem> {
    let pins = match subcircuit {
        Some(_) if pins.is_empty() => default_pins(circuit),
        _ => pins.to_vec(),
    };
    if subcircuit.is_some() && pins.is_empty() {
        return Err(
            Problem::new("no node is heated or fixed, so the sub-circuit has no pins")
                .hint("name its pins"),
        );
    }
    let mut writer = Writer::new(circuit, until, &pins)?;
    for element in &std::mem::take(&mut writer.circuit.elements) {
        writer
            .element(element)
            .map_err(|problem| problem.about(element.owner))?;
    }
    writer.capacitors();
    let (body, closing) = (
        std::mem::take(&mut writer.lines),
        if subcircuit.is_none() {
            writer.analysis()
        } else {
            Vec::new()
        },
    );
    let mut lines = writer.heading();
    match subcircuit.map(identifier) {
        Some(name) => {
            let pins: Vec<&str> = pins.iter().map(|&pin| writer.node(pin)).collect();
            lines.push(format!(".subckt {name} {}", pins.join(" ")));
            lines.extend(body.into_iter().chain([format!(".ends {name}")]));
        }
        None => lines.extend(body.into_iter().chain(closing)),
    }
    Ok(lines.join("\n") + "\n")
}

fn default_pins(circuit: &Circuit<'_>) -> Vec<Node> {
    let own = circuit.elements.iter().filter(|element| element.is_of_node);
    let pin = |element: &Element<'_>| match element.law {
        Law::Source { node, .. } => Some(node),
        Law::Fixed { node, .. } if element.slopes.is_empty() => Some(node),
        _ => None,
    };
    own.filter_map(pin).collect()
}

struct Writer<'a, 'b> {
    circuit: &'b mut Circuit<'a>,
    until: Option<f64>,
    nodes: Vec<String>,
    node_names: Identifiers,
    element_names: Identifiers,
    is_pin: Vec<bool>,
    /// Nodes that sources tie together, with ground last. SPICE cannot solve a loop of those.
    tied: UnionFind<usize>,
    lines: Vec<String>,
}

impl<'a, 'b> Writer<'a, 'b> {
    fn new(
        circuit: &'b mut Circuit<'a>,
        until: Option<f64>,
        pins: &[Node],
    ) -> Result<Self, Problem> {
        let mut node_names = Identifiers::for_spice_nodes();
        let nodes: Vec<String> = circuit
            .names
            .iter()
            .map(|name| node_names.unique(name))
            .collect();
        let mut is_pin = vec![false; nodes.len()];
        if let Some(pin) = pins
            .iter()
            .find(|pin| std::mem::replace(&mut is_pin[pin.index()], true))
        {
            return Err(Problem::new(format!(
                "`{}` is given twice as a pin",
                circuit.names[pin.index()]
            )));
        }
        let mut tied = UnionFind::new(nodes.len() + 1);
        for (node, _) in circuit
            .lowered
            .network
            .fixed_nodes()
            .iter()
            .filter(|(node, _)| !is_pin[node.index()])
        {
            tied.union(node.index(), nodes.len());
        }
        Ok(Self {
            circuit,
            until,
            nodes,
            node_names,
            element_names: Identifiers::default(),
            is_pin,
            tied,
            lines: Vec::new(),
        })
    }

    fn node(&self, node: Node) -> &str {
        &self.nodes[node.index()]
    }

    fn add(&mut self, letter: char, owner: &str, rest: String) {
        let name = self.element_names.unique(&format!("{letter}_{owner}"));
        self.lines.push(format!("{name} {rest}"));
    }

    fn element(&mut self, element: &Element<'_>) -> Result<(), Problem> {
        let owner = element.owner;
        match element.law {
            Law::Source { node, .. } | Law::Fixed { node, .. }
                if element.is_of_node && self.is_pin[node.index()] => {}
            Law::Flow {
                from,
                to,
                hot,
                cold,
                conductance: signal,
            } => {
                let ends = format!(
                    "{} {}",
                    from.map_or("0", |from| self.node(from)),
                    self.node(to)
                );
                let conductance = self.circuit.probe.value(signal);
                if self.circuit.lowered.network.follows_time(signal) {
                    // A node of its own carries the conductance as a voltage.
                    let (control, value) = (
                        self.node_names.unique(&format!("{owner}_conductance")),
                        self.source(owner, signal, |value| value)?,
                    );
                    self.add('V', owner, format!("{control} 0 {value}"));
                    self.add(
                        'B',
                        owner,
                        format!(
                            "{ends} I=V({control})*V({},{})",
                            self.node(hot),
                            self.node(cold)
                        ),
                    );
                } else if from == Some(hot) && to == cold && conductance.recip().is_finite() {
                    self.add(
                        'R',
                        owner,
                        format!("{ends} {}", rounded(conductance.recip())),
                    );
                } else if conductance != 0.0 {
                    self.add(
                        'G',
                        owner,
                        format!(
                            "{ends} {} {} {}",
                            self.node(hot),
                            self.node(cold),
                            rounded(conductance)
                        ),
                    );
                }
                self.slopes(element, &ends);
            }
            Law::Join([a, b]) => {
                if self.tied.union(a.index(), b.index()) {
                    self.add(
                        'V',
                        owner,
                        format!("{} {} DC 0", self.node(a), self.node(b)),
                    );
                }
            }
            Law::Source { node, power } => {
                let (ends, value) = (
                    format!("0 {}", self.node(node)),
                    self.source(owner, power, |watts| watts)?,
                );
                self.add('I', owner, format!("{ends} {value}"));
                self.slopes(element, &ends);
            }
            Law::Fixed { node, temperature } => self.fixed(element, node, temperature)?,
        }
        Ok(())
    }

    fn slopes(&mut self, element: &Element<'_>, ends: &str) {
        let owner = element.owner;
        for &(driver, slope) in &element.slopes {
            self.add(
                'G',
                &format!("{owner}_slope"),
                format!("{ends} {} 0 {}", self.node(driver), number(slope)),
            );
        }
        if !element.slopes.is_empty() {
            self.add(
                'I',
                &format!("{owner}_offset"),
                format!("{ends} DC {}", number(self.circuit.offset(element))),
            );
        }
    }

    /// A temperature that follows others is a stack of sources, one for each.
    fn fixed(
        &mut self,
        element: &Element<'_>,
        node: Node,
        temperature: Signal,
    ) -> Result<(), Problem> {
        let (mut top, offset) = (self.node(node).to_owned(), self.circuit.offset(element));
        for &(driver, slope) in &element.slopes {
            let below = self.node_names.unique(&format!("{}_base", element.owner));
            self.add(
                'E',
                element.owner,
                format!("{top} {below} {} 0 {}", self.node(driver), number(slope)),
            );
            top = below;
        }
        let value = self.source(element.owner, temperature, |kelvin| {
            celsius(kelvin) + offset
        })?;
        self.add('V', element.owner, format!("{top} 0 {value}"));
        Ok(())
    }

    fn source(
        &mut self,
        owner: &str,
        signal: Signal,
        convert: impl Fn(f64) -> f64,
    ) -> Result<String, Problem> {
        let source = spice_source::write(self.circuit.probe.trace(signal), self.until, convert)?;
        self.circuit
            .approximations
            .extend(source.ends_at.map(|end| {
                let message = format!(
                    "`{owner}` is written up to {}, and is held from then on",
                    with_unit(end, "s", 4)
                );
                Problem::coded("profile_cut", message).hint(format!(
                    "give the length of the run with `{}`",
                    option("until")
                ))
            }));
        Ok(source.text)
    }

    /// The nodes that store heat and that nothing holds.
    fn stores(&self) -> Vec<usize> {
        let is_free = |&node: &usize| !self.tied.equiv(node, self.nodes.len());
        (0..self.nodes.len())
            .filter(|&node| self.circuit.capacities[node] != 0.0)
            .filter(is_free)
            .collect()
    }

    fn capacitors(&mut self) {
        for node in self.stores() {
            let name = self.nodes[node].clone();
            self.add(
                'C',
                &name,
                format!("{name} 0 {}", rounded(self.circuit.capacities[node])),
            );
        }
    }

    fn analysis(&mut self) -> Vec<String> {
        let start = |node: usize| {
            format!(
                ".ic V({})={}",
                self.nodes[node],
                rounded(celsius(self.circuit.start.temperatures()[node]))
            )
        };
        let mut lines: Vec<String> = self.stores().into_iter().map(start).collect();
        lines.push(".options reltol=1e-6".to_owned());
        match self.until {
            Some(until) => {
                let printed = self.circuit.lowered.named_nodes().take(MOST_PRINTED);
                let printed: Vec<String> = printed
                    .map(|(node, _)| format!("V({})", self.node(node)))
                    .collect();
                lines.push(format!(
                    ".tran {} {}",
                    rounded(until / 1000.0),
                    number(until)
                ));
                lines.push(format!(".print tran {}", printed.join(" ")));
            }
            None => lines.push(".op".to_owned()),
        }
        if self.until.is_none() && !self.circuit.lowered.network.floating_groups().is_empty() {
            let problem = Problem::coded(
                "no_steady_state",
                "some nodes have no path to a fixed temperature, so `.op` has no answer",
            );
            self.circuit
                .approximations
                .push(problem.hint(format!("write a transient with `{}`", option("until"))));
        }
        lines.push(".end".to_owned());
        lines
    }

    fn heading(&self) -> Vec<String> {
        let units =
            "Written by thermnet. Volts are degC, amperes W, ohms K/W and farads J/K.".to_owned();
        let approximations = self
            .circuit
            .approximations
            .iter()
            .map(|problem| format!("Note: {}.", problem.message));
        let renamed = self
            .circuit
            .lowered
            .named_nodes()
            .filter(|&(node, name)| self.node(node) != name);
        let renamed =
            renamed.map(|(node, name)| format!("Node {} is \"{name}\".", self.node(node)));
        let lines = [self.circuit.title.clone(), units]
            .into_iter()
            .chain(approximations)
            .chain(renamed);
        lines.map(|line| format!("* {}", comment(&line))).collect()
    }
}

/// Without the noise that a reciprocal leaves in the last digit.
fn rounded(value: f64) -> String {
    significant(value, 14)
}
