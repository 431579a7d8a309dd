//! `--output FILE.xlsx`.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::support::{run_in, workbench};

#[derive(Debug, PartialEq)]
enum Value {
    Number(f64),
    Text(String),
}

fn part(workbook: &Path, name: &str) -> String {
    let mut archive = zip::ZipArchive::new(File::open(workbook).unwrap()).unwrap();
    io::read_to_string(archive.by_name(name).unwrap()).unwrap()
}

/// The cells of each row that are not empty.
fn rows(workbook: &Path) -> Vec<Vec<Value>> {
    let xml = part(workbook, "xl/worksheets/sheet1.xml");
    let worksheet = roxmltree::Document::parse(&xml).unwrap();
    assert!(
        !worksheet.descendants().any(|node| node.has_tag_name("f")),
        "a formula"
    );
    let value = |cell: roxmltree::Node<'_, '_>| {
        let text = cell.descendants().find_map(|node| node.text()).unwrap();
        match cell.attribute("t") {
            None => Value::Number(text.parse().unwrap()),
            Some(_) => Value::Text(text.to_owned()),
        }
    };
    let rows = worksheet
        .descendants()
        .filter(|node| node.has_tag_name("row"));
    rows.map(|row| row.children().map(value).collect())
        .collect()
}

#[test]
fn numbers_are_numbers_and_names_are_text() {
    let folder = tempfile::tempdir().unwrap();
    let model = r#"{
      "nodes": { "=1+1": { "power": "10 W" }, "007": { "temperature": "25 degC" } },
      "components": [{ "type": "resistance", "from": "=1+1", "to": "007", "resistance": 2 }]
    }"#;
    fs::write(folder.path().join("model.json"), model).unwrap();
    run_in(
        folder.path(),
        "solve model.json --temperature-unit degF --output result.XLSX".split(' '),
    );
    let rows = rows(&folder.path().join("result.XLSX"));
    let text = |text: &str| Value::Text(text.to_owned());
    assert_eq!(rows[0][2], text("temperature_f"));
    // 10 W through 2 K/W from 25 °C give 45 °C.
    assert_eq!(
        rows[1],
        [
            text("node"),
            text("=1+1"),
            Value::Number(113.0),
            Value::Number(10.0)
        ]
    );
    assert_eq!(
        rows[2],
        [
            text("node"),
            text("007"),
            Value::Number(77.0),
            Value::Number(-10.0)
        ]
    );
}

#[test]
fn every_table_has_the_cells_of_its_csv() {
    let folder = workbench();
    for line in [
        "solve examples/transistor.json",
        "check examples/transistor.json",
        "explain examples/transistor.json",
        "size examples/transistor.json --vary fin_count=1..20",
        "optimize examples/transistor.json --vary fin_count=4..8 --maximize margin",
        "sweep examples/transistor.json --vary fin_count=4..8",
        "tolerance examples/transistor.json --tolerance loss=5% --samples 20",
        "simulate examples/igbt-overload.json --until 10ms",
        "response examples/igbt-overload.json --drive junction --times 1ms,1s --periods 1s",
        "fit examples/heated-rod.json --data examples/heated-rod.csv --match base=tc1",
        "import examples/mosfets.lib",
        "describe materials",
    ] {
        let run = |flags: [&str; 2]| run_in(folder.path(), line.split(' ').chain(flags));
        let (csv, workbook) = (run(["--format", "csv"]), run(["--output", "result.xlsx"]));
        assert!(
            csv.status <= 1 && workbook.status == csv.status,
            "{line}: {}",
            workbook.stderr
        );
        let value = |cell: &str| {
            let cell = cell.strip_prefix('\'').unwrap_or(cell);
            cell.parse()
                .map_or(Value::Text(cell.to_owned()), Value::Number)
        };
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .from_reader(csv.stdout.as_bytes());
        let expected: Vec<Vec<_>> = reader
            .records()
            .map(|row| {
                row.unwrap()
                    .iter()
                    .filter(|cell| !cell.is_empty())
                    .map(value)
                    .collect()
            })
            .collect();
        assert_eq!(rows(&folder.path().join("result.xlsx")), expected, "{line}");
    }
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let folder = workbench();
    let [first, second] = ["first.xlsx", "second.xlsx"].map(|name| {
        run_in(
            folder.path(),
            ["solve", "examples/transistor.json", "--output", name],
        );
        folder.path().join(name)
    });
    assert_eq!(fs::read(&first).unwrap(), fs::read(second).unwrap());
    // Two runs may share a second, so the date is checked too.
    assert!(part(&first, "docProps/core.xml").contains(">2000-01-01T00:00:00Z<"));
}

#[test]
fn text_is_never_written_under_the_name_of_a_workbook() {
    let folder = workbench();
    for line in [
        "export examples/transistor.json --to dot --output x.xlsx",
        "report examples/transistor.json --output x.xlsx",
        "new heatsink --output x.xlsx",
        "schema --output x.xlsx",
        "import netlist.cir --output x.xlsx",
        "describe copper --format json --output x.xlsx",
        "fit examples/heated-rod.json --data examples/heated-rod.csv --vary h --match base=tc1 --write-model x.xlsx",
        "solve examples/transistor.json --format csv --output x.xlsx",
        "solve examples/transistor.json --output x.ods",
    ] {
        fs::write(
            folder.path().join("netlist.cir"),
            "title\nI1 0 die 10\nR1 die air 2\nV1 air 0 25\n.end\n",
        )
        .unwrap();
        let run = run_in(folder.path(), line.split(' '));
        assert!(
            run.status == 2 && run.stderr.contains("workbook"),
            "{line}: {}",
            run.stderr
        );
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2, "{line}");
    }
}
