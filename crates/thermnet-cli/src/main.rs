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
    thermnet::set_option_spelling(as_flag);
    outcome::exit_code(commands::Cli::parse().run())
}

/// An option that a message of the library names, as it is typed here.
fn as_flag(name: &str, value: Option<&str>) -> String {
    let flag = format!("--{}", name.replace('_', "-"));
    value.map_or(flag.clone(), |value| format!("{flag} {value}"))
}
