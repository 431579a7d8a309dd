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

Exit status: 0 within limits, 1 a limit is exceeded or nothing is feasible (or, with --strict, there is a warning), 2 bad input, 3 no solution.";

/// Temperatures and heat flows of a thermal resistance network.
#[derive(Parser)]
#[command(name = "thermnet", version, after_help = AFTER_HELP, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Make the exit status 1 if there is any warning
    #[arg(long, global = true, display_order = 900)]
    strict: bool,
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
        let verdict = self.command.run()?;
        Ok(if self.strict {
            verdict.strict()
        } else {
            verdict
        })
    }
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Solve(arguments) => solve::run(arguments),
            Self::Size(arguments) => size::run(arguments),
            Self::Simulate(arguments) => simulate::run(arguments),
            Self::Explain(arguments) => explain::run(arguments),
            Self::Response(arguments) => response::run(arguments),
            Self::Sweep(arguments) => sweep::run(arguments),
            Self::Optimize(arguments) => optimize::run(arguments),
            Self::Tolerance(arguments) => tolerance::run(arguments),
            Self::Import(arguments) => import::run(arguments),
            Self::Export(arguments) => export::run(arguments),
            Self::Report(arguments) => report::run(arguments),
            Self::Fit(arguments) => fit::run(arguments),
            Self::New(arguments) => new::run(arguments),
            Self::Check(arguments) => check::run(arguments),
            Self::Describe(arguments) => describe::run(arguments),
            Self::Schema(arguments) => schema::run(arguments),
            Self::Completions(arguments) => completions::run(arguments),
        }
    }
}
