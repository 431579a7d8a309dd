//! Root finding, maximisation and least squares, for functions that may have no value in places.

mod levenberg_marquardt;

pub use levenberg_marquardt::{LeastSquares, Minimum, Trial, levenberg_marquardt};

/// Halves a bracket round the point where `is_past` turns true, at most `halvings` times or until its
/// ends are neighbouring numbers. `is_past` is taken to be false at `before` and true at `after`.
#[inline]
pub fn bisect(
    [mut before, mut after]: [f64; 2],
    halvings: u32,
    mut is_past: impl FnMut(f64) -> bool,
) -> [f64; 2] {
    for _ in 0..halvings {
        let middle = before.midpoint(after);
        if middle == before || middle == after {
            break;
        }
        if is_past(middle) {
            after = middle;
        } else {
            before = middle;
        }
    }
    [before, after]
}

/// Where `function` is greatest between two ends, to a share of their distance. It assumes one maximum.
pub fn golden_maximum(
    [mut low, mut high]: [f64; 2],
    share: f64,
    mut function: impl FnMut(f64) -> f64,
) -> f64 {
    const SHRINK: f64 = 0.618_033_988_749_894_9;
    let mut inner =
        [high - SHRINK * (high - low), low + SHRINK * (high - low)].map(|at| (at, function(at)));
    for _ in 0..(share.ln() / SHRINK.ln()).ceil() as usize {
        if inner[0].1 >= inner[1].1 {
            high = inner[1].0;
            let at = high - SHRINK * (high - low);
            inner = [(at, function(at)), inner[0]];
        } else {
            low = inner[0].0;
            let at = low + SHRINK * (high - low);
            inner = [inner[1], (at, function(at))];
        }
    }
    if inner[0].1 >= inner[1].1 {
        inner[0].0
    } else {
        inner[1].0
    }
}

/// The point nearest `outside` at which `margin` is still zero or more, to a relative `tolerance`,
/// by the Illinois method. For a costly function that has a value; [`bisect`] is for a yes or no.
///
/// Each end comes with its margin, which outside may be minus infinity. With `is_whole`, only whole numbers are tried.
pub fn boundary(
    mut inside: (f64, f64),
    mut outside: (f64, f64),
    is_whole: bool,
    tolerance: f64,
    mut margin: impl FnMut(f64) -> f64,
) -> f64 {
    const MOST_STEPS: usize = 400;
    let mut was_inside = None;
    for step in 0..MOST_STEPS {
        let width = outside.0 - inside.0;
        let least = if is_whole {
            1.0
        } else {
            tolerance * inside.0.abs().max(outside.0.abs())
        };
        if width.abs() <= least {
            break;
        }
        // False position where both ends have a value, with a bisection often enough that it cannot crawl.
        let secant = inside.1 / (inside.1 - outside.1);
        let share = if is_whole || step % 3 == 2 || !(secant > 0.0 && secant < 1.0) {
            0.5
        } else {
            secant
        };
        let closest = (0.5 * least / width.abs()).min(0.5);
        let at = inside.0 + width * share.clamp(closest, 1.0 - closest);
        let at = if is_whole { at.floor() } else { at };
        let value = margin(at);
        let is_inside = value >= 0.0;
        let (moved, kept) = if is_inside {
            (&mut inside, &mut outside)
        } else {
            (&mut outside, &mut inside)
        };
        *moved = (at, value);
        if was_inside.replace(is_inside) == Some(is_inside) {
            kept.1 /= 2.0;
        }
    }
    inside.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bisection_ends_at_neighbouring_numbers_from_either_side() {
        let [before, after] = bisect([0.0, 2.0], u32::MAX, |x| x >= 0.3);
        assert_eq!([before.next_up(), after], [0.3; 2]);
        assert_eq!(bisect([1.0, 0.0], 2, |x| x < 0.3), [0.5, 0.25]);
    }

    #[test]
    fn finds_the_top_of_a_parabola() {
        assert!(
            (golden_maximum([0.0, 5.0], 1e-7, |x| -(x - 1.25) * (x - 1.25)) - 1.25).abs() < 1e-6
        );
    }

    #[test]
    fn stays_inside_a_boundary_that_borders_on_no_value() {
        let margin = |x: f64| {
            if x > 3.0 {
                f64::NEG_INFINITY
            } else {
                2.0 - x * x
            }
        };
        let found = boundary((0.0, 2.0), (10.0, margin(10.0)), false, 1e-12, margin);
        assert!(margin(found) >= 0.0 && (found - 2f64.sqrt()).abs() < 1e-11);
        assert_eq!(
            boundary((1000.0, 1.0), (0.0, -1.0), true, 0.0, |x| x - 16.5),
            17.0
        );
    }
}
