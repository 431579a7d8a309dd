use clap::{Args, ValueEnum};
use thermnet::{Goal, SizeOptions};
use thermnet_report::View;

use crate::analysis::AnalysisArguments;
use crate::input::ModelArguments;
use crate::outcome::Outcome;
use crate::output::OutputArguments;
use crate::progress::with_progress;
use crate::report::ReportArguments;

/// The least or greatest value of a parameter that keeps every limit
#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// The parameter and its range, as in fin_count=4..30; NAME alone takes its min and max, or searches outward from its value
    #[arg(long, value_name = "NAME=LOW..HIGH")]
    vary: String,
    /// Which of the values that keep every limit is wanted
    #[arg(long, value_enum, default_value_t = End::Min)]
    goal: End,
    #[command(flatten)]
    analysis: AnalysisArguments,
    #[command(flatten)]
    output: OutputArguments,
    #[command(flatten)]
    report: ReportArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum End {
    Min,
    Max,
}

pub fn run(
    Arguments {
        model: source,
        vary,
        goal,
        analysis,
        output,
        report,
    }: Arguments,
) -> Outcome {
    let model = source.load(report.files(&output)?)?;
    let analysis = analysis.analysis();
    let options = SizeOptions::new(vary.parse()?)
        .analysis(analysis.clone())
        .goal(match goal {
            End::Min => Goal::Min,
            End::Max => Goal::Max,
        });
    let result = with_progress(|progress| model.size(&options.progress(progress)))?;
    let view = View::Size(&model, &result, &analysis);
    report.write(&source, &model, output.temperature_unit, view)?;
    output.emit(view)
}
