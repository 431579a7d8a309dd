use clap::Args;
use thermnet::ExplainOptions;
use thermnet_report::View;

use crate::input::ModelArguments;
use crate::outcome::Outcome;
use crate::output::OutputArguments;
use crate::report::ReportArguments;

/// Why a node is that hot, and what to change
#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// The node to explain [default: the one with the least margin, or else the hottest]
    #[arg(long, value_name = "NODE")]
    node: Option<String>,
    #[command(flatten)]
    output: OutputArguments,
    #[command(flatten)]
    report: ReportArguments,
}

pub fn run(
    Arguments {
        model: source,
        node,
        output,
        report,
    }: Arguments,
) -> Outcome {
    let model = source.load(report.files(&output)?)?;
    let options = node
        .iter()
        .fold(ExplainOptions::new(), |options, node| options.node(node));
    let result = model.explain(&options)?;
    let view = View::Explain(&model, &result);
    report.write(&source, &model, output.temperature_unit, view)?;
    output.emit(view)
}
