"""Gridded networks against other solvers, with every cell's temperature compared.

thermnet and ngspice are timed as whole processes, and the others for their linear solve alone.
It needs GNU time, ngspice, NumPy, SciPy, PyAMG, scikit-sparse on an optimised BLAS, and for hypre
a C compiler and Debian's libhypre-dev.
"""

import argparse
import json
import math
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import harness
import numpy as np
from grid_network import Grid
from harness import Timing

HERE = Path(__file__).resolve().parent
MILLION, TEN_MILLION = "100x100x100", "250x200x200"
GRIDS = ["100x100x1", "1000x1000x1", "50x50x40", MILLION]

# The most cells given to each peer, in two and in three dimensions, so that a run takes minutes.
REACH = {
    "ngspice": (10_000, 4_000),
    "superlu": (1_000_000, 100_000),
    "cholmod": (1_000_000, 200_000),
    "pyamg-classical": (2_000_000, 2_000_000),
    "pyamg-aggregation": (2_000_000, 2_000_000),
    "approx-chol": (2_000_000, 2_000_000),
    "hypre-pfmg": (10_000_000, 10_000_000),
    "hypre-boomeramg": (2_000_000, 2_000_000),
}
AGREEMENT = 1e-6  # of the greatest rise; ngspice prints seven digits
QUICK_SECONDS = 2.0  # a peer that takes longer is run once


def run_thermnet(grid: Grid, model: Path, binary: Path) -> Timing:
    model.write_text(json.dumps(grid.model()))
    runs = 5 if grid.size <= 1_000_000 else 3
    timing = harness.measure([binary, "solve", model, "--format", "json"], runs)
    output = json.loads(timing.output)["balance"]["output_w"]
    harness.require_agreement("the heat", output, grid.power, AGREEMENT * grid.power)
    return timing


def thermnet_field(grid: Grid, model: Path, binary: Path) -> np.ndarray:
    """Every cell's temperature, from a run that is not timed."""
    file = model.with_suffix(".vtk")
    harness.first_run([binary, "solve", model, "--vtk", file])
    _, cells = file.read_bytes().split(b"LOOKUP_TABLE default\n", 1)
    return np.frombuffer(cells, ">f8", grid.size)


def run_ngspice(grid: Grid, folder: Path) -> tuple[Timing, np.ndarray]:
    (folder / "stack.cir").write_text(grid.netlist())
    timing = harness.measure(["ngspice", "-b", folder / "stack.cir"], 0)
    field = np.full(grid.size, math.nan)
    for node, value in re.findall(r"^\s*n(\d+)\s+(\S+)$", timing.output, re.MULTILINE):
        field[int(node)] = float(value)
    return timing, field


def hypre_command(method: str, grid: Grid, folder: Path) -> harness.Command:
    source, driver = HERE / "hypre" / "driver.c", folder / "hypre-driver"
    build = ["mpicc", "-O2", "-I/usr/include/hypre", str(source), "-o", str(driver)]
    subprocess.run([*build, "-lHYPRE"], check=True)
    # One process needs neither Open MPI's daemon nor a network.
    alone = [
        "OMPI_MCA_ess_singleton_isolated=1",
        "OMPI_MCA_pml=ob1",
        "OMPI_MCA_btl=self",
    ]
    return ["env", *alone, driver, method, folder, *map(str, grid.cells)]


def library_command(peer: str, grid: Grid, folder: Path) -> harness.Command:
    if peer.startswith("hypre-"):
        return hypre_command(peer.removeprefix("hypre-"), grid, folder)
    if peer != "approx-chol":
        return [sys.executable, HERE / "grid_peers.py", peer, folder]
    target = harness.REPOSITORY / "target" / peer
    build = ["cargo", "build", "--release", "--quiet", "--target-dir", str(target)]
    subprocess.run(build, cwd=HERE / peer, check=True)
    return [target / "release" / "approx-chol-peer", folder]


def run_library(peer: str, grid: Grid, folder: Path) -> tuple[Timing, np.ndarray]:
    command = library_command(peer, grid, folder)
    runs = [harness.first_run(command)]
    if not runs[0].output:
        raise SystemExit(f"{peer} did not run; install it, or leave it out of --peers")
    if float(runs[0].output) < QUICK_SECONDS:
        runs += [harness.first_run(command) for _ in range(2)]
    seconds = statistics.median(float(run.output) for run in runs)
    return Timing(seconds, runs[0].megabytes, ""), np.fromfile(folder / "solution")


def row(grid: Grid, solver: str, timing: Timing, ours: Timing, note: str) -> list[str]:
    print(f"{grid} {solver} {harness.duration(timing.seconds)}", file=sys.stderr)
    times = [harness.duration(timing.seconds), f"{timing.seconds / ours.seconds:.1f}"]
    return [str(grid), solver, *times, f"{timing.megabytes:.0f} MB", note]


def compare(
    grid: Grid, folder: Path, binary: Path, peers: list[str]
) -> tuple[Timing, list[list[str]]]:
    model = folder / "model.json"
    ours = run_thermnet(grid, model, binary)
    rows = [row(grid, "thermnet", ours, ours, "")]
    peers = [peer for peer in peers if grid.size <= REACH[peer][grid.up - 1]]
    if not peers:
        return ours, rows
    expected = thermnet_field(grid, model, binary)
    grid.write_arrays(folder)
    for peer in peers:
        is_circuit = peer == "ngspice"
        theirs, field = (
            run_ngspice(grid, folder) if is_circuit else run_library(peer, grid, folder)
        )
        difference = np.abs(field - expected).max() / expected.max()
        harness.require_agreement(f"{peer} on {grid}", difference, 0, AGREEMENT)
        rows.append(row(grid, peer, theirs, ours, f"{difference:.0e}"))
    return ours, rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grids", nargs="+", default=GRIDS, metavar="NXxNYxNZ")
    parser.add_argument("--peers", nargs="*", default=list(REACH), choices=list(REACH))
    parser.add_argument("--ten-million", action="store_true", help="needs 3 GB")
    options = parser.parse_args()
    binary, rows, seconds = harness.thermnet(), [], {}
    with tempfile.TemporaryDirectory() as folder:
        for name in options.grids + [TEN_MILLION] * options.ten_million:
            grid = Grid(tuple(map(int, name.split("x"))))
            ours, own_rows = compare(grid, Path(folder), binary, options.peers)
            rows += own_rows
            seconds[name] = ours.seconds
    headings = ["Grid", "Solver", "Time", "Over thermnet's", "Memory", "Difference"]
    harness.print_table(headings, rows)
    if {MILLION, TEN_MILLION} <= seconds.keys():
        ratio = seconds[TEN_MILLION] / seconds[MILLION]
        print(f"Ten million cells take {ratio:.1f} times as long as one million.")


if __name__ == "__main__":
    main()
