//! Workbooks, from XML written out here as ECMA-376 lays it down.

use std::io::Write;

use tempfile::NamedTempFile;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::csv::{DataTable, read_table};

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/// The styles of a plain number, a date with its time, a clock time, a percentage and a date.
const STYLES: &str = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="21"/><xf numFmtId="9"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;

/// Each sheet is its name and its rows, which start at B2. `|` parts the cells, and `@` gives a number's style.
fn workbook(sheets: &[(&str, &[&str])], extra: &[(&str, &str)]) -> NamedTempFile {
    let file = NamedTempFile::with_suffix(".xlsx").unwrap();
    let mut archive = ZipWriter::new(file.reopen().unwrap());
    let mut add = |name: &str, text: &str| {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    };
    let (mut listed, mut links) = (String::new(), String::new());
    for (number, (name, rows)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" r:id="s{number}"/>"#);
        links += &format!(
            r#"<Relationship Id="s{number}" Type="{RELATIONSHIPS}/worksheet" Target="worksheets/{number}.xml"/>"#
        );
        let mut xml = String::new();
        for (row, line) in rows.iter().zip(2..) {
            xml += &format!(r#"<row r="{line}">"#);
            for (cell, letter) in row.split('|').zip('B'..) {
                let (value, style) = cell.split_once('@').unwrap_or((cell, "0"));
                xml += &match value.parse::<f64>() {
                    Ok(_) => format!(r#"<c r="{letter}{line}" s="{style}"><v>{value}</v></c>"#),
                    Err(_) => format!(
                        r#"<c r="{letter}{line}" t="inlineStr"><is><t>{value}</t></is></c>"#
                    ),
                };
            }
            xml += "</row>";
        }
        add(
            &format!("xl/worksheets/{number}.xml"),
            &format!("<worksheet><sheetData>{xml}</sheetData></worksheet>"),
        );
    }
    add(
        "_rels/.rels",
        &format!(
            r#"<Relationships><Relationship Id="w" Type="{RELATIONSHIPS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
        ),
    );
    add(
        "xl/workbook.xml",
        &format!(r#"<workbook xmlns:r="{RELATIONSHIPS}"><sheets>{listed}</sheets></workbook>"#),
    );
    add(
        "xl/_rels/workbook.xml.rels",
        &format!("<Relationships>{links}</Relationships>"),
    );
    add("xl/styles.xml", STYLES);
    extra.iter().for_each(|(name, text)| add(name, text));
    archive.finish().unwrap();
    file
}

fn read(file: &NamedTempFile, sheet: &str) -> Result<DataTable, String> {
    let path = format!("{}{sheet}", file.path().display());
    read_table(path.as_ref()).map_err(|problem| problem.message)
}

#[test]
fn cells_keep_their_kind() {
    // Day 45351 is 29 February 2024.
    for rows in [
        [
            "Run 4",
            "Time|Load [%]|P\n(kW)",
            "45351.75@1|0.5@3|1.234",
            "45352@1|0.25@3|2e-9",
        ],
        [
            "Run 4",
            "Time|Load|P (kW)",
            "0.75@2|0.5@3|1.234",
            "1@2|0.25@3|2e-9",
        ],
        [
            "Run 4",
            "Date|Time|Load [%]|P (kW)",
            "45351@4|0.75@2|50|1.234",
            "45352@4|0@2|25|2e-9",
        ],
    ] {
        let table = read(&workbook(&[("Data", &rows)], &[]), "").unwrap();
        let times = table.times(table.time_column().unwrap(), None).unwrap();
        assert_eq!(
            (times.values, times.warnings),
            (vec![0.0, 21_600.0], vec![]),
            "{rows:?}"
        );
        let values = |name| table.values(table.find(name).unwrap(), None).unwrap();
        assert_eq!(values("Load").values, [0.5, 0.25]);
        assert!((values("P").values[0] - 1234.0).abs() < 1e-9);
        assert_eq!(
            (values("P").source.range, values("P").source.header_line),
            ([2e-9, 1.234], Some(3))
        );
        assert!(["Time", "Date"].contains(&table.column_names()[0]));
    }
}

#[test]
fn a_sheet_is_chosen_by_name_or_number() {
    let sheets: [(&str, &[&str]); 3] = [
        ("Notes", &["Read me"]),
        ("Run #1", &["t|P", "0|1"]),
        ("Run 2", &["t|P", "0|2"]),
    ];
    let file = workbook(&sheets, &[]);
    for (sheet, value, warnings) in [
        ("", 1.0, 1),
        ("#run #1", 1.0, 0),
        ("#Run 2", 2.0, 0),
        ("#3", 2.0, 0),
    ] {
        let column = read(&file, sheet).unwrap().values(1, None).unwrap();
        assert_eq!(
            (column.values[0], column.warnings.len()),
            (value, warnings),
            "{sheet}"
        );
    }
    assert!(
        read(&file, "#Run 3")
            .unwrap_err()
            .contains("the sheets are `Notes`, `Run #1`, `Run 2`")
    );
}

#[test]
fn damaged_and_bloated_workbooks_are_refused() {
    let sheets: [(&str, &[&str]); 1] = [("Data", &["t|P", "0|1"])];
    let endless = "x".repeat(3 << 20);
    let bloated = workbook(&sheets, &[("xl/sharedStrings.xml", &endless)]);
    assert!(read(&bloated, "").unwrap_err().contains("too large"));
    let cut = workbook(&sheets, &[]);
    cut.as_file().set_len(300).unwrap();
    assert!(read(&cut, "").unwrap_err().contains("damaged"));
}
