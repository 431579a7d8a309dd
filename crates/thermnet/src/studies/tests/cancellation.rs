//! Each study here would run for many minutes if it were not cancelled.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::{
    Error, ErrorKind, FitOptions, Model, OptimizeOptions, Periodic, Progress, ResponseOptions,
    SimulateOptions, SizeOptions, SweepOptions, ToleranceOptions, Transient, Vary,
};

const MODEL: &str = r#"{
  "parameters": {
    "r": { "value": "2 K/W", "min": 1, "max": 3, "tolerance": "5 %" },
    "loss": { "pulse": { "low": 0, "high": "5 W", "width": "1 s", "period": "2 s" } }
  },
  "nodes": {
    "chip": { "power": "loss", "capacity": 1, "limit": "60 degC" },
    "air": { "temperature": "25 degC" }
  },
  "components": [
    { "type": "resistance", "from": "chip", "to": "air", "resistance": "r" },
    { "type": "radiation", "from": "chip", "to": "air", "area": 0.01, "emissivity": 0.9 }
  ]
}"#;

fn assert_cancelled<T>(study: impl FnOnce(Progress) -> Result<T, Error>) {
    let progress = Progress::default();
    let kind = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(30));
            progress.cancel();
        });
        study(progress.clone()).err().map(|error| error.kind())
    });
    assert_eq!(kind, Some(ErrorKind::Cancelled));
}

#[test]
fn every_study_ends_inside_a_long_run() {
    let model = Model::parse(MODEL).unwrap();
    let (long, r) = (|| Transient::until("2e6 s"), || Vary::within_bounds("r"));
    assert_cancelled(|own| model.simulate(&SimulateOptions::new(long()).progress(own)));
    let cycle = SimulateOptions::new(Periodic::new().period("2e6 s"));
    assert_cancelled(|own| model.simulate(&cycle.progress(own)));
    assert_cancelled(|own| model.size(&SizeOptions::new(r()).analysis(long()).progress(own)));
    let sweep = SweepOptions::new().vary(r()).analysis(long());
    assert_cancelled(|own| model.sweep(&sweep.progress(own)));
    let optimize = OptimizeOptions::maximize("r").vary(r()).analysis(long());
    assert_cancelled(|own| model.optimize(&optimize.progress(own)));
    assert_cancelled(|own| {
        model.tolerance(&ToleranceOptions::new().analysis(long()).progress(own))
    });

    let file = std::env::temp_dir().join(format!("cancelled-{}.csv", std::process::id()));
    std::fs::write(&file, "time (s),chip (degC)\n0,25\n1e6,30\n2e6,30\n").unwrap();
    let fit = FitOptions::new().data(&file).match_node("chip", "chip");
    assert_cancelled(|own| model.fit(&fit.vary(r()).progress(own)));
    std::fs::remove_file(file).unwrap();
}

/// Cancels when it is first told anything.
fn cancelling_itself() -> Progress {
    let own = Arc::new(OnceLock::<Progress>::new());
    let seen = own.clone();
    let progress = Progress::new(move |_| seen.wait().cancel());
    own.get_or_init(|| progress).clone()
}

#[test]
fn a_study_that_is_partly_done_gives_no_answer() {
    let model = Model::parse(MODEL).unwrap();
    let r = || Vary::within_bounds("r");
    let response = ResponseOptions::new("chip").periods("1 s,2 s");
    let optimize = OptimizeOptions::maximize("r").vary(r());
    let sweep = || {
        SweepOptions::new()
            .vary(r().count(5000))
            .progress(cancelling_itself())
    };
    let errors = [
        model
            .response(&response.progress(cancelling_itself()))
            .err(),
        model
            .size(&SizeOptions::new(r()).progress(cancelling_itself()))
            .err(),
        model
            .optimize(&optimize.progress(cancelling_itself()))
            .err(),
        model
            .tolerance(&ToleranceOptions::new().progress(cancelling_itself()))
            .err(),
        model.sweep(&sweep()).err(),
    ];
    assert_eq!(
        errors.map(|error| Some(error?.kind())),
        [Some(ErrorKind::Cancelled); 5]
    );

    let options = sweep();
    let mut rows = model.sweep_rows(&options).unwrap();
    assert!((1..5000).contains(&rows.by_ref().count()));
    assert!(rows.check_cancelled().is_err());
    let summary = rows.summary();
    assert_eq!(summary.counts.failed, 0);
    assert!(summary.warnings.iter().any(|each| each.code == "cancelled"));
}
