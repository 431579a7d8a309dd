//! The checks of an assembly's instance. Its members were expanded as it was read.

use thermnet_diagnostics::Problem;
use thermnet_diagnostics::temperature::temperature_text;
use thermnet_expr::{Input, with_unit};
use thermnet_model::definition::{Check, Definition};
use thermnet_model::fields::{Inputs, Operand};
use thermnet_model::parameter::Form;

use crate::Lowering;

pub(crate) fn lower(net: &mut Lowering<'_>, _: Inputs<'_>) -> Result<(), Problem> {
    let Some((component, instance)) = net
        .component()
        .and_then(|component| Some((component, component.instance()?)))
    else {
        return Ok(());
    };
    net.check_formulas(&instance.formulas, |problem| problem.about(&component.name));
    for Check {
        condition,
        message,
        warning,
    } in &instance.checks
    {
        let holds = net.signal(*condition).constant().map(|holds| holds > 0.0);
        match (holds, warning) {
            (Some(true), _) | (None, Some(_)) => {}
            (Some(false), Some(hint)) => {
                let problem = Problem::coded("assembly_check", message);
                net.warn(failed_check(net, *condition, problem).hint(hint));
            }
            (_, None) => {
                let problem = failed_check(net, *condition, Problem::new(message));
                net.require([net.signal(*condition)], |[holds]| holds, || problem)?;
            }
        }
    }
    Ok(())
}

/// Gives the values that the check read, and points at the first that the model or a setting gives.
fn failed_check(net: &Lowering<'_>, condition: Operand, mut problem: Problem) -> Problem {
    let definition = net.definition();
    let mut values = Vec::new();
    for index in parameters_read(definition, condition) {
        let Some((path, parameter)) = definition.parameters.at(index) else {
            continue;
        };
        if let Some(value) = net.parameter(index).constant() {
            let text = match parameter.value_type.quantity() {
                _ if parameter.value_type.is_absolute_temperature() => temperature_text(value),
                quantity => with_unit(value, quantity.map_or("", |quantity| quantity.unit), 5),
            };
            values.push(format!(
                "`{}` is {text}",
                path.rsplit('/').next().unwrap_or(path)
            ));
        }
        let handed_down =
            std::iter::successors(Some(parameter), |parameter| match parameter.form {
                Form::Value(value) => parameters_read(definition, value)
                    .next()
                    .map(|index| &definition.parameters[index]),
                _ => None,
            });
        let own = handed_down
            .map(|parameter| parameter.value_span)
            .find(|span| definition.sources.is_model_or_setting(span.file));
        problem.span = problem.span.or(own);
    }
    match values.is_empty() {
        true => problem,
        false => problem.hint(values.join(", ")),
    }
}

fn parameters_read(definition: &Definition, operand: Operand) -> impl Iterator<Item = usize> {
    let inputs = match operand {
        Operand::Formula(index) => definition.formulas[index as usize].expression.inputs(),
        Operand::Number(_) => &[],
    };
    inputs.iter().filter_map(|input| match *input {
        Input::Parameter(index) => Some(index),
        _ => None,
    })
}
