//! One value of the parameter that is sized, with the margins there.

use thermnet_diagnostics::{Error, ErrorKind};
use thermnet_model::Named;

use crate::collect::limit_result;
use crate::result_types::LimitResult;
use crate::studies::evaluator::Evaluator;

pub(super) struct Trial {
    pub value: f64,
    pub limits: Result<Named<LimitResult>, Error>,
    pub node_count: usize,
}

impl Trial {
    pub fn run(evaluator: &mut Evaluator<'_>, parameter: usize, value: f64) -> Self {
        let point = evaluator.evaluate(&[(parameter, value)]);
        let node_count = point
            .as_ref()
            .map_or(0, |point| point.lowered.network.node_count());
        let limits = point.map(|point| {
            let result = |limit| limit_result(limit, point.reached(limit));
            point
                .lowered
                .limits
                .iter()
                .map(|limit| (limit.name(&point.lowered.definition), result(limit)))
                .collect()
        });
        Self {
            value,
            limits,
            node_count,
        }
    }

    /// The least margin; minus infinity where there is no state, or nothing left to have a limit.
    pub fn margin(&self) -> f64 {
        let margins = self
            .limits
            .iter()
            .flat_map(|limits| limits.iter())
            .map(|(_, limit)| limit.margin_k);
        margins.reduce(f64::min).unwrap_or(f64::NEG_INFINITY)
    }

    /// Whether the solver gave up on it, so that it is not known to be infeasible.
    pub fn is_unsolved(&self) -> bool {
        self.limits
            .as_ref()
            .is_err_and(|error| error.kind() == ErrorKind::NoSolution)
    }
}
