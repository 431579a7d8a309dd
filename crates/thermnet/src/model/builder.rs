//! A model written in code. It becomes the text of a model file, so both mean the same.

use serde_json::{Map, Value};
use thermnet_diagnostics::Error;

use crate::model::Model;

/// The keys of a node, a component or any other object of the model format.
#[derive(Clone, Debug, Default)]
pub struct Fields(Map<String, Value>);

impl Fields {
    /// An object with no keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// A component of the given `type`.
    pub fn component(type_name: &str) -> Self {
        Self::new().with("type", type_name)
    }

    /// Sets `from` and `to`.
    pub fn between(self, from: &str, to: &str) -> Self {
        self.with("from", from).with("to", to)
    }

    /// Sets a key to a number in SI, a text such as `"5 mm"`, other `Fields`, or a `Vec` of these.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.0.insert(key.to_owned(), value.into());
        self
    }
}

impl From<Fields> for Value {
    fn from(fields: Fields) -> Self {
        Self::Object(fields.0)
    }
}

/// Builds a [`Model`]; see the [crate's example](crate).
#[derive(Clone, Debug, Default)]
pub struct ModelBuilder {
    top_level: Fields,
    parameters: Fields,
    nodes: Fields,
    components: Vec<Fields>,
}

impl ModelBuilder {
    /// Sets any other top-level key, such as `title` or `materials`.
    pub fn with(self, key: &str, value: impl Into<Value>) -> Self {
        Self {
            top_level: self.top_level.with(key, value),
            ..self
        }
    }

    /// Adds a parameter, or replaces the one of this name.
    pub fn parameter(self, name: &str, value: impl Into<Value>) -> Self {
        Self {
            parameters: self.parameters.with(name, value),
            ..self
        }
    }

    /// Adds a node, or replaces the one of this name.
    pub fn node(self, name: &str, fields: Fields) -> Self {
        Self {
            nodes: self.nodes.with(name, fields),
            ..self
        }
    }

    /// Adds a component.
    pub fn component(mut self, fields: Fields) -> Self {
        self.components.push(fields);
        self
    }

    /// Reads and checks the model. [`Model::text`] then gives it as a file.
    pub fn build(self) -> Result<Model, Error> {
        let mut whole = self.top_level;
        for (key, section) in [("parameters", self.parameters), ("nodes", self.nodes)] {
            if !section.0.is_empty() {
                whole = whole.with(key, section);
            }
        }
        if !self.components.is_empty() {
            whole = whole.with("components", self.components);
        }
        Model::parse(&format!("{:#}", Value::from(whole)))
    }
}
