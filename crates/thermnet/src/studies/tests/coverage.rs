//! Whether a fit's standard errors mean what they say, on seeded noisy records of a closed form.

use std::fmt::Write;

use crate::studies::random::Random;
use crate::{FitOptions, Model, Vary};

const MODEL: &str = r#"{
  "parameters": { "r": "1.5 K/W", "c": "100 J/K" },
  "nodes": { "box": { "capacity": "c", "power": 5 }, "room": { "temperature": "20 degC" } },
  "components": [{ "type": "resistance", "from": "box", "to": "room", "resistance": "r" }]
}"#;
const RECORDS: u64 = 100;

#[test]
fn about_95_in_100_truths_lie_inside_two_standard_errors() {
    let model = Model::parse(MODEL).unwrap();
    let file = std::env::temp_dir().join(format!("coverage-{}.csv", std::process::id()));
    let options = FitOptions::new().data(&file).match_node("box", "box");
    let options = options
        .vary(Vary::new("r", "0.1", "10"))
        .vary(Vary::new("c", "10", "1000"));
    let mut inside = [0; 2];
    for seed in 0..RECORDS {
        let (mut random, mut text) = (Random::new([seed]), "time (s),box (degC)\n".to_owned());
        for time in (0..=600).step_by(10) {
            let exact = 30.0 - 10.0 * (-f64::from(time) / 300.0).exp();
            writeln!(text, "{time},{}", exact + 0.2 * random.normal()).unwrap();
        }
        std::fs::write(&file, text).unwrap();
        let fit = model.fit(&options).unwrap();
        for (count, (name, truth)) in inside.iter_mut().zip([("r", 2.0), ("c", 150.0)]) {
            *count +=
                u64::from((fit.parameters[name] - truth).abs() < 2.0 * fit.standard_errors[name]);
        }
    }
    std::fs::remove_file(file).unwrap();
    // The count is binomial, with a mean of 95 and a standard deviation of 2.2.
    assert!(
        inside.iter().all(|count| (89..RECORDS).contains(count)),
        "{inside:?}"
    );
}
