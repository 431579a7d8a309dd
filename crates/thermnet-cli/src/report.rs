//! The arguments that ask for a plot or a report, and the writing of both.

use std::path::{Path, PathBuf};

use clap::Args;
use thermnet::Model;
use thermnet_report::{Report, Scope, TemperatureUnit, View};

use crate::destination::{ending, write_text};
use crate::input::ModelArguments;
use crate::outcome::Failure;
use crate::output::OutputArguments;

/// Flags that say where results go, and not what they are.
const DESTINATION_FLAGS: [&str; 6] = [
    "--plot",
    "--report",
    "--output",
    "-o",
    "--format",
    "--write-model",
];

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ReportArguments {
    /// Also draw the result in this file
    #[arg(long, value_name = "FILE.svg", value_parser = ending::one_of(&["svg"]))]
    plot: Option<PathBuf>,
    /// Also write a page with the verdict, the plots and the model
    #[arg(long, value_name = "FILE.html", value_parser = ending::one_of(&["html", "htm"]))]
    report: Option<PathBuf>,
}

impl ReportArguments {
    /// Every file that the command will write.
    pub fn files<'a>(
        &'a self,
        output: &'a OutputArguments,
    ) -> Result<impl Iterator<Item = &'a PathBuf>, Failure> {
        Ok(self.plot.iter().chain(&self.report).chain(output.file()?))
    }

    pub fn is_wanted(&self) -> bool {
        self.plot.is_some() || self.report.is_some()
    }

    /// Writes the plot and the page of a result, if they were asked for.
    pub fn write(
        &self,
        source: &ModelArguments,
        model: &Model,
        unit: TemperatureUnit,
        view: View<'_>,
    ) -> Result<(), Failure> {
        if !self.is_wanted() {
            return Ok(());
        }
        let scope = if self.report.is_some() {
            Scope::Page
        } else {
            Scope::Plot
        };
        let mut report = new_report(source, model, unit, "--report");
        report.add(view, scope)?;
        self.save(&report)
    }

    pub fn save(&self, report: &Report<'_>) -> Result<(), Failure> {
        if let Some(path) = &self.plot {
            write_text(Some(path), &report.svg())?;
        }
        match &self.report {
            Some(path) => write_text(Some(path), &report.html()),
            None => Ok(()),
        }
    }
}

/// An empty report that knows the command which makes it again. `flag` names the page in that command.
pub fn new_report<'a>(
    source: &ModelArguments,
    model: &'a Model,
    unit: TemperatureUnit,
    flag: &str,
) -> Report<'a> {
    let file = match source.model == Path::new("-") {
        true => "model.json".to_owned(),
        false => file_name(&source.model),
    };
    let mut report = Report::new(model, unit);
    report.origin(
        &file,
        &format!("{} {flag} report.html", command_line(source, &file)),
    );
    report
}

/// The command line without what differs between computers: folders, and where results go.
fn command_line(source: &ModelArguments, file: &str) -> String {
    let mut words = vec!["thermnet".to_owned()];
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    while let Some(argument) = arguments.next() {
        let word = argument.to_string_lossy();
        let is_joined = |flag: &&str| {
            word.strip_prefix(flag)
                .is_some_and(|rest| rest.starts_with('=') || *flag == "-o")
        };
        if DESTINATION_FLAGS.contains(&&*word) {
            arguments.next();
        } else if argument == source.model && words.len() > 1 {
            words.push(quoted(file));
        } else if source.data.contains(&argument) || source.other_inputs.contains(&argument) {
            words.push(quoted(&file_name(&argument)));
        } else if !DESTINATION_FLAGS.iter().any(is_joined) {
            words.push(quoted(&word));
        }
    }
    words.join(" ")
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

fn quoted(word: &str) -> String {
    match !word.is_empty()
        && word
            .chars()
            .all(|c| c.is_alphanumeric() || "-_=.,/:+%@".contains(c))
    {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
