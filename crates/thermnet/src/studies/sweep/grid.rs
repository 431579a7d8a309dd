//! The designs of a sweep, by number: the rows of a file, times each range or list.

use std::ops::Range;
use std::path::Path;

use thermnet_diagnostics::temperature::ZERO_CELSIUS;
use thermnet_diagnostics::{Error, Problem, limits, option, option_with};
use thermnet_expr::{Quantity, key_ending, significant};
use thermnet_formats::csv::DataTable;
use thermnet_model::parameter::Parameter;

use super::SweepOptions;
use super::result::SweptParameter;
use crate::model::Model;
use crate::studies::levels::{self, Levels, Varied};
use crate::studies::range::what_to_vary;

/// The values across a continuous range that is given no count.
const USUAL_COUNT: u64 = 11;
/// Columns that are not parameters, and name a design.
const NAME_COLUMNS: [&str; 4] = ["name", "case", "design", "label"];

pub(crate) struct Grid {
    /// Those from the file come first, and change together.
    pub varied: Vec<Varied>,
    /// From reading the file and the ranges.
    pub warnings: Vec<Problem>,
    file_columns: usize,
    names: Vec<String>,
}

impl Grid {
    pub fn new(model: &Model, options: &SweepOptions) -> Result<Self, Error> {
        let mut grid = Self::of(Vec::new());
        if let Some(path) = &options.designs {
            grid.read(model, path)?;
        }
        for vary in &options.vary {
            let Varied { range, levels } = vary.resolve_levels(model)?;
            let count = match range.is_whole {
                true => (range.high - range.low) as u64 + 1,
                false => USUAL_COUNT,
            };
            let levels = match levels {
                Some(levels) => Some(levels),
                None => Some(levels::spaced(model, &range, &Levels::Even(count))?),
            };
            grid.warnings.extend(vary.missing_unit(model));
            grid.varied.push(Varied { range, levels });
        }
        if grid.varied.is_empty() {
            return Err(Problem::new("there is nothing to sweep")
                .hint(what_to_vary(model))
                .hint(format!(
                    "or add `{}` with a file whose columns are parameters",
                    option("designs")
                ))
                .into());
        }
        levels::refuse_repeats(&grid.varied)?;
        Ok(grid)
    }

    pub fn of(varied: Vec<Varied>) -> Self {
        Self {
            varied,
            warnings: Vec::new(),
            file_columns: 0,
            names: Vec::new(),
        }
    }

    fn read(&mut self, model: &Model, path: &Path) -> Result<(), Problem> {
        let (table, parameters) = (
            thermnet_formats::read_table(path)?,
            &model.definition.parameters,
        );
        let in_file = |problem: Problem| problem.about(table.name());
        for (column, heading) in table.column_names().into_iter().enumerate() {
            let is_key = |(name, parameter): (&str, &Parameter)| {
                heading.starts_with(name) && key(name, parameter) == heading
            };
            let by_key = parameters
                .iter()
                .position(is_key)
                .filter(|_| parameters.get(heading).is_none());
            let name = by_key
                .and_then(|index| parameters.at(index))
                .map_or(heading, |(name, _)| name);
            if parameters.get(name).is_none()
                && NAME_COLUMNS.contains(&name.to_lowercase().as_str())
            {
                let cell = |row| table.cell(row, column).to_owned();
                self.names = (0..table.row_count()).map(cell).collect();
                continue;
            }
            let index = model.definition.find_number(name).map_err(|problem| {
                in_file(problem).hint("each column must be headed by a parameter, or by `name`")
            })?;
            let values = column_values(
                model,
                &table,
                column,
                index,
                name != heading,
                &mut self.warnings,
            )?;
            self.varied
                .push(Varied::of_levels(model, index, values).map_err(in_file)?);
        }
        self.file_columns = self.varied.len();
        if self.file_columns == 0 {
            return Err(in_file(Problem::new("no column is a parameter")));
        }
        Ok(())
    }

    fn levels(&self, position: usize) -> &[f64] {
        self.varied[position].levels.as_deref().unwrap_or_default()
    }

    /// The designs of shard `index` of `count`, counted from 0.
    pub fn shard(&self, [index, count]: [u64; 2]) -> Result<Range<u64>, Problem> {
        if !(1..=count).contains(&index) {
            let problem = Problem::new(format!("there is no shard {index} of {count}"));
            return Err(problem.hint(format!(
                "shards count from 1, as in `{}` to `{}`",
                option_with("shard", "1/4"),
                option_with("shard", "4/4")
            )));
        }
        let axes = self.file_columns.saturating_sub(1)..self.varied.len();
        let total: f64 = axes
            .map(|position| self.levels(position).len() as f64)
            .product();
        if (total / count as f64).ceil() > limits::SWEEP_DESIGNS as f64 || total > 9e15 {
            let message = format!(
                "this sweep has {} designs, and one run takes at most {}",
                significant(total, 12),
                limits::SWEEP_DESIGNS
            );
            return Err(Problem::new(message).hint(format!(
                "take fewer values, or split it into more runs with `{}`",
                option_with("shard", "I/N")
            )));
        }
        let edge = |shard: u64| (total as u128 * u128::from(shard) / u128::from(count)) as u64;
        Ok(edge(index - 1)..edge(index))
    }

    /// A design's parameters by index, and its name.
    pub fn design(&self, mut number: u64) -> (Vec<(usize, f64)>, Option<&String>) {
        let mut values = vec![(0, 0.0); self.varied.len()];
        for (position, varied) in self.varied.iter().enumerate().rev() {
            let levels = self.levels(position);
            values[position] = (
                varied.range.parameter,
                levels[(number % levels.len() as u64) as usize],
            );
            if position >= self.file_columns {
                number /= levels.len() as u64;
            }
        }
        (values, self.names.get(number as usize))
    }

    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn parameters(&self, model: &Model) -> Vec<SweptParameter> {
        let describe = |(position, varied): (usize, &Varied)| {
            let (name, parameter) = (
                &varied.range.name,
                &model.definition.parameters[varied.range.parameter],
            );
            SweptParameter {
                name: name.clone(),
                unit: parameter.unit(),
                is_temperature: parameter.is_temperature(),
                key: key(name, parameter),
                values: if position < self.file_columns {
                    Vec::new()
                } else {
                    self.levels(position).to_vec()
                },
            }
        };
        self.varied.iter().enumerate().map(describe).collect()
    }
}

fn key(name: &str, parameter: &Parameter) -> String {
    match parameter.is_temperature() {
        true => format!("{name}_c"),
        false => format!("{name}{}", key_ending(&parameter.unit())),
    }
}

/// With `is_keyed`, the heading is one that a sweep writes, and ends in the unit.
fn column_values(
    model: &Model,
    table: &DataTable,
    column: usize,
    index: usize,
    is_keyed: bool,
    warnings: &mut Vec<Problem>,
) -> Result<Vec<f64>, Problem> {
    let (parameter, heading) = (
        &model.definition.parameters[index],
        table.column_names()[column],
    );
    let expected = parameter.effective_type();
    // The heading is the parameter's name, so its ending is a unit only if the parameter is such a quantity.
    let is_name = table.inferred_unit(column).is_some_and(|unit| {
        parameter.value_type.is_bare() || unit.value_type().dimension() != expected.dimension()
    });
    let mut read = table.values(column, is_name.then_some(DataTable::PLAIN_NUMBERS))?;
    warnings.append(&mut read.warnings);
    let has_dimension = |(unit, _): &(thermnet_expr::Unit, _)| {
        !is_keyed && unit.value_type().dimension() == parameter.value_type.dimension()
    };
    warnings.extend(
        read.possible_unit
            .take()
            .filter(has_dimension)
            .map(|(_, warning)| warning),
    );
    let found = read.value_type;
    let refusal =
        |message: String, hint: &str| Err(Problem::new(message).about(table.name()).hint(hint));
    let is_kelvin = expected.dimension() == Quantity::TEMPERATURE.dimension;
    match found.is_bare() {
        true if is_keyed && parameter.is_temperature() => {
            return Ok(read
                .values
                .iter()
                .map(|value| value + ZERO_CELSIUS)
                .collect());
        }
        true if is_kelvin && !is_keyed => {
            let hint = format!("head it `{heading} (degC)` or `{heading} (K)`");
            return refusal(
                format!("column `{heading}` holds temperatures, so it needs its unit"),
                &hint,
            );
        }
        true if !is_keyed => {
            let greatest = read
                .values
                .iter()
                .copied()
                .max_by(|a, b| a.abs().total_cmp(&b.abs()));
            let warning = greatest.and_then(|bare| parameter.missing_unit(heading, bare));
            warnings.extend(warning.map(|warning| warning.about(table.name())));
        }
        true => {}
        false if is_kelvin && found.is_absolute_temperature() && !parameter.is_temperature() => {
            let message =
                format!("column `{heading}` is in degrees, but the parameter may be a difference");
            return refusal(message, "give the column in K");
        }
        // The first cell stands for the column, since what a bare parameter takes shows only where it is used.
        false => {
            let first = match table.unit(column) {
                Some(unit) if thermnet_expr::Unit::parse(unit).is_ok() => format!("1 {unit}"),
                Some(_) => format!("1 {}", found.dimension()),
                None => table.cell(0, column).to_owned(),
            };
            if let Err(error) = model.parameter_value(index, &first) {
                return refusal(
                    format!("column `{heading}`: {}", error.reason()),
                    "correct the unit in its heading",
                );
            }
        }
    }
    Ok(read.values)
}
