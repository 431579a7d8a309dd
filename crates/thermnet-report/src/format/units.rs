//! Temperatures in the unit that was asked for.

use std::str::FromStr;

use thermnet::ParameterInfo;
use thermnet_expr::{significant, with_unit};

pub(crate) const ZERO_CELSIUS: f64 = 273.15;

/// The unit that temperatures are shown in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TemperatureUnit {
    /// Degrees Celsius
    #[default]
    Celsius,
    /// Kelvin
    Kelvin,
    /// Degrees Fahrenheit
    Fahrenheit,
}

impl FromStr for TemperatureUnit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_named = |unit: &Self| {
            unit.names()
                .iter()
                .any(|name| name.eq_ignore_ascii_case(text))
        };
        let unit = Self::ALL.into_iter().find(is_named);
        unit.ok_or_else(|| format!("`{text}` is not a unit of temperature; use degC, K or degF"))
    }
}

impl TemperatureUnit {
    /// Every unit.
    pub const ALL: [Self; 3] = [Self::Celsius, Self::Kelvin, Self::Fahrenheit];

    /// The names that it is parsed from, the usual one first.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Celsius => &["degC", "C", "°C", "celsius"],
            Self::Kelvin => &["K", "kelvin"],
            Self::Fahrenheit => &["degF", "F", "°F", "fahrenheit"],
        }
    }

    /// A temperature in this unit.
    pub fn convert(self, celsius: f64) -> f64 {
        match self {
            Self::Celsius => celsius,
            Self::Kelvin => celsius + ZERO_CELSIUS,
            Self::Fahrenheit => celsius * 1.8 + 32.0,
        }
    }

    /// A difference in this unit.
    pub fn convert_difference(self, kelvin: f64) -> f64 {
        if self == Self::Fahrenheit {
            kelvin * 1.8
        } else {
            kelvin
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Celsius => "°C",
            Self::Kelvin => "K",
            Self::Fahrenheit => "°F",
        }
    }

    pub(crate) fn difference_symbol(self) -> &'static str {
        if self == Self::Fahrenheit { "°F" } else { "K" }
    }

    /// Such as `85.30 °C`.
    pub fn temperature(self, celsius: f64) -> String {
        format!("{} {}", hundredths(self.convert(celsius)), self.symbol())
    }

    /// A value in the unit that a result key ends in.
    pub fn quantity(self, value: f64, unit: &str) -> String {
        self.quantity_with_digits(value, unit, 4)
    }

    pub(crate) fn quantity_with_digits(self, value: f64, unit: &str, digits: usize) -> String {
        match unit {
            "°C" => self.temperature(value),
            "K" => self.difference(value),
            _ => with_unit(value, unit, digits),
        }
    }

    /// Such as `4.20 K`.
    pub fn difference(self, kelvin: f64) -> String {
        let symbol = self.difference_symbol();
        let value = self.convert_difference(kelvin);
        // A small margin keeps its sign.
        let is_small = value != 0.0 && value.abs() < 0.01;
        format!(
            "{} {symbol}",
            if is_small {
                significant(value, 2)
            } else {
                hundredths(value)
            }
        )
    }

    /// A parameter's value, given in SI.
    pub fn parameter(self, info: &ParameterInfo, value: f64, digits: usize) -> String {
        if info.is_temperature {
            self.temperature(value - ZERO_CELSIUS)
        } else {
            with_unit(value, &info.unit, digits)
        }
    }

    /// A result key that ends in `_c`, or in `_k` for a difference, as it is in this unit.
    pub fn key(self, key: &str) -> String {
        match (self, key.strip_suffix("_c"), Self::difference_stem(key)) {
            (Self::Kelvin, Some(stem), _) => format!("{stem}_k"),
            (Self::Fahrenheit, Some(stem), _) | (Self::Fahrenheit, _, Some(stem)) => {
                format!("{stem}_f")
            }
            _ => key.to_owned(),
        }
    }

    /// The value under a result key, as it is in this unit.
    pub fn value(self, key: &str, value: f64) -> f64 {
        match (key.ends_with("_c"), Self::difference_stem(key)) {
            (true, _) => self.convert(value),
            (_, Some(_)) => self.convert_difference(value),
            _ => value,
        }
    }

    fn difference_stem(key: &str) -> Option<&str> {
        key.strip_suffix("_k").filter(|stem| !stem.contains("_per"))
    }
}

fn hundredths(value: f64) -> String {
    match value.abs() {
        ..0.005 => "0.00".to_owned(),
        ..1e7 => format!("{value:.2}"),
        _ => significant(value, 5),
    }
}
