use clap::Args;
use thermnet_report::View;

use crate::input::ModelArguments;
use crate::outcome::Outcome;
use crate::output::OutputArguments;

/// Find the mistakes in a model without solving it
#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub fn run(Arguments { model, output }: Arguments) -> Outcome {
    let summary = model.load(output.file()?)?.check()?;
    output.emit(View::Check(&summary))
}
