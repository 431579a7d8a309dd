//! The details, warnings and figures of a solved heatsink.

use std::f64::consts::PI;

use thermnet_diagnostics::Problem;
use thermnet_expr::with_unit;
use thermnet_lower::figure::{Figure, HeatsinkSection};
use thermnet_lower::{Findings, Solved};
use thermnet_physics::fluids::Properties;
use thermnet_physics::heatsink::{PlateFins, fin_profile};
use thermnet_physics::real;
use thermnet_solver::{Node, Signal};

use super::cooling::Regime;
use super::{Links, Sink, fins_of};
use crate::surfaces::correlation::AT_REST;
use crate::surfaces::film;

pub(super) const DETAILS: &[(&str, &str)] = &[
    ("gap_m", "Between two fins; Nu, Ra and Re are taken on it."),
    (
        "best_gap_m",
        "For upright fins in still air: the optimum of Bar-Cohen and Rohsenow at this temperature, 2.714·L/Ra^¼.",
    ),
    ("efficiency", "Of the fins."),
    (
        "root_temperature_c",
        "The base's mean, where the fins stand.",
    ),
    ("tip_temperature_c", "The mean at the fins' tips."),
    ("radiated_w", "The part of the heat that it radiates."),
    (
        "volume_flow_m3_per_s",
        "Through all the copies, as it enters.",
    ),
    ("channel_velocity_m_per_s", "The mean between the fins."),
    (
        "pressure_drop_pa",
        "With entry and exit, for the fluid as it enters.",
    ),
    ("outlet_temperature_c", "Of a forced flow as it leaves."),
    ("mass_kg", "Of all the copies, if the density is known."),
    ("volume_m3", "The box that all the copies fill."),
];

impl Sink {
    /// The heat from the fins and the root to a node, through these conductances, in all the copies.
    pub(super) fn heat_to(&self, at: &Solved<'_>, conductances: [Signal; 2], to: Node) -> f64 {
        let flows = [self.fins, self.root].into_iter().zip(conductances);
        flows
            .map(|(node, conductance)| at.value(conductance) * at.difference(node, to))
            .sum::<f64>()
            * at.copies()
    }

    pub(super) fn report(
        &self,
        at: &Solved<'_>,
        findings: &mut Findings,
        links: &Links,
        density: Option<Signal>,
    ) {
        let sink = fins_of(at.reals(self.sizes));
        let [root, fins, air] = [self.root, self.fins, self.air].map(|node| at.temperature(node));
        let film_temperature = 0.5 * (fins + air);
        findings.number("gap_m", sink.gap().re);
        self.report_film(
            at,
            findings,
            &sink,
            &self.medium.properties(at, film_temperature),
        );
        self.medium
            .check(at, findings, film_temperature, &[root, air]);
        self.conductivity.check_range(findings, [fins, root]);

        let efficiency = at.value(links.efficiency);
        let shape = fin_profile(efficiency);
        let along = |position: f64| root - at.difference(self.root, self.fins) * shape(position);
        findings.number("efficiency", efficiency);
        findings.temperature("root_temperature_c", root);
        findings.temperature("tip_temperature_c", along(1.0));
        findings.profile(false, [0.0, sink.height.re], along);
        findings.number(
            "radiated_w",
            self.heat_to(at, links.radiation, self.surroundings),
        );
        if self.cooling.regime == Regime::Ducted {
            self.report_flow(
                at,
                findings,
                &sink,
                self.heat_to(at, links.convection, self.air),
            );
            self.check_downstream(at, findings, &sink, links);
        }
        if let Some(density) = density {
            findings.number(
                "mass_kg",
                at.value(density) * sink.metal_volume().re * at.copies(),
            );
        }
        findings.number("volume_m3", sink.envelope_volume().re * at.copies());
        findings.figure(|| {
            Figure::HeatsinkSection(HeatsinkSection::new(
                sink.width.re,
                sink.length.re,
                sink.base_thickness.re,
                sink.count.re as u32,
                sink.height.re,
                sink.thickness.re,
            ))
        });
    }

    fn report_film(
        &self,
        at: &Solved<'_>,
        findings: &mut Findings,
        sink: &PlateFins,
        fluid: &Properties,
    ) {
        let (regime, difference) = (self.cooling.regime, at.difference(self.fins, self.air));
        let found = regime
            .films(
                sink,
                fluid,
                real(difference),
                real(at.value(self.cooling.mass_flow)),
            )
            .channel;
        let is_at_rest = difference.abs() <= AT_REST;
        if regime == Regime::Vertical && !is_at_rest {
            findings.number("best_gap_m", sink.best_gap(fluid, real(difference)).re);
        }
        film::describe(findings, &found);
        if is_at_rest {
            return;
        }
        film::check(findings, &found);
        let in_still_air = || sink.vertical(fluid, real(difference)).channel.h.re;
        if regime == Regime::Ducted
            && found.out_of_range().next().is_none()
            && in_still_air() > found.h.re
        {
            let message = "the flow is slower than buoyancy alone would drive between upright fins, and buoyancy is left out";
            findings.warn(
                Problem::coded("correlation_range", message).hint("compare with `natural` cooling"),
            );
        }
        if regime == Regime::FacingUp && difference * fluid.expansion.re < 0.0 {
            let message = "the fluid sinks into its upturned fins and stays there, and the correlation is for one that rises";
            findings.warn(
                Problem::coded("correlation_range", message)
                    .hint("h is overstated: stand a cold heatsink's fins upright"),
            );
        }
    }

    /// The whole base is cooled as if by fluid of one temperature. Warns if the fluid's warming would tilt it enough to matter.
    fn check_downstream(
        &self,
        at: &Solved<'_>,
        findings: &mut Findings,
        sink: &PlateFins,
        links: &Links,
    ) {
        let (inlet, root) = (at.temperature(self.air), at.temperature(self.root));
        let rate =
            at.value(self.cooling.mass_flow) * self.medium.properties(at, inlet).specific_heat.re;
        let warming = self.heat_to(at, links.convection, self.air) / (rate * at.copies());
        // The first cosine of a linear rise, less what the base and the fins even out by conducting along the flow.
        let conductivity = match &self.conductivity.table {
            Some(table) => table.value(real(root)).re,
            None => at.value(self.conductivity.factor),
        };
        let length = sink.length.re;
        let along = conductivity * sink.metal_volume().re * (PI / length).powi(2);
        let tilt = warming.abs() * 4.0 / (PI * PI) / (1.0 + along / at.value(links.total));
        let errors = self.devices.iter().filter_map(|&(device, place)| {
            let error = tilt * (PI * place / length).cos().abs();
            (error > 1.0 && error > 0.05 * at.difference(device, self.air).abs()).then_some(error)
        });
        if let Some(error) = errors.reduce(f64::max) {
            let message = format!(
                "its fluid changes by {} on the way, but every device is cooled alike: one near an end may be {} off",
                with_unit(warming.abs(), "K", 2),
                with_unit(error, "K", 2)
            );
            let hint = "allow that margin downstream, or raise the flow";
            findings.warn(Problem::coded("fluid_warms", message).hint(hint));
        }
    }

    fn report_flow(
        &self,
        at: &Solved<'_>,
        findings: &mut Findings,
        sink: &PlateFins,
        convected: f64,
    ) {
        let (inlet, mass_flow) = (at.temperature(self.air), at.value(self.cooling.mass_flow));
        let entering = self.medium.properties(at, inlet);
        let volume_flow = mass_flow / entering.density.re;
        findings.number("volume_flow_m3_per_s", volume_flow * at.copies());
        findings.number(
            "channel_velocity_m_per_s",
            volume_flow / sink.flow_area().re,
        );
        findings.number(
            "pressure_drop_pa",
            sink.pressure_drop(&entering, real(volume_flow)).re,
        );
        if mass_flow > 0.0 {
            let enthalpy = convected / (mass_flow * at.copies());
            let warmed = |outlet: f64, _| {
                inlet
                    + enthalpy
                        / self
                            .medium
                            .fluid
                            .mean_specific_heat(real(inlet), real(outlet))
                            .re
            };
            findings.temperature("outlet_temperature_c", (0..4).fold(inlet, warmed));
        }
        if let Some(fan) = &self.cooling.fan {
            fan.report(at, findings, sink, &entering);
        }
    }
}
