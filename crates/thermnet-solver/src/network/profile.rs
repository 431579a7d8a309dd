//! Values given against time, as straight pieces between corners.

/// What a profile does between two points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    /// A straight line.
    Linear,
    /// The earlier value stands until the next point.
    Hold,
}

/// A value against time. At a step it has the value that follows the step.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    times: Vec<f64>,
    values: Vec<f64>,
    interpolation: Interpolation,
    period: Option<f64>,
    /// When the first cycle starts; the first value stands before it.
    delay: f64,
    is_pulse: bool,
}

/// The straight piece of a profile that lies between two neighbouring corners.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Piece {
    pub start: f64,
    pub end: f64,
    pub value: f64,
    pub slope: f64,
    cycle: f64,
    /// How many points of the cycle lie behind it.
    passed: usize,
}

impl Piece {
    pub fn level(value: f64) -> Self {
        Self {
            value,
            ..Self::default()
        }
    }

    #[inline]
    pub fn at(&self, time: f64) -> f64 {
        if self.slope == 0.0 {
            self.value
        } else {
            self.value + self.slope * (time - self.start)
        }
    }
}

impl Profile {
    /// Points in order of time. A repeated time is a step, and the ends are held.
    ///
    /// With a period, what lies between time 0 and the period repeats. No points at all mean 0.
    pub fn points(
        mut times: Vec<f64>,
        mut values: Vec<f64>,
        interpolation: Interpolation,
        period: Option<f64>,
    ) -> Self {
        let count = times.len().min(values.len()).max(1);
        times.resize(count, 0.0);
        values.resize(count, 0.0);
        Self {
            times,
            values,
            interpolation,
            period: period.filter(|period| *period > 0.0 && period.is_finite()),
            delay: 0.0,
            is_pulse: false,
        }
    }

    /// 1 from `delay` for `width`, else 0. Without a period it fires once.
    pub fn pulse(delay: f64, width: f64, period: Option<f64>) -> Self {
        let (times, values) = (vec![0.0, 0.0, width], vec![0.0, 1.0, 0.0]);
        Self {
            delay,
            is_pulse: true,
            ..Self::points(times, values, Interpolation::Hold, period)
        }
    }

    /// The value at a time.
    pub fn value(&self, time: f64) -> f64 {
        self.piece(time).at(time)
    }

    /// The value that the start of a run is found from: where points step at time 0, the first of them.
    pub fn opening_value(&self) -> f64 {
        let first = self.times.partition_point(|&time| time < 0.0);
        match self.times.get(first) {
            Some(&time) if time == 0.0 && !self.is_pulse => self.values[first],
            _ => self.value(0.0),
        }
    }

    /// The time after which it repeats, if it does.
    pub fn period(&self) -> Option<f64> {
        self.period
    }

    /// When its first cycle starts.
    pub fn delay(&self) -> f64 {
        self.delay
    }

    /// The times of its points, counted from the delay, and their values.
    pub fn samples(&self) -> (&[f64], &[f64]) {
        (&self.times, &self.values)
    }

    /// What it does between points.
    pub fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    /// About how many corners lie between time 0 and `until`.
    pub fn corners_until(&self, until: f64) -> f64 {
        let span = until - self.delay;
        let within = |span: f64| self.times.partition_point(|&time| time <= span) as f64;
        match self.period {
            Some(period) if span > period => {
                let repeats = self.times.windows(2).filter(|pair| pair[0] == pair[1]);
                (within(period) - repeats.count() as f64).max(1.0) * span / period
            }
            _ => within(span),
        }
    }

    /// The piece that starts at or before `time` and ends after it.
    pub(crate) fn piece(&self, time: f64) -> Piece {
        let cycle = match self.period {
            Some(period) => ((time - self.delay) / period).floor().max(0.0),
            None => 0.0,
        };
        let origin = self.origin(cycle);
        let passed = self.times.partition_point(|&point| origin + point <= time);
        let mut piece = self.piece_at(cycle, passed);
        self.advance(&mut piece, time);
        piece
    }

    /// The times and values from the end of `piece` on, if straight lines join them and nothing repeats.
    pub(crate) fn lines_after(&self, piece: &Piece) -> Option<(&[f64], &[f64])> {
        let is_plain = self.interpolation == Interpolation::Linear
            && self.period.is_none()
            && self.delay == 0.0;
        is_plain.then(|| (&self.times[piece.passed..], &self.values[piece.passed..]))
    }

    /// Moves `piece` on until it ends after `time`.
    #[inline]
    pub(crate) fn advance(&self, piece: &mut Piece, time: f64) {
        // Bounded, since far enough from 0 a whole period is lost in rounding.
        for _ in 0..2 * self.times.len() + 2 {
            if piece.end > time {
                return;
            }
            *piece = if piece.end >= self.cycle_end(piece.cycle) {
                self.piece_at(piece.cycle + 1.0, 0)
            } else {
                self.piece_at(piece.cycle, piece.passed + 1)
            };
        }
    }

    fn origin(&self, cycle: f64) -> f64 {
        self.delay + cycle * self.period.unwrap_or(0.0)
    }

    fn cycle_end(&self, cycle: f64) -> f64 {
        match self.period {
            Some(_) => self.origin(cycle + 1.0),
            None => f64::INFINITY,
        }
    }

    #[inline]
    fn piece_at(&self, cycle: f64, passed: usize) -> Piece {
        let origin = self.origin(cycle);
        let behind = passed.saturating_sub(1);
        let ahead = self.times.get(passed).copied();
        let end = ahead.map_or(f64::INFINITY, |time| origin + time);
        let slope = match (self.interpolation, ahead) {
            (Interpolation::Linear, Some(ahead)) if ahead > self.times[behind] => {
                (self.values[passed] - self.values[behind]) / (ahead - self.times[behind])
            }
            _ => 0.0,
        };
        Piece {
            start: origin + self.times[behind],
            end: end.min(self.cycle_end(cycle)),
            value: self.values[behind],
            slope,
            cycle,
            passed,
        }
    }
}
