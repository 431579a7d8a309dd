//! Finds what is sound in its dimensions, yet likely a slip of units.

use super::operand::Operand;
use crate::{
    Dimension, Note, Quantity, Scope, function::Function, operation::Binary, value_type::Sense,
};
use std::f64::consts::PI;
use std::ops::Range;

/// A parameter's number, and where it is read.
type Mention = (usize, Range<usize>);

/// What a part of an expression holds that may be a slip.
#[derive(Clone, Debug, Default)]
pub(super) struct Suspects {
    /// It is just a parameter that is an absolute temperature.
    temperature: Option<Mention>,
    /// Such a parameter is a factor of it.
    factor: Option<Mention>,
    /// That factor is in the denominator.
    is_divisor: bool,
}

impl Suspects {
    pub fn temperature(parameter: usize, span: Range<usize>) -> Self {
        Self {
            temperature: Some((parameter, span)),
            ..Self::default()
        }
    }
}

/// Results of the laws that are linear in an absolute temperature: the ideal gas's, and the Seebeck voltage.
const OF_ABSOLUTE_TEMPERATURE: [Dimension; 6] = [
    Quantity::DENSITY.dimension,
    Quantity::PRESSURE.dimension,
    Quantity::PER_KELVIN.dimension,
    Quantity::VOLTAGE.dimension,
    // R·T for a unit of mass, and its volume.
    Dimension::new(2, 0, -2, 0, 0),
    Dimension::new(3, -1, 0, 0, 0),
];

/// Looks at one operation, and returns what its result carries on.
pub(super) fn apply(
    function: Function,
    operands: &[Operand],
    result: &Operand,
    span: &Range<usize>,
    scope: &mut dyn Scope,
) -> Suspects {
    let (a, b, is_quotient) = match (function, operands) {
        (Function::Binary(Binary::Multiply), [a, b]) => (a, b, false),
        (Function::Binary(Binary::Divide), [a, b]) => (a, b, true),
        _ => {
            operands.iter().for_each(|x| note_absolute(x, scope));
            // A power or a function takes its argument from absolute zero on purpose.
            let is_linear = matches!(
                function,
                Function::If
                    | Function::Binary(Binary::Add | Binary::Subtract | Binary::Min | Binary::Max)
            );
            let mut carried = operands.iter().filter(|x| x.suspects.factor.is_some());
            return match (carried.next(), carried.next()) {
                // Two of them make a mean, or a difference such as 1/T − 1/T₀.
                (Some(only), None) if is_linear && !result.is_kelvin() => only.suspects.clone(),
                _ => Suspects::default(),
            };
        }
    };
    if is_quotient && is_speed(b) && a.dimension == Dimension::NONE && a.rotation != Sense::Angular
    {
        scope.note(Note::TimeOfOneRadian(span.clone()));
    }
    if !is_quotient && ((is_speed(a) && is_turn(b)) || (is_turn(a) && is_speed(b))) {
        scope.note(Note::SpeedTimesPi(span.clone()));
    }
    if a.is_kelvin() && b.is_kelvin() {
        // A ratio of temperatures, which is also how to say that absolute zero is meant.
        return Suspects::default();
    }
    let carried = |x: &Operand, inverts: bool| {
        let Suspects {
            temperature,
            factor,
            is_divisor,
        } = x.suspects.clone();
        Some((temperature.or(factor)?, is_divisor != inverts))
    };
    match (carried(a, false), carried(b, is_quotient)) {
        (Some((factor, is_divisor)), None) | (None, Some((factor, is_divisor))) => Suspects {
            temperature: None,
            factor: Some(factor),
            is_divisor,
        },
        _ => Suspects::default(),
    }
}

/// Looks at the whole expression.
pub(super) fn finish(whole: &Operand, scope: &mut dyn Scope) {
    let Suspects {
        factor, is_divisor, ..
    } = &whole.suspects;
    // The exponent of an Arrhenius law may be a parameter of its own.
    let is_exponent = *is_divisor && whole.dimension == Dimension::NONE;
    if let Some((parameter, span)) = factor.clone()
        && !is_exponent
        && !OF_ABSOLUTE_TEMPERATURE.contains(&whole.dimension)
    {
        scope.note(Note::TemperatureAsFactor(parameter, span));
    }
}

pub(super) fn note_absolute(operand: &Operand, scope: &mut dyn Scope) {
    if let Some((parameter, _)) = operand.suspects.temperature {
        scope.note(Note::TemperatureAsAbsolute(parameter));
    }
}

fn is_speed(x: &Operand) -> bool {
    x.rotation == Sense::Angular && x.dimension == Dimension::PER_SECOND
}

/// The factors that turn revolutions into radians, as they are written in part or whole.
fn is_turn(x: &Operand) -> bool {
    let is_near = |factor: &f64| (x.sample / factor - 1.0).abs() < 1e-3;
    x.is_constant && x.is_bare() && [PI, 2.0 * PI, PI / 30.0].iter().any(is_near)
}
