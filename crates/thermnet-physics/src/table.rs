//! A function given by points.

use std::fmt;
use std::ops::RangeInclusive;

use crate::{DualNum, Real, real};

/// A function that is linear between its points and flat outside them.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    arguments: Vec<f64>,
    values: Vec<f64>,
    /// The integral from the first point to each point.
    integrals: Vec<f64>,
}

/// Why points do not make a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableError {
    /// There are no points.
    Empty,
    /// The point at this index is infinite or not a number.
    NotFinite(usize),
    /// The point at this index does not lie after the one before it.
    NotIncreasing(usize),
}

impl fmt::Display for TableError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(formatter, "a table needs at least one row"),
            Self::NotFinite(index) => write!(formatter, "row {} is not finite", index + 1),
            Self::NotIncreasing(index) => write!(
                formatter,
                "the first column must increase, but row {} is not above row {index}",
                index + 1
            ),
        }
    }
}

impl std::error::Error for TableError {}

impl Table {
    /// A table through `(argument, value)` points, whose arguments must increase.
    pub fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Table, TableError> {
        let (arguments, values): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
        if arguments.is_empty() {
            return Err(TableError::Empty);
        }
        let mut integrals = Vec::with_capacity(arguments.len());
        let mut integral = 0.0;
        for (index, (&argument, &value)) in arguments.iter().zip(&values).enumerate() {
            if !argument.is_finite() || !value.is_finite() {
                return Err(TableError::NotFinite(index));
            }
            if index > 0 {
                let width = argument - arguments[index - 1];
                if width <= 0.0 {
                    return Err(TableError::NotIncreasing(index));
                }
                integral += 0.5 * width * (value + values[index - 1]);
            }
            integrals.push(integral);
        }
        Ok(Table {
            arguments,
            values,
            integrals,
        })
    }

    /// The same value everywhere.
    pub fn constant(value: f64) -> Table {
        Table {
            arguments: vec![0.0],
            values: vec![value],
            integrals: vec![0.0],
        }
    }

    /// The points, in order.
    pub fn points(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> + ExactSizeIterator {
        std::iter::zip(&self.arguments, &self.values).map(|(&argument, &value)| (argument, value))
    }

    /// The arguments and the values.
    pub fn columns(&self) -> [&[f64]; 2] {
        [&self.arguments, &self.values]
    }

    /// From the first argument to the last.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.arguments[0]..=self.arguments[self.arguments.len() - 1]
    }

    /// The value at `argument`.
    pub fn value(&self, argument: Real) -> Real {
        let (anchor, slope) = self.line(self.piece(argument.re));
        (argument - self.arguments[anchor]) * slope + self.values[anchor]
    }

    /// The exact mean between two arguments, in either order; the value where they meet.
    pub fn mean(&self, first: Real, second: Real) -> Real {
        let (low, high) = if first.re <= second.re {
            (first, second)
        } else {
            (second, first)
        };
        let (low_piece, high_piece) = (self.piece(low.re), self.piece(high.re));
        if low_piece >= high_piece {
            return self.value((low + high) * 0.5);
        }
        // Measured from the first point inside, so nothing cancels as the ends close in on it.
        let (start, end) = (low_piece, high_piece - 1);
        let datum = self.values[start];
        let (before, after) = (low - self.arguments[start], high - self.arguments[end]);
        let between = self.integrals[end]
            - self.integrals[start]
            - datum * (self.arguments[end] - self.arguments[start]);
        let head = before * before * (-0.5 * self.line(low_piece).1);
        let tail = after * (after * (0.5 * self.line(high_piece).1) + (self.values[end] - datum));
        (head + tail + between) / (high - low) + datum
    }

    /// The integral from the first point to `argument`.
    pub fn integral(&self, argument: Real) -> Real {
        let (anchor, slope) = self.line(self.piece(argument.re));
        let width = argument - self.arguments[anchor];
        width * (width * (0.5 * slope) + self.values[anchor]) + self.integrals[anchor]
    }

    /// The argument at which [`Table::integral`] reaches `integral`. The values must be positive.
    pub fn inverse_integral(&self, integral: Real) -> Real {
        let piece = self.integrals.partition_point(|&sum| sum <= integral.re);
        let (anchor, slope) = self.line(piece);
        let (rest, start) = (integral - self.integrals[anchor], self.values[anchor]);
        let square = rest * (2.0 * slope) + start * start;
        let end = if square.re > 0.0 {
            square.sqrt()
        } else {
            real(0.0)
        };
        rest * 2.0 / (end + start) + self.arguments[anchor]
    }

    /// How many points lie at or before `argument`.
    fn piece(&self, argument: f64) -> usize {
        self.arguments.partition_point(|&point| point <= argument)
    }

    /// A point that the piece passes through, and its slope.
    fn line(&self, piece: usize) -> (usize, f64) {
        let anchor = piece.saturating_sub(1);
        if piece == 0 || piece == self.arguments.len() {
            return (anchor, 0.0);
        }
        let rise = self.values[piece] - self.values[anchor];
        (
            anchor,
            rise / (self.arguments[piece] - self.arguments[anchor]),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, assert_derivative};

    fn table() -> Table {
        Table::new([(0.0, 55.0), (100.0, 20.0), (200.0, 15.0)]).unwrap()
    }

    #[test]
    fn values_are_linear_inside_and_flat_outside() {
        for (argument, expected) in [(-5.0, 55.0), (50.0, 37.5), (200.0, 15.0), (1e9, 15.0)] {
            assert_close(table().value(real(argument)), expected, 1e-15);
        }
    }

    #[test]
    fn the_mean_is_the_sum_of_trapezia() {
        assert_close(table().mean(real(200.0), real(0.0)), 27.5, 1e-15);
        assert_close(table().mean(real(-100.0), real(300.0)), 31.25, 1e-15);
        assert_close(table().mean(real(50.0), real(150.0)), 23.75, 1e-15);
        for at in [-20.0, 30.0, 120.0, 170.0, 400.0] {
            assert_derivative(|end| table().mean(end, real(120.0)), at);
        }
    }

    #[test]
    fn the_mean_keeps_its_derivative_as_the_ends_meet_on_a_point() {
        // With ends equally far from the point, d(mean)/d(high) = (3·right + left)/8 in slopes.
        let gap = 2f64.powi(-40);
        let mean = table().mean(real(100.0 - gap), real(100.0 + gap).derivative());
        assert_close(real(mean.eps), (3.0 * -0.05 - 0.35) / 8.0, 1e-12);
    }

    #[test]
    fn the_inverse_undoes_the_integral() {
        for at in [-40.0, 1e-9, 70.0, 100.0, 199.0, 900.0] {
            let back = table().inverse_integral(table().integral(real(at).derivative()));
            assert_close(back, at, 1e-13);
            assert_close(real(back.eps), 1.0, 1e-13);
        }
    }

    #[test]
    fn bad_points_are_refused() {
        assert_eq!(Table::new([]), Err(TableError::Empty));
        assert_eq!(Table::new([(0.0, f64::NAN)]), Err(TableError::NotFinite(0)));
        let repeated = Table::new([(1.0, 1.0), (1.0, 2.0)]);
        assert_eq!(repeated, Err(TableError::NotIncreasing(1)));
    }
}
