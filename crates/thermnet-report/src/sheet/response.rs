//! A response: a row for each time, then for each period.

use std::io;

use thermnet::results::Response;

use super::{Cell, Sheet};
use crate::text::response::peak_at;

pub fn write(sheet: &mut Sheet<'_>, result: &Response) -> io::Result<()> {
    let ending = if result.unit == "K/W" { "_k_per_w" } else { "" };
    if let Some(matrix) = &result.matrix {
        let keys = (matrix.pairs()).map(|[at, drive]| format!("{at}_from_{drive}{ending}"));
        sheet.header(std::iter::once("time_s".to_owned()).chain(keys))?;
        return matrix.step.iter().try_for_each(|point| {
            let numbers = std::iter::once(&point.time_s).chain(point.values.iter().flatten());
            sheet.row(numbers.copied().map(Cell::Number))
        });
    }
    let mut keys = Vec::new();
    if !result.step.is_empty() {
        keys.extend(["time_s".to_owned(), format!("step{ending}")]);
        keys.extend(
            result
                .duty_cycles
                .iter()
                .map(|cycle| format!("duty_{}{ending}", cycle.duty)),
        );
    }
    let step_columns = keys.len();
    if !result.harmonic.is_empty() {
        keys.extend([
            "period_s".to_owned(),
            format!("gain{ending}"),
            "lag_s".to_owned(),
        ]);
    }
    let wave_columns = keys.len() - step_columns;
    sheet.header(keys)?;
    for point in &result.step {
        let peaks = result
            .duty_cycles
            .iter()
            .map(|cycle| peak_at(cycle, point.time_s).into());
        let cells = [point.time_s, point.value]
            .map(Cell::Number)
            .into_iter()
            .chain(peaks);
        sheet.row(cells.chain(std::iter::repeat_n(Cell::Empty, wave_columns)))?;
    }
    for wave in &result.harmonic {
        let cells = [wave.period_s, wave.gain, wave.lag_s].map(Cell::Number);
        sheet.row(std::iter::repeat_n(Cell::Empty, step_columns).chain(cells))?;
    }
    Ok(())
}
