//! A signal as the value of a SPICE source.

use thermnet_diagnostics::Problem;
use thermnet_diagnostics::limits::EXPORTED_POINTS;
use thermnet_solver::{Interpolation, Trace};

use super::names::number;

/// SPICE has no steps, so one takes this share of the stretch after it.
const EDGE: f64 = 1e-5;
/// How many periods of a repeating profile are written when the run's length is not known.
const DEFAULT_PERIODS: f64 = 20.0;

pub(super) struct Source {
    /// What follows the source's nodes.
    pub text: String,
    /// Where the text stops following the signal, if no run's length was given.
    pub ends_at: Option<f64>,
}

/// `convert` turns the signal's value into the source's.
pub(super) fn write(
    mut trace: Trace<'_>,
    until: Option<f64>,
    convert: impl Fn(f64) -> f64,
) -> Result<Source, Problem> {
    let steady = format!("DC {}", number(convert(trace.value(0.0))));
    if let Some(pulse) = pulse(&mut trace, &convert) {
        return Ok(Source {
            text: format!("{steady} {pulse}"),
            ends_at: None,
        });
    }
    let last = |profile: &thermnet_solver::Profile| {
        let end = profile.samples().0.last().copied().unwrap_or(0.0);
        // Past the last corner, so that a step there is seen.
        profile.delay()
            + profile
                .period()
                .map_or(end * 1.001, |period| DEFAULT_PERIODS * period)
    };
    let end = until.unwrap_or_else(|| trace.profiles().map(last).fold(0.0, f64::max));
    let goes_on =
        trace.follows_clock() || trace.profiles().any(|profile| profile.period().is_some());
    let ends_at = (until.is_none() && goes_on).then_some(end);
    let too_long = || {
        Problem::new(format!(
            "its profile takes more than {EXPORTED_POINTS} points"
        ))
        .hint("export a shorter run")
    };
    let mut line = trace.line(end, EXPORTED_POINTS).ok_or_else(too_long)?;
    if line.iter().any(|(_, value)| !value.is_finite()) {
        return Err(Problem::new(
            "its value is not a finite number at all times",
        ));
    }
    if line.iter().all(|point| point.1 == line[0].1) {
        return Ok(Source {
            text: steady,
            ends_at,
        });
    }
    for index in 1..line.len() {
        let earliest = line[index - 1].0 + 1e-12 * end;
        if line[index].0 < earliest {
            let next = line.get(index + 1).map_or(end, |next| next.0);
            // Nor may it lengthen a narrow pulse that it ends by more than a thousandth.
            let before = index
                .checked_sub(2)
                .map_or(end, |start| line[index].0 - line[start].0);
            let stretch = (next - line[index].0)
                .min(line[index].0)
                .min(100.0 * before);
            line[index].0 = earliest.max(line[index].0 + EDGE * stretch);
        }
    }
    let points: Vec<String> = line
        .iter()
        .map(|&(time, value)| format!("{} {}", number(time), number(convert(value))))
        .collect();
    let rows: Vec<String> = points.chunks(4).map(|row| row.join("  ")).collect();
    Ok(Source {
        text: format!("{steady} PWL(\n+ {})", rows.join("\n+ ")),
        ends_at,
    })
}

/// For a signal that follows one repeating pulse and nothing else.
fn pulse(trace: &mut Trace<'_>, convert: impl Fn(f64) -> f64) -> Option<String> {
    let profile = trace
        .profiles()
        .next()
        .filter(|_| trace.profiles().count() == 1 && !trace.follows_clock())?;
    let (&[0.0, 0.0, width], &[before, _, after]) = profile.samples() else {
        return None;
    };
    let (delay, period) = (profile.delay(), profile.period()?);
    if profile.interpolation() != Interpolation::Hold
        || before != after
        || width <= 0.0
        || width >= period
    {
        return None;
    }
    let [low, high] =
        [width.midpoint(period), width / 2.0].map(|time| convert(trace.value(delay + time)));
    let edge = EDGE * width.min(period - width);
    Some(format!(
        "PULSE({})",
        [low, high, delay, edge, edge, width - edge, period]
            .map(number)
            .join(" ")
    ))
}
