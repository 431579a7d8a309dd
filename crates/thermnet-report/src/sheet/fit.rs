//! A fit: a row for each parameter, then for each reading.

use std::io;

use thermnet::results::Fit;

use super::{Cell, Sheet};

pub fn write(sheet: &mut Sheet<'_>, fit: &Fit) -> io::Result<()> {
    sheet.header([
        "kind",
        "name",
        "value",
        "standard_error",
        "file",
        "time_s",
        "measured_c",
        "fitted_c",
        "residual_k",
    ])?;
    for (name, &value) in fit.parameters.iter() {
        let error = fit.standard_errors.get(name).copied();
        let cells = [
            Cell::Text("parameter"),
            Cell::Text(name),
            Cell::Number(value),
            error.into(),
        ];
        sheet.row(cells.into_iter().chain([Cell::Empty; 5]))?;
    }
    for file in &fit.files {
        let kind = if file.held_out { "held_out" } else { "reading" };
        for (node, measured) in file.measured_c.iter() {
            for (row, (&measured, &fitted)) in measured.iter().zip(&file.fitted_c[node]).enumerate()
            {
                sheet.row([
                    Cell::Text(kind),
                    Cell::Text(node),
                    Cell::Empty,
                    Cell::Empty,
                    Cell::Text(&file.name),
                    file.time_s.get(row).copied().into(),
                    Cell::Number(measured),
                    Cell::Number(fitted),
                    Cell::Number(fitted - measured),
                ])?;
            }
        }
    }
    Ok(())
}
