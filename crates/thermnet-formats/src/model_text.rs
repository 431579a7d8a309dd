//! Writes a model file with one line for each parameter, node and component.

use serde_json::Value;
use thermnet_expr::significant;

/// Enough to lose nothing that matters, and few enough to hide the rounding of 0.1 + 0.2.
const DIGITS: usize = 14;

#[derive(Default)]
pub(crate) struct ModelText {
    pub title: String,
    pub description: String,
    parameters: Vec<String>,
    nodes: Vec<String>,
    components: Vec<String>,
}

/// A key and its value as JSON.
pub(crate) type Pair<'a> = (&'a str, String);

pub(crate) fn text(value: &str) -> String {
    Value::from(value).to_string()
}

pub(crate) fn number(value: f64) -> String {
    significant(value, DIGITS)
}

pub(crate) fn quantity(value: f64, unit: &str) -> String {
    format!("\"{} {unit}\"", number(value))
}

pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

pub(crate) fn object(pairs: &[Pair<'_>]) -> String {
    let pairs: Vec<String> = pairs
        .iter()
        .map(|(key, value)| format!("\"{key}\": {value}"))
        .collect();
    if pairs.is_empty() {
        "{}".to_owned()
    } else {
        format!("{{ {} }}", pairs.join(", "))
    }
}

impl ModelText {
    pub fn parameter(&mut self, name: &str, value: &str) {
        self.parameters.push(format!("{}: {value}", text(name)));
    }

    pub fn node(&mut self, name: &str, pairs: &[Pair<'_>]) {
        self.nodes
            .push(format!("{}: {}", text(name), object(pairs)));
    }

    pub fn component(&mut self, name: &str, kind: &str, [from, to]: [&str; 2], pairs: &[Pair<'_>]) {
        let common = [("name", name), ("type", kind), ("from", from), ("to", to)]
            .map(|(key, value)| (key, text(value)));
        self.components.push(object(&[&common, pairs].concat()));
    }

    pub fn resistance(&mut self, name: &str, ends: [&str; 2], resistance: String) {
        self.component(name, "resistance", ends, &[("resistance", resistance)]);
    }

    pub fn foster(
        &mut self,
        name: &str,
        ends: [&str; 2],
        chain: &[thermnet_solver::foster::FosterStage],
    ) {
        let resistances = list(chain.iter().map(|stage| number(stage.resistance)));
        let time_constants = list(chain.iter().map(|stage| number(stage.time_constant)));
        self.component(
            name,
            "foster",
            ends,
            &[
                ("resistances", resistances),
                ("time_constants", time_constants),
            ],
        );
    }

    pub fn finish(self) -> String {
        let line = |key: &str, value: &str| {
            (!value.is_empty()).then(|| format!("\"{key}\": {}", text(value)))
        };
        let section = |key: &str, [open, close]: [char; 2], lines: &[String]| {
            (!lines.is_empty()).then(|| {
                format!(
                    "\"{key}\": {open}\n    {}\n  {close}",
                    lines.join(",\n    ")
                )
            })
        };
        let parts = [
            Some("\"version\": 1".to_owned()),
            line("title", &self.title),
            line("description", &self.description),
            section("parameters", ['{', '}'], &self.parameters),
            section("nodes", ['{', '}'], &self.nodes),
            section("components", ['[', ']'], &self.components),
        ];
        format!(
            "{{\n  {}\n}}\n",
            parts
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join(",\n  ")
        )
    }
}
