//! A response: its step and duty-cycle curves, its waves and its time constants.

use thermnet::results::{DutyCycle, Response};
use thermnet_expr::{significant, time_text};

use super::Document;

pub fn peak_at(cycle: &DutyCycle, time_s: f64) -> Option<f64> {
    cycle
        .peaks
        .iter()
        .find(|peak| peak.time_s == time_s)
        .map(|peak| peak.value)
}

/// A computed time, to four digits.
fn rounded_time(seconds: f64) -> String {
    let text = time_text(seconds);
    let rounded = text.split_once(' ').and_then(|(number, unit)| {
        Some(format!("{} {unit}", significant(number.parse().ok()?, 4)))
    });
    rounded.unwrap_or(text)
}

pub fn write(document: &mut Document, result: &Response) {
    result.title.iter().for_each(|title| document.title(title));
    let Response {
        drive, at, unit, ..
    } = result;
    let is_power = unit == "K/W";
    let number = |value: f64| significant(value, 4);
    document.paragraph(&format!(
        "The rise of {at} for each {} {drive} {}.",
        if is_power { "watt into" } else { "kelvin on" },
        match result.settled {
            Some(value) => format!("settles at {} {unit}", number(value)),
            None => "never settles: nothing carries the heat away".to_owned(),
        }
    ));
    let first = match (result.duty_cycles.is_empty(), is_power) {
        (true, true) => [">Time".to_owned(), format!(">Zth, {unit}")],
        (true, false) => [">Time".to_owned(), format!(">Response, {unit}")],
        (false, _) => [">Pulse width".to_owned(), format!(">Single, {unit}")],
    };
    let duties = result
        .duty_cycles
        .iter()
        .map(|cycle| format!(">Duty {}", number(cycle.duty)));
    let headings: Vec<String> = first.into_iter().chain(duties).collect();
    let rows = result.step.iter().map(|point| {
        let peaks = result
            .duty_cycles
            .iter()
            .map(|cycle| peak_at(cycle, point.time_s).map(number).unwrap_or_default());
        [time_text(point.time_s), number(point.value)]
            .into_iter()
            .chain(peaks)
            .collect()
    });
    document.table(
        &headings.iter().map(String::as_str).collect::<Vec<_>>(),
        rows,
    );
    let waves = result.harmonic.iter().map(|wave| {
        let phase = format!("{:.1}°", 360.0 * wave.lag_s / wave.period_s);
        vec![
            time_text(wave.period_s),
            number(wave.gain),
            rounded_time(wave.lag_s),
            phase,
        ]
    });
    document.table(
        &[">Period", &format!(">Gain, {unit}"), ">Lag", ">Phase lag"],
        waves,
    );
    let constants = result.time_constants.iter();
    let constants = constants.map(|each| {
        vec![
            rounded_time(each.time_s),
            each.amplitude.map(number).unwrap_or_default(),
        ]
    });
    document.table(
        &[">Time constant", &format!(">Amplitude, {unit}")],
        constants,
    );
}
