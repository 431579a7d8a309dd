//! A circuit as a fixed-step temperature estimator in C.

use nalgebra::DMatrix;
use thermnet_diagnostics::Problem;
use thermnet_expr::significant;
use thermnet_solver::reduction::change_over;

use super::circuit::Circuit;
use super::names::{Identifiers, comment, identifier, number};
use super::state_space::System;

const TEMPLATE: &str = include_str!("estimator.c.in");
/// A smaller weight changes nothing, and would underflow in single precision.
const NEGLIGIBLE: f64 = 1e-30;

pub(super) fn write(
    circuit: &Circuit<'_>,
    system: &System,
    step: f64,
    prefix: &str,
) -> Result<String, Problem> {
    check_size(system)?;
    let changes = change_over(step, &system.rates)
        .ok_or_else(|| Problem::new("the temperatures grow beyond any number within one step"))?;
    let lower = identifier(prefix).to_lowercase();
    let upper = lower.to_uppercase();

    let mut names = Identifiers::default();
    let mut constant = |kind: &str, name: &str, suffix: &str| {
        names
            .unique(&format!("{upper}_{kind}_{name}_{suffix}"))
            .to_uppercase()
    };
    let inputs: Vec<String> = (system.inputs.iter())
        .map(|input| {
            let name = constant(
                "INPUT",
                &input.name,
                if input.unit == "W" { "W" } else { "C" },
            );
            format!(
                "    {name}, /* {}: {} {} in the model */",
                comment(&input.name),
                significant(input.value, 6),
                input.unit
            )
        })
        .collect();
    let outputs: Vec<String> = system
        .outputs
        .iter()
        .map(|name| {
            format!(
                "    {}, /* {} */",
                constant("OUTPUT", name, "C"),
                comment(name)
            )
        })
        .collect();
    let literal = |value: f64| {
        format!(
            "{upper}_N({})",
            number(if value.abs() < NEGLIGIBLE { 0.0 } else { value })
        )
    };
    let start = system
        .initial
        .iter()
        .zip(&system.states)
        .map(|(&value, name)| format!("    {}, /* {} */", literal(value), comment(name)));

    // Every second piece of the template is a key, so no text from the model is taken for one.
    let fill = |(index, piece): (usize, &str)| match piece {
        _ if index % 2 == 0 => piece.to_owned(),
        "p" => lower.clone(),
        "P" => upper.clone(),
        "TITLE" => comment(&circuit.title),
        "NOTES" => circuit
            .approximations
            .iter()
            .map(|problem| format!(" *\n * Note: {}.\n", comment(&problem.message)))
            .chain(system.reduction.iter().map(|reduction| {
                let lines: Vec<String> = reduction.sentences().map(|line| comment(&line)).collect();
                format!(" *\n * {}\n", lines.join("\n * "))
            }))
            .collect(),
        "STEP" => number(step),
        "INPUTS" => inputs.join("\n"),
        "OUTPUTS" => outputs.join("\n"),
        "STATES" => system.states.len().to_string(),
        "START" => start.clone().collect::<Vec<_>>().join("\n"),
        "CHANGES" => table(&changes, literal),
        _ => table(&system.readings, literal),
    };
    Ok(TEMPLATE.split('@').enumerate().map(fill).collect())
}

fn check_size(system: &System) -> Result<(), Problem> {
    match system.states.len() {
        0 => Err(
            Problem::new("the model stores no heat, so there is nothing to step")
                .hint("give a node a `capacity`, or a body its `material`"),
        ),
        _ if system.inputs.is_empty() => Err(Problem::new(
            "the model has no power and no fixed temperature, so an estimator has no input",
        )),
        _ => Ok(()),
    }
}

fn table(matrix: &DMatrix<f64>, literal: impl Fn(f64) -> String) -> String {
    let row = |index: usize| {
        let entries: Vec<String> = matrix
            .row(index)
            .iter()
            .map(|&entry| literal(entry))
            .collect();
        let lines: Vec<String> = entries.chunks(3).map(|line| line.join(", ")).collect();
        format!("    {{{}}},", lines.join(",\n     "))
    };
    (0..matrix.nrows()).map(row).collect::<Vec<_>>().join("\n")
}
