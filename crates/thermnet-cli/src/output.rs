//! The arguments that choose a format and a destination, and the writing of a result.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use thermnet_report::{Colours, Sheet, TemperatureUnit, View};

use crate::destination::write_to;
use crate::outcome::{self, Outcome, Verdict};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArguments {
    /// A table for people, or JSON or CSV in full [default: by the ending of --output, or else table]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write the result to this file, whole or not at all
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// For tables and CSV; JSON keys name their own unit
    #[arg(long, value_parser = temperature_unit(), ignore_case = true, default_value = "degC")]
    pub temperature_unit: TemperatureUnit,
}

pub fn temperature_unit() -> impl TypedValueParser<Value = TemperatureUnit> {
    let values = TemperatureUnit::ALL.map(|unit| {
        let help = match unit {
            TemperatureUnit::Celsius => "Degrees Celsius",
            TemperatureUnit::Kelvin => "Kelvin",
            TemperatureUnit::Fahrenheit => "Degrees Fahrenheit",
        };
        PossibleValue::new(unit.names()[0])
            .aliases(&unit.names()[1..])
            .help(help)
    });
    PossibleValuesParser::new(values).try_map(|name| name.parse::<TemperatureUnit>())
}

impl OutputArguments {
    pub fn format(&self) -> Format {
        let ending = self
            .output
            .as_ref()
            .and_then(|path| path.extension()?.to_str());
        self.format
            .or_else(|| Format::from_str(ending?, true).ok())
            .unwrap_or(Format::Table)
    }

    /// Prints the warnings on standard error, then the result in the chosen format.
    pub fn emit(&self, view: View<'_>) -> Outcome {
        outcome::warn(view.warnings());
        let unit = self.temperature_unit;
        write_to(self.output.as_deref(), |out| {
            match self.format() {
                Format::Table => out.write_all(view.text(unit, self.colours()).as_bytes())?,
                Format::Json => view.write_json(out)?,
                Format::Csv => {
                    let mut sheet = Sheet::csv(out, unit);
                    view.write_rows(&mut sheet)?;
                    sheet.finish()?;
                }
            }
            Ok(())
        })?;
        Ok(Verdict::of(view.passes()))
    }

    fn colours(&self) -> Colours {
        let is_styled = self.output.is_none()
            && io::stdout().is_terminal()
            && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        if is_styled {
            Colours::Ansi
        } else {
            Colours::None
        }
    }
}
