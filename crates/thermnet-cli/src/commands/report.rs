use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::Args;
use thermnet::{Analysis, SimulateOptions, SolveOptions};
use thermnet_report::{Scope, TemperatureUnit, TimeRows, View};

use crate::analysis::AnalysisArguments;
use crate::destination::{Place, ending, write_text};
use crate::input::ModelArguments;
use crate::outcome::{self, Failure, Outcome, Verdict};
use crate::output::temperature_unit;
use crate::progress::with_progress;
use crate::report::new_report;

/// The steady state, or a run in time, as one HTML page to read and send
#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// Write the page to this file, whole or not at all [default: standard output]
    #[arg(long, short, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// The unit of every temperature on the page
    #[arg(long, value_parser = temperature_unit(), ignore_case = true, default_value = "degC")]
    temperature_unit: TemperatureUnit,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

pub fn run(arguments: Arguments) -> Outcome {
    let (output, unit) = (arguments.output.as_deref(), arguments.temperature_unit);
    let model = arguments.model.load(&arguments.output)?;
    refuse_misuse(output)?;
    let mut report = new_report(&arguments.model, &model, unit, "--output");
    let (solution, run);
    let view = match arguments.analysis.analysis() {
        Analysis::Steady => {
            solution = report.solve(&SolveOptions::new())?;
            View::Solve(&model, &solution)
        }
        in_time => {
            let options = SimulateOptions::new(in_time).outlines();
            run = with_progress(|progress| model.simulate(&options.progress(progress)))?;
            let view = View::Simulate(&model, &run, TimeRows::Sampled);
            report.add(view, Scope::Page)?;
            view
        }
    };
    outcome::warn(view.warnings());
    write_text(output, &report.html())?;
    if Place::of(output).is_ok_and(|place| place != Place::StandardOutput) {
        write_text(None, &view.limits_text(unit))?;
    }
    Ok(Verdict::of(view.passes()))
}

fn refuse_misuse(output: Option<&Path>) -> Result<(), Failure> {
    let extension = output
        .and_then(Path::extension)
        .unwrap_or_default()
        .to_ascii_lowercase();
    let advice = match extension.to_str() {
        Some("pdf") => "print the page from a browser to get a PDF",
        Some("svg" | "png") => "`solve --plot FILE.svg` draws the network alone",
        Some("json" | "csv") => "`solve --output` writes JSON and CSV",
        _ if output.is_some_and(ending::is_spreadsheet) => {
            "`solve --output FILE.xlsx` writes a workbook"
        }
        _ if output.is_none() && std::io::stdout().is_terminal() => "as in `--output report.html`",
        _ => return Ok(()),
    };
    Err(Failure::Usage(format!(
        "a report is an HTML page, so name a file that ends in .html; {advice}"
    )))
}
