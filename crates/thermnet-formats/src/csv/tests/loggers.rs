//! The layouts that data loggers and weather services write. The files are made up.

use thermnet_diagnostics::Problem;
use thermnet_solver::Interpolation;

use super::{LINEAR, assert_refused, table, times};
use crate::FileError;
use crate::csv::{Bridging, Column, DateOrder};

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;

/// A column and its times, as a profile reads them.
fn profile(text: &str, name: &str) -> Result<[Column; 2], FileError> {
    let table = table(text)?;
    let column = table.find(name)?;
    let time = table
        .time_column_of(column)
        .unwrap_or_else(|| panic!("no time in {text:?}"));
    let times = table.times(time, None)?;
    let bridging = Bridging {
        times: Some(&times.values),
        ..LINEAR
    };
    let values = table.read_column(column, None, Some(bridging))?;
    Ok([times, values])
}

fn codes(warnings: &[Problem]) -> Vec<&str> {
    warnings.iter().map(|warning| warning.code.name()).collect()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], text: &str) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs();
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(is_near);
    assert!(agree, "{found:?} is not {expected:?} in\n{text}");
}

#[test]
fn every_layout_gives_the_same_record() {
    let channels =
        "Channel,Name,Gain,Offset,Low,High\n101,In,1,0,0,1\nControl:,Start,Now,Stop,User\n";
    let scans = "Scan,Time,101 <In> (C),Alarm 101\n1,6/3/2023 9:00:00:750,20,0\n2,6/3/2023 9:00:02:250,25,0\n";
    let settings =
        "Channels\t1\nSamples\t3\nDate\t2025/01/20\nY_Unit_Label\tdegC\nX0\t0\nDelta_X\t1,5\nEnd\n";
    let lvm = format!("Measurement\t\n{settings}X_Value\tT\tComment\n\t20\n\t25\n");
    for (name, text) in [
        ("101", format!("{channels}{scans}3,6/3/2023 9:00:03:750,30,0\n")),
        ("In", format!("{channels}{scans}{channels}Scan,Time,101 <In> (C),Alarm 101\n1,6/3/2023 9:00:03:750,30,0\n").replace(',', "\t")),
        ("T", format!("{lvm}\t30\n")),
        ("T", format!("{lvm}\n{settings}X_Value\tT\tComment\n\t30\n")),
        ("T", "X_Value,P,X_Value,T (°C)\n0,1,0,20\n1,1,1.5,25\n2,1,3,30\n".to_owned()),
        ("Temp", "\"Title: 7\"\n\"#\",\"Date Time, GMT+02:00\",\"Temp, °F (S/N: 7)\",\"Event (S/N: 7)\"\n1,05/14/25 11:59:58 PM,,Logged\n2,05/14/25 11:59:59 PM,68,\n\
            3,05/15/25 12:00:00.5 AM,77,\n4,05/15/25 12:00:01 AM,,Logged\n5,05/15/25 12:00:02 AM,86,\n6,05/15/25 12:10:00 AM,,Logged\n".to_owned()),
        ("T", "\"TOA5\",\"Site\",\"Logger\"\n\"TIMESTAMP\",\"RECORD\",\"T\"\n\"TS\",\"RN\",\"Deg C\"\n\"\",\"\",\"Min\"\n\
            \"2021-06-19 00:00:00\",0,20\n\"2021-06-19 00:00:01.5\",1,25\n\"2021-06-19 00:00:03\",2,30\n".to_owned()),
        ("CH1", "No,Date&Time,ms,CH1,Alarm\nNO.,Time,ms,degC,A1\n1,2025/03/17 09:10:00,600,+ 20.0,L\n2,2025/03/17 09:10:02,100,+ 25.0,L\n3,2025/03/17 09:10:03,600,+ 30.0,L\n".to_owned()),
        ("T", "Time [ms]   T [°C]\n-----\n0\t20\n1500\t25\nLogging paused\n3000\t30\nTotal\t75\n".to_owned()),
        ("T", "uptime_ms,T [°C]\n0,20\n1500,25\n3000,30\nuptime_ms,T [°C]\n,Chip 9\n".to_owned()),
        ("T", "Elapsed,T,RH\n000:00:00:00.0,20 °C,5\n000:00:00:01.5,25 °C,5\n000:00:00:03.0,30 °C,5\n\nMean,25,5\nRecords:,3\n".to_owned()),
        ("T(a)", "month,year\n1,2018\n2,2007\n3,2009\n4,2013\n5,2008\n6,2006\n7,2011\ntime,T(a),RH\n0,20,5\n1.5,25,5\n3,30,5\n\n\
            T(a): air temperature (degree Celsius)\nRH: 0 = dry, 100 = wet, 5, 6\n".to_owned()),
    ] {
        let [times, values] = profile(&text, name).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_near(&times.values, &[0.0, 1.5, 3.0], &text);
        assert_near(&values.values, &[293.15, 298.15, 303.15], &text);
        assert_eq!([times.warnings, values.warnings].concat(), [], "{text}");
    }
}

#[test]
fn weather_runs_through_a_year_of_mixed_years() {
    let epw = "LOCATION,Town,-,X,Made up,1,10.0,20.0,1.0,5.0\nDESIGN CONDITIONS,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19\n\
        DATA PERIODS,1,1,Data,Monday, 1/ 1,12/31\n\
        1996,2,28,23,60,?9,1,0\n1996,2,28,24,60,?9,99.9,0\n2001,3,1,1,60,?9,3,0\n2001,3,1,2,60,?9,4,0\n";
    for (text, name) in [
        (epw, "dry bulb"),
        (
            "time,T (C)\n20080228:2210,1\n20080228:2310,2\n20190301:0010,3\n20190301:0110,4\n",
            "T",
        ),
        (
            "Month,Day,Hour,T (C)\n2,28,22,1\n2,28,23,2\n3,1,0,3\n3,1,1,4\nTotals, , ,10\n",
            "T",
        ),
        (
            "Date,T (C)\n202412312200,1\n202412312300,2\n202501010000,3\n202501010100,4\n",
            "T",
        ),
    ] {
        let [times, values] = profile(text, name).unwrap();
        assert_eq!(times.values, [0.0, HOUR, 2.0 * HOUR, 3.0 * HOUR], "{text}");
        assert_near(&values.values, &[274.15, 275.15, 276.15, 277.15], text);
    }
    let two_runs = "t,P\n2024-03-01 10:00,1\n2024-03-01 11:00,1\n2023-06-01 10:00,1\n";
    assert_refused(times(two_runs), 4, "backwards");
}

#[test]
fn even_steps_settle_the_order_of_a_date() {
    for [first, second] in [
        ["24.06.11", "24.06.12"],
        ["11/06/12", "11/06/13"],
        ["03/06/25", "03/07/25"],
        ["03/06/25", "04/06/25"],
        ["04.08.21", "04.09.21"],
        ["04.08.2021", "04.09.2021"],
        ["24-Jun-11", "24-Jun-12"],
    ] {
        let text = format!("t,P\n{first} 22:00,1\n{first} 23:00,1\n{second} 00:00,1\n");
        let [times, _] = profile(&text, "P").unwrap();
        assert_eq!(
            (times.values, times.warnings),
            (vec![0.0, HOUR, 2.0 * HOUR], vec![]),
            "{text}"
        );
    }
    // Days and months are both even, and two shifts are even in neither order.
    let days = "Date,P\n01/03/2024,1\n01/04/2024,1\n01/05/2024,1\n";
    assert_refused(times(days), 3, "ambiguous");
    assert_refused(
        times("t,P\n1/3/24 8:00,1\n1/3/24 9:00,1\n1/4/24 8:00,1\n1/4/24 9:00,1\n"),
        4,
        "ambiguous",
    );
    let stated = table(days).unwrap().times(0, Some(DateOrder::DayMonthYear));
    assert_eq!(stated.unwrap().values, [0.0, 31.0 * DAY, 61.0 * DAY]);
    assert_eq!(
        times(&days.replace("Date", "Date (MM/DD/YYYY)")),
        Ok(vec![0.0, DAY, 2.0 * DAY])
    );
    assert_eq!(times("t,P\n13/03/24,1\n14/03/24,1\n"), Ok(vec![0.0, DAY]));
    assert_refused(
        times("t,P\n20/03/24 10:00,1\n21/02/24 10:00,1\n"),
        3,
        "backwards",
    );
}

#[test]
fn a_guess_about_time_is_said() {
    let log = |minutes: [u32; 10]| {
        let rows = minutes
            .map(|minute| format!("2024-03-31 {:02}:{:02}:00,1\n", minute / 60, minute % 60));
        format!("t,P\n{}", rows.concat())
    };
    for (text, expected) in [
        (
            "t,P\n24.06.11,1\n24.06.12,1\n24.06.13,1\n",
            vec!["time_assumed"],
        ),
        ("t,P\n00:00,1\n00:30,1\n12:00,1\n", vec!["time_assumed"]),
        ("t [hh:mm],P\n00:00,1\n00:30,1\n12:00,1\n", vec![]),
        ("t,P\n00:00,1\n12:00,1\n24:00,1\n", vec![]),
        (
            "t,P\n22:00:00,1\n22:00:10,1\n08:00:00,1\n",
            vec!["time_assumed"],
        ),
        ("t,P\n0,1\n0,2\n0,3\n1,4\n", vec!["repeated_times"]),
        (
            "t,P\n9:00:00,1\n9:00:00,2\n9:00:01,3\n9:00:01,4\n",
            vec!["repeated_times"],
        ),
        ("t,P\n9:00:00,0\n9:00:00,2\n9:30:00,2\n9:30:00,0\n", vec![]),
        (
            &log([70, 80, 90, 100, 110, 180, 190, 200, 210, 220]),
            vec!["time_gap"],
        ),
        (
            &log([70, 80, 90, 100, 110, 130, 140, 150, 160, 170]),
            vec![],
        ),
        ("t,P\n0,1\n1,2\n2,3\n3,\n", vec!["rows_left_out"]),
    ] {
        let [times, _] = profile(text, "P").unwrap();
        assert_eq!(codes(&times.warnings), expected, "{text}");
    }
    let spaced = table("P\n1\n2\n\n4\n").unwrap().even_times(1.0);
    assert_eq!(codes(&spaced.warnings), ["empty_rows"]);
}

#[test]
fn an_ending_is_read_as_a_unit_or_reported() {
    let read = |label: &str| {
        table(&format!("t,{label}\n0,6\n"))
            .unwrap()
            .values(1, None)
            .unwrap()
    };
    for (labels, expected) in [
        (
            "flow_lpm flow_LPM flowLpm flow_l_min flow_l_per_min flow_lmin",
            1e-4,
        ),
        ("P_uW P_µW p_uw P_microwatts", 6e-6),
        ("PowerKW power.kw P_kilowatts", 6e3),
        ("q_m3h q_m3_per_h", 6.0 / 3600.0),
        ("duty_pct", 0.06),
        (
            "P_in P_min P_watts flow_rms flow_kgs Tin Vin Vds Wmin Tmin Q_rad P_W I_sec P_ps I_L2 P_pv P_loss P_per_device P_in_out on/off x10 v_m_s",
            6.0,
        ),
    ] {
        for label in labels.split(' ') {
            let column = read(label);
            assert_near(&column.values, &[expected], label);
            assert_eq!(column.warnings, [], "{label}");
        }
    }
    for label in [
        "flow_slpm",
        "P_dBm",
        "flow_cfh",
        "flow_lpm1",
        "P_milliW",
        "P_kBtu_h",
        "P_kcalh",
        "P_hp",
        "power_kw_avg",
        "P_x1000",
        "P x10 (W)",
        "Flow in pints",
    ] {
        assert_eq!(codes(&read(label).warnings), ["unit_assumed"], "{label}");
    }
    assert!(read("gap_in").possible_unit.is_some());
    assert_eq!(times("uptime_min,P\n0,1\n2,1\n"), Ok(vec![0.0, 120.0]));
    let unfit = table("heat in kW against time\n0\t1\n")
        .unwrap()
        .values(1, None)
        .unwrap();
    assert_eq!(codes(&unfit.warnings), ["unit_assumed"]);
    let overridden = table("t,P_uW\n0,6\n")
        .unwrap()
        .values(1, Some("W"))
        .unwrap();
    assert_eq!(
        (codes(&overridden.warnings), overridden.values[0]),
        (vec!["unit_overridden"], 6.0)
    );
}

#[test]
fn a_few_missing_readings_are_bridged_in_time() {
    for mark in ["", "NaN", "#N/A", "---", "-9999"] {
        let text = format!("t,P\n0,10\n1,{mark}\n3,{mark}\n4,50\n5,0\n6,0\n");
        let [_, column] = profile(&text, "P").unwrap();
        assert_eq!(column.values, [10.0, 20.0, 40.0, 50.0, 0.0, 0.0]);
        assert!(
            column.warnings[0]
                .message
                .contains("line 3: column `P` lacks 2 of its 6 readings")
        );
    }
    let table = table("t,P,Q\n0,,1\n1,4,1\n2,,1\n3,,1\n4,8,1\n").unwrap();
    assert!(table.read_column(1, None, Some(LINEAR)).unwrap_err().hints[1].contains("3 of its 5"));
    let held = Bridging {
        interpolation: Interpolation::Hold,
        is_asked_for: true,
        ..LINEAR
    };
    let column = table.read_column(1, None, Some(held)).unwrap();
    assert_eq!(
        (column.values, column.warnings),
        (vec![4.0, 4.0, 4.0, 4.0, 8.0], vec![])
    );
}

#[test]
fn an_overload_is_never_a_value() {
    for mark in ["9.9E+37", "-9.9E+37", "+9.91e37", "BURNOUT", "+++++"] {
        let log = |rows: usize| {
            let row = |row: usize| format!("{row},{}\n", if row == 2 { mark } else { "7" });
            format!("t,P\n{}", String::from_iter((0..rows).map(row)))
        };
        assert_refused(
            profile(&log(20), "P").map(|[_, column]| column.values),
            4,
            mark,
        );
        let [_, column] = profile(&log(50), "P").unwrap();
        assert_eq!(
            (column.source.range, column.source.missing),
            ([7.0, 7.0], 1)
        );
    }
}
