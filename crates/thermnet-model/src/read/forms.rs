//! The forms of one parameter: a value, a profile, a column of a file, a table or a text.

use thermnet_diagnostics::{Problem, Span};
use thermnet_expr::{Quantity, Type, Unit};
use thermnet_formats::csv::DateOrder;
use thermnet_solver::Interpolation;

use super::Reader;
use super::json::{self, Json, Object};
use super::records::all_read;
use crate::fields::{Bound, Field, Fields, Inputs, Operand, Shape, each_field};
use crate::parameter::Form;

const TIME: Shape = Shape::Quantity(Quantity::TIME, Bound::Any);
pub(super) const PERIOD: Field = Field::positive(
    "period",
    Quantity::TIME,
    "The profile repeats after this time.",
);
const LOW: Field = Field::new(
    "low",
    Shape::Value,
    "The value between pulses; 0 by default.",
);
const HIGH: Field = Field::new("high", Shape::Value, "The value during a pulse.").required();
const DELAY: Field = Field::not_negative(
    "delay",
    Quantity::TIME,
    "When the first pulse starts; 0 by default.",
);
const WIDTH: Field =
    Field::not_negative("width", Quantity::TIME, "How long a pulse lasts.").required();
const PULSE_FIELDS: Fields = &[&[LOW, HIGH, DELAY, WIDTH, PERIOD]];
pub(super) const SAMPLE_INTERVAL: Field = Field::positive(
    "sample_interval",
    Quantity::TIME,
    "The time between rows, for a file with no time column.",
);
const COLUMN: Field = Field::new(
    "column",
    Shape::Value,
    "The column's name, or its number from 1.",
);
const INTERPOLATIONS: [&str; 2] = ["linear", "hold"];

pub const PARAMETER_FIELDS: Fields = &[&[
    Field::new("value", Shape::Value, "A number, quantity or expression."),
    Field::new(
        "min",
        Shape::Value,
        "The least value allowed, and the low end of a study's range.",
    ),
    Field::new(
        "max",
        Shape::Value,
        "The greatest value allowed, and the high end of a study's range.",
    ),
    Field::new(
        "tolerance",
        Shape::Value,
        "The scatter on either side: an amount, or a share such as \"5 %\".",
    ),
    Field::new(
        "integer",
        Shape::Flag,
        "Only whole numbers. A parameter used as a count is whole unasked.",
    ),
    crate::fields::DESCRIPTION,
    Field::new(
        "points",
        Shape::List(&Shape::Tuple(&[TIME, Shape::Value])),
        "A profile. A repeated time is a step.",
    ),
    Field::new(
        "interpolation",
        Shape::Choice(&INTERPOLATIONS),
        "Between a profile's points; linear by default.",
    ),
    PERIOD,
    Field::new(
        "pulse",
        Shape::Record(PULSE_FIELDS),
        "A pulse; without `period` it fires once.",
    ),
    Field::new(
        "csv",
        Shape::Text,
        "The CSV file or .xlsx workbook that holds a profile; by default the run's data file.",
    ),
    Field::new(
        "sheet",
        Shape::Value,
        "The workbook's sheet, by name or number; by default the first with numbers.",
    ),
    COLUMN,
    Field::new(
        "time_column",
        Shape::Value,
        "The column of times; by default the one that looks like it.",
    ),
    SAMPLE_INTERVAL,
    Field::new(
        "date_order",
        Shape::Choice(&DateOrder::NAMES),
        "How the file's dates are written; by default the order that gives even steps.",
    ),
    Field::new(
        "bridge_gaps",
        Shape::Flag,
        "Bridge any number of missing readings in the column, with no warning.",
    ),
    Field::new(
        "unit",
        Shape::Text,
        "The unit of the plain numbers in the column, or in this parameter.",
    ),
    Field::new(
        "table",
        Shape::List(&Shape::Tuple(&[Shape::Value, Shape::Value])),
        "A function for expressions, linear between its points.",
    ),
    Field::new(
        "text",
        Shape::Text,
        "A name, such as a material's, for fields to read as \"$parameter\".",
    ),
]];

/// The key that selects each form, and the keys that only it takes.
const FORMS: [(&str, &[&str]); 6] = [
    ("value", &["min", "max", "tolerance", "integer"]),
    ("points", &["interpolation", "period", "min", "max"]),
    ("pulse", &["min", "max"]),
    (
        "column",
        &[
            "csv",
            "sheet",
            "time_column",
            "sample_interval",
            "date_order",
            "bridge_gaps",
            "interpolation",
            "period",
            "min",
            "max",
        ],
    ),
    ("table", &[]),
    ("text", &[]),
];

pub(super) struct ReadForm {
    /// `None` if it has no value.
    pub form: Option<Form>,
    pub value_type: Type,
    pub span: Span,
}

/// The values of one parameter, which must agree in dimension.
pub(super) struct Alike<'n> {
    pub name: &'n str,
    pub value_type: Type,
    /// What a plain JSON number is in.
    pub unit: Option<Unit>,
    /// A bare number met while the type was unknown.
    pub bare: Option<Span>,
}

impl<'a> Reader<'a> {
    /// With `type_only`, a file is not opened: the value is about to be replaced.
    pub(super) fn form(
        &mut self,
        name: &str,
        json: &'a Json<'a>,
        declared: Option<Type>,
        type_only: bool,
    ) -> Option<ReadForm> {
        let mut alike = Alike {
            name,
            value_type: declared.unwrap_or(Type::BARE),
            unit: None,
            bare: None,
        };
        let mut span = self.span(json);
        let form = match json {
            Json::Object(_) => {
                let object = self.object(json, &format!("parameter `{name}`"))?;
                alike.unit = self.unit(object)?;
                if let Some(unit) = alike.unit {
                    self.agree(&mut alike, unit.value_type(), span)?;
                }
                match self.form_key(object)? {
                    Some(("value", value)) => {
                        span = self.span(value);
                        Some(Form::Value(self.alike(&mut alike, value)?))
                    }
                    Some(("points", points)) => Some(self.points(&mut alike, object, points)?),
                    Some(("pulse", pulse)) => Some(self.pulse(&mut alike, pulse)?),
                    Some(("column", _)) if type_only => None,
                    Some(("column", column)) => Some(self.column(&mut alike, object, column)?),
                    Some(("table", table)) => Some(self.function_table(&mut alike, table)?),
                    Some((key, text)) => Some(Form::Text(self.text(text, key)?)),
                    None => None,
                }
            }
            _ => Some(Form::Value(self.alike(&mut alike, json)?)),
        };
        Some(ReadForm {
            form,
            value_type: alike.value_type,
            span,
        })
    }

    /// The key that selects the object's form, once every other key is known to belong to that form.
    fn form_key(&mut self, object: &'a Object<'a>) -> Option<Option<(&'static str, &'a Json<'a>)>> {
        let faults = self.faults;
        self.refuse_other_keys(
            object,
            each_field(PARAMETER_FIELDS)
                .map(|field| -> &str { field.name })
                .collect::<Vec<_>>()
                .into_iter(),
        );
        (self.faults == faults).then_some(())?;
        let chosen = FORMS
            .iter()
            .find_map(|&(key, others)| Some((key, others, json::get(object, key)?)));
        if chosen.is_none() && json::get(object, "csv").is_some() {
            return self.fail(Inputs::missing(&COLUMN).at(self.span(object)));
        }
        let (form, others) = chosen.map_or(FORMS[0], |(key, others, _)| (key, others));
        for property in &object.properties {
            let key = json::key(property);
            if ![form, "description", "unit"].contains(&key) && !others.contains(&key) {
                let problem = Problem::new(format!("`{key}` does not go with `{form}`"))
                    .at(self.span(&property.name));
                let hint = if form == "pulse" && key == "period" {
                    "move it inside `pulse`"
                } else {
                    "remove one of them"
                };
                return self.fail(problem.hint(hint));
            }
        }
        Some(chosen.map(|(key, _, value)| (key, value)))
    }

    pub(super) fn unit(&mut self, object: &'a Object<'a>) -> Option<Option<Unit>> {
        let Some(json) = json::get(object, "unit") else {
            return Some(None);
        };
        let (text, span) = (self.text(json, "unit")?, self.span(json));
        self.check(Unit::parse(&text).map_err(|error| Problem::from(error).at(span)))
            .map(Some)
    }

    pub(super) fn alike(&mut self, alike: &mut Alike<'_>, json: &'a Json<'a>) -> Option<Operand> {
        // A known dimension is passed on, so that "50 Hz" for a speed is read as a field would read it.
        let expected = alike.value_type.quantity().filter(|known| {
            alike.unit.is_none() && known.dimension == Quantity::ROTATIONAL_SPEED.dimension
        });
        let (operand, found) = self.operand("value", json, expected, Bound::Any)?;
        if let (Some(unit), Operand::Number(number), true) = (alike.unit, operand, found.is_bare())
        {
            return Some(Operand::Number(unit.to_si(number)));
        }
        self.agree(alike, found, self.span(json))?;
        Some(operand)
    }

    pub(super) fn agree(&mut self, alike: &mut Alike<'_>, found: Type, span: Span) -> Option<()> {
        let (name, known) = (alike.name, alike.value_type);
        if found.is_bare() {
            alike.bare.get_or_insert(span);
        } else if known.is_bare()
            || (found.dimension() == known.dimension() && found.is_absolute_temperature())
        {
            alike.value_type = found;
        } else if found.dimension() != known.dimension() {
            let unit = |of: Type| match of.dimension() == Quantity::NUMBER.dimension {
                true => "a plain number".to_owned(),
                false => format!("in {}", of.dimension()),
            };
            let problem = Problem::new(format!(
                "`{name}` is {}, but this is {}",
                unit(known),
                unit(found)
            ));
            return self.fail(
                problem
                    .at(span)
                    .hint(format!("give a value that is {}", unit(known))),
            );
        }
        if let Some(bare) = alike
            .bare
            .filter(|_| alike.value_type.dimension() == Quantity::TEMPERATURE.dimension)
        {
            let text = self.definition.sources.text(bare).trim_matches('"');
            let hint = match text.parse::<f64>() {
                Ok(_) => format!("write \"{text} degC\" or \"{text} K\""),
                Err(_) => "give it in degC or K".to_owned(),
            };
            return self.fail(
                Problem::new(format!("`{name}` is a temperature, so this needs its unit"))
                    .at(bare)
                    .hint(hint),
            );
        }
        Some(())
    }

    fn pairs(
        &mut self,
        json: &'a Json<'a>,
        key: &str,
        mut pair: impl FnMut(&mut Self, &'a Json<'a>, &'a Json<'a>) -> Option<[Operand; 2]>,
    ) -> Option<Vec<[Operand; 2]>> {
        let rows = self.list(json, key)?;
        if rows.is_empty() {
            return self.fail(
                Problem::new(format!("`{key}` is empty"))
                    .at(self.span(json))
                    .hint("give at least one pair"),
            );
        }
        let read = rows
            .iter()
            .map(|row| match row.as_array().map(|row| &row.elements[..]) {
                Some([first, second]) => pair(self, first, second),
                _ => self.fail(
                    Problem::new(format!("each row of `{key}` must be a pair"))
                        .at(self.span(row))
                        .hint("write it as [x, y]"),
                ),
            });
        all_read(read).map(Vec::from)
    }

    /// A field of the object that holds a time, if it is given.
    pub(super) fn time(
        &mut self,
        object: &'a Object<'a>,
        field: &Field,
    ) -> Option<Option<Operand>> {
        match (json::get(object, field.name), field.shape) {
            (Some(json), Shape::Quantity(quantity, bound)) => {
                self.quantity(field.name, json, quantity, bound).map(Some)
            }
            _ => Some(None),
        }
    }

    pub(super) fn interpolation(&mut self, object: &'a Object<'a>) -> Option<Interpolation> {
        let Some(json) = json::get(object, "interpolation") else {
            return Some(Interpolation::Linear);
        };
        let choice = self.choice(json, "interpolation", INTERPOLATIONS.into_iter())?;
        Some(if choice == "hold" {
            Interpolation::Hold
        } else {
            Interpolation::Linear
        })
    }

    fn points(
        &mut self,
        alike: &mut Alike<'_>,
        object: &'a Object<'a>,
        json: &'a Json<'a>,
    ) -> Option<Form> {
        let points = self.pairs(json, "points", |reader, time, value| {
            let time = reader.quantity("time", time, Quantity::TIME, Bound::Any);
            Some([time?, reader.alike(alike, value)?])
        });
        Some(Form::Points {
            interpolation: self.interpolation(object)?,
            period: self.time(object, &PERIOD)?,
            points: points?,
        })
    }

    fn pulse(&mut self, alike: &mut Alike<'_>, json: &'a Json<'a>) -> Option<Form> {
        let object = self.object(json, "`pulse`")?;
        self.refuse_other_keys(
            object,
            PULSE_FIELDS[0].iter().map(|field| -> &str { field.name }),
        );
        let span = self.span(json);
        let high =
            json::get(object, HIGH.name).or_else(|| self.fail(Inputs::missing(&HIGH).at(span)))?;
        let high = self.alike(alike, high)?;
        let low = match json::get(object, LOW.name) {
            Some(low) => self.alike(alike, low)?,
            None if alike.value_type.dimension() == Quantity::TEMPERATURE.dimension => {
                return self.fail(Inputs::missing(&LOW).at(span));
            }
            None => Operand::Number(0.0),
        };
        let width = self
            .time(object, &WIDTH)?
            .or_else(|| self.fail(Inputs::missing(&WIDTH).at(span)))?;
        let delay = self.time(object, &DELAY)?.unwrap_or(Operand::Number(0.0));
        Some(Form::Pulse {
            low,
            high,
            delay,
            width,
            period: self.time(object, &PERIOD)?,
        })
    }

    fn function_table(&mut self, alike: &mut Alike<'_>, json: &'a Json<'a>) -> Option<Form> {
        let name = format!("{}'s argument", alike.name);
        let mut arguments = Alike {
            name: &name,
            value_type: Type::BARE,
            unit: None,
            bare: None,
        };
        let points = self.pairs(json, "table", |reader, argument, value| {
            let argument = reader.alike(&mut arguments, argument);
            Some([argument?, reader.alike(alike, value)?])
        })?;
        Some(Form::Table {
            points,
            argument: arguments.value_type,
        })
    }
}
