//! The design that `size` or `optimize` chose.

use std::io;

use thermnet::results::{Named, Optimum, Simulation, Sizing, Solution};

use super::{Cell, Sheet, simulate, solve};
use crate::format::outputs;
use crate::text::optimize::binding_text;

/// The chosen values, then the steady state or the run. There is neither if no design could be solved.
fn write(
    sheet: &mut Sheet<'_>,
    chosen: &Named<f64>,
    solution: &Option<Solution>,
    run: &Option<Simulation>,
) -> io::Result<()> {
    match (solution, run) {
        (Some(solution), _) => solve::write_design(sheet, solution, chosen),
        (_, Some(run)) => simulate::write_design(sheet, run, chosen),
        _ => sheet.header(["kind", "name", "value"]),
    }
}

pub fn write_sizing(sheet: &mut Sheet<'_>, result: &Sizing) -> io::Result<()> {
    write(
        sheet,
        &result.parameters,
        &result.solution,
        &result.simulation,
    )
}

/// The design, then a row for each output and for each thing that binds it.
pub fn write_optimum(sheet: &mut Sheet<'_>, result: &Optimum) -> io::Result<()> {
    write(
        sheet,
        &result.parameters,
        &result.solution,
        &result.simulation,
    )?;
    let (unit, width) = (sheet.unit, sheet.width());
    let mut row = |kind: &str, name: &str, value: Option<f64>| {
        let cells = [Cell::Text(kind), Cell::Text(name), value.into()].into_iter();
        sheet.row(cells.chain(std::iter::repeat(Cell::Empty)).take(width))
    };
    for (index, (output, (key, value))) in
        result.outputs.iter().zip(result.values.iter()).enumerate()
    {
        let value = value.map(|value| outputs::number(unit, value, &output.unit));
        row(
            if index == 0 { "objective" } else { "output" },
            &outputs::heading(unit, key, &output.unit),
            value,
        )?;
    }
    result
        .binding
        .iter()
        .try_for_each(|binding| row("binding", &binding_text(binding), None))
}
