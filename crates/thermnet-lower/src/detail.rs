//! What a component reports besides its heat flow.

use schemars::JsonSchema;
use serde::Serialize;
use thermnet_model::Named;

/// One of a component's details.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Detail {
    /// A number in the unit that ends its key.
    Number(f64),
    /// A name, such as a correlation's.
    Text(String),
    /// Numbers in the unit that ends their key.
    List(Vec<f64>),
    /// More details, such as a probe's.
    Group(Named<Detail>),
}

impl Detail {
    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }
}

/// The temperature along a body's length or radius.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct TemperatureProfile {
    /// Whether positions are radii, rather than distances from the `from` end.
    pub radial: bool,
    /// In rising order.
    pub position_m: Vec<f64>,
    /// One for each position.
    pub temperature_c: Vec<f64>,
}

impl TemperatureProfile {
    #[doc(hidden)]
    pub fn new(radial: bool, position_m: Vec<f64>, temperature_c: Vec<f64>) -> Self {
        Self {
            radial,
            position_m,
            temperature_c,
        }
    }
}
