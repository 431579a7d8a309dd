//! The commands, one to a file.

mod check;
mod completions;
mod describe;
mod explain;
mod export;
mod fit;
mod import;
mod new;
mod optimize;
mod report;
mod response;
mod schema;
mod simulate;
mod size;
mod solve;
mod sweep;
mod tolerance;

use clap::{Parser, Subcommand};

use crate::outcome::Outcome;

const AFTER_HELP: &str = "\
Start with:
  thermnet new heatsink --output heatsink.json
  thermnet solve heatsink.json
  thermnet describe

Exit status: 0 within limits, 1 a limit is exceeded or nothing is feasible, 2 bad input, 3 no solution.";

/// Temperatures and heat flows of a thermal resistance network.
#[derive(Parser)]
#[command(name = "thermnet", version, after_help = AFTER_HELP, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Size(size::Arguments),
    Simulate(simulate::Arguments),
    Explain(explain::Arguments),
    Response(response::Arguments),
    Sweep(sweep::Arguments),
    Optimize(optimize::Arguments),
    Tolerance(tolerance::Arguments),
    Import(import::Arguments),
    Export(export::Arguments),
    Report(report::Arguments),
    Fit(fit::Arguments),
    New(new::Arguments),
    Check(check::Arguments),
    Describe(describe::Arguments),
    Schema(schema::Arguments),
    Completions(completions::Arguments),
}

impl Cli {
    pub fn run(self) -> Outcome {
        match self.command {
            Command::Solve(arguments) => solve::run(arguments),
            Command::Size(arguments) => size::run(arguments),
            Command::Simulate(arguments) => simulate::run(arguments),
            Command::Explain(arguments) => explain::run(arguments),
            Command::Response(arguments) => response::run(arguments),
            Command::Sweep(arguments) => sweep::run(arguments),
            Command::Optimize(arguments) => optimize::run(arguments),
            Command::Tolerance(arguments) => tolerance::run(arguments),
            Command::Import(arguments) => import::run(arguments),
            Command::Export(arguments) => export::run(arguments),
            Command::Report(arguments) => report::run(arguments),
            Command::Fit(arguments) => fit::run(arguments),
            Command::New(arguments) => new::run(arguments),
            Command::Check(arguments) => check::run(arguments),
            Command::Describe(arguments) => describe::run(arguments),
            Command::Schema(arguments) => schema::run(arguments),
            Command::Completions(arguments) => completions::run(arguments),
        }
    }
}
