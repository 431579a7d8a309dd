//! Every node, component and input as tables.

use maud::html;
use thermnet::results::{ComponentResult, Detail, Named, Solution};
use thermnet_expr::{significant, split_key};

use crate::chart::extent;
use crate::format::components::{self, detail_text, node_power};
use crate::format::watts;
use crate::page::{Cell, Facts, Report, Table};
use crate::svg::Colour;

const MOST_LINES: usize = 60;

/// The dimensionless numbers that place a correlation in its range.
const NUMBERS: [&str; 5] = ["Reynolds", "Rayleigh", "Prandtl", "Nusselt", "Taylor"];

/// A table with a row for each component that has something to put in it.
fn component_table(
    solution: &Solution,
    headings: &[&str],
    has_row: impl Fn(&ComponentResult) -> bool,
    row: impl Fn(&ComponentResult) -> Vec<Cell>,
) -> Table {
    let components = solution
        .components
        .iter()
        .filter(|(_, component)| has_row(component));
    Table::summary(
        headings,
        components.collect(),
        "largest heat flows",
        |(_, component)| component.heat_flow_w.abs(),
        |&(name, component)| [name.into()].into_iter().chain(row(component)).collect(),
    )
}

/// The details whose key names a correlation, those of a group too.
fn correlations(details: &Named<Detail>) -> Vec<&str> {
    let mut names = Vec::new();
    for (key, detail) in details.iter() {
        match detail {
            Detail::Text(text) if key.ends_with("correlation") => names.push(text.as_str()),
            Detail::Group(group) => names.extend(correlations(group)),
            _ => {}
        }
    }
    names
}

impl Report<'_> {
    pub(super) fn results(&mut self, solution: &Solution) {
        let details = component_table(
            solution,
            &["Component", "Details"],
            |component| !component.details.is_empty(),
            |component| vec![Cell::facts(self.facts(&component.details, ""))],
        );
        let used = component_table(
            solution,
            &["Component", "Correlation", "Where it was applied"],
            |component| !correlations(&component.details).is_empty(),
            |component| {
                let mut lines = self.facts(&component.details, "");
                for (_, facts) in &mut lines {
                    facts.retain(|(label, _)| {
                        label
                            .split(' ')
                            .any(|word| word == "h" || NUMBERS.contains(&word))
                    });
                }
                vec![
                    correlations(&component.details).join("; ").into(),
                    Cell::facts(lines),
                ]
            },
        );
        let (balance, work) = (solution.balance, &solution.solver);
        let residual = format!("{} W", significant(balance.residual_w, 2));
        let body = html! {
            (self.nodes(solution).under("Nodes"))
            (self.components(solution).under("Components"))
            (details.under("Details"))
            (used.under("Correlations used"))
            h3 { "Energy balance" }
            (Table::new(&["Heat in", "Heat out", "Residual"], [[watts(balance.input_w), watts(balance.output_w), residual].map(Cell::from).into()]))
            p.note { "Temperatures solved for: " (work.unknowns) ". Method: " (work.method) ". Newton steps: " (work.iterations) "." }
        };
        self.section("Results", Vec::new(), body);
    }

    fn nodes(&self, solution: &Solution) -> Table {
        let [low, high] = extent(solution.nodes.iter().map(|(_, node)| node.temperature_c));
        Table::summary(
            &["Node", ">Temperature", ">Heat given"],
            solution.nodes.iter().collect(),
            "hottest nodes",
            |(_, node)| node.temperature_c,
            |&(name, node)| {
                vec![
                    Cell::swatch(
                        &format!("{name}{}", if node.fixed { " (held)" } else { "" }),
                        Colour::heat((node.temperature_c - low) / (high - low)),
                    ),
                    self.unit.temperature(node.temperature_c).into(),
                    node_power(node).into(),
                ]
            },
        )
    }

    fn components(&self, solution: &Solution) -> Table {
        Table::summary(
            &components::HEADINGS,
            solution.components.iter().collect(),
            "largest heat flows",
            |(_, component)| component.heat_flow_w.abs(),
            |&component| {
                let cells = components::row(self.unit, solution, component, |node| node);
                cells.into_iter().map(Cell::from).collect()
            },
        )
    }

    /// The details on one line, and those of each group among them on a line of their own.
    fn facts(&self, details: &Named<Detail>, heading: &str) -> Vec<Facts> {
        let mut lines = vec![(heading.to_owned(), Vec::new())];
        for (key, detail) in details.iter() {
            let (label, unit) = split_key(key);
            let value = match detail {
                Detail::Text(_) if key.ends_with("correlation") => continue,
                Detail::Group(inner) if lines.len() < MOST_LINES => {
                    lines.extend(self.facts(inner, key));
                    continue;
                }
                Detail::Group(_) => {
                    lines.push((
                        String::new(),
                        vec![(
                            "JSON or CSV output gives the rest".to_owned(),
                            String::new(),
                        )],
                    ));
                    break;
                }
                _ => detail_text(self.unit, detail, unit),
            };
            let Some(value) = value else { continue };
            let label = NUMBERS.iter().fold(label, |label, name| {
                label.replace(&name.to_lowercase(), name)
            });
            lines[0].1.push((label, value));
        }
        lines
    }

    /// The parameters' values, and with a solution each component's fields.
    pub(crate) fn inputs(&mut self, values: &Named<f64>, solution: Option<&Solution>) {
        let infos = self.model.parameters();
        let known = values
            .iter()
            .filter_map(|(name, &value)| Some((name, value, infos.get(name)?)));
        let parameters = Table::summary(
            &["Parameter", ">Value", "Description"],
            known.collect(),
            "outermost",
            |(name, ..)| -(name.matches('/').count() as f64),
            |&(name, value, info)| {
                vec![
                    name.into(),
                    self.unit.parameter(info, value, 6).into(),
                    info.description.clone().unwrap_or_default().into(),
                ]
            },
        );
        let fields = solution.map(|solution| {
            let row = |component: &ComponentResult| {
                vec![Cell::facts([(
                    String::new(),
                    component
                        .inputs
                        .iter()
                        .map(|(field, text)| (field.to_owned(), text.clone()))
                        .collect(),
                )])]
            };
            component_table(
                solution,
                &["Component", "Fields"],
                |component| !component.inputs.is_empty(),
                row,
            )
        });
        let body = html! {
            (parameters.under("Parameters"))
            @if let Some(fields) = fields { (fields.under("Components, as the model gives them")) }
        };
        self.section("Inputs", Vec::new(), body);
    }
}
