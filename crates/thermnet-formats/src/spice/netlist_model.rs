//! A netlist as the text of a model.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use thermnet_diagnostics::Problem;
use thermnet_expr::is_reserved;

use super::circuit::{Circuit, Element, GROUND};
use super::expression::with_unit;
use super::library::{Library, TOP};
use super::netlist::{Netlist, Source};
use super::start::{Initial, initial_temperatures, warm_start_warning};
use super::values::Values;
use super::waveform::Waveform;
use super::words::words;
use crate::model_text::{ModelText, Pair, number, quantity, text};
use crate::{FileError, quoted};

pub struct NetlistModel {
    pub text: String,
    /// The netlist's parameters that are the model's too.
    pub parameters: Vec<String>,
    pub warnings: Vec<Problem>,
    /// For a run that starts from rest.
    pub start_warning: Option<Problem>,
}

impl Library {
    /// The model, with `settings` in place of the netlist's parameters.
    pub fn as_model(&self, settings: &[(String, f64)]) -> Result<NetlistModel, FileError> {
        let circuit = Circuit::expand(self, TOP)?;
        if circuit.elements.is_empty() {
            return Err(self
                .files
                .error(self.definitions[TOP].place, "the netlist has no elements"));
        }
        let mut values = Values::new(&circuit, 0, settings)?;
        let netlist = Netlist::read(&circuit, &mut values)?;
        let (initial, unused_start) = initial_temperatures(&netlist, &mut values)?;
        let mut writer = Writer {
            netlist: &netlist,
            model: ModelText::default(),
            kept: FxHashMap::default(),
            profiles: 0,
        };
        writer.model.title = self.title.clone().unwrap_or_default();
        writer.keep_parameters(&values.reads);
        let free = writer.nodes(&initial);
        writer.components()?;
        writer.shunts(&free);
        let differences = self.differences.iter();
        let mut warnings =
            Vec::from_iter(differences.map(|&(each, place)| each.warning(&self.files, place)));
        warnings.extend(self.stray_elements());
        warnings.extend(
            netlist
                .warnings
                .iter()
                .cloned()
                .chain(unused_start)
                .chain(values.warnings()),
        );
        let parameters = writer.kept.values().map(|&name| name.to_owned()).collect();
        Ok(NetlistModel {
            text: writer.model.finish(),
            parameters,
            warnings,
            start_warning: warm_start_warning(&netlist, &values, &initial),
        })
    }
}

pub(super) struct Writer<'a> {
    pub netlist: &'a Netlist<'a>,
    pub model: ModelText,
    /// The parameters that the model keeps, by name in lower case, each as it is first written.
    pub kept: FxHashMap<String, &'a str>,
    pub profiles: usize,
}

/// The name that is all of an element's value, as in `R1 a b {sink}`.
fn sole_name<'a>(element: &Element<'a>) -> Option<&'a str> {
    let mut value = words(element.rest).filter(|word| !word.eq_ignore_ascii_case("dc"));
    let name = value
        .next()
        .filter(|_| value.next().is_none() && element.scope == 0)?;
    let name = name.trim_matches(['{', '}', '\'']);
    let is_name = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    (is_name && !is_reserved(name)).then_some(name)
}

impl Source<'_> {
    /// Its value, if that stands in the model as it does in the netlist: the source runs from
    /// ground into the node, or holds the node over ground.
    fn plain_value(&self) -> Option<f64> {
        let ground_end = usize::from(self.element.kind == 'v');
        match self.waveform {
            Waveform::Constant(value) if self.element.nodes[ground_end] == GROUND => Some(value),
            _ => None,
        }
    }
}

fn unit_of(element: &Element<'_>) -> &'static str {
    match element.kind {
        'c' => "J/K",
        'i' => "W",
        'v' => "degC",
        _ => "K/W",
    }
}

impl<'a> Writer<'a> {
    /// A `.param` stays a parameter where it is only ever an element's whole value, so that setting
    /// it changes all that it should.
    fn keep_parameters(&mut self, reads: &FxHashMap<String, usize>) {
        let Netlist {
            passive,
            held,
            powers,
            ..
        } = self.netlist;
        let branches = passive
            .resistors
            .iter()
            .chain(&passive.capacitors)
            .map(|branch| (branch.element, branch.value));
        let sources = held.iter().flatten().chain(powers.iter().flatten());
        let sources = sources.filter_map(|source| Some((source.element, source.plain_value()?)));
        let mut uses: IndexMap<String, Vec<(&'a str, &str, f64)>> = IndexMap::new();
        for (element, value) in branches.chain(sources).filter(|_| !reads.is_empty()) {
            if let Some(name) = sole_name(element) {
                uses.entry(name.to_lowercase())
                    .or_default()
                    .push((name, unit_of(element), value));
            }
        }
        for (key, uses) in uses {
            let (name, unit, value) = uses[0];
            if reads.get(&key) == Some(&uses.len()) && uses.iter().all(|other| other.1 == unit) {
                self.model.parameter(name, &quantity(value, unit));
                self.kept.insert(key, name);
            }
        }
    }

    /// The model's parameter that is the element's whole value.
    pub fn parameter_of(&self, element: &Element<'_>) -> Option<&'a str> {
        let name = Some(element)
            .filter(|_| !self.kept.is_empty())
            .and_then(sole_name)?;
        self.kept.get(&name.to_lowercase()).copied()
    }

    /// A parameter's name, or the value in `unit`.
    pub fn term(&self, element: &Element<'_>, value: f64, unit: &str) -> String {
        self.parameter_of(element)
            .map_or_else(|| format!("{} {unit}", number(value)), str::to_owned)
    }

    /// The terms of a sum: each parameter, and one for all the plain numbers.
    pub fn terms<'b>(
        &self,
        values: impl Iterator<Item = (&'b Element<'b>, f64)>,
        unit: &str,
    ) -> Vec<String> {
        let (mut terms, mut total) = (Vec::new(), None);
        for (element, value) in values {
            match self.parameter_of(element) {
                Some(name) => terms.push(name.to_owned()),
                None => *total.get_or_insert(0.0) += value,
            }
        }
        terms.extend(total.map(|total| format!("{} {unit}", number(total))));
        terms
    }

    /// Gives those that it wrote and that nothing holds.
    fn nodes(&mut self, initial: &Initial) -> Vec<usize> {
        let netlist = self.netlist;
        let Netlist {
            passive,
            chains,
            links,
            shunt,
            held,
            powers,
            ..
        } = netlist;
        let mut is_joined = vec![false; held.len()];
        let ends = passive
            .resistors
            .iter()
            .map(|resistor| resistor.ends)
            .chain(chains.iter().map(|chain| chain.ends));
        let linked = links
            .iter()
            .flat_map(|link| &link.ends[..2 - usize::from(link.ambient.is_some())]);
        for node in ends
            .flatten()
            .chain(linked.copied())
            .chain(netlist.sensed_nodes())
        {
            is_joined[node] = true;
        }
        is_joined[GROUND] |= shunt.conductance.is_some();
        let mut capacities = vec![Vec::new(); held.len()];
        for capacitor in &passive.capacitors {
            let free = capacitor
                .ends
                .into_iter()
                .filter(|&end| !netlist.is_held(end));
            free.for_each(|end| capacities[end].push((capacitor.element, capacitor.value)));
        }
        let mut free = Vec::new();
        for (node, name) in passive.circuit.nodes.iter().enumerate() {
            let sum = |key, terms: &[String]| {
                (!terms.is_empty()).then(|| (key, text(&terms.join(" + "))))
            };
            let pairs: Vec<Pair<'_>> = match &held[node] {
                Some(source) => vec![("temperature", text(&self.source(source, "degC")))],
                None if node == GROUND => {
                    Vec::from_iter(is_joined[node].then(|| ("temperature", text("0 degC"))))
                }
                None => {
                    let mut capacities = self.terms(capacities[node].iter().copied(), "J/K");
                    let shunt = shunt
                        .capacity
                        .filter(|_| is_joined[node] || !powers[node].is_empty());
                    capacities.extend(shunt.map(|value| format!("{} J/K", number(value))));
                    let initial =
                        initial[node].map(|start| ("initial", text(&self.temperature(start))));
                    [
                        sum("power", &self.powers(&powers[node])),
                        sum("capacity", &capacities),
                        initial,
                    ]
                    .into_iter()
                    .flatten()
                    .collect()
                }
            };
            if is_joined[node] || !pairs.is_empty() {
                self.model.node(name, &pairs);
                free.extend((!netlist.is_held(node)).then_some(node));
            }
        }
        free
    }

    fn components(&mut self) -> Result<(), FileError> {
        let Netlist {
            passive,
            chains,
            links,
            ..
        } = self.netlist;
        let circuit = passive.circuit;
        let names = |ends: [usize; 2]| ends.map(|end| circuit.nodes[end].as_str());
        let mut lines = FxHashMap::default();
        for element in passive
            .resistors
            .iter()
            .map(|resistor| resistor.element)
            .chain(chains.iter().map(|chain| chain.element))
            .chain(links.iter().map(|link| link.element))
        {
            if let Some(line) = lines.insert(element.name.as_str(), element.place.line) {
                return Err(circuit
                    .error(
                        element,
                        format!("{} is also the name on line {line}", quoted(&element.name)),
                    )
                    .hint("rename one of them"));
            }
        }
        for resistor in &passive.resistors {
            let resistance = text(&self.term(resistor.element, resistor.value, "K/W"));
            self.model
                .resistance(&resistor.element.name, names(resistor.ends), resistance);
        }
        for chain in chains {
            self.model
                .foster(&chain.element.name, names(chain.ends), &chain.stages);
        }
        for link in links {
            let (name, [from, mut to]) = (&link.element.name, names(link.ends));
            let ambient = format!("{name}/ambient");
            if let Some(temperature) = link.ambient {
                self.model
                    .node(&ambient, &[("temperature", quantity(temperature, "degC"))]);
                to = &ambient;
            }
            let (key, unit) = match link.element.kind {
                'r' => ("resistance", "K/W"),
                _ => ("conductance", "W/K"),
            };
            let value = text(&with_unit(&link.value, &circuit.nodes, unit));
            self.model
                .component(name, "resistance", [from, to], &[(key, value)]);
        }
        Ok(())
    }

    fn shunts(&mut self, nodes: &[usize]) {
        let Some(conductance) = self.netlist.shunt.conductance else {
            return;
        };
        let names = &self.netlist.passive.circuit.nodes;
        for &node in nodes {
            let (name, ends) = (format!("shunt/{}", names[node]), [node, GROUND]);
            let resistance = quantity(conductance.recip(), "K/W");
            self.model
                .resistance(&name, ends.map(|end| names[end].as_str()), resistance);
        }
    }
}
