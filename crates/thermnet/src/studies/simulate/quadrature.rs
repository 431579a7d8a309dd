//! The integral over time of a function of a temperature, taken from the solution itself.

use thermnet_solver::Span;

/// The relative error allowed, and the halvings after which a piece is taken as it is.
const TOLERANCE: f64 = 1e-7;
const MOST_HALVINGS: u32 = 45;

/// Over one span. `so_far` is the integral before it, beside which a small part need not be exact.
pub(super) fn integral(
    span: &dyn Span,
    watched: usize,
    function: &dyn Fn(f64) -> f64,
    so_far: f64,
) -> f64 {
    let ([start, end], [first, last]) = (span.times(), span.ends(watched));
    let sample = |time| [time, function(span.temperature(watched, time))];
    let (mut sum, mut before) = (0.0, [start, function(first)]);
    // Between turning points the temperature goes one way, so no spike can hide from the samples.
    let mut add = |time: f64, temperature: f64| {
        let after = [time, function(temperature)];
        let middle = sample(before[0].midpoint(time));
        let floor = 1e-3 * (so_far + sum).abs();
        sum += refine(&sample, [before, middle, after], floor, MOST_HALVINGS);
        before = after;
    };
    span.turning_points(watched, [f64::INFINITY, f64::NEG_INFINITY], &mut add);
    add(end, last);
    sum
}

/// The integral of a function of time that is smooth between each two `times`. An error of `noise` is
/// rounding, and is not pursued.
pub(super) fn over_pieces(
    times: &[f64],
    function: &dyn Fn(f64) -> f64,
    so_far: f64,
    noise: f64,
) -> f64 {
    let (sample, floor) = (
        |time| [time, function(time)],
        (1e-3 * so_far).max(noise / TOLERANCE),
    );
    let piece = |ends: &[f64]| {
        let points = [ends[0], ends[0].midpoint(ends[1]), ends[1]].map(sample);
        refine(&sample, points, floor, MOST_HALVINGS)
    };
    times.windows(2).map(piece).sum()
}

fn simpson([a, middle, b]: [[f64; 2]; 3]) -> f64 {
    (b[0] - a[0]) * (a[1] + 4.0 * middle[1] + b[1]) / 6.0
}

fn refine(
    sample: &dyn Fn(f64) -> [f64; 2],
    points: [[f64; 2]; 3],
    floor: f64,
    halvings: u32,
) -> f64 {
    let [a, middle, b] = points;
    let halves = [[a, middle], [middle, b]].map(|[a, b]| [a, sample(a[0].midpoint(b[0])), b]);
    let fine = simpson(halves[0]) + simpson(halves[1]);
    let error = (fine - simpson(points)) / 15.0;
    if halvings > 0 && error.abs() > TOLERANCE * fine.abs().max(floor) {
        return halves
            .iter()
            .map(|&half| refine(sample, half, floor, halvings - 1))
            .sum();
    }
    fine + error
}
