//! A controlled current that carries heat from hot to cold, such as convection or radiation. As a
//! link it ties its nodes together, which a pair of powers would not.

use thermnet_solver::search::bisect;

use super::circuit::{Circuit, GROUND};
use super::term::Term;

/// In kelvin: added to the difference, so that flow over difference has a value when it is 0.
const OFFSET: f64 = 1e-7;
/// Where the flow is tried, in °C and in seconds.
const TEMPERATURES: [f64; 3] = [-20.3, 31.7, 180.9];
const TIMES: [f64; 7] = [0.0, 1e-6, 1e-3, 1.0, 1e2, 1e4, 1e6];
/// Where an ambient is looked for, in °C.
const AMBIENTS: [f64; 2] = [-273.0, 3000.0];

/// The conductance of a `flow` from one node to another, if it stops when they are level and
/// otherwise runs downhill.
pub(super) fn between(flow: &Term, [from, to]: [usize; 2]) -> Option<Term> {
    let levels = if to == GROUND {
        &[0.0][..]
    } else {
        &TEMPERATURES
    };
    let at = |warm: f64, cool: f64| {
        flow.given(&|node| {
            (node == from)
                .then_some(warm)
                .or((node == to).then_some(cool))
        })
    };
    let stops = levels
        .iter()
        .all(|&level| at(level, level) == Term::Number(0.0));
    if !stops || !runs_out(&at(levels[0] + 100.0, levels[0])) {
        return None;
    }
    let conductance = over_difference(flow, from, Circuit::voltage(to));
    // A law such as `V(a,b)**1.25` is written for one direction, and must not pump heat uphill in the other.
    Some(match runs_out(&at(levels[0] - 10.0, levels[0])) {
        true => Term::call("abs", &[conductance]),
        false => conductance,
    })
}

/// The same for a flow out of a node that follows no other, with the temperature at which it stops.
pub(super) fn to_ambient(flow: &Term, node: usize) -> Option<(Term, f64)> {
    let at = |temperature: f64, time: f64| flow.value(&|_| temperature, time);
    let time = TIMES
        .into_iter()
        .find(|&time| at(AMBIENTS[1], time) > 0.0)?;
    let [low, _] = bisect(AMBIENTS, 100, |ambient| at(ambient, time) > 0.0);
    let ambient = (low * 1e9).round() / 1e9;
    let stops = |time: f64| at(ambient, time).abs() <= 1e-9 * at(ambient + 10.0, time).abs();
    (flow.sensed() == [node] && TIMES.into_iter().all(stops))
        .then(|| (over_difference(flow, node, ambient.into()), ambient))
}

fn runs_out(flow: &Term) -> bool {
    let flows = TIMES.map(|time| flow.value(&|_| TEMPERATURES[1], time));
    flows.iter().all(|&flow| flow >= 0.0) && flows.iter().any(|&flow| flow > 0.0)
}

fn over_difference(flow: &Term, node: usize, far_end: Term) -> Term {
    if flow.is_linear() {
        let rise = flow.value(&|each| f64::from(each == node), 0.0);
        return (rise - flow.value(&|_| 0.0, 0.0)).into();
    }
    let near_end = Term::Voltage(node).with("+", OFFSET);
    flow.replacing(&|open| (*open == Term::Voltage(node)).then(|| near_end.clone()))
        .with("/", near_end.with("-", far_end))
}
