//! A netlist's sources as the text of a model's powers and temperatures.

use super::circuit::Element;
use super::expression::with_unit;
use super::netlist::{Source, Temperature};
use super::netlist_model::Writer;
use super::piecewise::{Point, Points};
use super::waveform::Waveform;
use crate::model_text::{list, number, object, quantity};

/// A lead-in is given this many times its length as a period, so that no run outlasts it.
const LEAD_IN_PERIODS: f64 = 1e9;

impl Writer<'_> {
    pub fn powers(&mut self, sources: &[Source<'_>]) -> Vec<String> {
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
                .map(|source| self.source(source, "W")),
        );
        terms
    }

    /// The model's parameter that holds a node, with its value.
    fn datum(&self, node: Option<usize>) -> Option<(&str, f64)> {
        let source = self.netlist.held[node?].as_ref()?;
        Some((
            self.parameter_of(source.element)?,
            source.waveform.at_start(),
        ))
    }

    /// Counted from its datum's parameter, if there is one, so that setting that moves this too.
    pub fn temperature(&self, Temperature { value, datum }: Temperature) -> String {
        match self.datum(datum) {
            Some((name, base)) if value == base => name.to_owned(),
            Some((name, base)) => {
                let sign = if value < base { '-' } else { '+' };
                format!("{name} {sign} {} K", number((value - base).abs()))
            }
            None => format!("{} degC", number(value)),
        }
    }

    pub fn source(&mut self, source: &Source<'_>, unit: &str) -> String {
        let datum = source.datum;
        if let (Waveform::Constant(value), Some(_)) = (&source.waveform, datum) {
            return self.temperature(Temperature {
                value: *value,
                datum,
            });
        }
        let waveform = self.waveform(source, unit);
        match self.datum(datum) {
            Some((name, base)) => format!("{waveform} + ({name} - {} degC)", number(base)),
            None => waveform,
        }
    }

    fn waveform(
        &mut self,
        Source {
            element, waveform, ..
        }: &Source<'_>,
        unit: &str,
    ) -> String {
        let nodes = &self.netlist.passive.circuit.nodes;
        match *waveform {
            Waveform::Constant(value) => self.term(element, value, unit),
            Waveform::Formula(ref term) if unit == "W" => with_unit(term, nodes, unit),
            Waveform::Formula(ref term) => format!("0 degC + {}", with_unit(term, nodes, "K")),
            Waveform::Points(ref points) => self.piecewise(element, points, unit),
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

    fn piecewise(&mut self, element: &Element<'_>, points: &Points, unit: &str) -> String {
        let mut text = self.profile(element, &points.points, points.period, unit);
        if let Some((time, value)) = points.before {
            let early = match points.lead_in.is_empty() {
                true => format!("{} {unit}", number(value)),
                false => self.profile(element, &points.lead_in, Some(LEAD_IN_PERIODS * time), unit),
            };
            text = format!("if(time < {} s, {early}, {text})", number(time));
        }
        if let Some((time, value)) = points.after {
            text = format!(
                "if(time >= {} s, {} {unit}, {text})",
                number(time),
                number(value)
            );
        }
        text
    }

    /// Adds a parameter, and gives its name.
    fn profile(
        &mut self,
        element: &Element<'_>,
        points: &[Point],
        period: Option<f64>,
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
        name
    }
}
