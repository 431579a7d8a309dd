//! Interval arithmetic, to within rounding.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ENTIRE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const NOT_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);

    /// An end that is not a number, as ∞ − ∞ is, could be anything.
    pub const fn new(low: f64, high: f64) -> Self {
        Self {
            low: low.max(f64::NEG_INFINITY),
            high: high.min(f64::INFINITY),
        }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The least interval that holds both. A value that is not a number is left out.
    pub fn spanning([a, b]: [f64; 2]) -> Self {
        Self {
            low: a.min(b),
            high: a.max(b),
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    /// Whether it holds `phase` plus some whole number of periods.
    pub fn meets(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() <= (self.high - phase) / period
    }

    /// The image under a function that is monotone on each side of zero.
    pub fn image(self, function: impl Fn(f64) -> f64) -> Self {
        let inner = 0f64.max(self.low).min(self.high);
        let [a, b, c] = [self.low, inner, self.high].map(|at| Self::point(function(at)));
        a.hull(b).hull(c)
    }

    pub fn squared(self) -> Self {
        self.image(|value| value * value)
    }

    pub fn sin(self) -> Self {
        self.wave(f64::sin, FRAC_PI_2)
    }

    pub fn cos(self) -> Self {
        self.wave(f64::cos, 0.0)
    }

    fn wave(self, function: fn(f64) -> f64, crest: f64) -> Self {
        let ends = Self::spanning([self.low, self.high].map(function));
        let reaches = |phase, extreme, otherwise| match self.meets(phase, TAU) {
            true => extreme,
            false => otherwise,
        };
        Self::new(
            reaches(crest + 0.5 * TAU, -1.0, ends.low),
            reaches(crest, 1.0, ends.high),
        )
    }
}

impl From<[f64; 2]> for Interval {
    fn from([low, high]: [f64; 2]) -> Self {
        Self { low, high }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.low - other.high, self.high - other.low)
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        // An infinite end is never reached, so zero times it is zero.
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let by = |factor| Self::spanning([times(self.low, factor), times(self.high, factor)]);
        by(other.low).hull(by(other.high))
    }
}

impl Div for Interval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let reciprocal = match other.contains(0.0) {
            true => Self::ENTIRE,
            false => Self::new(other.high.recip(), other.low.recip()),
        };
        self.mul(reciprocal)
    }
}
