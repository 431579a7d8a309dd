//! EnergyPlus weather files, whose columns are laid down by the format and named nowhere in the file.

use super::heading::{Heading, UnitSource};
use super::sample::Sampled;

const NEVER: f64 = f64::INFINITY;

/// The first columns: name, unit, and the number that marks a missing reading.
/// Radiation is in Wh/m² over an hour, which is its mean in W/m².
const COLUMNS: [(&str, &str, f64); 24] = [
    ("Year", "", NEVER),
    ("Month", "", NEVER),
    ("Day", "", NEVER),
    ("Hour", "", NEVER),
    ("Minute", "", NEVER),
    ("Flags", "", NEVER),
    ("Dry bulb temperature", "°C", 99.9),
    ("Dew point temperature", "°C", 99.9),
    ("Relative humidity", "%", 999.0),
    ("Pressure", "Pa", 999_999.0),
    ("Extraterrestrial horizontal radiation", "W/m²", 9999.0),
    ("Extraterrestrial direct normal radiation", "W/m²", 9999.0),
    ("Horizontal infrared radiation", "W/m²", 9999.0),
    ("Global horizontal radiation", "W/m²", 9999.0),
    ("Direct normal radiation", "W/m²", 9999.0),
    ("Diffuse horizontal radiation", "W/m²", 9999.0),
    ("Global horizontal illuminance", "", 999_900.0),
    ("Direct normal illuminance", "", 999_900.0),
    ("Diffuse horizontal illuminance", "", 999_900.0),
    ("Zenith luminance", "", 9999.0),
    ("Wind direction", "deg", 999.0),
    ("Wind speed", "m/s", 999.0),
    ("Total sky cover", "", 99.0),
    ("Opaque sky cover", "", 99.0),
];

/// The row after the format's own header, if the file has one.
pub(super) fn first_data_row(sample: &[Sampled<'_>]) -> Option<usize> {
    let starts = |sampled: &Sampled<'_>, key: &str| sampled.cells[0].eq_ignore_ascii_case(key);
    sample.first().filter(|first| starts(first, "LOCATION"))?;
    let last = sample
        .iter()
        .position(|sampled| starts(sampled, "DATA PERIODS"))?;
    Some(last + 1)
}

pub(super) fn headings(width: usize) -> Vec<Heading> {
    let heading = |index: usize| {
        let (name, unit, missing_from) = COLUMNS.get(index).copied().unwrap_or(("", "", NEVER));
        let mut heading = Heading::new(index, name, "");
        heading.set_unit(unit, UnitSource::Written);
        let short = name
            .strip_suffix(" temperature")
            .or(name.strip_suffix(" radiation"));
        heading.aliases.extend(short.map(str::to_owned));
        Heading {
            missing_from,
            ..heading
        }
    };
    (0..width).map(heading).collect()
}
