//! The times, periods and duties that a response is asked for.

use thermnet_diagnostics::{Problem, limits};
use thermnet_expr::Quantity;
use thermnet_model::fields::{Bound, constant};

/// A range holds these multiples of each power of ten.
const ROUND: [u32; 3] = [1, 2, 5];

/// In seconds: from far below any pulse to past the age of the Earth.
const SHORTEST: f64 = 1e-15;
const LONGEST: f64 = 1e18;

/// Times and ranges of them, between commas.
pub(super) fn times(name: &str, list: &str, bound: Bound) -> Result<Vec<f64>, Problem> {
    let time = |text: &str, bound| match constant(name, text.trim(), Quantity::TIME, bound)? {
        time if time == 0.0 || (SHORTEST..=LONGEST).contains(&time) => Ok(time),
        _ => Err(Problem::new(format!(
            "`{name}` must lie between {SHORTEST:e} s and {LONGEST:e} s, not `{text}`"
        ))),
    };
    let mut times = Vec::new();
    for item in list.split(',') {
        match item.split_once("..") {
            Some((low, high)) => {
                let (low, high) = (time(low, Bound::Positive)?, time(high, Bound::Positive)?);
                if low >= high {
                    let problem = Problem::new(format!(
                        "the range `{item}` of `{name}` is reversed or empty"
                    ));
                    return Err(problem.hint("put the shorter time first"));
                }
                times.extend(spread(low, high));
            }
            None => times.push(time(item, bound)?),
        }
        refuse_too_many(times.len())?;
    }
    Ok(times)
}

/// Both ends, and the round times between them.
pub(super) fn spread(low: f64, high: f64) -> impl Iterator<Item = f64> {
    let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
    let round = decades.flat_map(|power| ROUND.map(|digit| round_time(digit, power)));
    let inside = round.filter(move |&time| time > 1.001 * low && 1.001 * time < high);
    std::iter::once(low).chain(inside).chain([high])
}

/// A quotient of two whole numbers is the float nearest to the decimal.
pub(super) fn round_time(digit: u32, power: i32) -> f64 {
    f64::from(digit) * 10f64.powi(power.max(0)) / 10f64.powi(-power.min(0))
}

pub(super) fn duties(list: &str) -> Result<Vec<f64>, Problem> {
    let duty = |text: &str| match constant("duty", text.trim(), Quantity::NUMBER, Bound::Any)? {
        duty if (1e-9..=1.0).contains(&duty) => Ok(duty),
        _ => Err(Problem::new(format!(
            "`duty` must be above 0 and at most 1, not `{text}`"
        ))
        .hint("write a fifth as 0.2 or 20%")),
    };
    list.split(',').map(duty).collect()
}

pub(super) fn refuse_too_many(points: usize) -> Result<(), Problem> {
    if points > limits::RESPONSE_POINTS {
        return Err(Problem::new(format!(
            "a response has at most {} points",
            limits::RESPONSE_POINTS
        )));
    }
    Ok(())
}
