//! Kelvin inside, degrees Celsius at the edges.

use thermnet_expr::significant;

/// 0 °C in kelvin.
pub const ZERO_CELSIUS: f64 = 273.15;

/// Kelvin to °C, so that a temperature given as "20.1 degC" comes back as 20.1.
pub fn celsius(kelvin: f64) -> f64 {
    let exact = kelvin - ZERO_CELSIUS;
    let short = (exact * 1e6).round() / 1e6;
    if short + ZERO_CELSIUS == kelvin {
        short + 0.0
    } else {
        exact
    }
}

/// A temperature in kelvin, for a message.
pub fn temperature_text(kelvin: f64) -> String {
    format!("{} °C", significant(celsius(kelvin), 5))
}
