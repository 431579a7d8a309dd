//! The arithmetic, with derivatives. A value that is not a number is never hidden, except by the
//! branch of a choice that is not taken.

/// A value (`re`) with one derivative (`eps`).
pub type Real = num_dual::Dual64;

use num_dual::DualNum;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Not,
    Sqrt,
    Cbrt,
    Exp,
    Ln,
    Log10,
    Log2,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Abs,
    Sign,
    Floor,
    Ceil,
    Round,
    /// Zero in place of a value that is not finite.
    FiniteOrZero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Min,
    Max,
    Hypot,
    Atan2,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

impl Unary {
    pub fn apply(self, x: Real) -> Real {
        with_finite_slope(self.with_any_slope(x))
    }

    #[inline]
    pub fn with_any_slope(self, x: Real) -> Real {
        match self {
            Self::Negate => -x,
            Self::Not => choose(x, truth(false), truth(true)),
            Self::Sqrt => x.sqrt(),
            Self::Cbrt => x.cbrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Log10 => x.log10(),
            Self::Log2 => x.log2(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => Real::new(x.re.tan(), x.eps / x.re.cos().powi(2)),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            // As a quotient of sinh and cosh it would overflow.
            Self::Tanh => Real::new(x.re.tanh(), x.eps / x.re.cosh().powi(2)),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
            Self::Abs => {
                if x.re < 0.0 {
                    -x
                } else {
                    x
                }
            }
            Self::Sign => Real::from(if x.re == 0.0 { 0.0 } else { x.re.signum() }),
            Self::Floor => Real::from(snapped(x.re).floor()),
            Self::Ceil => Real::from(snapped(x.re).ceil()),
            Self::Round => Real::from((snapped(2.0 * x.re) / 2.0).round()),
            Self::FiniteOrZero => {
                if x.re.is_finite() {
                    x
                } else {
                    Real::from(0.0)
                }
            }
        }
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, a: Real, b: Real) -> Real {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => {
                // One rounding, where multiplying by the reciprocal would make two.
                let quotient = a.re / b.re;
                with_finite_slope(Real::new(quotient, (a.eps - quotient * b.eps) / b.re))
            }
            Self::And => choose(a, choose(b, truth(true), truth(false)), truth(false)),
            Self::Or => choose(a, truth(true), choose(b, truth(true), truth(false))),
            _ if a.re.is_nan() || b.re.is_nan() => Real::from(f64::NAN),
            Self::Power => power(a, b),
            Self::Modulo => modulo(a, b),
            Self::Min => {
                if b.re < a.re {
                    b
                } else {
                    a
                }
            }
            Self::Max => {
                if b.re > a.re {
                    b
                } else {
                    a
                }
            }
            Self::Hypot => {
                let length = a.re.hypot(b.re);
                with_finite_slope(Real::new(length, (a.re * a.eps + b.re * b.eps) / length))
            }
            Self::Atan2 => {
                let slope = (b.re * a.eps - a.re * b.eps) / (a.re * a.re + b.re * b.re);
                with_finite_slope(Real::new(a.re.atan2(b.re), slope))
            }
            Self::Less => truth(a.re < b.re),
            Self::AtMost => truth(a.re <= b.re),
            Self::Greater => truth(a.re > b.re),
            Self::AtLeast => truth(a.re >= b.re),
            Self::Equal => truth(agree(a.re, b.re)),
            Self::Unequal => truth(!agree(a.re, b.re)),
        }
    }
}

pub(crate) fn choose(condition: Real, a: Real, b: Real) -> Real {
    if condition.re.is_nan() {
        condition
    } else if condition.re == 0.0 {
        b
    } else {
        a
    }
}

fn truth(holds: bool) -> Real {
    Real::from(f64::from(u8::from(holds)))
}

/// Newton's method often starts where a root is vertical, as `sqrt(T(a) - T(b))` is at equal
/// temperatures. A slope of zero lets it step off that point.
fn with_finite_slope(value: Real) -> Real {
    if value.eps.is_finite() {
        value
    } else {
        Real::from(value.re)
    }
}

/// Whether two values differ by no more than a few roundings.
fn agree(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 4.0 * f64::EPSILON * a.abs().min(b.abs())
}

/// `0.3 m / 0.1 m` comes out just under 3, and its floor must still be 3.
fn snapped(value: f64) -> f64 {
    if agree(value, value.round()) {
        value.round()
    } else {
        value
    }
}

fn power(base: Real, exponent: Real) -> Real {
    let value = if exponent.re == 2.0 {
        base.re * base.re
    } else {
        base.re.powf(exponent.re)
    };
    let mut slope = 0.0;
    if base.eps != 0.0 {
        slope += base.eps * exponent.re * base.re.powf(exponent.re - 1.0);
    }
    if exponent.eps != 0.0 {
        slope += exponent.eps * value * base.re.ln();
    }
    with_finite_slope(Real::new(value, slope))
}

/// The remainder with the sign of the divisor.
fn modulo(a: Real, b: Real) -> Real {
    let quotient = snapped(a.re / b.re);
    let remainder = a - b * quotient.floor();
    if quotient.fract() == 0.0 {
        Real::new(0.0, remainder.eps)
    } else {
        remainder
    }
}
