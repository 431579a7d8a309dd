//! Warns of numbers whose unit is likely a slip: none among millimetres, or kelvin among degrees Celsius.

use std::ops::Range;

use rustc_hash::FxHashMap;
use thermnet_diagnostics::{Problem, Span};
use thermnet_expr::{Dimension, Quantity, Unit, significant};

use crate::notation::{Customary, unit_of};

/// A temperature in kelvin below this is more often one in degrees Celsius.
const COLDEST_USUAL_KELVIN: f64 = 200.0;

/// Space and liquid helium, and liquid nitrogen: these are rightly given in kelvin anywhere.
const CRYOGENIC_KELVIN: [Range<f64>; 2] = [0.0..4.6, 77.0..77.5];

/// The fields that hold the temperature of a place, rather than a property of a material.
const PLACE_TEMPERATURES: [&str; 3] = ["temperature", "limit", "initial"];

#[derive(Clone)]
enum Notation {
    Bare,
    Si,
    Customary(Customary),
    Degrees,
}

/// One number, as it was written.
#[derive(Clone)]
struct Literal {
    span: Span,
    /// In SI.
    value: f64,
    dimension: Dimension,
    notation: Notation,
}

/// A literal in a field, where it is written or through a parameter.
struct Use {
    literal: usize,
    field: &'static str,
    quantity: Quantity,
    object: u32,
}

/// Every number of a model, by the component, node or parameter that reads it.
#[derive(Default)]
pub(super) struct Literals {
    all: Vec<Literal>,
    uses: Vec<Use>,
    object: u32,
    /// The literals that each parameter's value is made of, by its index.
    of_parameter: FxHashMap<usize, Range<usize>>,
    has_degrees: bool,
}

/// The values with a unit that a bare number is compared with.
#[derive(Clone, Copy)]
struct Neighbours<'a> {
    least: f64,
    greatest: f64,
    /// The smallest and the largest unit among them.
    units: Option<[&'a Customary; 2]>,
    has_diameter: bool,
}

impl Literals {
    /// What follows belongs to another component, node or parameter.
    pub fn next_object(&mut self) {
        self.object += 1;
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Notes a constant, unless it is worked out from several numbers. `text` is `None` for a JSON number.
    pub fn add(
        &mut self,
        text: Option<&str>,
        value: f64,
        dimension: Dimension,
        span: Span,
    ) -> Option<usize> {
        let notation = match text.filter(|text| text.trim().parse::<f64>().is_err()) {
            None => Notation::Bare,
            Some(text) => {
                let (unit, written) = unit_of(text)?;
                self.notation(value, unit, written)
            }
        };
        self.all.push(Literal {
            span,
            value,
            dimension,
            notation,
        });
        Some(self.all.len() - 1)
    }

    fn notation(&mut self, value: f64, unit: Unit, written: &str) -> Notation {
        self.has_degrees |= unit.has_offset();
        match Customary::new(value, unit, written) {
            Some(customary) => Notation::Customary(customary),
            None if unit.has_offset() => Notation::Degrees,
            None => Notation::Si,
        }
    }

    /// Gives the bare numbers from `first` on the unit that their parameter states.
    pub fn give_unit(&mut self, first: usize, unit: Unit, written: &str) {
        for index in first..self.all.len() {
            if let (Notation::Bare, Dimension::NONE) =
                (&self.all[index].notation, self.all[index].dimension)
            {
                let value = unit.to_si(self.all[index].value);
                self.all[index].notation = self.notation(value, unit, written);
                (self.all[index].value, self.all[index].dimension) =
                    (value, unit.value_type().dimension());
            }
        }
    }

    /// The largest of the literals from `first` on that has this dimension, in a unit which is not SI.
    pub fn customary(&self, first: usize, dimension: Dimension) -> Option<Customary> {
        let customary = self.all[first..]
            .iter()
            .filter_map(|literal| match &literal.notation {
                Notation::Customary(customary) if literal.dimension == dimension => Some(customary),
                _ => None,
            });
        customary
            .max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()))
            .cloned()
    }

    /// The number, if the parameter's value is one with no unit.
    pub fn bare_value(&self, parameter: usize) -> Option<(f64, Span)> {
        match &self.all[self.of_parameter.get(&parameter)?.clone()] {
            [
                Literal {
                    span,
                    value,
                    notation: Notation::Bare,
                    ..
                },
            ] => Some((*value, *span)),
            _ => None,
        }
    }

    /// Makes the literals from `first` on a parameter's value.
    pub fn define(&mut self, parameter: usize, first: usize) {
        self.of_parameter.insert(parameter, first..self.all.len());
    }

    /// Makes one parameter's value that of another, which it names.
    pub fn alias(&mut self, parameter: usize, named: usize) {
        let literals = self.of_parameter.get(&named).cloned().unwrap_or_default();
        self.of_parameter.insert(parameter, literals);
    }

    pub fn used(&mut self, literal: usize, field: &'static str, quantity: Quantity) {
        if quantity.dimension != Dimension::NONE {
            self.uses.push(Use {
                literal,
                field,
                quantity,
                object: self.object,
            });
        }
    }

    /// A field is given just a parameter. Of a profile's numbers, the warmest stands for all.
    pub fn parameter_used(&mut self, parameter: usize, field: &'static str, quantity: Quantity) {
        const MOST_LOOKED_AT: usize = 200;
        let literals = self
            .of_parameter
            .get(&parameter)
            .cloned()
            .unwrap_or_default();
        let chosen = match literals.len() {
            1 => Some(literals.start),
            _ if quantity.is_absolute_temperature() => literals
                .take(MOST_LOOKED_AT)
                .filter(|&index| self.all[index].dimension == quantity.dimension)
                .max_by(|&a, &b| self.all[a].value.total_cmp(&self.all[b].value)),
            _ => None,
        };
        if let Some(literal) = chosen {
            self.used(literal, field, quantity);
        }
    }

    pub fn warnings(&self) -> Vec<Problem> {
        let mut whole_model = FxHashMap::default();
        self.gather(&self.uses, &mut whole_model);
        let mut own = FxHashMap::default();
        let mut warnings = Vec::new();
        for object in self.uses.chunk_by(|a, b| a.object == b.object) {
            own.clear();
            self.gather(object, &mut own);
            warnings.extend(object.iter().filter_map(|each| {
                let literal = &self.all[each.literal];
                let warning = match literal.notation {
                    Notation::Bare => missing_unit(each, literal.value, &own, &whole_model),
                    Notation::Si if self.has_degrees => kelvin_for_celsius(each, literal.value),
                    _ => None,
                };
                Some(warning?.at(literal.span))
            }));
        }
        warnings
    }

    fn gather<'a>(&'a self, uses: &[Use], found: &mut FxHashMap<Dimension, Neighbours<'a>>) {
        for each in uses {
            let Literal {
                value, notation, ..
            } = &self.all[each.literal];
            if matches!(notation, Notation::Bare) || *value == 0.0 {
                continue;
            }
            let known = found.entry(each.quantity.dimension).or_insert(Neighbours {
                least: f64::INFINITY,
                greatest: 0.0,
                units: None,
                has_diameter: false,
            });
            known.least = known.least.min(value.abs());
            known.greatest = known.greatest.max(value.abs());
            known.has_diameter |= each.field.contains("diameter") || each.field.contains("radius");
            if let Notation::Customary(unit) = notation {
                let [small, large] = known.units.unwrap_or([unit; 2]);
                let small = if unit.factor < small.factor {
                    unit
                } else {
                    small
                };
                known.units = Some([
                    small,
                    if unit.factor > large.factor {
                        unit
                    } else {
                        large
                    },
                ]);
            }
        }
    }
}

/// A bare number is a slip if it is far from its neighbours in SI, and would be among them in their unit.
fn missing_unit(
    each: &Use,
    bare: f64,
    own: &FxHashMap<Dimension, Neighbours<'_>>,
    whole_model: &FxHashMap<Dimension, Neighbours<'_>>,
) -> Option<Problem> {
    let (dimension, size) = (each.quantity.dimension, bare.abs());
    // Powers and times differ widely within one model; sizes and flows do not.
    let is_alike_throughout =
        dimension.is_geometric() || dimension == Quantity::VOLUME_FLOW.dimension;
    let (neighbours, others) = match own.get(&dimension) {
        Some(own) => (own, "the values beside it are"),
        None if is_alike_throughout => {
            (whole_model.get(&dimension)?, "the model's other values are")
        }
        None => return None,
    };
    let Neighbours {
        least, greatest, ..
    } = *neighbours;
    let is_thin = each.field.contains("thickness") || each.field.contains("gap");
    let is_thin_among_own = is_thin && own.contains_key(&dimension);
    // One metre of pipe, or one square metre of wall, stands for any amount.
    if size == 1.0 && dimension.is_geometric() && !is_thin_among_own {
        return None;
    }
    let fits = |unit: &&Customary| {
        let meant = size * unit.factor;
        if dimension != Quantity::LENGTH.dimension {
            // A period outlasts its pulse, and a profile's last time the others.
            let least_meant = if ["period", "time"].contains(&each.field) {
                2.0 * greatest
            } else {
                least / 10.0
            };
            // A quick edge in a slow profile is usual.
            let is_far = size >= 100.0 * greatest
                || (size <= least / 100.0 && dimension != Quantity::TIME.dimension);
            return is_far && (least_meant..=30.0 * greatest).contains(&meant);
        }
        let least_meant = match each.field {
            // A pipe or a wire may well be metres long.
            "length" if neighbours.has_diameter => greatest,
            // Those who write in metres write fractions of one.
            _ if size < 1.0 && !is_thin_among_own => least / 2.0,
            _ if is_thin => least / 300.0,
            _ => least / 10.0,
        };
        unit.factor < 1.0 && size >= 4.0 * greatest && meant >= least_meant
    };
    let unit = neighbours.units?.into_iter().find(fits)?;
    Some(unit.missing_unit(each.field, bare, each.quantity.unit, others))
}

fn kelvin_for_celsius(each: &Use, kelvin: f64) -> Option<Problem> {
    let is_suspect = each.quantity.is_absolute_temperature()
        && PLACE_TEMPERATURES.contains(&each.field)
        && kelvin < COLDEST_USUAL_KELVIN
        && !CRYOGENIC_KELVIN.iter().any(|range| range.contains(&kelvin));
    is_suspect.then(|| {
        let (number, celsius) = (significant(kelvin, 6), significant(kelvin - 273.15, 6));
        let message = format!(
            "`{}` is {number} K, which is {celsius} °C, though the model has other temperatures in degrees",
            each.field
        );
        Problem::coded("kelvin_for_celsius", message).hint(format!(
            "write \"{number} degC\"; or \"{celsius} degC\", if it is that cold"
        ))
    })
}
