//! Each insulated node's rise and life.

use thermnet_lower::{Lowered, Rise};
use thermnet_model::Named;
use thermnet_physics::machines::insulation::{Class, YEAR};
use thermnet_solver::State;

use super::{Point, TransientResult};
use crate::result_types::InsulationResult;

/// Of the run that a point has, or else of its steady state.
pub(crate) fn of_point(point: &Point) -> Named<InsulationResult> {
    match &point.transient {
        Some(transient) => over_run(&point.lowered, transient),
        None => steady(&point.lowered, &point.state),
    }
}

pub(super) fn steady(lowered: &Lowered, state: &State) -> Named<InsulationResult> {
    let results = lowered.insulated.iter().filter_map(|each| {
        let ageing = each.class.ageing(state.temperature(each.node));
        let rise = each.rise.map(|rise| match rise {
            Rise::Over(coldest) => state.temperature(each.node) - coldest,
            Rise::Signal(signal) => state.value(signal),
        });
        Some((
            lowered.definition.node_name(each.node)?,
            result(each.class, rise, ageing, None),
        ))
    });
    results.collect()
}

pub(super) fn over_run(lowered: &Lowered, transient: &TransientResult) -> Named<InsulationResult> {
    let mut peaks = transient.peak_rises();
    let results = lowered
        .insulated
        .iter()
        .zip(&transient.means)
        .filter_map(|(each, &ageing)| {
            let rise = each.rise.and_then(|rise| match rise {
                Rise::Over(coldest) => Some(transient.summary(each.node).peak - coldest),
                Rise::Signal(_) => peaks.next(),
            });
            Some((
                lowered.definition.node_name(each.node)?,
                result(each.class, rise, ageing, Some(transient.duration)),
            ))
        });
    results.collect()
}

/// `ageing` is the share of its life used in a second, on average over any `duration`.
fn result(class: Class, rise: Option<f64>, ageing: f64, duration: Option<f64>) -> InsulationResult {
    let rise = rise.filter(|rise| rise.is_finite());
    InsulationResult {
        class: class.name.to_owned(),
        rise_k: rise,
        rise_limit_k: class.rise,
        rise_margin_k: rise.map(|rise| class.rise - rise),
        life_years: (ageing * YEAR).recip(),
        life_used: duration.map(|duration| ageing * duration),
    }
}
