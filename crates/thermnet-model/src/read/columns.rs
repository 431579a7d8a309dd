//! A parameter that is a column of a CSV file.

use std::sync::Arc;

use thermnet_diagnostics::Code;
use thermnet_diagnostics::Problem;
use thermnet_diagnostics::option;
use thermnet_formats::csv::DataTable;
use thermnet_solver::Profile;

use super::Reader;
use super::forms::{Alike, PERIOD, SAMPLE_INTERVAL};
use super::json::{self, Json, Object};
use crate::fields::{Field, Operand};
use crate::kind::Resources;
use crate::parameter::{Column, Form};

impl<'a> Reader<'a> {
    fn column_name(&mut self, json: &'a Json<'a>, key: &str) -> Option<String> {
        json.as_number_lit()
            .map(|number| number.value.to_owned())
            .or_else(|| self.text(json, key))
    }

    /// A time that is needed while the file is read, so it cannot wait for other parameters.
    fn plain_time(&mut self, object: &'a Object<'a>, field: &Field) -> Option<Option<f64>> {
        match self.time(object, field)? {
            None => Some(None),
            Some(Operand::Number(time)) => Some(Some(time)),
            Some(Operand::Formula(_)) => {
                let problem =
                    Problem::new(format!("a file's `{}` cannot read a parameter", field.name));
                self.fail(
                    problem
                        .at(self.span(object))
                        .hint("give a time, such as \"1 s\""),
                )
            }
        }
    }

    pub(super) fn column(
        &mut self,
        alike: &mut Alike<'_>,
        object: &'a Object<'a>,
        json: &'a Json<'a>,
    ) -> Option<Form> {
        let (span, file) = (self.span(json), json::get(object, "csv"));
        let unit = json::get(object, "unit")
            .and_then(json::text)
            .map(str::to_owned);
        let column = Column {
            name: self.column_name(json, "column")?,
            unit,
            is_from_data: file.is_none(),
        };
        let (interpolation, period) = (
            self.interpolation(object)?,
            self.plain_time(object, &PERIOD)?,
        );
        let clock = match (
            json::get(object, "time_column"),
            self.plain_time(object, &SAMPLE_INTERVAL)?,
        ) {
            (Some(json), None) => Clock::Column(self.column_name(json, "time_column")?),
            (None, Some(interval)) => Clock::Interval(interval),
            (None, None) => Clock::Guess,
            (Some(json), Some(_)) => {
                let problem =
                    Problem::new("`time_column` and `sample_interval` cannot both be given");
                return self.fail(problem.at(self.span(json)).hint("keep one of them"));
            }
        };
        let table = match (file, self.given.data.clone()) {
            (Some(file), _) => {
                let path = self.text(file, "csv")?;
                let table = self.table(&path, self.span(file));
                self.check(table)?
            }
            (None, Some(table)) => table,
            (None, None) => {
                let problem = Problem::coded(
                    Code::NeedsData,
                    format!("column `{}` has no file to come from", column.name),
                );
                let problem = problem.at(span).hint(format!(
                    "give the file with `{}`, or name it with `csv`",
                    option("data")
                ));
                if column.unit.is_none() {
                    let hint = "until then it has no unit, unless you give it a `unit`";
                    self.likely_causes.push(problem.clone().hint(hint));
                }
                let samples = Err(problem);
                return Some(Form::Column { column, samples });
            }
        };
        let values = table
            .find(&column.name)
            .and_then(|index| table.values(index, column.unit.as_deref()));
        let values = self.check(values.map_err(|error| Problem::from(error).at(span)))?;
        self.agree(alike, values.value_type, span)?;
        let given = self
            .given
            .data_clock
            .as_ref()
            .filter(|_| column.is_from_data);
        let times = match (given, &clock) {
            (Some(given), Clock::Guess) => Ok(given.times.to_vec()),
            _ => clock.times(&table),
        };
        let origin = given.map_or(0.0, |given| given.origin);
        let samples = times.map_err(|problem| problem.at(span)).map(|mut times| {
            times.iter_mut().for_each(|time| *time -= origin);
            Arc::new(Profile::points(times, values.values, interpolation, period))
        });
        // Steady test points have no times, and a study that sets each row itself never asks for them.
        let samples = if column.is_from_data {
            samples
        } else {
            Ok(self.check(samples)?)
        };
        Some(Form::Column { column, samples })
    }
}

/// Where a file's times come from.
enum Clock {
    Column(String),
    Interval(f64),
    Guess,
}

impl Clock {
    fn times(&self, table: &DataTable) -> Result<Vec<f64>, Problem> {
        let column = match self {
            Self::Interval(interval) => {
                return Ok((0..table.row_count())
                    .map(|row| row as f64 * interval)
                    .collect());
            }
            Self::Column(name) => table.find(name)?,
            // One test point holds at every time.
            Self::Guess if table.row_count() == 1 => return Ok(vec![0.0]),
            Self::Guess => table.time_column().ok_or_else(|| {
                Problem::coded(
                    Code::NoTimes,
                    format!("{}: no column looks like time", table.name()),
                )
                .hint("name it with `time_column`, or give `sample_interval`")
            })?,
        };
        Ok(table.times(column)?)
    }
}
