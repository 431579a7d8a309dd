//! What an axis measures, and the unit that it is shown in.

use thermnet::ParameterInfo;
use thermnet_expr::{significant, with_unit};

use super::ticks::Ticks;
use crate::format::{TemperatureUnit, ZERO_CELSIUS};

#[derive(Clone)]
pub struct Axis {
    label: String,
    unit: String,
    /// What is shown is `value × factor + offset`.
    factor: f64,
    offset: f64,
    is_log: bool,
    is_whole: bool,
}

/// The least and the greatest of the values that are finite.
pub fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

impl Axis {
    /// For values in an SI unit, in `°C`, or in `K` for a difference.
    pub fn new(label: &str, unit: &str, temperatures: TemperatureUnit) -> Self {
        let degree = temperatures.convert_difference(1.0);
        let (unit, factor, offset) = match unit {
            "°C" => (temperatures.symbol(), degree, temperatures.convert(0.0)),
            "K" => (temperatures.difference_symbol(), degree, 0.0),
            _ => (unit, 1.0, 0.0),
        };
        let unit = unit.replace("^2", "²").replace("^3", "³").replace('*', "·");
        Self {
            label: label.to_owned(),
            unit,
            factor,
            offset,
            is_log: false,
            is_whole: false,
        }
    }

    pub fn temperature(unit: TemperatureUnit) -> Self {
        Self::new("Temperature", "°C", unit)
    }

    /// For a parameter's values in SI.
    pub fn parameter(name: &str, info: &ParameterInfo, temperatures: TemperatureUnit) -> Self {
        match info.is_temperature {
            true => Self {
                offset: temperatures.convert(-ZERO_CELSIUS),
                ..Self::new(name, "°C", temperatures)
            },
            false => Self {
                is_whole: info.is_whole,
                ..Self::new(name, &info.unit, temperatures)
            },
        }
    }

    pub fn logarithmic(self) -> Self {
        Self {
            is_log: true,
            ..self
        }
    }

    pub fn whole(self) -> Self {
        Self {
            is_whole: true,
            ..self
        }
    }

    /// The axis over these values, in the multiple of its unit that suits them, with about `count` ticks.
    pub fn over(
        &self,
        values: impl IntoIterator<Item = f64>,
        count: f64,
        is_padded: bool,
    ) -> Scale {
        let [low, high] = extent(
            values
                .into_iter()
                .filter(|&value| !self.is_log || value > 0.0),
        );
        let mut axis = self.clone();
        let size = low.abs().max(high.abs());
        if !self.is_log && self.factor == 1.0 && self.offset == 0.0 && size.is_normal() {
            (axis.factor, axis.unit) = multiple(size, &self.unit);
        }
        let range = [low, high].map(|value| axis.shown(value));
        let ticks = match self.is_log {
            true => Ticks::logarithmic(range, count, is_padded),
            false => Ticks::linear(range, count, self.is_whole, is_padded),
        };
        Scale { axis, ticks }
    }

    fn shown(&self, value: f64) -> f64 {
        value * self.factor + self.offset
    }
}

/// The multiple of a unit for values up to `size`, and how many of it make one of the unit.
fn multiple(size: f64, unit: &str) -> (f64, String) {
    const LONG_TIMES: [(f64, &str); 3] = [(86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let long = LONG_TIMES
        .iter()
        .find(|(seconds, _)| unit == "s" && size >= 5.0 * seconds);
    if let Some(&(seconds, name)) = long {
        return (seconds.recip(), name.to_owned());
    }
    let text = with_unit(size, unit, 15);
    let read = text
        .split_once(' ')
        .and_then(|(number, name)| Some((number.parse::<f64>().ok()?, name)));
    read.map_or((1.0, unit.to_owned()), |(number, name)| {
        (number / size, name.to_owned())
    })
}

/// An axis with its range.
pub struct Scale {
    axis: Axis,
    pub ticks: Ticks,
}

impl Scale {
    pub fn fraction(&self, value: f64) -> f64 {
        self.ticks.fraction(self.axis.shown(value))
    }

    /// The value at a fraction of a linear axis.
    pub fn value(&self, fraction: f64) -> f64 {
        let [low, high] = self.ticks.range;
        (low + fraction * (high - low) - self.axis.offset) / self.axis.factor
    }

    /// Such as `Time (min)`.
    pub fn title(&self) -> String {
        let Axis { label, unit, .. } = &self.axis;
        match unit.as_str() {
            "" => label.clone(),
            _ if unit.contains('(') => format!("{label}, {unit}"),
            _ => format!("{label} ({unit})"),
        }
    }

    /// A value with its unit, in enough digits to tell it from its neighbours on the axis.
    pub fn text(&self, value: f64) -> String {
        if self.ticks.is_log {
            return with_unit(self.axis.shown(value), &self.axis.unit, 4);
        }
        let [low, high] = self.ticks.range;
        let digits = 4.0
            + (low.abs().max(high.abs()) / (high - low))
                .log10()
                .clamp(0.0, 8.0);
        let number = significant(self.axis.shown(value), digits as usize);
        format!("{number} {}", self.axis.unit).trim_end().to_owned()
    }

    /// Such as `Time 2.5 min`.
    pub fn reading(&self, value: f64) -> String {
        format!("{} {}", self.axis.label, self.text(value))
    }
}
