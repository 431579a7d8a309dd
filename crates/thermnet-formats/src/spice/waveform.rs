//! What a source gives against time.

use super::circuit::Element;
use super::controlled;
use super::dialect::Difference;
use super::parasitics;
use super::piecewise::{Points, Word, padded, piecewise, pulse};
use super::term::Term;
use super::values::Values;
use super::words::{assignments, words};
use crate::{FileError, quoted};

/// An edge that a simulator would stretch to this share of its pulse is worth a warning.
const NOTABLE_EDGE: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Waveform {
    Constant(f64),
    Points(Points),
    /// Of time, and of other nodes' temperatures.
    Formula(Term),
    /// `offset + amplitude × exp(−damping × t) × sin(2π × frequency × t + phase)`, with `t` from `delay` on.
    Sine {
        offset: f64,
        amplitude: f64,
        frequency: f64,
        delay: f64,
        damping: f64,
        phase: f64,
    },
}

impl Waveform {
    /// The source's waveform; with both a DC value and a waveform, the waveform.
    pub fn read(values: &mut Values<'_>, source: &Element<'_>) -> Result<Self, FileError> {
        if source.controlled_output().is_some() {
            let term = controlled::read(values, source).and_then(Self::of_term);
            return term.map_err(|cause| values.fault(source, &cause));
        }
        let (lead, settings) = assignments(source.rest);
        let (mut constant, mut repeat, mut delay) = (None, None, 0.0);
        for (name, text) in settings {
            match name.to_lowercase().as_str() {
                "dc" => constant = Some(values.of(source, text)?),
                "r" => repeat = Some(values.of(source, text.trim_end_matches(')'))?),
                "td" => delay = values.of(source, text.trim_end_matches(')'))?,
                "m" | "ac" => {}
                setting if parasitics::is_expanded(source, setting) => {}
                _ => {
                    let cause = format!("{} cannot be represented", quoted(name));
                    return Err(values.fault(source, &cause));
                }
            }
        }
        let mut waveform = None;
        for (form, words) in forms(lead) {
            if matches!(
                form.as_str(),
                "sffm" | "am" | "trnoise" | "trrandom" | "file"
            ) {
                let cause = format!(
                    "{} is not supported; use DC, PULSE, PWL, SIN or EXP",
                    quoted(&form.to_uppercase())
                );
                return Err(values.fault(source, &cause));
            }
            let words = words
                .iter()
                .map(|word| read_word(values, source, word, form == "pwl"));
            let words = words.collect::<Result<Vec<_>, _>>()?;
            let numbers = words.iter().filter_map(|word| match *word {
                Word::Number(value) | Word::Signed(value) => Some(value),
                _ => None,
            });
            let numbers: Vec<f64> = numbers.collect();
            let read = match (form.as_str(), &numbers[..]) {
                ("dc", &[value]) => {
                    constant = Some(value);
                    continue;
                }
                ("ac", _) | ("dc", []) => continue,
                ("dc", _) => Err("expected one value"),
                ("pulse", _) => pulse(&numbers).map(Self::Points),
                ("pwl", _) => piecewise(&words, repeat, delay).map(Self::Points),
                ("exp", _) => exponential(&numbers),
                _ => sine(&numbers),
            };
            if let Some(difference) = difference(&form, &numbers, values.analysis.time_step) {
                values.warn(difference, source.place);
            }
            waveform = waveform.filter(Result::is_ok).or(Some(read));
        }
        let waveform = waveform.unwrap_or(Ok(Self::Constant(constant.unwrap_or(0.0))));
        let waveform = waveform.map_err(|cause| values.fault(source, cause))?;
        let differs = |value: f64| (value - waveform.at_start()).abs() > 1e-9 * value.abs();
        if values.analysis.has_operating_point && constant.is_some_and(differs) {
            values.warn(Difference::UnusedDcValue, source.place);
        }
        Ok(waveform)
    }

    fn of_term(term: Term) -> Result<Self, String> {
        match term {
            Term::Number(value) if value.is_finite() => Ok(Self::Constant(value)),
            Term::Number(_) => Err("it is not a finite number".to_owned()),
            term => Ok(Self::Formula(term)),
        }
    }

    /// The value at time 0, with every node at room temperature.
    pub fn at_start(&self) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Formula(term) => term.value(&|_| 25.0, 0.0),
            Self::Points(points) => {
                let first = points.lead_in.first().copied().or(points.before);
                first.unwrap_or(points.points[0]).1
            }
            Self::Sine {
                offset,
                amplitude,
                phase,
                ..
            } => offset + amplitude * phase.sin(),
        }
    }

    /// `factor × self + shift`.
    pub fn scaled(mut self, factor: f64, shift: f64) -> Self {
        let change = |value: &mut f64| *value = factor * *value + shift;
        match &mut self {
            Self::Constant(value) => change(value),
            Self::Formula(term) => {
                *term = Term::from(factor).with("*", term.clone()).with("+", shift)
            }
            Self::Points(Points {
                points,
                before,
                lead_in,
                after,
                ..
            }) => {
                points
                    .iter_mut()
                    .chain(lead_in)
                    .chain(before)
                    .chain(after)
                    .for_each(|(_, value)| change(value));
            }
            Self::Sine {
                offset, amplitude, ..
            } => {
                change(offset);
                *amplitude *= factor;
            }
        }
        self
    }
}

/// Each keyword in lower case, with the words after it.
fn forms(text: &str) -> Vec<(String, Vec<&str>)> {
    const FORMS: [&str; 12] = [
        "dc", "ac", "pulse", "pwl", "sin", "sine", "exp", "sffm", "am", "trnoise", "trrandom",
        "file",
    ];
    let mut forms = vec![("dc".to_owned(), Vec::new())];
    for word in words(text) {
        let lower = word.to_lowercase();
        match forms.last_mut() {
            Some((_, words)) if !FORMS.contains(&lower.as_str()) => words.push(word),
            _ => forms.push((lower, Vec::new())),
        }
    }
    forms
}

fn read_word(
    values: &mut Values<'_>,
    source: &Element<'_>,
    word: &str,
    has_keywords: bool,
) -> Result<Word, FileError> {
    Ok(match word.to_lowercase().as_str() {
        "repeat" if has_keywords => Word::Repeat,
        "for" if has_keywords => Word::For,
        "forever" if has_keywords => Word::Forever,
        "endrepeat" if has_keywords => Word::EndRepeat,
        _ if word.starts_with('+') => Word::Signed(values.of(source, word)?),
        _ => Word::Number(values.of(source, word)?),
    })
}

/// `time_step` is that of the `.tran` line.
fn difference(form: &str, numbers: &[f64], time_step: Option<f64>) -> Option<Difference> {
    match (form, numbers) {
        ("pulse", [_, _, _, 0.0, 0.0, 0.0, ..]) => Some(Difference::ZeroWidthHeld),
        ("pulse", [_, _, _, _, _, 0.0, ..]) => Some(Difference::ZeroWidthTriangle),
        ("pulse", &[_, _, _, 0.0, _, width, ..] | &[_, _, _, _, 0.0, width, ..]) => {
            (time_step? > NOTABLE_EDGE * width).then_some(Difference::ZeroEdge)
        }
        ("exp", [_, _, _, _]) => Some(Difference::NoExponentialFall),
        _ => None,
    }
}

fn exponential(numbers: &[f64]) -> Result<Waveform, &'static str> {
    let [low, high, rise_delay, rise, fall_delay, fall] = padded(numbers);
    let falls = numbers.len() == 6 && fall > 0.0 && fall_delay >= rise_delay;
    if rise <= 0.0 || !(falls || numbers.len() == 4) {
        return Err(
            "expected EXP(low high delay time_constant delay time_constant), with time constants above 0 and the delays in order",
        );
    }
    let approach = |change: f64, delay: f64, time_constant: f64| {
        let elapsed = Term::Time.with("-", delay).with("max", 0.0);
        let left = Term::call("exp", &[elapsed.with("/", -time_constant)]);
        Term::from(change).with("*", Term::from(1.0).with("-", left))
    };
    let mut value = Term::from(low).with("+", approach(high - low, rise_delay, rise));
    if falls {
        value = value.with("-", approach(high - low, fall_delay, fall));
    }
    Ok(value
        .number()
        .map_or(Waveform::Formula(value.clone()), Waveform::Constant))
}

fn sine(numbers: &[f64]) -> Result<Waveform, &'static str> {
    let [offset, amplitude, frequency, delay, damping, degrees] = padded(numbers);
    if !(3..=6).contains(&numbers.len()) {
        return Err("expected SIN(offset amplitude frequency delay damping phase)");
    }
    Ok(Waveform::Sine {
        offset,
        amplitude,
        frequency,
        delay,
        damping,
        phase: degrees.to_radians(),
    })
}
