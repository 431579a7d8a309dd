//! How the objective and the temperatures change about the best design.

use maud::html;
use thermnet::results::{Optimum, Status};

use super::sweep::{output_groups, plot_title};
use crate::chart::{Band, ReferenceLine};
use crate::page::{Plot, Report};

/// For each parameter: the objective, and the temperatures or one more output.
const PLOTS_EACH: usize = 2;

impl Report<'_> {
    /// A cut through the best design along each parameter, of a result that has its figures.
    pub fn optimum(&mut self, result: &Optimum) {
        let mut plots = Vec::new();
        for section in &result.sections {
            let Some(&best) = section
                .varied
                .first()
                .and_then(|parameter| result.parameters.get(&parameter.name))
            else {
                continue;
            };
            let mut groups = output_groups(section);
            groups.sort_by_key(|group| group[0] != 0 && section.outputs[group[0]].unit != "°C");
            for outputs in groups.iter().take(PLOTS_EACH) {
                let mut chart = self.curves(section, 0, outputs);
                let label = if result.feasible { "best" } else { "nearest" }.to_owned();
                chart.reference_lines.push(ReferenceLine {
                    is_vertical: true,
                    is_limit: false,
                    value: best,
                    label,
                });
                let verdicts: Vec<_> = section
                    .rows
                    .iter()
                    .filter_map(|row| Some((row.parameters.at(0)?, row.status != Status::Ok)))
                    .collect();
                chart.bands = Band::where_true(&verdicts, "");
                plots.push(Plot::new(plot_title(section, outputs, 0), chart).half());
            }
        }
        let note = html! { @if !plots.is_empty() { p.note { (NOTE) } } };
        self.section("Optimum", plots, note);
    }
}

const NOTE: &str = "Each plot varies one parameter, with the others at their best values. Shaded designs are over a limit or cannot be solved.";
