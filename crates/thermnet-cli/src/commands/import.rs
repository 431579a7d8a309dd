use std::path::{Path, PathBuf};

use clap::Args;
use thermnet::{Import, Importer};
use thermnet_report::View;

use crate::destination::{ending, write_text};
use crate::input::{assignment, refuse_overwriting};
use crate::outcome::{self, Failure, Outcome, Verdict};
use crate::output::{Format, OutputArguments};

/// Print a vendor's part or a SPICE netlist as a model, or list a file's parts
#[derive(Args)]
pub struct Arguments {
    /// A SPICE library or netlist, PLECS XML, a transistordatabase record or a Zth curve in CSV; - for standard input
    file: PathBuf,
    /// A sub-circuit, a part number, switch or diode, or a curve's column
    #[arg(long, value_name = "NAME")]
    part: Option<String>,
    /// The sub-circuit's thermal pins, where their names do not tell
    #[arg(long, value_name = "JUNCTION,CASE", value_parser = pair)]
    pins: Option<(String, String)>,
    /// Give a SPICE parameter another value, as in --set Zthtype=1
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Fit a chain to the record's Zth curve, in place of its coefficients
    #[arg(long)]
    fit_to_curve: bool,
    /// The steady resistance that a normalised Zth curve is multiplied by, as in 0.45K/W
    #[arg(long, value_name = "VALUE")]
    resistance: Option<String>,
    #[command(flatten)]
    output: OutputArguments,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (junction, case) = text
        .split_once(',')
        .ok_or("expected two pins, as in Tj,Tcase")?;
    Ok((junction.to_owned(), case.to_owned()))
}

pub fn run(arguments: Arguments) -> Outcome {
    let Arguments { file, output, .. } = &arguments;
    refuse_overwriting([file], output.file()?)?;
    match arguments.import()? {
        Import::Model(model) => {
            if output.format() == Format::Xlsx
                || output.output.as_deref().is_some_and(ending::is_spreadsheet)
            {
                let message = "a model is written as JSON text, and has no table for a workbook; name a file that ends in .json";
                return Err(Failure::Usage(message.to_owned()));
            }
            outcome::warn(&model.warnings);
            write_text(output.output.as_deref(), &model.text)?;
            Ok(Verdict::Passed)
        }
        Import::Parts(list) => output.emit(View::Parts(&list)),
    }
}

impl Arguments {
    fn import(&self) -> Result<Import, Failure> {
        let mut importer = Importer::new();
        if self.fit_to_curve {
            importer = importer.fit_to_curve();
        }
        if let Some(resistance) = &self.resistance {
            importer = importer.resistance(resistance);
        }
        if let Some(part) = &self.part {
            importer = importer.part(part);
        }
        if let Some((junction, case)) = &self.pins {
            importer = importer.pins(junction, case);
        }
        for (name, value) in &self.set {
            importer = importer.set(name, value);
        }
        Ok(match self.file == Path::new("-") {
            true => importer.read("standard input", std::io::stdin().lock())?,
            false => importer.load(&self.file)?,
        })
    }
}
