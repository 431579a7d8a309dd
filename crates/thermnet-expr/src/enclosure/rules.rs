//! How each function carries bounds from its operands to its result.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{Enclosure, Interval};
use crate::function::Function;
use crate::operation::{Binary, Real, Unary};

const NO: Enclosure = truth(0.0);
const YES: Enclosure = truth(1.0);

const fn truth(value: f64) -> Enclosure {
    Enclosure {
        ends: [value; 2],
        range: Interval::point(value),
        slope: Interval::point(0.0),
    }
}

/// The range and the slope of a result.
type Bounds = (Interval, Interval);

const UNBOUNDED: Bounds = (Interval::ENTIRE, Interval::ENTIRE);

pub(crate) fn apply(function: Function, operands: &[Enclosure]) -> Enclosure {
    // The ends take the run's own arithmetic, so that both see a switch at the same instant.
    let ends = [0, 1].map(|end| {
        let mut values = [Real::from(0.0); 3];
        for (value, operand) in values.iter_mut().zip(operands) {
            value.re = operand.ends[end];
        }
        function.apply(&values[..operands.len()]).re
    });
    let choice = |condition, yes, no| choose(ends, condition, yes, no);
    let is_true = |operand| apply(Function::If, &[operand, YES, NO]);
    let (range, slope) = match (function, operands) {
        _ if operands.iter().all(Enclosure::is_constant) => return Enclosure::line(ends),
        (Function::If, &[condition, yes, no]) => return choice(condition, yes, no),
        (Function::Unary(Unary::Not), &[x]) => return choice(x, NO, YES),
        (Function::Binary(Binary::And), &[a, b]) => return choice(a, is_true(b), NO),
        (Function::Binary(Binary::Or), &[a, b]) => return choice(a, YES, is_true(b)),
        _ if operands.iter().any(Enclosure::is_undefined) => return Enclosure::line(ends),
        (Function::Unary(unary), &[x]) => of_one(unary, x),
        (Function::Binary(binary), &[a, b]) => of_two(binary, a, b),
        _ => UNBOUNDED,
    };
    Enclosure::new(ends, range, slope)
}

fn choose(ends: [f64; 2], condition: Enclosure, yes: Enclosure, no: Enclosure) -> Enclosure {
    if condition.is_undefined() {
        Enclosure::line(ends)
    } else if !condition.range.contains(0.0) {
        yes
    } else if condition.range.is_point() {
        no
    } else {
        Enclosure::new(ends, yes.range.hull(no.range), Interval::ENTIRE)
    }
}

fn unary(unary: Unary, x: Enclosure) -> Enclosure {
    apply(Function::Unary(unary), &[x])
}

fn binary(binary: Binary, a: Enclosure, b: Enclosure) -> Enclosure {
    apply(Function::Binary(binary), &[a, b])
}

fn bounds(enclosure: Enclosure) -> Bounds {
    (enclosure.range, enclosure.slope)
}

fn of_one(function: Unary, x: Enclosure) -> Bounds {
    let at = |value: f64| function.with_any_slope(Real::new(value, 1.0));
    let within = |domain| smooth(x, domain, |value| at(value).re, |value| at(value).eps);
    match function {
        Unary::Negate => (-x.range, -x.slope),
        Unary::Abs => of_two(Binary::Max, x, unary(Unary::Negate, x)),
        Unary::Sin => (x.range.sin(), x.range.cos() * x.slope),
        Unary::Cos => (x.range.cos(), -x.range.sin() * x.slope),
        Unary::Tan if x.range.meets(FRAC_PI_2, PI) => UNBOUNDED,
        Unary::Tan => {
            let range = Interval::new(x.range.low.tan(), x.range.high.tan());
            (range, (Interval::point(1.0) + range.squared()) * x.slope)
        }
        Unary::Sqrt | Unary::Ln | Unary::Log10 | Unary::Log2 => within(Interval::NOT_NEGATIVE),
        Unary::Asin | Unary::Acos | Unary::Atanh => within(Interval::new(-1.0, 1.0)),
        Unary::Acosh => within(Interval::new(1.0, f64::INFINITY)),
        Unary::Cbrt
        | Unary::Exp
        | Unary::Atan
        | Unary::Sinh
        | Unary::Cosh
        | Unary::Tanh
        | Unary::Asinh => within(Interval::ENTIRE),
        Unary::Sign | Unary::Floor | Unary::Ceil | Unary::Round => {
            (x.range.image(|value| at(value).re), jumps(x.slope))
        }
        Unary::FiniteOrZero if x.ends.iter().all(|end| end.is_finite()) => bounds(x),
        Unary::FiniteOrZero | Unary::Not => UNBOUNDED,
    }
}

/// For a function whose value and derivative are both monotone on each side of zero.
fn smooth(
    x: Enclosure,
    domain: Interval,
    value: impl Fn(f64) -> f64,
    derivative: impl Fn(f64) -> f64,
) -> Bounds {
    let inside = x.range.intersection(domain);
    if inside.low > inside.high {
        return ([f64::NAN; 2].into(), Interval::point(0.0));
    }
    let slope = match inside == x.range {
        true => inside.image(derivative) * x.slope,
        false => Interval::ENTIRE,
    };
    (inside.image(value), slope)
}

/// The slope of a staircase that rises with an argument of this slope.
fn jumps(slope: Interval) -> Interval {
    Interval::NOT_NEGATIVE * slope
}

fn of_two(function: Binary, a: Enclosure, b: Enclosure) -> Bounds {
    let gap = || binary(Binary::Subtract, a, b);
    match function {
        Binary::Add => (a.range + b.range, a.slope + b.slope),
        Binary::Subtract => (a.range - b.range, a.slope - b.slope),
        Binary::Multiply => (a.range * b.range, a.slope * b.range + a.range * b.slope),
        Binary::Divide => {
            let range = a.range / b.range;
            (range, (a.slope - range * b.slope) / b.range)
        }
        Binary::Power => power(a, b),
        Binary::Modulo => {
            let whole = unary(Unary::Floor, binary(Binary::Divide, a, b));
            match whole.is_constant() {
                true => of_two(Binary::Subtract, a, binary(Binary::Multiply, b, whole)),
                false => (b.range.hull(Interval::point(0.0)), Interval::ENTIRE),
            }
        }
        Binary::Min | Binary::Max => {
            let (gap, is_max) = (gap().range, function == Binary::Max);
            let pick = if is_max { f64::max } else { f64::min };
            if gap.low >= 0.0 || gap.high <= 0.0 {
                return bounds(if (gap.low >= 0.0) == is_max { a } else { b });
            }
            let (low, high) = (
                pick(a.range.low, b.range.low),
                pick(a.range.high, b.range.high),
            );
            (Interval::new(low, high), a.slope.hull(b.slope))
        }
        Binary::Hypot => {
            let range = (a.range.squared() + b.range.squared()).image(f64::sqrt);
            let share = |side: Interval| (side / range).intersection(Interval::new(-1.0, 1.0));
            (range, share(a.range) * a.slope + share(b.range) * b.slope)
        }
        Binary::Atan2 => {
            let may_wrap = b.range.low <= 0.0 && a.range.low < 0.0 && a.range.high >= 0.0;
            let square = a.range.squared() + b.range.squared();
            let slope = match may_wrap || square.contains(0.0) {
                true => Interval::ENTIRE,
                false => (b.range * a.slope - a.range * b.slope) / square,
            };
            (Interval::new(-PI, PI), slope)
        }
        Binary::Less | Binary::AtMost | Binary::Greater | Binary::AtLeast => {
            let (gap, falls) = (gap(), matches!(function, Binary::Less | Binary::AtMost));
            let holds = |gap: f64| function.apply(gap.into(), 0.0.into()).re;
            let slope = if falls { -gap.slope } else { gap.slope };
            (gap.range.image(holds), jumps(slope))
        }
        Binary::Equal | Binary::Unequal => {
            let holds = |gap: f64| function.apply(gap.into(), 0.0.into()).re;
            (gap().range.image(holds), Interval::ENTIRE)
        }
        Binary::And | Binary::Or => UNBOUNDED,
    }
}

fn power(base: Enclosure, exponent: Enclosure) -> Bounds {
    if !exponent.is_constant() {
        let logarithm = binary(Binary::Multiply, exponent, unary(Unary::Ln, base));
        return match base.range.low > 0.0 {
            true => of_one(Unary::Exp, logarithm),
            false => UNBOUNDED,
        };
    }
    let exponent = exponent.range.low;
    if exponent < 0.0 && base.range.contains(0.0) {
        return UNBOUNDED;
    }
    let domain = match exponent.fract() == 0.0 {
        true => Interval::ENTIRE,
        false => Interval::NOT_NEGATIVE,
    };
    let derivative = |value: f64| exponent * value.powf(exponent - 1.0);
    smooth(base, domain, |value| value.powf(exponent), derivative)
}
