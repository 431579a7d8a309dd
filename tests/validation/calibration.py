"""Calibrates the example motor and heaters to public measurements, and scores them on data kept out of the fit.

Usage: calibration.py FOLDER, which holds motor/id_*.csv and heater/steps.csv; docs/validation.md says where they
come from. Prints that page's tables, and fails if an error passes its bound or an example's values are not the fit's.
"""

import argparse
import csv
import io
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "benchmarks"))
import harness

Json = dict[str, Any]

MOTOR = harness.REPOSITORY / "examples" / "calibrated-motor.json"
PUBLISHED = Path(__file__).with_name("published-motor.json")
# Every third run by number is held out.
FITTED_RUNS = [0, 1, 4, 5, 8, 10, 12, 14]
HELD_OUT_RUNS = [2, 7, 11]
MOTOR_FLAGS = [
    "--sample-interval=1s",
    "--match-unit=degC",
    "--match=winding=activewind_1",
    "--match=winding=activewind_2",
    "--match=stator=slotbottom",
    "--match=stator=outer_yoke",
    "--match=rotor=rotor",
]
# Round guesses, so that a fit does not start from the example's answer.
MOTOR_GUESSES = {
    "4000 J/K": "c_winding c_stator c_rotor c_core",
    "50 W/K": "g_slot g_jacket g_core",
    "5 W/K": "g_gap g_shaft_still g_shaft_turning g_end_space",
    "200 W": "ac_loss tooth_loss yoke_loss rotor_loss core_loss",
}
MOTOR_BOUNDS_K2 = {"winding": 1.5, "stator": 1.5, "rotor": 4.0}

HEATER = harness.REPOSITORY / "examples" / "calibrated-heater.json"
HEATER_FLAGS = ["--match=sensor_1=Temperature 1", "--match=sensor_2=Temperature 2"]
HEATER_GUESSES = {
    "1 W": "power_2",
    "0.1": "sag_1 sag_2",
    "2 J/K": "c_heater",
    "10 mW/K": "g_air g_between",
    "10 s": "lag",
    "20 degC": "ambient",
}
# There is one record, so its last third is held out.
HEATER_FITTED_ROWS = 400
HEATER_BOUND_K = 0.5

# How far an example's mean square may stray from that of a fresh fit.
DRIFT = 0.02


def fit(model: Path, flags: Sequence[str]) -> str:
    command = [str(harness.thermnet()), "fit", str(model), *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return done.stdout


def fit_result(model: Path, flags: Sequence[str]) -> Json:
    result: Json = json.loads(fit(model, [*flags, "--format=json"]))
    return result


def varied_from(guesses: dict[str, str]) -> Iterator[str]:
    for value, names in guesses.items():
        for name in names.split():
            yield from (f"--set={name}={value}", f"--vary={name}")


def by_node(residuals: Json, key: str, digits: int) -> str:
    return " / ".join(f"{node[key]:.{digits}f}" for node in residuals.values())


def drift(model: Path, flags: Sequence[str], calibrated: Path) -> Iterator[str]:
    """Scores both sets of values from the first rows, since a fit also estimates the starts."""
    fresh = fit_result(calibrated, flags)
    for node, own in fit_result(model, flags)["residuals"].items():
        wanted = fresh["residuals"][node]["mean_square_k2"]
        if not math.isclose(own["mean_square_k2"], wanted, rel_tol=DRIFT):
            yield f"{model.name} does not hold the fitted values: see {node}"


def motor(folder: Path, calibrated: Path) -> Iterator[str]:
    """Prints the table, and yields what falls short."""
    flags = [
        *MOTOR_FLAGS,
        *(f"--data={folder}/id_{run}.csv" for run in FITTED_RUNS),
        *(f"--hold-out={folder}/id_{run}.csv" for run in HELD_OUT_RUNS),
    ]
    varied = [*varied_from(MOTOR_GUESSES), f"--write-model={calibrated}"]
    ours = fit_result(MOTOR, [*flags, *varied])
    theirs = fit_result(PUBLISHED, flags)

    def row(label: str, own: Json, published: Json) -> list[str]:
        return [
            label,
            by_node(own, "mean_square_k2", 2),
            by_node(own, "max_k", 1),
            by_node(published, "mean_square_k2", 2),
            by_node(published, "max_k", 1),
        ]

    rows = [
        row("Fitted, all 8", ours["residuals"], theirs["residuals"]),
        row("Held out, all 3", ours["held_out"], theirs["held_out"]),
    ]
    for own, published in zip(ours["files"], theirs["files"], strict=True):
        if own["held_out"]:
            label = f"Held out, `{Path(own['name']).stem}`"
            rows.append(row(label, own["residuals"], published["residuals"]))
    errors = ["mean square (K²)", "largest (K)"]
    headings = [
        f"{who}, {what}" for who in ("Calibrated", "Published") for what in errors
    ]
    harness.print_table(["Runs", *headings], rows)

    for node, bound in MOTOR_BOUNDS_K2.items():
        error = ours["held_out"][node]["mean_square_k2"]
        least = min(bound, theirs["held_out"][node]["mean_square_k2"])
        if not error < least:
            yield f"{node}: {error:.2f} K² held out is not under {least:.2f} K²"
    yield from drift(MOTOR, flags, calibrated)


def motor_leaving_one_out(folder: Path) -> None:
    """Scores each run after a fit to all the others."""
    runs, rows = sorted(FITTED_RUNS + HELD_OUT_RUNS), []
    for left_out in runs:
        flags = [
            f"--{'hold-out' if run == left_out else 'data'}={folder}/id_{run}.csv"
            for run in runs
        ]
        ours = fit_result(MOTOR, [*MOTOR_FLAGS, *flags, *varied_from(MOTOR_GUESSES)])
        theirs = fit_result(PUBLISHED, [*MOTOR_FLAGS, *flags])
        errors = [
            by_node(each["held_out"], "mean_square_k2", 2) for each in (ours, theirs)
        ]
        rows.append([f"`id_{left_out}`", *errors])
    harness.print_table(["Run left out", "Calibrated (K²)", "Published (K²)"], rows)


def rms(errors: Iterable[float]) -> float:
    squares = [error**2 for error in errors]
    return math.sqrt(sum(squares) / len(squares))


def heater_forecast(record: Path) -> list[float]:
    """Each sensor's rms error on the last rows, for a fit to the first ones and a run from the very start."""
    with tempfile.TemporaryDirectory() as folder:
        start = Path(folder) / "start.csv"
        lines = record.read_text().splitlines(keepends=True)
        start.write_text("".join(lines[: 1 + HEATER_FITTED_ROWS]))
        flags = [f"--data={start}", f"--hold-out={record}", "--format=csv"]
        text = fit(HEATER, [*HEATER_FLAGS, *flags, *varied_from(HEATER_GUESSES)])
    errors: dict[str, list[float]] = {}
    for row in csv.DictReader(io.StringIO(text)):
        if row["kind"] == "held_out":
            errors.setdefault(row["name"], []).append(float(row["residual_k"]))
    return [rms(own[HEATER_FITTED_ROWS:]) for own in errors.values()]


def heater(record: Path, calibrated: Path) -> Iterator[str]:
    """Prints the table, and yields what falls short."""
    flags = [*HEATER_FLAGS, f"--data={record}"]
    varied = [*varied_from(HEATER_GUESSES), f"--write-model={calibrated}"]
    whole = fit_result(HEATER, [*flags, *varied])
    errors = {
        "The whole record, fitted": [
            own["rms_k"] for own in whole["residuals"].values()
        ],
        "The last third, held out": heater_forecast(record),
    }
    rows = [
        [label, *(f"{one:.2f} K" for one in (*own, rms(own)))]
        for label, own in errors.items()
    ]
    harness.print_table(["Rms error on", "Sensor 1", "Sensor 2", "Both"], rows)
    for label, own in errors.items():
        if not rms(own) < HEATER_BOUND_K:
            yield f"{label}: {rms(own):.2f} K is not under {HEATER_BOUND_K} K"
    yield from drift(HEATER, flags, calibrated)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--leave-one-out", action="store_true", help="takes minutes")
    parser.add_argument(
        "--write-models", type=Path, help="a folder to keep the calibrated models in"
    )
    options = parser.parse_args()
    folder = options.folder
    if options.leave_one_out:
        motor_leaving_one_out(folder / "motor")
    with tempfile.TemporaryDirectory() as scratch:
        kept = options.write_models or Path(scratch)
        faults = [
            *heater(folder / "heater" / "steps.csv", kept / HEATER.name),
            *motor(folder / "motor", kept / MOTOR.name),
        ]
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
