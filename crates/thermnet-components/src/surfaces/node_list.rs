//! A list of things that each sit on a node, such as footprints or surfaces.

use std::ops::RangeInclusive;

use thermnet_diagnostics::Problem;
use thermnet_lower::{Detail, Findings, Lowering};
use thermnet_model::Named;
use thermnet_model::fields::{Input, Inputs};
use thermnet_solver::Node;

/// The fields of each item, if there are as many as `allowed`.
pub(crate) fn records<'a>(
    list: Input<'a>,
    allowed: RangeInclusive<usize>,
) -> Result<Vec<Inputs<'a>>, Problem> {
    let count = list.items().len();
    if !allowed.contains(&count) {
        return Err(list
            .problem(format!("`{}` cannot list {count}", list.name()))
            .hint(format!(
                "give from {} to {}",
                allowed.start(),
                allowed.end()
            )));
    }
    Ok(list.items().filter_map(Input::fields).collect())
}

/// Each one's name in results: its node's, numbered from the second time that the node is used.
pub(crate) fn names(net: &Lowering<'_>, nodes: &[Node]) -> Vec<String> {
    let name = |(index, node): (usize, &Node)| {
        let name = net.definition().node_name(*node).unwrap_or_default();
        match nodes[..index]
            .iter()
            .filter(|&earlier| earlier == node)
            .count()
        {
            0 => name.to_owned(),
            earlier => format!("{name}#{}", earlier + 1),
        }
    };
    nodes.iter().enumerate().map(name).collect()
}

/// A group of details under `key`, with the numbers of each member under its name.
pub(crate) fn report<const N: usize>(
    findings: &mut Findings,
    key: &str,
    names: &[String],
    details: impl Iterator<Item = [(&'static str, f64); N]>,
) {
    let group = |numbers: [(&str, f64); N]| {
        Detail::Group(
            numbers
                .into_iter()
                .map(|(key, value)| (key, Detail::Number(value + 0.0)))
                .collect(),
        )
    };
    let items: Named<_> = names
        .iter()
        .map(String::as_str)
        .zip(details.map(group))
        .collect();
    findings.details.insert(key, Detail::Group(items));
}
