#![no_main]

use std::io::{Cursor, Write};

use thermnet::{Error, Loader};
use zip::write::SimpleFileOptions;

const PARAMETERS: [&str; 4] = [
    r#"{ "column": 2 }"#,
    r#"{ "column": 1, "sample_interval": 1 }"#,
    r#"{ "column": 3, "interpolation": "hold", "bridge_gaps": true, "date_order": "month_day_year" }"#,
    r#"{ "column": "T", "unit": "degC", "time_column": 2 }"#,
];

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// The lines of `text` as a sheet, since no mutated archive would pass its checksums.
/// Numbers take the styles of a number, a date, a clock time and a percentage, by their length.
fn workbook(text: &str) -> Vec<u8> {
    let cell = |cell: &str| match cell.parse::<f64>() {
        Ok(_) => format!(r#"<c s="{}"><v>{cell}</v></c>"#, cell.len() / 3 % 4),
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#),
    };
    let row = |line: &str| {
        format!(
            "<row>{}</row>",
            String::from_iter(line.split(',').map(cell))
        )
    };
    let link = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let styles = String::from_iter([0, 22, 21, 9].map(|id| format!(r#"<xf numFmtId="{id}"/>"#)));
    let rows = String::from_iter(text.lines().map(row));
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        (
            "xl/_rels/workbook.xml.rels",
            link("worksheet", "worksheets/a.xml"),
        ),
        (
            "xl/workbook.xml",
            r#"<workbook><sheets><sheet name="A" r:id="a"/></sheets></workbook>"#.to_owned(),
        ),
        (
            "xl/styles.xml",
            format!("<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>"),
        ),
        (
            "xl/worksheets/a.xml",
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ] {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn read(loader: Loader, parameter: &str) -> Result<(), Error> {
    let nodes = r#"{ "air": { "temperature": "20 degC" } }"#;
    let model = format!(r#"{{ "parameters": {{ "load": {parameter} }}, "nodes": {nodes} }}"#);
    let model = loader.parse("model.json", &model)?;
    for file in model.check()?.files {
        assert!(file.times.iter().all(|times| times.start_s <= times.end_s));
        assert!(file.columns.iter().all(|column| column.min <= column.max));
    }
    assert_eq!(model.solve()?.parameters.len(), 1, "a value is not finite");
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("thermnet-fuzz-{}.csv", std::process::id()));
    match bytes.len() % 4 {
        0 => std::fs::write(&path, workbook(&String::from_utf8_lossy(bytes))).unwrap(),
        _ => std::fs::write(&path, bytes).unwrap(),
    }
    let loader = Loader::new().data(&path);
    for parameter in PARAMETERS {
        if let Err(error) = loader.clone().and_then(|loader| read(loader, parameter)) {
            assert!(!error.to_string().is_empty());
        }
    }
});
