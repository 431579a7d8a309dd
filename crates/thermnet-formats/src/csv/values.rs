//! A column as numbers in SI.

use thermnet_expr::{Type, Unit};

use super::DataTable;
use super::cells::Separator;
use super::heading::parse_unit;
use super::number::{self, Spelling};
use crate::{FileError, quoted};

/// How many rows of the other columns are searched for the file's decimal mark.
const SURVEYED_ROWS: usize = 1000;

/// A column's numbers.
#[derive(Clone, Debug)]
pub struct Column {
    /// One for each row, in SI.
    pub values: Vec<f64>,
    /// What the unit makes of them; bare without one.
    pub value_type: Type,
}

/// A unit and how it was written.
type NamedUnit<'a> = (&'a str, Unit);

/// The spellings met in a column, each with the first row that has it.
#[derive(Default)]
struct Spellings(Vec<(Spelling, usize)>);

impl Spellings {
    fn first(&self, spelling: Spelling) -> Option<usize> {
        self.0
            .iter()
            .find(|(seen, _)| *seen == spelling)
            .map(|&(_, row)| row)
    }

    fn note(&mut self, spelling: Spelling, row: usize) {
        if self.first(spelling).is_none() {
            self.0.push((spelling, row));
        }
    }

    fn shows_decimal(&self, mark: char) -> bool {
        self.first(Spelling::Decimal(mark))
            .or(self.first(Spelling::Grouped(other(mark))))
            .is_some()
    }
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

impl DataTable {
    /// The column's numbers, in the unit of its heading, its cells or `stated_unit`, which must agree.
    pub fn values(&self, column: usize, stated_unit: Option<&str>) -> Result<Column, FileError> {
        let unit = self.column_unit(column, stated_unit)?;
        let (result, spellings) = self.read_numbers(column, unit, None)?;
        for mark in ['.', ','] {
            if self.separates_thousands(column, mark, &spellings)? {
                return Ok(self.read_numbers(column, unit, Some(mark))?.0);
            }
        }
        Ok(result)
    }

    fn column_unit<'a>(
        &'a self,
        column: usize,
        stated: Option<&'a str>,
    ) -> Result<Option<NamedUnit<'a>>, FileError> {
        let heading = self.heading(column)?;
        let described = self.describe(column);
        let known = |text: &'a str| parse_unit(text).map(|unit| (text, unit));
        let written = heading.unit.as_deref();
        let Some(stated) = stated else {
            let Some(text) = written else { return Ok(None) };
            return known(text).map(Some).ok_or_else(|| {
                self.header_error(format!(
                    "{} in {described} is not a known unit",
                    quoted(text)
                ))
                .hint(match text.is_ascii() {
                    true => "correct the heading, or state the column's unit",
                    false => {
                        "save the file as UTF-8, correct the heading, or state the column's unit"
                    }
                })
            });
        };
        let (_, unit) = known(stated).ok_or_else(|| {
            let message = format!(
                "{}, stated for {described}, is not a known unit",
                quoted(stated)
            );
            FileError::new(&self.name, message)
        })?;
        let is_name = |own| heading.is_unit_guessed && !have_same_dimension(own, unit);
        match written.and_then(known) {
            Some((text, own)) if !are_same(own, unit) && !is_name(own) => {
                let (stated, text) = (quoted(stated), quoted(text));
                let message =
                    format!("the unit {stated} contradicts the header: {described} is in {text}");
                Err(self
                    .header_error(message)
                    .hint("leave the unit out, and the header's is used"))
            }
            _ => Ok(Some((stated, unit))),
        }
    }

    fn read_numbers(
        &self,
        column: usize,
        column_unit: Option<NamedUnit<'_>>,
        thousands_mark: Option<char>,
    ) -> Result<(Column, Spellings), FileError> {
        let mut values = Vec::with_capacity(self.row_count());
        let mut spellings = Spellings::default();
        let (mut suffix, mut unit) = ("", column_unit.map(|(_, unit)| unit));
        let needs_scaling = |unit: &Unit| unit.to_si(0.0) != 0.0 || unit.to_si(1.0) != 1.0;
        let (mut scale, mut spelling) = (unit.filter(needs_scaling), None);
        for row in 0..self.row_count() {
            let Some(number) = number::parse(self.cell(row, column)) else {
                return Err(self.cell_error(row, column, "a number"));
            };
            if spelling.replace(number.spelling) != spelling {
                spellings.note(number.spelling, row);
            }
            if !(number.suffix.is_empty() && suffix.is_empty()) && number.suffix != suffix {
                suffix = number.suffix;
                unit = Some(self.cell_unit((row, column), suffix, column_unit, unit)?);
                scale = unit;
            }
            let mut value = number.value;
            if thousands_mark.map(Spelling::Either) == spelling {
                value = (value * 1000.0).round();
            }
            values.push(scale.as_ref().map_or(value, |unit| unit.to_si(value)));
        }
        if let Some(row) = values.iter().position(|value| !value.is_finite()) {
            return Err(self.cell_error(row, column, "a smaller number"));
        }
        let value_type = unit.map_or(Type::BARE, |unit| unit.value_type());
        Ok((Column { values, value_type }, spellings))
    }

    /// The unit of a cell whose `suffix` differs from that of the cell above.
    fn cell_unit(
        &self,
        (row, column): (usize, usize),
        suffix: &str,
        column_unit: Option<NamedUnit<'_>>,
        above: Option<Unit>,
    ) -> Result<Unit, FileError> {
        let fits_above = |own| row == 0 || above.is_some_and(|unit| have_same_dimension(own, unit));
        let expected = match (parse_unit(suffix), column_unit) {
            (_, Some((_, unit))) if suffix.is_empty() => return Ok(unit),
            (Some(own), Some((_, unit))) if are_same(own, unit) => return Ok(unit),
            (Some(own), None) if fits_above(own) => return Ok(own),
            (Some(_), Some((text, _))) => format!("a number of {}", quoted(text)),
            (own, None) if own.is_some() || suffix.is_empty() => {
                format!("a value like {}", quoted(self.cell(0, column)))
            }
            _ => "a number".to_owned(),
        };
        Err(self.cell_error(row, column, &expected))
    }

    /// Whether `1,234` (or `1.234`) in this column is a thousand; an error where nothing tells.
    fn separates_thousands(
        &self,
        column: usize,
        mark: char,
        own: &Spellings,
    ) -> Result<bool, FileError> {
        let Some(row) = own.first(Spelling::Either(mark)) else {
            return Ok(false);
        };
        if own.shows_decimal(mark) {
            return Ok(false);
        }
        if own.first(Spelling::Grouped(mark)).is_some() {
            return Ok(true);
        }
        let file = self.survey();
        // Semicolons go with decimal commas, where `950` beside `1.250` may well be thousands.
        let is_suspect =
            self.separator == Separator::Byte(b';') && own.first(Spelling::Whole).is_some();
        let is_usual = mark == '.' && !is_suspect && !file.shows_decimal(',');
        if !own.shows_decimal(other(mark)) && (is_usual || file.shows_decimal(mark)) {
            return Ok(false);
        }
        let cell = self.cell(row, column);
        let thousands = cell.replace(mark, "");
        let message = format!(
            "{} in {} is ambiguous: the mark could stand before decimals or between thousands",
            quoted(cell),
            self.describe(column)
        );
        Err(self.row_error(row, message).hint(format!(
            "write thousands without a mark ({thousands}), or give one number of the column a \
             fourth decimal ({cell}0)"
        )))
    }

    fn survey(&self) -> Spellings {
        let mut spellings = Spellings::default();
        for row in 0..self.row_count().min(SURVEYED_ROWS) {
            for number in self
                .row_cells(row)
                .filter_map(number::parse)
                .filter(|n| n.suffix.is_empty())
            {
                spellings.note(number.spelling, row);
            }
        }
        spellings
    }
}

fn have_same_dimension(a: Unit, b: Unit) -> bool {
    a.value_type().dimension() == b.value_type().dimension()
}

pub(super) fn are_same(a: Unit, b: Unit) -> bool {
    let agree_at =
        |value: f64| (a.to_si(value) - b.to_si(value)).abs() <= 1e-12 * a.to_si(value).abs();
    have_same_dimension(a, b) && agree_at(0.0) && agree_at(1.0)
}
