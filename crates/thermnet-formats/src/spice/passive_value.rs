//! The value of a resistor or a capacitor, with its copies and its temperature coefficients.

use super::circuit::Element;
use super::parasitics;
use super::term::Term;
use super::values::{DEFAULT_TEMPERATURE, Values, constant};
use super::words::{assignments, words};
use crate::{FileError, quoted};

impl Values<'_> {
    /// A value that must be constant.
    pub fn passive(&mut self, element: &Element<'_>) -> Result<f64, FileError> {
        let term = self.passive_term(element)?;
        constant(&term, element.rest).map_err(|cause| self.fault(element, &cause))
    }

    /// A value that may follow time and voltages.
    pub fn passive_term(&mut self, element: &Element<'_>) -> Result<Term, FileError> {
        let (mut text, settings) = assignments(element.rest);
        let mut coefficients = [0.0; 2];
        for (name, value) in settings {
            match name.to_lowercase().as_str() {
                "r" | "c" | "value" if text.is_empty() => text = value,
                "ic" | "m" | "noisy" | "tol" | "pwr" | "temp" | "dtemp" => {}
                "tc1" => coefficients[0] = self.of(element, value)?,
                "tc2" => coefficients[1] = self.of(element, value)?,
                "tc" | "rser" if value.chars().all(|c| "0., ".contains(c)) => {}
                "tc" if words(value).count() <= 2 => {
                    for (coefficient, text) in coefficients.iter_mut().zip(words(value)) {
                        *coefficient = self.of(element, text)?;
                    }
                }
                setting if parasitics::is_expanded(element, setting) => {}
                _ => {
                    let cause = format!("{} cannot be represented", quoted(name));
                    return Err(self.fault(element, &cause));
                }
            }
        }
        let value = self.term(element, text);
        let mut value = value.map_err(|cause| self.fault(element, &cause))?;
        if let Term::Number(_) = value {
            constant(&value, text).map_err(|cause| self.fault(element, &cause))?;
        }
        if coefficients != [0.0; 2] {
            let rise = self.over_nominal_temperature(element)?;
            value = value.with("*", 1.0 + rise * (coefficients[0] + rise * coefficients[1]));
        }
        let by_copies = if element.kind == 'r' { "/" } else { "*" };
        match value.with(by_copies, self.copies(element)?) {
            Term::Number(value) if value < 0.0 || !value.is_finite() => {
                let cause = format!("expected a value of at least 0, found {value}");
                Err(self.fault(element, &cause))
            }
            value => Ok(value),
        }
    }

    /// The coefficients follow the simulator's temperature, not that of the element's nodes.
    fn over_nominal_temperature(&mut self, element: &Element<'_>) -> Result<f64, FileError> {
        let temperature = match element.setting("temp") {
            Some(text) => self.of(element, text)?,
            None => {
                let above = self.of(element, element.setting("dtemp").unwrap_or("0"))?;
                let simulator = self.simulator_temperature(0);
                above + simulator.map_err(|cause| self.fault(element, &cause))?
            }
        };
        let nominal = self.option(self.analysis.nominal_temperature)?;
        Ok(temperature - nominal.unwrap_or(DEFAULT_TEMPERATURE))
    }
}
