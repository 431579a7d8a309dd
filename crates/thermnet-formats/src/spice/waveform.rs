//! What an independent source gives against time.

use super::circuit::Element;
use super::values::Values;
use super::words::{assignments, words};
use crate::{FileError, quoted};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Waveform {
    Constant(f64),
    Points(Points),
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

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Points {
    /// `(time, value)`; within one period if there is one.
    pub points: Vec<(f64, f64)>,
    pub period: Option<f64>,
    /// The value before a time, where the repeating points do not hold yet.
    pub before: Option<(f64, f64)>,
    /// The value from a time on, where they hold no longer.
    pub after: Option<(f64, f64)>,
}

impl Waveform {
    /// The source's waveform; with both a DC value and a waveform, the waveform.
    pub fn read(values: &mut Values<'_>, source: &Element<'_>) -> Result<Self, FileError> {
        let (lead, settings) = assignments(source.rest);
        let mut groups = vec![("dc".to_owned(), Vec::new())];
        for word in words(lead) {
            let lower = word.to_lowercase();
            match (lower.as_str(), groups.last_mut()) {
                ("dc" | "ac" | "pulse" | "pwl" | "sin" | "sine", _) | (_, None) => {
                    groups.push((lower, Vec::new()))
                }
                ("exp" | "sffm" | "am" | "trnoise" | "trrandom" | "repeat" | "file", _) => {
                    return Err(values.fault(
                        source,
                        &format!(
                            "{} is not supported; use DC, PULSE, PWL or SIN",
                            quoted(word)
                        ),
                    ));
                }
                (_, Some((_, numbers))) => numbers.push(values.of(source, word)?),
            }
        }
        let (mut constant, mut repeat, mut delay) = (None, None, 0.0);
        for (name, text) in settings {
            match name.to_lowercase().as_str() {
                "dc" => constant = Some(values.of(source, text)?),
                "r" => repeat = Some(values.of(source, text.trim_end_matches(')'))?),
                "td" => delay = values.of(source, text.trim_end_matches(')'))?,
                "m" | "ac" => {}
                _ => {
                    return Err(
                        values.fault(source, &format!("{} cannot be represented", quoted(name)))
                    );
                }
            }
        }
        groups.retain(|(form, numbers)| form != "ac" && !(form == "dc" && numbers.is_empty()));
        let chosen = groups
            .iter()
            .find(|(form, _)| form != "dc")
            .or(groups.first());
        let waveform = match chosen.map(|(form, numbers)| (form.as_str(), &numbers[..])) {
            None => Ok(Self::Constant(constant.unwrap_or(0.0))),
            Some(("dc", &[value])) => Ok(Self::Constant(value)),
            Some(("dc", _)) => Err("expected one value"),
            Some(("pulse", numbers)) => pulse(numbers).map(Self::Points),
            Some(("pwl", numbers)) => piecewise(numbers, repeat, delay).map(Self::Points),
            Some((_, numbers)) => sine(numbers),
        };
        waveform.map_err(|cause| values.fault(source, cause))
    }

    /// `factor × self + shift`.
    pub fn scaled(mut self, factor: f64, shift: f64) -> Self {
        let change = |value: &mut f64| *value = factor * *value + shift;
        match &mut self {
            Self::Constant(value) => change(value),
            Self::Points(Points {
                points,
                before,
                after,
                ..
            }) => {
                points
                    .iter_mut()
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

/// The numbers, with zeros for those left out.
fn padded<const N: usize>(numbers: &[f64]) -> [f64; N] {
    std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(0.0))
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

fn pulse(numbers: &[f64]) -> Result<Points, &'static str> {
    let [low, high, delay, rise, fall, width, period, cycles] = padded(numbers);
    if !(2..=8).contains(&numbers.len()) || numbers[2..].iter().any(|&number| number < 0.0) {
        return Err("expected PULSE(low high delay rise fall width period), with no negative time");
    }
    let mut points = vec![(0.0, low), (rise, high)];
    if numbers.len() > 5 && (width > 0.0 || rise + fall > 0.0) {
        points.extend([(rise + width, high), (rise + width + fall, low)]);
    }
    // The next period cuts a longer pulse short.
    if let Some(past) = points
        .iter()
        .position(|point| period > 0.0 && point.0 > period)
    {
        let cut = (period, between(points[past - 1], points[past], period));
        points.splice(past.., [cut]);
    }
    if !(delay + rise + width + fall + cycles.max(1.0) * period).is_finite() {
        return Err("its times are too large to compute with");
    }
    let after = (cycles > 0.0 && period > 0.0).then_some((delay + cycles * period, low));
    Ok(Points {
        after,
        ..delayed(points, delay, (period > 0.0).then_some(period))
    })
}

fn piecewise(numbers: &[f64], repeat: Option<f64>, delay: f64) -> Result<Points, &'static str> {
    let (pairs, odd) = numbers.as_chunks::<2>();
    let points: Vec<(f64, f64)> = pairs.iter().map(|&[time, value]| (time, value)).collect();
    let (Some(&(end, _)), []) = (points.last(), odd) else {
        return Err("expected pairs of time and value in PWL");
    };
    if points[0].0 < 0.0 || delay < 0.0 || !points.is_sorted_by(|a, b| a.0 <= b.0) {
        return Err("time runs backwards in PWL, or starts before 0");
    }
    match repeat {
        Some(from) if from > 0.0 => Err("a PWL can repeat only from its start, with r=0"),
        _ => Ok(delayed(
            points,
            delay,
            (repeat == Some(0.0) && end > 0.0).then_some(end),
        )),
    }
}

fn between(near: (f64, f64), far: (f64, f64), time: f64) -> f64 {
    near.1 + (far.1 - near.1) * (time - near.0) / (far.0 - near.0)
}

/// The points moved later. Those of a period are wrapped round, since a profile repeats from time 0.
fn delayed(mut points: Vec<(f64, f64)>, delay: f64, period: Option<f64>) -> Points {
    let (first, last) = (points[0], points[points.len() - 1]);
    let Some(period) =
        period.filter(|&period| delay > 0.0 && (delay + last.0 > period || first.1 != last.1))
    else {
        points
            .iter_mut()
            .for_each(|point| point.0 = (point.0 + delay).min(period.unwrap_or(f64::INFINITY)));
        return Points {
            points,
            period,
            ..Points::default()
        };
    };
    points.insert(0, (0.0, first.1));
    points.push((period, last.1));
    let shift = delay % period;
    let cut = period - shift;
    let (early, late) = points.split_at(points.partition_point(|point| point.0 <= cut));
    let near = early[early.len() - 1];
    let at_cut = late.first().map_or(near.1, |&far| between(near, far, cut));
    let wrapped = late
        .iter()
        .map(|&(time, value)| ((time - cut).min(shift), value));
    let moved = early
        .iter()
        .map(|&(time, value)| ((time + shift).min(period), value));
    let points = [(0.0, at_cut)]
        .into_iter()
        .chain(wrapped)
        .chain(moved)
        .chain([(period, at_cut)])
        .collect();
    Points {
        points,
        period: Some(period),
        before: Some((delay, first.1)),
        after: None,
    }
}
