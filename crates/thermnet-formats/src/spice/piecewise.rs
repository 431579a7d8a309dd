//! Sources made of straight lines: `PULSE` and `PWL`.

/// A `REPEAT FOR` is written out, up to so many points.
const MOST_POINTS: usize = 200_000;

/// A time and a value.
pub(super) type Point = (f64, f64);

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Points {
    /// Within one period if there is one.
    pub points: Vec<Point>,
    pub period: Option<f64>,
    /// The value before a time, where the repeating points do not hold yet.
    pub before: Option<Point>,
    /// The points that hold until then, if the value is not constant.
    pub lead_in: Vec<Point>,
    /// The value from a time on, where they hold no longer.
    pub after: Option<Point>,
}

/// A word of a `PWL`.
#[derive(Clone, Copy)]
pub(super) enum Word {
    Number(f64),
    /// A number written with `+`. As a time it counts from the point before.
    Signed(f64),
    Repeat,
    For,
    Forever,
    EndRepeat,
}

/// `repeat` is the time from which the points repeat, as ngspice's `r=` gives it.
pub(super) fn piecewise(
    mut words: &[Word],
    mut repeat: Option<f64>,
    delay: f64,
) -> Result<Points, &'static str> {
    // A program that signs every number means no more by it.
    let is_relative = words
        .iter()
        .any(|word| matches!(word, Word::Number(value) if *value >= 0.0));
    let mut points: Vec<Point> = Vec::new();
    let mut offset = 0.0;
    while !words.is_empty() {
        let (count, rest) = match words {
            [Word::Repeat, Word::Forever, rest @ ..] => (f64::INFINITY, rest),
            [Word::Repeat, Word::For, Word::Number(count), rest @ ..]
            | [Word::Repeat, Word::Number(count), rest @ ..] => (*count, rest),
            _ => {
                let before = points.last().map_or(0.0, |point| point.0);
                points.extend(take_points(&mut words, is_relative, before)?);
                offset = points.last().map_or(0.0, |point| point.0);
                continue;
            }
        };
        words = rest;
        let block = take_points(&mut words, is_relative, 0.0)?;
        words = match words {
            [Word::EndRepeat, rest @ ..] => rest,
            [] => words,
            _ => return Err("expected ENDREPEAT after the points that repeat"),
        };
        let (first, last) = (block[0], block[block.len() - 1]);
        let is_endless = count == f64::INFINITY || count == -1.0;
        // Each pass starts from the value before it, so the first may be unlike the rest.
        let is_first_unlike = first.0 > 0.0 && points.last().unwrap_or(&first).1 != last.1;
        let passes = if is_endless {
            1.0 + f64::from(is_first_unlike)
        } else {
            count
        };
        let total = points.len() as f64 + passes * block.len() as f64;
        if passes < 1.0 || passes.fract() != 0.0 || total > MOST_POINTS as f64 {
            return Err("expected a whole number of repeats, which make at most 200,000 points");
        }
        for _ in 0..passes as usize {
            points.extend(block.iter().map(|&(time, value)| (offset + time, value)));
            repeat = is_endless.then_some(offset).or(repeat);
            offset += last.0;
        }
        if is_endless {
            break;
        }
    }
    repeating(points, repeat, delay)
}

/// The pairs up to the next keyword: at least one.
fn take_points(
    words: &mut &[Word],
    is_relative: bool,
    mut before: f64,
) -> Result<Vec<Point>, &'static str> {
    let mut points = Vec::new();
    while let [time, Word::Number(value) | Word::Signed(value), rest @ ..] = *words {
        before = match *time {
            Word::Signed(step) if is_relative => before + step,
            Word::Signed(time) | Word::Number(time) => time,
            _ => break,
        };
        points.push((before, *value));
        *words = rest;
    }
    match points.is_empty() {
        true => Err("expected pairs of time and value in PWL"),
        false => Ok(points),
    }
}

fn repeating(points: Vec<Point>, from: Option<f64>, delay: f64) -> Result<Points, &'static str> {
    let Some(&(end, _)) = points.last() else {
        return Err("expected pairs of time and value in PWL");
    };
    if points[0].0 < 0.0 || delay < 0.0 || !points.is_sorted_by(|a, b| a.0 <= b.0) {
        return Err("time runs backwards in PWL, or starts before 0");
    }
    if !(end + delay).is_finite() {
        return Err("its times are too large to compute with");
    }
    let Some(from) = from.filter(|&from| from > 0.0) else {
        let period = (from == Some(0.0) && end > 0.0).then_some(end);
        return Ok(delayed(points, delay, period));
    };
    if from >= end || !points.iter().any(|point| point.0 == from) {
        return Err("a PWL must repeat from the time of one of its points, before the last");
    }
    let cycle = points.iter().filter(|point| point.0 >= from);
    let cycle = cycle.map(|&(time, value)| (time - from, value)).collect();
    let lead_in = points.iter().filter(|point| point.0 <= from);
    Ok(Points {
        lead_in: lead_in
            .map(|&(time, value)| (time + delay, value))
            .collect(),
        ..delayed(cycle, from + delay, Some(end - from))
    })
}

pub(super) fn pulse(numbers: &[f64]) -> Result<Points, &'static str> {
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

/// The numbers, with zeros for those left out.
pub(super) fn padded<const N: usize>(numbers: &[f64]) -> [f64; N] {
    std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(0.0))
}

fn between(near: Point, far: Point, time: f64) -> f64 {
    near.1 + (far.1 - near.1) * (time - near.0) / (far.0 - near.0)
}

/// The points moved later. Those of a period are wrapped round, since a profile repeats from time 0.
fn delayed(mut points: Vec<Point>, delay: f64, period: Option<f64>) -> Points {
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
        ..Points::default()
    }
}
