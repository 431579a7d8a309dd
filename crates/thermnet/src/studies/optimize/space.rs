//! The designs to choose from. Each parameter is a coordinate from 0 to 1 along its axis.

use crate::studies::levels::Varied;
use crate::studies::range::Range;

/// A range whose ends are further apart than this ratio is searched by its logarithm.
const WIDE: f64 = 20.0;

pub(super) struct Axis {
    pub range: Range,
    /// In rising order, if only some values may be taken.
    levels: Option<Vec<f64>>,
}

impl Axis {
    pub fn new(Varied { range, mut levels }: Varied) -> Self {
        if let Some(levels) = &mut levels {
            levels.sort_by(f64::total_cmp);
            levels.dedup();
        }
        Self { range, levels }
    }

    /// How many values it has, unless it is continuous.
    pub fn count(&self) -> Option<f64> {
        let Range {
            low,
            high,
            is_whole,
            ..
        } = self.range;
        let listed = self.levels.as_ref().map(|levels| levels.len() as f64);
        listed.or(is_whole.then_some(high - low + 1.0))
    }

    fn is_logarithmic(&self) -> bool {
        self.range.low > 0.0
            && self.range.high > WIDE * self.range.low
            && (self.range.high / self.range.low).is_finite()
    }

    /// Which of `count` values a coordinate stands for: each has an equal interval.
    fn index(coordinate: f64, count: f64) -> f64 {
        (coordinate * count).floor().clamp(0.0, count - 1.0)
    }

    pub fn value(&self, coordinate: f64) -> f64 {
        let Range { low, high, .. } = self.range;
        match (self.count(), &self.levels) {
            (Some(count), Some(levels)) => levels[Self::index(coordinate, count) as usize],
            (Some(count), None) => low + Self::index(coordinate, count),
            _ if coordinate >= 1.0 => high,
            _ if self.is_logarithmic() => (low * (high / low).powf(coordinate)).clamp(low, high),
            _ => (low + (high - low) * coordinate).clamp(low, high),
        }
    }

    /// The coordinate of the value nearest to this one.
    pub fn coordinate(&self, value: f64) -> f64 {
        let Range { low, high, .. } = self.range;
        let value = value.clamp(low, high);
        match (self.count(), &self.levels) {
            (Some(count), Some(levels)) => {
                (levels.partition_point(|&level| level < value) as f64 + 0.5) / count
            }
            (Some(count), None) => ((value - low).round() + 0.5) / count,
            _ if self.is_logarithmic() => (value / low).ln() / (high / low).ln(),
            _ => (value - low) / (high - low),
        }
    }

    /// So many values further along a discrete axis, unless that is past its end.
    pub fn stepped(&self, coordinate: f64, steps: f64) -> Option<f64> {
        let count = self.count()?;
        let index = Self::index(coordinate, count) + steps;
        (0.0..count).contains(&index).then(|| (index + 0.5) / count)
    }
}

/// Every design, if all axes are discrete and there are at most so many.
pub(super) fn every_design(
    axes: &[Axis],
    most: u64,
) -> Option<impl ExactSizeIterator<Item = Vec<f64>> + use<>> {
    let counts: Vec<f64> = axes.iter().map(Axis::count).collect::<Option<_>>()?;
    let total: f64 = counts.iter().product();
    let design = move |mut number: usize| {
        let mut coordinate = |&count: &f64| {
            let index = number % count as usize;
            number /= count as usize;
            (index as f64 + 0.5) / count
        };
        counts.iter().map(&mut coordinate).collect()
    };
    (total <= most as f64).then(|| (0..total as usize).map(design))
}
