//! What the checker knows of a part of an expression.

use super::{slips::Suspects, weight::Weight};
use crate::{Dimension, Type, error::excerpt, syntax::Literal, value_type::Sense};
use std::ops::Range;

/// How freely a value takes its unit from its surroundings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bareness {
    /// Numbers alone.
    Numbers,
    /// No unit anywhere, and some parameter.
    Parameters,
    /// Units, and a bare parameter as a factor.
    Factor,
    /// Its dimension is all that it can be.
    Strict,
}

impl Bareness {
    pub fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Numbers, either) | (either, Self::Numbers) => either,
            _ if self == other => self,
            _ => Self::Factor,
        }
    }

    pub fn plus(self, other: Self) -> Self {
        if self == Self::Strict || other == Self::Strict {
            Self::Strict
        } else {
            self.times(other)
        }
    }
}

/// A number written in degC or degF.
#[derive(Clone, Debug)]
pub(super) struct Degrees {
    pub span: Range<usize>,
    pub as_absolute: f64,
    pub as_difference: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Operand {
    pub span: Range<usize>,
    pub dimension: Dimension,
    pub bareness: Bareness,
    /// `Angular`, `Cyclic` or `Plain`.
    pub rotation: Sense,
    /// `None` unless it is linear in temperatures known to be absolute or differences.
    pub weight: Option<Weight>,
    /// Its value if it is constant, or else its value at arbitrary inputs. That shows the shares in
    /// `f * T(a) + (1 - f) * T(b)` to add up to one, without algebra.
    pub sample: f64,
    pub is_constant: bool,
    /// Set if this is a number in degrees and nothing more.
    pub degrees: Option<Degrees>,
    /// Degrees that were added to an absolute temperature: a mistake, unless a mean follows.
    pub added_degrees: Option<Degrees>,
    pub suspects: Suspects,
}

impl Operand {
    pub fn new(span: Range<usize>, value_type: Type, sample: f64) -> Self {
        let sense = value_type.sense;
        Self {
            span,
            dimension: value_type.dimension,
            bareness: if sense == Sense::Bare {
                Bareness::Parameters
            } else {
                Bareness::Strict
            },
            rotation: if matches!(sense, Sense::Angular | Sense::Cyclic) {
                sense
            } else {
                Sense::Plain
            },
            weight: match sense {
                Sense::Absolute => Some(Weight::ABSOLUTE),
                Sense::Difference => Some(Weight::DIFFERENCE),
                _ => None,
            },
            sample,
            is_constant: false,
            degrees: None,
            added_degrees: None,
            suspects: Suspects::default(),
        }
    }

    /// The result of an operation, whose span and value the caller fills in.
    pub fn result(dimension: Dimension, bareness: Bareness) -> Self {
        Self {
            bareness,
            ..Self::new(
                0..0,
                Type {
                    dimension,
                    sense: Sense::Plain,
                },
                f64::NAN,
            )
        }
    }

    pub fn literal(span: Range<usize>, literal: Literal) -> Self {
        let Some(unit) = literal.unit else {
            let bare = Self::new(span, Type::BARE, literal.number);
            return Self {
                bareness: Bareness::Numbers,
                is_constant: true,
                ..bare
            };
        };
        let value = unit.to_si(literal.number);
        let degrees = literal.has_offset().then(|| Degrees {
            span: span.clone(),
            as_absolute: value,
            as_difference: unit.difference_to_si(literal.number),
        });
        Self {
            is_constant: true,
            degrees,
            ..Self::new(span, unit.value_type(), value)
        }
    }

    pub fn is_kelvin(&self) -> bool {
        self.dimension == Dimension::KELVIN
    }

    pub fn is_zero(&self) -> bool {
        self.bareness == Bareness::Numbers && self.is_constant && self.sample == 0.0
    }

    /// Whether it takes the SI unit of a field.
    pub fn is_bare(&self) -> bool {
        self.dimension == Dimension::NONE && self.bareness != Bareness::Strict
    }

    pub fn may_be_absolute(&self) -> bool {
        self.weight.is_none_or(Weight::may_be_absolute)
    }

    pub fn may_be_difference(&self) -> bool {
        self.weight.is_none_or(Weight::may_be_difference)
    }

    pub fn value_type(&self) -> Type {
        let sense = match (
            self.is_kelvin(),
            self.may_be_absolute(),
            self.may_be_difference(),
        ) {
            _ if self.is_bare() => Sense::Bare,
            (true, true, false) => Sense::Absolute,
            (true, false, true) => Sense::Difference,
            _ => self.rotation,
        };
        Type {
            dimension: self.dimension,
            sense,
        }
    }

    /// Such as "`5 mm`, a length (m)".
    pub fn described(&self, text: &str) -> String {
        let quoted = excerpt(text, &self.span);
        match self.value_type() {
            found if found.is_absolute_temperature() => {
                format!("`{quoted}`, an absolute temperature")
            }
            found => format!("`{quoted}`, {found}"),
        }
    }
}
