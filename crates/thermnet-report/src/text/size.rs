//! The value that `size` chose, and its design.

use thermnet::Model;
use thermnet::results::Sizing;

use super::{Document, design};

pub fn write(document: &mut Document, model: &Model, result: &Sizing) {
    document.model_title(model);
    let parameters = model.parameters();
    let chosen = result.parameters.iter().next().map(|(name, &value)| {
        format!(
            "{name} = {}",
            document.unit.parameter(&parameters[name], value, 6)
        )
    });
    let end = design::superlative(result.goal);
    let verdict = match chosen {
        Some(chosen) if result.feasible => format!("{chosen} is the {end} that keeps every limit."),
        Some(chosen) => format!("No value in the range keeps every limit; {chosen} comes nearest."),
        None => "No value in the range could be solved.".to_owned(),
    };
    document.verdict(result.feasible, &verdict);
    design::write(document, &result.solution, &result.simulation);
}
