//! Min-max decimation: fewer points that draw the same line.

use crate::svg::Point;

/// Of each run of points in one pixel column, keeps the first, the lowest, the highest and the last.
/// So no peak is lost, however narrow. A point that is not finite stays, as the gap that it marks.
pub fn decimated(pixels: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    let mut run: Option<[(usize, Point); 4]> = None;
    let mut close = |run: Option<[(usize, Point); 4]>| {
        let Some(mut run) = run else { return };
        run.sort_by_key(|&(index, _)| index);
        for (_, point) in run {
            keep(&mut kept, point);
        }
    };
    for (index, point) in pixels.into_iter().enumerate() {
        match &mut run {
            Some([first, low, high, last])
                if first.1[0].floor() == point[0].floor()
                    && first.1[1].is_finite() == point[1].is_finite() =>
            {
                *last = (index, point);
                if point[1] < low.1[1] {
                    *low = *last;
                }
                if point[1] > high.1[1] {
                    *high = *last;
                }
            }
            _ => close(run.replace([(index, point); 4])),
        }
    }
    close(run);
    kept
}

/// Adds a point, in place of the last if that lies on the way to it.
fn keep(kept: &mut Vec<Point>, point: Point) {
    if let [.., before, last] = kept[..] {
        let is_between = (last[1] - before[1]) * (point[1] - last[1]) >= 0.0;
        if is_between && (point[0] - before[0]).abs() < 1.0 {
            kept.pop();
        }
    }
    // Compared by their bits, so that a gap equals itself.
    if kept.last().map(|last| last.map(f64::to_bits)) != Some(point.map(f64::to_bits)) {
        kept.push(point);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spike_of_one_sample_in_a_million_stays() {
        let height = |index: u32| match index {
            123_457 => 300.0,
            765_431 => -200.0,
            _ => (f64::from(index) * 0.37).sin(),
        };
        let kept = decimated((0..1_000_000).map(|index| [f64::from(index) * 8e-4, height(index)]));
        assert!(kept.len() <= 4 * 800);
        assert!(kept.is_sorted_by_key(|point| point[0]));
        assert!(
            kept.iter().any(|point| point[1] == 300.0)
                && kept.iter().any(|point| point[1] == -200.0)
        );
    }

    #[test]
    fn a_gap_stays() {
        let kept = decimated([[0.1, 1.0], [0.2, f64::NAN], [0.3, 2.0]]);
        assert!(kept.len() == 3 && kept[1][1].is_nan());
    }
}
