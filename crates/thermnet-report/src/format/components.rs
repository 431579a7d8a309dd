//! Nodes and components as the cells of a table.

use std::collections::HashSet;

use thermnet::results::{ComponentResult, Detail, NodeResult, Solution, TemperatureProfile};
use thermnet_expr::with_unit;

use super::{TemperatureUnit, watts};

/// A longer list of numbers is for a program to read.
const LONGEST_LIST: usize = 12;

pub const HEADINGS: [&str; 7] = [
    "Component",
    "Type",
    "From",
    "To",
    ">Heat flow",
    ">Resistance",
    ">Drop",
];

/// The cells under [`HEADINGS`]. `node_label` may shorten the names of its ends.
pub fn row(
    unit: TemperatureUnit,
    solution: &Solution,
    (name, component): (&str, &ComponentResult),
    node_label: impl Fn(&str) -> &str,
) -> Vec<String> {
    let temperature =
        |node: &Option<String>| Some(solution.nodes.get(node.as_ref()?)?.temperature_c);
    let end = |node: &Option<String>| node.as_deref().map(|node| node_label(node).to_owned());
    let drop = temperature(&component.from).zip(temperature(&component.to));
    let cells = [
        Some(name.to_owned()),
        Some(type_label(component)),
        end(&component.from),
        end(&component.to),
        Some(watts(component.heat_flow_w)),
        component
            .resistance_k_per_w
            .map(|resistance| with_unit(resistance, "K/W", 4)),
        drop.map(|(from, to)| unit.difference(from - to)),
    ];
    cells.map(Option::unwrap_or_default).into()
}

/// Empty for a free node that generates no heat.
pub fn node_power(node: &NodeResult) -> String {
    match node.fixed || node.power_w != 0.0 {
        true => watts(node.power_w),
        false => String::new(),
    }
}

/// A detail whose key ends in `symbol`. A group and a long list have no text.
pub fn detail_text(unit: TemperatureUnit, detail: &Detail, symbol: &str) -> Option<String> {
    let number = |&value: &f64| unit.quantity(value, symbol);
    match detail {
        Detail::Number(value) => Some(number(value)),
        Detail::Text(text) => Some(text.clone()),
        Detail::List(values) if values.len() <= LONGEST_LIST => {
            Some(values.iter().map(number).collect::<Vec<_>>().join(" / "))
        }
        _ => None,
    }
}

/// Such as `12 × fin`.
pub fn type_label(component: &ComponentResult) -> String {
    match component.count {
        1 => component.type_name.clone(),
        count => format!("{count} × {}", component.type_name),
    }
}

pub fn is_group(component: &ComponentResult) -> bool {
    ["series", "parallel"].contains(&component.type_name.as_str())
}

/// The components that have no members.
pub fn leaves(solution: &Solution) -> impl Iterator<Item = (&str, &ComponentResult)> {
    let components = solution.components.iter();
    let parents: HashSet<_> = components
        .clone()
        .filter_map(|(_, component)| component.parent.as_deref())
        .collect();
    components.filter(move |(name, _)| !parents.contains(name))
}

/// The profiles that were asked for; a group's stands for its members'.
pub fn profiles(solution: &Solution) -> impl Iterator<Item = (&str, &TemperatureProfile)> {
    let has_profile = |name: &String| {
        solution
            .components
            .get(name)
            .is_some_and(|parent| parent.profile.is_some())
    };
    let outermost = solution
        .components
        .iter()
        .filter(move |(_, component)| !component.parent.as_ref().is_some_and(has_profile));
    outermost.filter_map(|(name, component)| Some((name, component.profile.as_ref()?)))
}
