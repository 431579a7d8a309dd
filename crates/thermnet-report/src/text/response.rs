//! A response: its step and duty-cycle curves, its waves and its time constants.

use thermnet::results::{DutyCycle, Response, ResponseMatrix};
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

fn write_matrix(document: &mut Document, matrix: &ResponseMatrix, unit: &str) {
    let each = if unit == "K/W" {
        "watt into"
    } else {
        "kelvin on"
    };
    let number = |&value: &f64| significant(value, 4);
    let table = |document: &mut Document, first: &str, names: &[String], rows: Vec<Vec<String>>| {
        let names: Vec<String> = names.iter().map(|name| format!(">{name}")).collect();
        let headings: Vec<&str> = [first]
            .into_iter()
            .chain(names.iter().map(String::as_str))
            .collect();
        document.table(&headings, rows);
    };
    match &matrix.settled {
        Some(settled) => {
            document.paragraph(&format!(
                "The settled rise of each row for each {each} a column, in {unit}:"
            ));
            let row = |(at, values): (&String, &Vec<f64>)| {
                [at.clone()]
                    .into_iter()
                    .chain(values.iter().map(number))
                    .collect()
            };
            let rows = matrix.at.iter().zip(settled).map(row).collect();
            table(document, "Rise of", &matrix.drives, rows);
        }
        None => document.paragraph("The rise never settles: nothing carries the heat away."),
    }
    for (column, drive) in matrix.drives.iter().enumerate() {
        document.paragraph(&format!("The rise for each {each} {drive}, in {unit}:"));
        let rows = matrix.step.iter().map(|point| {
            let values = point.values.iter().map(|row| number(&row[column]));
            [time_text(point.time_s)]
                .into_iter()
                .chain(values)
                .collect()
        });
        table(document, ">Time", &matrix.at, rows.collect());
    }
}

pub fn write(document: &mut Document, result: &Response) {
    result.title.iter().for_each(|title| document.title(title));
    if let Some(matrix) = &result.matrix {
        return write_matrix(document, matrix, &result.unit);
    }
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
