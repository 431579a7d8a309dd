//! Everything that can be known to be wrong without solving.

use schemars::JsonSchema;
use serde::Serialize;
use thermnet_diagnostics::{Code, Diagnostic, Error, ErrorKind, Problem};
use thermnet_lower::{self as lower, Regime};

use crate::collect::standing_warnings;
use crate::model::Model;
use crate::result_types::VERSION;

/// A model in which no mistake was found.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the result's format.
    pub version: u32,
    /// What is allowed but may not be meant.
    pub warnings: Vec<Diagnostic>,
    /// How many parameters it has, with those of its assemblies.
    pub parameter_count: usize,
    /// How many named nodes it has.
    pub node_count: usize,
    /// How many components it has, with the members of groups and assemblies.
    pub component_count: usize,
}

impl Model {
    /// Checks sizes, ranges and connections, without solving.
    pub fn check(&self) -> Result<Summary, Error> {
        let definition = &*self.definition;
        let warnings = match self.design().try_lower(Regime::Steady, &[]) {
            Ok(lowered) => {
                let mut warnings = standing_warnings(&lowered);
                warnings.retain(|warning| warning.code != Code::ProfileAtTimeZero);
                warnings.extend(self.floating_warnings(&lowered)?);
                warnings
            }
            // The file comes with the command that solves it.
            Err(problems)
                if problems
                    .iter()
                    .all(|problem| problem.code == Code::NeedsData) =>
            {
                problems
                    .into_iter()
                    .map(|problem| {
                        problem.hint("sizes and connections are checked once it is given")
                    })
                    .collect()
            }
            Err(problems) => return Err(definition.sources.error(ErrorKind::BadInput, problems)),
        };
        Ok(Summary {
            version: VERSION,
            warnings: definition.sources.warnings(warnings),
            parameter_count: definition.parameters.len(),
            node_count: definition.nodes.len(),
            component_count: definition.components.len(),
        })
    }

    /// Nodes with no path to a fixed temperature are a mistake, unless they are given a start to be simulated from.
    fn floating_warnings(&self, steady: &lower::Lowered) -> Result<Vec<Problem>, Error> {
        let groups = steady.network.floating_groups();
        if groups.is_empty() {
            return Ok(Vec::new());
        }
        let transient = self.design().lower(Regime::Transient, &[])?;
        let started: rustc_hash::FxHashSet<_> = transient
            .network
            .initial_temperatures()
            .iter()
            .map(|&(node, _)| node)
            .collect();
        if !groups
            .iter()
            .all(|group| group.iter().any(|node| started.contains(node)))
        {
            return Err(steady.floating(Vec::new()));
        }
        let warning = |group: &Vec<_>| {
            let message = format!(
                "no path leads from {} to a fixed temperature, so the model can only be simulated",
                steady.names(group)
            );
            steady.place(Problem::coded("floating", message), group)
        };
        Ok(groups.iter().map(warning).collect())
    }
}
