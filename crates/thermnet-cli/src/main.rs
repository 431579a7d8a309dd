//! The `thermnet` command.

mod analysis;
mod commands;
mod destination;
mod input;
mod outcome;
mod output;
mod progress;
mod report;
mod vtk;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    outcome::exit_code(commands::Cli::parse().run())
}
