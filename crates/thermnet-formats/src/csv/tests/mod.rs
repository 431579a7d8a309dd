mod loggers;
mod workbooks;

use proptest::prelude::*;
use thermnet_solver::Interpolation;

use super::{Bridging, DataTable};
use crate::FileError;

const LINEAR: Bridging<'static> = Bridging {
    times: None,
    interpolation: Interpolation::Linear,
    is_asked_for: false,
};

fn table(text: &str) -> Result<DataTable, FileError> {
    DataTable::parse("run.csv", text.to_owned())
}

fn values(text: &str, name: &str, unit: Option<&str>) -> Result<Vec<f64>, FileError> {
    let table = table(text)?;
    Ok(table.values(table.find(name)?, unit)?.values)
}

fn times(text: &str) -> Result<Vec<f64>, FileError> {
    let table = table(text)?;
    let column = table
        .time_column()
        .unwrap_or_else(|| panic!("no time in {text:?}"));
    Ok(table.times(column, None)?.values)
}

#[track_caller]
fn assert_refused(result: Result<Vec<f64>, FileError>, line: usize, words: &str) {
    let error = result.unwrap_err();
    assert!(
        error.line == Some(line) && error.message.contains(words),
        "{error}"
    );
}

#[test]
fn every_dialect_gives_the_same_profile() {
    for text in [
        "time,power\n0,1250\n30,-500\n",
        "\u{feff}Bench run 4\r\n\r\nTime [min];Power [kW]\r\n0;1,25\r\n0,5;-0,5\r\n;\r\n",
        "TIME (s)\tPOWER (kW)\r0\t1.25\r\r30\t−0.5",
        "  Time [s] Power [kW]\n  0   1,25 \n 30  -0,5\n",
        "Elapsed time (s) Power (W)\n0 1250\n30 -500\n",
        "# made by a script\n# t power\n0.0e+00 1.25e+03\n# a note\n3.0e+01 -5.0e+02\n",
        "sep=;\nLogger;A7\nRate;10\n\ntime;power\nmin;kW\n0;1.25\n0.5;-0.5\n",
        "\"time\", \"Power\n(W)\",note\n\"0\", \"1,250.0\",\"a, \"\"b\"\"\"\n30,-500,5\" fan, on\n",
        "```csv\ntime_ms,power_kw,\n0,1.25,\n30000,-0.5,\n```\n",
        "t/min;Power in W\n0;1.250,0\n0,5;-500\n",
        "t,Power\n０,１２５０．０\n３０,－５００\n",
        "Time ms Power kW\n0\t1.25\n30000\t-0.5\n",
        "n,uptime_ms,\"Power, kW #1234\"\n1,0,1.25\n2,30000,-0.5\n",
        "when,power\n10:00:00,1250\nEvent,Door opened\n10:00:30,-500\n",
        "t;Power / W\n0;1\u{a0}250\n30;-500\n",
        "time,power\n0 s,1.25 kW\n0.5 min,-500W\n",
        "Date;Time;Power;Spare\n31.12.2024;23:59:50;1250;\n01.01.2025;00:00:20;-500;n/a\n",
        "when,power\n2024-03-31T01:59:45+01:00,1250\n2024-03-31T03:00:15+02:00,-500\n",
        "when,power\n2/29/2024 11:59:45 PM,1250\n3/1/2024 12:00:15 AM,-500\n",
        "clock,power\n23:59:45.5,1250\n00:00:15.5,-500\n",
        "Time [mm:ss],power\n00:00,1250\n00:30,-500\n",
        "timestamp,power\n1700000000,1250\n1700000030,-500\n",
    ] {
        assert_eq!(times(text), Ok(vec![0.0, 30.0]), "{text}");
        assert_eq!(
            values(text, "Power", None),
            Ok(vec![1250.0, -500.0]),
            "{text}"
        );
    }
}

#[test]
fn columns_without_a_header_go_by_number() {
    assert_eq!(
        values("0,09; 0,9\n0,5; 0,75\n", "2", None),
        Ok(vec![0.9, 0.75])
    );
    assert_eq!(
        values("Fan curve\n0,100\n10,2.5\n", "2", None),
        Ok(vec![100.0, 2.5])
    );
    assert_eq!(times("0,1\n10,2\n"), Ok(vec![0.0, 10.0]));
    assert!(values("0,1\n", "power", None).unwrap_err().hints[0].contains("from 1 to 2"));
}

#[test]
fn one_column_may_have_decimal_commas_or_units() {
    assert_eq!(
        values("Power [W]\n1,5\n2\n", "power", None),
        Ok(vec![1.5, 2.0])
    );
    assert_eq!(
        values("fin height\n500 mm\n2 m\n", "fin_height", None),
        Ok(vec![0.5, 2.0])
    );
    assert_eq!(values("Run 4\nP\n1.5\n2\n", "P", None), Ok(vec![1.5, 2.0]));
}

#[test]
fn names_match_as_closely_as_they_can() {
    let table = table("t,T (°C),Heater 1 (%),T_in,x,x\n0,20,50,1,2,3\n").unwrap();
    assert_eq!(
        table.column_names(),
        ["t", "T", "Heater 1", "T_in", "x", "x"]
    );
    let found = ["t", "T", "t [°c]", "heater_1", "6"].map(|name| table.find(name).unwrap());
    assert_eq!(found, [0, 1, 1, 2, 5]);
    assert_eq!([table.unit(1), table.unit(3)], [Some("°C"), None]);
    assert_eq!(table.values(1, Some("degC")).unwrap().values, [293.15]);
    assert_eq!(table.values(2, None).unwrap().values, [0.5]);
    assert!(table.values(3, None).unwrap().value_type.is_bare());
    assert!(table.find("x").unwrap_err().message.contains("5 and 6"));
    assert!(
        table
            .find("probe")
            .unwrap_err()
            .message
            .contains("`T (°C)`, `Heater 1 (%)`")
    );
}

#[test]
fn units_must_be_known_and_agree() {
    assert_refused(values("t,P [kW]\n0,1\n", "P", Some("W")), 1, "contradicts");
    assert_refused(
        values("t,P [zorks]\n0,1\n", "P", None),
        1,
        "not a known unit",
    );
    assert_refused(
        values("t,P\ns,zorks\n0,1\n", "P", None),
        1,
        "not a known unit",
    );
    assert_refused(values("t,P [kW]\n0,1\n1,2 W\n", "P", None), 3, "`2 W`");
    assert_refused(values("t,P\n0,1 kW\n1,2\n", "P", None), 3, "like `1 kW`");
    assert_refused(
        table("t [kg],P\n0,1\n")
            .unwrap()
            .times(0, None)
            .map(|times| times.values),
        1,
        "expected time",
    );
    assert_eq!(
        values("t,P (left)\n0,1\n", "P", Some("kW")),
        Ok(vec![1000.0])
    );
}

#[test]
fn damaged_rows_are_reported_and_never_dropped() {
    for cell in [
        "", "NaN", "inf", "n/a", "#DIV/0!", "about 3", "3-", "(3)", "1e999",
    ] {
        assert_refused(
            values(&format!("a,b\n{cell},1\n2,3\n4,5\n"), "a", None),
            2,
            "a number",
        );
        assert_refused(
            values(&format!("{cell},1\n2,3\n4,5\n"), "1", None),
            1,
            "a number",
        );
        assert_refused(
            values(&format!("a,b\n2,3\n\n4,{cell}\n"), "b", None),
            4,
            "a number",
        );
        assert_eq!(
            values(&format!("a,b\n{cell},1\n2,3\n"), "b", None),
            Ok(vec![1.0, 3.0])
        );
    }
    assert_refused(
        values("t,P\n0,1\n1,2,5\n", "P", None),
        3,
        "expected 2 cells",
    );
    assert_refused(
        values("a b c\n0 1 2\n1 2\n3 4 5\n", "b", None),
        3,
        "expected 3 cells",
    );
    assert_eq!(
        values("t,note\n0,\"open\n1,shut\n", "t", None),
        Ok(vec![0.0, 1.0])
    );
    assert!(table("").unwrap_err().message.contains("empty"));
    assert!(table("t,P\n").unwrap_err().message.contains("no rows"));
}

#[test]
fn a_mark_before_three_digits_needs_evidence() {
    assert_refused(values("t;P\n0;950\n1;1,250\n", "P", None), 3, "ambiguous");
    assert_refused(values("t;P\n0;950\n1;1.250\n", "P", None), 3, "ambiguous");
    assert_refused(values("t\tP\n0,5\t1.250\n", "P", None), 2, "ambiguous");
    assert_eq!(values("t;P\n0,5;1,250\n", "P", None), Ok(vec![1.25]));
    assert_eq!(values("t;T (°C)\n0;7,000\n", "T", None), Ok(vec![280.15]));
    assert_eq!(values("t,P\n0,1.250\n", "P", None), Ok(vec![1.25]));
    assert_eq!(
        values("t;P\n0;1,250\n1;2,000.5\n", "P", None),
        Ok(vec![1250.0, 2000.5])
    );
}

#[test]
fn a_unit_may_stand_in_the_heading_and_under_it() {
    for below in ["s,kW", "s,-"] {
        let text = format!("Time [s],Power [kW]\n{below}\n0,1.5\n");
        assert_eq!(values(&text, "Power", None), Ok(vec![1500.0]));
    }
    assert_refused(
        values("Time [s],Power [kW]\ns,W\n0,1.5\n", "Power", None),
        1,
        "`kW or W`",
    );
}

#[test]
fn doubtful_times_are_refused() {
    assert_refused(
        times("Timestamp,P\n45365.3,1\n45366.4,1\n"),
        2,
        "looks like a date",
    );
    assert_refused(times("t,P\n0,1\n2,1\n1,1\n"), 4, "backwards");
    assert_refused(times("t,P\n10:00:05,1\n10:00:04,1\n"), 3, "backwards");
    assert_refused(times("t,P\n01/02/2024,1\n02/02/2024,1\n"), 3, "ambiguous");
    assert_refused(times("t,P\n00:00,1\n45:00,1\n"), 3, "hours or minutes");
    assert_refused(
        times("t,P\n2024-01-01 10:00Z,1\n2024-01-01 11:00,1\n"),
        3,
        "a time like",
    );
    assert_refused(times("t,P\n2023-02-28,1\n2023-02-29,1\n"), 3, "a date");
    assert_refused(
        times("t,P\n45352.5,1\n45352.51,1\n"),
        2,
        "looks like a date",
    );
    assert_eq!(
        times("t,P\n28 Feb 2024,1\n1 Mar 2025,1\n"),
        Ok(vec![0.0, 367.0 * 86_400.0])
    );
}

fn read_everything(text: &str) -> Result<(), TestCaseError> {
    let Ok(table) = table(text) else {
        return Ok(());
    };
    prop_assert!(table.row_count() > 0);
    let _ = (
        table.time_column_of(2),
        table.find("s"),
        table.even_times(1.0),
    );
    let any_number = Bridging {
        is_asked_for: true,
        ..LINEAR
    };
    for column in 0..4 {
        let read = [
            table.times(column, None),
            table.values(column, None),
            table.read_column(column, None, Some(LINEAR)),
            table.read_column(column, Some("kW"), Some(any_number)),
        ];
        for column in read.into_iter().flatten() {
            prop_assert_eq!(column.values.len(), table.row_count());
            let mut numbers = column.values.iter().chain(&column.source.range);
            prop_assert!(numbers.all(|number| number.is_finite()));
        }
    }
    Ok(())
}

const NAME: &str = "(Time|Date|t|ms|Year|Month|Day|Hour|X_Value|Delta_X|Units|Total|LOCATION|DATA PERIODS|degC|\\(DD/MM/YY\\)|\
    P|_l|_min|_per|_kW|Lpm|x10|°|µ|<a>|\\(W\\)|\\[mm:ss\\]|[ /,_]){0,3}";
const CELL: &str = "([0-9]{1,2}|0[1-3][./]0[1-3][./][01][1-3]( [01][0-9]:00)?|2024022[89](:0[0-9]10)?|[0-2][0-9]:[0-5]0(:00(:250)?)?|\
    -999|9\\.9E37|-?1e308|2 kW|NaN|Logged|Total|)";

fn logger_file() -> impl Strategy<Value = String> {
    let [name, cell] =
        [NAME, CELL].map(|pattern| prop::string::string_regex(pattern).unwrap().boxed());
    let row = |cell: &BoxedStrategy<String>| prop::collection::vec(cell.clone(), 1..5);
    let rows = prop::collection::vec(prop_oneof![1 => row(&name), 5 => row(&cell)], 0..9);
    let header = prop::collection::vec(row(&name), 0..4);
    (header, rows, "[,;\t ]").prop_map(|(header, rows, separator)| {
        let lines = header
            .iter()
            .chain(&rows)
            .map(|cells| cells.join(&separator) + "\n");
        lines.collect()
    })
}

proptest! {
    #[test]
    fn no_text_panics(text in "([0-9]{1,4}|[-,;:.\"#\\[\\]()/ \t\r\n°eTs−]|\n|,){0,40}") {
        read_everything(&text)?;
    }

    #[test]
    fn no_logger_file_panics(text in logger_file()) {
        read_everything(&text)?;
    }
}

#[test]
fn a_long_column_is_read_as_a_short_one_is() {
    let rows: String = (0..70_000).map(|row| format!("{row};{row},5\n")).collect();
    let read = |last: &str| values(&format!("time;load (kW)\n{rows}{last}"), "load", None);
    let expected: Vec<f64> = (0..70_000)
        .map(|row| 1000.0 * f64::from(row) + 500.0)
        .collect();
    assert_eq!(read("").unwrap(), expected);
    let error = read("70000;1 kg\n70001;1\n").unwrap_err();
    assert_eq!(error.line, Some(70_002));
}
