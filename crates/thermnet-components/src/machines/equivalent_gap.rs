//! A joint that is stated as the layer of still gas with the same resistance.

use std::f64::consts::PI;

use thermnet_diagnostics::Problem;
use thermnet_lower::Lowering;
use thermnet_model::fields::Inputs;
use thermnet_solver::Signal;

use crate::surfaces::fluid::{Medium, Needs};

pub(crate) const DETAILS: &[(&str, &str)] =
    &[("h_w_per_m2_k", "The gas's conductivity over the gap.")];

/// The whole of a component that is such a layer around a cylinder.
pub(crate) fn lower(
    net: &mut Lowering<'_>,
    inputs: Inputs<'_>,
    [diameter, length, gap]: [Signal; 3],
) -> Result<(), Problem> {
    let medium = Medium::read_or_air(net, inputs, Needs::ForcedFilm)?;
    let (from, to) = net.ends()?;
    let faces = [from, to].map(|node| net.temperature(node));
    let mean = net.formula(faces, |[from, to]| (from + to) * 0.5);
    let conductivity = medium.property(net, mean, |gas| gas.conductivity);
    let h = net.formula([conductivity, gap], |[conductivity, gap]| {
        conductivity / gap
    });
    let area = net.formula([diameter, length], |[diameter, length]| {
        diameter * length * PI
    });
    let conductance = net.product(h, area);
    net.set_area(area);
    net.report(move |at, findings| {
        findings.number("h_w_per_m2_k", at.value(h));
        medium.check(at, findings, at.value(mean), &[]);
    });
    net.conduct(conductance)
}
