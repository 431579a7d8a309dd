//! A Zth curve to a Foster chain.

use thermnet_diagnostics::Code;
use thermnet_diagnostics::Problem;
use thermnet_expr::Quantity;
use thermnet_solver::foster::{self, step_response};

use crate::FileError;
use crate::audit::percent;
use crate::csv::DataTable;
use crate::device::{Device, Structure};

const MOST_FITTED_STAGES: usize = 10;
const POOR_FIT: f64 = 0.05;
/// A chain that rises by more than this share after the curve's end is guessing.
const UNSETTLED: f64 = 0.03;

/// Fits a chain to `(time, Zth)` points.
pub(crate) fn fitted(name: &str, points: &[(f64, f64)]) -> Result<Device, String> {
    let fit = foster::fit(points, MOST_FITTED_STAGES)
        .ok_or("a Zth curve needs at least two points after time 0, and a value above 0")?;
    let (rms, largest) = (percent(fit.rms_error), percent(fit.largest_error));
    let errors = format!("{rms} rms, and {largest} at most");
    let mut warnings = Vec::new();
    if fit.rms_error > POOR_FIT {
        let message =
            format!("no Foster chain follows the Zth curve well: the best misses it by {errors}");
        warnings.push(Problem::coded(Code::PoorFit, message));
    }
    let end = points.iter().map(|point| point.0).fold(0.0, f64::max);
    let still_to_come =
        1.0 - step_response(&fit.chain, end) / step_response(&fit.chain, f64::INFINITY);
    if still_to_come > UNSETTLED {
        let message =
            "the Zth curve is still rising at its end, so the steady resistance is a guess";
        warnings.push(Problem::coded("unsettled_curve", message));
    }
    let notes = vec![format!(
        "Fitted to {} points of the Zth curve: the error is {errors}.",
        points.len()
    )];
    Ok(Device {
        warnings,
        notes,
        ..Device::new(name, Structure::Foster(fit.chain))
    })
}

/// The columns that could hold a curve: all but the time.
pub(crate) fn part_names(table: &DataTable) -> Vec<String> {
    let time = time_column(table);
    let columns = table.column_names().into_iter().enumerate();
    columns
        .filter(|&(column, _)| column != time)
        .map(|(_, name)| name.to_owned())
        .collect()
}

fn time_column(table: &DataTable) -> usize {
    table.time_column().unwrap_or(0)
}

/// Fits a chain to the column called `part`.
pub(crate) fn device(table: &DataTable, part: &str) -> Result<Device, FileError> {
    let column = table.values(table.find(part)?, None)?;
    let fault = |message: String| FileError::new(table.name(), message);
    let dimension = column.value_type.dimension();
    if !column.value_type.is_bare() && dimension != Quantity::RESISTANCE.dimension {
        return Err(fault(format!(
            "expected Zth in K/W in column `{part}`, found {dimension}"
        ))
        .hint("divide the rise in temperature by the power"));
    }
    let points: Vec<_> = table
        .times(time_column(table))?
        .into_iter()
        .zip(column.values)
        .collect();
    fitted(part, &points).map_err(fault)
}
