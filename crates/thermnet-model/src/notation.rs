//! How a number was written, which tells a missing unit from a value in SI.

use thermnet_diagnostics::Problem;
use thermnet_expr::{Unit, significant, with_unit};

/// A number with a unit that is not the SI one, such as `5 L/min`.
#[derive(Clone, Debug)]
pub struct Customary {
    /// In SI.
    pub value: f64,
    /// One of its unit, in SI.
    pub factor: f64,
    pub unit: Box<str>,
}

/// The unit of a text that is one number and its unit, with that unit as it is written.
pub(crate) fn unit_of(text: &str) -> Option<(Unit, &str)> {
    let digits = |c: char| c.is_ascii_digit() || "+-−.,".contains(c);
    let text = text.trim();
    let mut rest = text.trim_start_matches(digits);
    if let Some(exponent) = rest.strip_prefix(['e', 'E'])
        && exponent.starts_with(digits)
    {
        rest = exponent.trim_start_matches(digits);
    }
    let written = rest.trim_start();
    (rest.len() < text.len() && !written.is_empty()).then_some(())?;
    Some((Unit::parse(written).ok()?, written))
}

impl Customary {
    /// `None` for an SI unit, and for a temperature, which cannot be written with no unit.
    pub(crate) fn new(value: f64, unit: Unit, written: &str) -> Option<Self> {
        let factor = unit.difference_to_si(1.0);
        (factor != 1.0 && !unit.has_offset()).then(|| Self {
            value,
            factor,
            unit: written.into(),
        })
    }

    /// Whether a `bare` number that replaces this one was more likely meant in the same unit than in SI.
    pub fn is_likely_unit_of(&self, bare: f64) -> bool {
        let decades = |reading: f64| (reading / self.value).abs().log10().abs();
        let (in_si, in_unit) = (decades(bare), decades(bare * self.factor));
        bare != 0.0 && (self.value == 0.0 || (in_si > 0.5 && in_unit < in_si + 1.0))
    }

    /// The warning for a `bare` number of `name`, which is taken in the `si` unit, though `others` are in this one.
    pub fn missing_unit(&self, name: &str, bare: f64, si: &str, others: &str) -> Problem {
        let (number, unit) = (significant(bare, 6), &self.unit);
        let (taken, explicit) = match si {
            "" => (
                number.clone(),
                format!("{} {unit}", significant(bare / self.factor, 6)),
            ),
            _ => (with_unit(bare, si, 6), format!("{number} {si}")),
        };
        let message = format!("`{name}` has no unit, so it is {taken}, but {others} in {unit}");
        Problem::coded("missing_unit", message).hint(format!(
            "write \"{number} {unit}\"; or \"{explicit}\", if that is meant"
        ))
    }
}
