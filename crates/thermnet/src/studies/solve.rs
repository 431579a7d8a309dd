//! Steady temperatures and heat flows.

use thermnet_diagnostics::{Error, Problem};
use thermnet_lower::Wanted;

use super::evaluator::{Analysis, Evaluator};
use crate::collect;
use crate::model::Model;
use crate::result_types::Solution;

/// What [`Model::solve_with`] adds to a plain solution.
#[derive(Clone, Debug, Default)]
pub struct SolveOptions {
    profiles: Vec<String>,
    figures: bool,
    fields: bool,
}

impl SolveOptions {
    /// Nothing more than [`Model::solve`] gives.
    pub fn new() -> Self {
        Self::default()
    }

    /// The temperature along this body or fin, or through this `series`.
    pub fn profile(mut self, component: &str) -> Self {
        self.profiles.push(component.to_owned());
        self
    }

    /// The temperature of every cell of every `block`.
    pub fn fields(self) -> Self {
        Self {
            fields: true,
            ..self
        }
    }

    /// Every profile and figure that a report could draw.
    pub fn figures(self) -> Self {
        Self {
            figures: true,
            ..self
        }
    }
}

impl Model {
    /// The steady state, with every profile at time 0. An exceeded limit is no error: see [`Solution::within_limits`].
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with(&SolveOptions::new())
    }

    /// As [`solve`](Self::solve), with temperature profiles or figures.
    pub fn solve_with(&self, options: &SolveOptions) -> Result<Solution, Error> {
        let components = &self.definition.components;
        let asked = options
            .profiles
            .iter()
            .map(|name| self.definition.find_component(name))
            .collect::<Result<Vec<_>, _>>()?;
        let point = Evaluator::new(self, &Analysis::Steady).evaluate(&[])?;
        let solution = collect::solution(&point.lowered, &point.state, |index| Wanted {
            profile: options.figures
                || asked
                    .iter()
                    .any(|&asked| (asked..components[asked].end).contains(&index)),
            figures: options.figures,
            field: options.fields,
            only: None,
        });
        match asked
            .into_iter()
            .find(|&index| solution.components[index].profile.is_none())
        {
            Some(index) => {
                let problem = Problem::new(format!(
                    "this `{}` has no temperature profile",
                    components[index].type_name()
                ));
                let problem = problem.hint(
                    "name a wall, cylinder, sphere, cone, fin or heatsink, or a series of them",
                );
                Err(self
                    .definition
                    .sources
                    .bad_input(self.definition.blame(index, problem)))
            }
            None => Ok(solution),
        }
    }
}
