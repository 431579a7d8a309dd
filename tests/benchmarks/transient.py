"""A power profile on a five-stage ladder, against scipy.signal.lsim and ngspice: whole processes.

Every program reads the same samples, joins them with straight lines, and gives the junction's peak
and final temperature. All must agree within 0.01 K.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

import harness
import numpy as np

RESISTANCES = [0.02, 0.05, 0.1, 0.15, 0.3]
CAPACITIES = [0.005, 0.05, 0.5, 10.0, 300.0]
AMBIENT_C = 25.0
ACCURACY_K = 0.01

LSIM = """
import sys
from time import perf_counter
import numpy as np
from scipy import signal

time, power = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
g, c = 1 / np.array({resistances}), np.array({capacities})
matrix = np.diag(g + np.r_[0, g[:-1]]) - np.diag(g[:-1], 1) - np.diag(g[:-1], -1)
first = np.eye(len(c))[:1]
start = perf_counter()
rise = signal.lsim((-matrix / c[:, None], first.T / c[0], first, [[0]]), power, time)[1]
print("solve =", perf_counter() - start)
print("peak =", {ambient} + rise.max(), "last =", {ambient} + rise[-1])
"""


def profile(samples: int) -> np.ndarray:
    """A sample a second: a slow swell under noise, starting from no load."""
    time = np.arange(samples)
    noise = np.random.default_rng(1).uniform(-30, 30, samples)
    power = 80 + 40 * np.sin(time / 500) + noise
    power[0] = 0
    return np.column_stack([time, power.round(2)])


def write_model(folder: Path, samples: np.ndarray) -> None:
    header, formats = "Time [s],Power [W]", ["%d", "%.2f"]
    np.savetxt(folder / "load.csv", samples, formats, ",", header=header, comments="")
    ladder = {"resistances": RESISTANCES, "capacities": CAPACITIES}
    model = {
        "parameters": {"load": {"csv": "load.csv", "column": "Power"}},
        "nodes": {
            "junction": {"power": "load"},
            "air": {"temperature": f"{AMBIENT_C} degC"},
        },
        "components": [{"type": "cauer", "from": "junction", "to": "air", **ladder}],
    }
    (folder / "model.json").write_text(json.dumps(model))


def lsim(folder: Path) -> harness.Command:
    script = LSIM.format(
        resistances=RESISTANCES, capacities=CAPACITIES, ambient=AMBIENT_C
    )
    return [sys.executable, "-c", script, folder / "load.csv"]


def ngspice(folder: Path, samples: np.ndarray, step: float) -> harness.Command:
    end = samples[-1, 0]
    lines = ["ladder", f"V1 n5 0 {AMBIENT_C}", "I1 0 n0 PWL("]
    lines += [f"+ {time:g} {power:g}" for time, power in samples] + ["+ )"]
    for index, (r, c) in enumerate(zip(RESISTANCES, CAPACITIES, strict=True)):
        lines += [f"R{index} n{index} n{index + 1} {r}", f"C{index} n{index} 0 {c}"]
    lines += [
        ".control",
        "save v(n0)",
        f"tran {step} {end:g}",
        "meas tran peak max v(n0)",
    ]
    lines += [f"meas tran last find v(n0) at={end:g}", "quit", ".endc", ".end\n"]
    (folder / "model.cir").write_text("\n".join(lines))
    return ["ngspice", "-b", folder / "model.cir"]


def printed(output: str) -> list[float]:
    return [
        float(re.findall(rf"{key}\s*=\s*(\S+)", output)[0]) for key in ("peak", "last")
    ]


def coarsest_ngspice(folder: Path, samples: np.ndarray) -> harness.Command:
    """With the longest step that is accurate enough, so that it does no needless work."""
    # lsim cannot judge this: it gives no peak between the samples.
    exact = printed(harness.first_run(ngspice(folder, samples, 0.01)).output)
    for step in (1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01):
        command = ngspice(folder, samples, step)
        found = printed(harness.first_run(command).output)
        if np.allclose(found, exact, rtol=0, atol=ACCURACY_K):
            print(f"ngspice needs a step of {step} s\n")
            break
    return command


def compare(count: int, peer: str, runs: int) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        folder, samples = Path(name), profile(count)
        write_model(folder, samples)
        simulate: harness.Command = [
            harness.thermnet(),
            "simulate",
            folder / "model.json",
            "--until=end",
        ]
        commands: list[harness.Command] = [
            [*simulate, "--every=1000s", "--format=json"]
        ]
        commands.append([*simulate, "--every=1s", "--format=csv"])
        if peer:
            commands.append(
                lsim(folder) if peer == "lsim" else coarsest_ngspice(folder, samples)
            )
        summary, rows, *others = harness.measure_all(commands, runs)
    row = [f"{count:,}", *(harness.duration(each.seconds) for each in (summary, rows))]
    row.append(f"{max(summary.megabytes, rows.megabytes):.0f} MB")
    for other in others:
        junction = json.loads(summary.output)["nodes"]["junction"]
        for key, expected in zip(
            ("peak_c", "final_c"), printed(other.output), strict=True
        ):
            harness.require_agreement(
                f"{peer}, {key}", junction[key], expected, ACCURACY_K
            )
        row.append(
            f"{peer}: {harness.duration(other.seconds)}, {other.megabytes:.0f} MB"
        )
        row.append(
            ", ".join(
                f"{other.seconds / each.seconds:.0f}×" for each in (summary, rows)
            )
        )
        for solve in map(float, re.findall(r"solve = (\S+)", other.output)):
            ratio = solve / summary.seconds
            print(f"lsim's solve alone: {harness.duration(solve)}, {ratio:.0f}×\n")
    return row + [""] * (6 - len(row))


def main() -> None:
    harness.print_table(
        ["Samples", "Peaks", "Every row as CSV", "Memory", "Peer", "Faster by"],
        [
            compare(3_600, "ngspice", 15),
            compare(100_000, "", 9),
            compare(1_000_000, "lsim", 3),
            compare(4_000_000, "", 3),
        ],
    )


if __name__ == "__main__":
    main()
