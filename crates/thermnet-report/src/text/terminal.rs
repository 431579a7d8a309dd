//! A document as plain text, with aligned tables.

use anstyle::{AnsiColor, Style};
use comfy_table::{CellAlignment, Table, presets};

use super::{Document, Passage};
use crate::format::table::{filled_columns, is_numeric, label};
use crate::format::wrapped;

const LINE_WIDTH: usize = 100;

/// Whether text is styled for a terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Colours {
    /// Plain text.
    #[default]
    None,
    /// Bold, underlined and coloured by ANSI escape codes.
    Ansi,
}

impl Document {
    pub fn to_text(&self, colours: Colours) -> String {
        let styled = |style: Style, text: &str| {
            let style = if colours == Colours::Ansi {
                style
            } else {
                Style::new()
            };
            // Control characters in a model's title could send commands to the terminal.
            let text = text.replace(|c: char| c.is_control() && c != '\n', " ");
            format!("{style}{text}{style:#}\n")
        };
        let (plain, bold) = (Style::new(), Style::new().bold());
        let mut out = String::new();
        for passage in &self.passages {
            if !out.is_empty() && !matches!(passage, Passage::Footnote(_)) {
                out.push('\n');
            }
            out += &match passage {
                Passage::Title(title) => styled(bold, title),
                Passage::Verdict(is_good, text) => {
                    let colour = if *is_good {
                        AnsiColor::Green
                    } else {
                        AnsiColor::Red
                    };
                    styled(colour.on_default().bold(), &wrapped(text, LINE_WIDTH))
                }
                Passage::Headline(text) | Passage::Paragraph(text) | Passage::Footnote(text) => {
                    styled(plain, &wrapped(text, LINE_WIDTH))
                }
                Passage::Lines(text) => styled(plain, text),
                Passage::Table(headings, rows) => {
                    let table = aligned(headings, rows);
                    let (heading, body) = table.split_once('\n').unwrap_or((&table, ""));
                    styled(plain.underline(), heading) + &styled(plain, body)
                }
            };
        }
        format!("{}\n", out.trim_end())
    }
}

fn aligned(headings: &[String], rows: &[Vec<String>]) -> String {
    let columns = filled_columns(headings.len(), rows, String::as_str);
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_header(columns.iter().map(|&column| label(&headings[column])));
    table.add_rows(rows.iter().map(|row| {
        columns
            .iter()
            .map(|&column| row.get(column).map_or("", String::as_str))
    }));
    for (column, &index) in table.column_iter_mut().zip(&columns) {
        column.set_padding((0, 3));
        if is_numeric(&headings[index]) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}
