//! `--strict` turns a warning into exit status 1, and changes nothing else.

use std::fs;

use crate::support::run_in;

/// The stream is too slow for its correlation. The die stays far under its limit.
const MODEL: &str = r#"{
  "parameters": { "loss": "10 W", "speed": "1 mm/s", "path": { "value": "2 K/W", "min": 1, "max": 3, "tolerance": "5 %" } },
  "nodes": { "die": { "power": "loss", "capacity": "1 J/K", "limit": "150 degC" }, "air": { "temperature": "25 degC" } },
  "components": [
    { "type": "resistance", "from": "die", "to": "air", "resistance": "path" },
    { "type": "convection", "from": "die", "to": "air", "area": "1 mm^2", "fluid": "air",
      "correlation": { "type": "cylinder_in_crossflow", "diameter": "1 mm", "velocity": "speed" } }
  ]
}"#;

#[test]
fn a_warning_fails_every_command_that_gives_one() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.json"), MODEL).unwrap();
    fs::write(folder.path().join("test.csv"), "die_c\n45\n45.1\n44.9\n").unwrap();
    for line in [
        "solve",
        "explain",
        "report --output page.html",
        "report --until 1s",
        "simulate --until 1s",
        "simulate --until 1s --format csv",
        "response --drive die",
        "size --vary path",
        "optimize --vary path --maximize margin",
        "sweep --vary path=1,2",
        "sweep --vary path=1,2 --format json",
        "sweep --vary path=1,2 --output rows.xlsx",
        "tolerance --samples 10",
        "fit --data test.csv --match die=die_c",
        "export --to spice",
        "export --to state-space",
    ] {
        let run = |flags: &str| {
            let (command, rest) = line.split_once(' ').unwrap_or((line, ""));
            run_in(
                folder.path(),
                format!("{command} model.json {rest} {flags}").split_whitespace(),
            )
        };
        let (plain, strict) = (run(""), run("--strict"));
        assert!(plain.stderr.contains("warning"), "{line}: {}", plain.stderr);
        assert_eq!(
            (plain.status, strict.status),
            (0, 1),
            "{line}: {}",
            plain.stderr
        );
        assert!(strict.stderr.contains("`--strict` allows none"), "{line}");
        assert_eq!(
            plain.stdout,
            strict.stdout.replace(" --strict", ""),
            "{line}"
        );
    }
}

#[test]
fn other_statuses_stay() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.json"), MODEL).unwrap();
    for (setting, status) in [("speed=5m/s", 0), ("loss=100W", 1), ("loss=1m", 2)] {
        let run = run_in(
            folder.path(),
            ["solve", "model.json", "--strict", "--set", setting],
        );
        assert_eq!(run.status, status, "{setting}: {}", run.stderr);
    }
}
