//! A netlist as the text of a model.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use thermnet_diagnostics::Problem;
use thermnet_expr::is_reserved;

use super::circuit::{Circuit, Element, GROUND};
use super::library::{Library, TOP};
use super::netlist::{Netlist, Source};
use super::start::initial_temperatures;
use super::values::Values;
use super::waveform::{Points, Waveform};
use super::words::words;
use crate::model_text::{ModelText, Pair, list, number, object, quantity, text};
use crate::{FileError, quoted};

pub struct NetlistModel {
    pub text: String,
    /// The netlist's parameters that are the model's too.
    pub parameters: Vec<String>,
    pub warnings: Vec<Problem>,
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
        let initial = initial_temperatures(&netlist, &mut values)?;
        let mut writer = Writer {
            netlist: &netlist,
            model: ModelText::default(),
            kept: FxHashMap::default(),
            profiles: 0,
        };
        writer.model.title = self.title.clone().unwrap_or_default();
        writer.keep_parameters(&values.reads);
        writer.nodes(&initial);
        writer.components()?;
        let warnings = netlist
            .warnings
            .iter()
            .cloned()
            .chain(values.unread_settings())
            .collect();
        let parameters = writer.kept.values().map(|&name| name.to_owned()).collect();
        Ok(NetlistModel {
            text: writer.model.finish(),
            parameters,
            warnings,
        })
    }
}

struct Writer<'a> {
    netlist: &'a Netlist<'a>,
    model: ModelText,
    /// The parameters that the model keeps, by name in lower case, each as it is first written.
    kept: FxHashMap<String, &'a str>,
    profiles: usize,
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
    fn parameter_of(&self, element: &Element<'_>) -> Option<&'a str> {
        let name = Some(element)
            .filter(|_| !self.kept.is_empty())
            .and_then(sole_name)?;
        self.kept.get(&name.to_lowercase()).copied()
    }

    /// A parameter's name, or the value in `unit`.
    fn term(&self, element: &Element<'_>, value: f64, unit: &str) -> String {
        self.parameter_of(element)
            .map_or_else(|| format!("{} {unit}", number(value)), str::to_owned)
    }

    /// The terms of a sum: each parameter, and one for all the plain numbers.
    fn terms<'b>(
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

    fn powers(&mut self, sources: &[Source<'_>]) -> Vec<String> {
        let constant = |source: &Source<'_>| match source.waveform {
            Waveform::Constant(value) => Some(value),
            _ => None,
        };
        let mut terms = self.terms(
            sources
                .iter()
                .filter_map(|source| Some((source.element, constant(source)?))),
            "W",
        );
        terms.extend(
            sources
                .iter()
                .filter(|source| constant(source).is_none())
                .map(|source| self.source(source)),
        );
        terms
    }

    fn source(&mut self, Source { element, waveform }: &Source<'_>) -> String {
        let unit = unit_of(element);
        match *waveform {
            Waveform::Constant(value) => self.term(element, value, unit),
            Waveform::Points(ref points) => self.profile(element, points, unit),
            Waveform::Sine {
                offset,
                amplitude,
                frequency,
                delay,
                damping,
                phase,
            } => {
                let step = if unit == "W" { unit } else { "K" };
                let time = if delay == 0.0 {
                    "time".to_owned()
                } else {
                    format!("max(time - {} s, 0 s)", number(delay))
                };
                let [offset, amplitude, frequency, damping, phase] =
                    [offset, amplitude, frequency, -damping, phase].map(number);
                let decay = if damping == "0" {
                    String::new()
                } else {
                    format!(" * exp({damping} * {time} / 1 s)")
                };
                format!(
                    "{offset} {unit} + {amplitude} {step}{decay} * sin(2 * pi * {frequency} * {time} / 1 s + {phase})"
                )
            }
        }
    }

    fn profile(
        &mut self,
        element: &Element<'_>,
        Points {
            points,
            period,
            before,
            after,
        }: &Points,
        unit: &str,
    ) -> String {
        self.profiles += 1;
        let mut name = format!(
            "{}_{}",
            element
                .name
                .replace(|c: char| !c.is_ascii_alphanumeric(), "_"),
            self.profiles
        );
        while self.kept.contains_key(&name.to_lowercase()) {
            name.push('_');
        }
        let rows = points
            .iter()
            .map(|&(time, value)| list([number(time), quantity(value, unit)]));
        let mut pairs = vec![("points", list(rows))];
        pairs.extend(period.map(|period| ("period", quantity(period, "s"))));
        self.model.parameter(&name, &object(&pairs));
        let bounded = |inner: String, (comparison, bound): (&str, &Option<(f64, f64)>)| match *bound
        {
            Some((time, value)) => format!(
                "if(time {comparison} {} s, {} {unit}, {inner})",
                number(time),
                number(value)
            ),
            None => inner,
        };
        [("<", before), (">=", after)]
            .into_iter()
            .fold(name, bounded)
    }

    fn nodes(&mut self, initial: &[Option<f64>]) {
        let netlist = self.netlist;
        let Netlist {
            passive,
            chains,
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
        ends.flatten().for_each(|node| is_joined[node] = true);
        let mut capacities = vec![Vec::new(); held.len()];
        for capacitor in &passive.capacitors {
            let free = capacitor
                .ends
                .into_iter()
                .filter(|&end| !netlist.is_held(end));
            free.for_each(|end| capacities[end].push((capacitor.element, capacitor.value)));
        }
        for (node, name) in passive.circuit.nodes.iter().enumerate() {
            let sum = |key, terms: &[String]| {
                (!terms.is_empty()).then(|| (key, text(&terms.join(" + "))))
            };
            let pairs: Vec<Pair<'_>> = match &held[node] {
                Some(source) => vec![("temperature", text(&self.source(source)))],
                None if node == GROUND => {
                    Vec::from_iter(is_joined[node].then(|| ("temperature", text("0 degC"))))
                }
                None => {
                    let capacities = self.terms(capacities[node].iter().copied(), "J/K");
                    let initial = initial[node].map(|value| ("initial", quantity(value, "degC")));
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
            }
        }
    }

    fn components(&mut self) -> Result<(), FileError> {
        let Netlist {
            passive, chains, ..
        } = self.netlist;
        let circuit = passive.circuit;
        let names = |ends: [usize; 2]| ends.map(|end| circuit.nodes[end].as_str());
        let mut lines = FxHashMap::default();
        for element in passive
            .resistors
            .iter()
            .map(|resistor| resistor.element)
            .chain(chains.iter().map(|chain| chain.element))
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
        Ok(())
    }
}
