"""The peers of missions.py: SciPy's stiff integrators with Jacobians, and a netlist for ngspice.

As a program, `mission_peers.py JOB SECONDS [CSV]` prints the peak that SciPy finds.
"""

import sys
from pathlib import Path

import mission_models as models
import numpy as np
from scipy import integrate, sparse

KELVIN = 273.15
TOLERANCE_K = 1e-4


def samples(csv: Path, seconds: float) -> np.ndarray:
    rows = np.loadtxt(csv, delimiter=",", skiprows=1)
    return rows[rows[:, 0] <= seconds]


def ladder_peak(seconds: float, rows: np.ndarray | None) -> float:
    """By LSODA, stopping at every sample; with no samples, started afresh at every edge."""
    g, c = 1 / np.array(models.RESISTANCES), np.array(models.CAPACITIES)
    matrix = np.diag(g, 1) + np.diag(g, -1) - np.diag(np.r_[g, 0] + np.r_[0, g])
    matrix /= c[:, None]
    air = models.AIR_C + KELVIN
    time, power = np.zeros((2, 1)) if rows is None else rows.T.copy()

    def rates(rise: np.ndarray, now: float) -> np.ndarray:
        rate, fins = matrix @ rise, abs(float(rise[-1]))
        factor = 1 + models.LOSS_PER_K * (rise[0] + models.AIR_C - 25)
        rate[0] += np.interp(now, time, power) * factor / c[0]
        radiation = models.RADIATION_W_PER_K4 * ((fins + air) ** 4 - air**4)
        rate[-1] -= (models.CONVECTION_W_PER_K1_25 * fins**1.25 + radiation) / c[-1]
        return rate

    def jacobian(rise: np.ndarray, now: float) -> np.ndarray:
        slopes, fins = matrix.copy(), abs(float(rise[-1]))
        slopes[0, 0] += np.interp(now, time, power) * models.LOSS_PER_K / c[0]
        radiation = 4 * models.RADIATION_W_PER_K4 * (fins + air) ** 3
        convection = 1.25 * models.CONVECTION_W_PER_K1_25 * fins**0.25
        slopes[-1, -1] -= (convection + radiation) / c[-1]
        return slopes

    def run(start: np.ndarray, times: np.ndarray) -> np.ndarray:
        limits = {"rtol": 1e-9, "atol": TOLERANCE_K, "mxstep": 100_000}
        return integrate.odeint(
            rates, start, times, Dfun=jacobian, tcrit=times, **limits
        )

    rise, peak = np.zeros(len(c)), 0.0
    if rows is not None:
        return models.AIR_C + run(rise, time)[:, 0].max()
    half = models.PULSE_PERIOD_S / 2
    for edge in range(round(seconds / half)):
        power[0] = models.PULSE_W * (edge % 2 == 0)
        rise = run(rise, np.array([0, half]))[-1]
        peak = max(peak, rise[0])
    return models.AIR_C + peak


class Stack:
    """The cells of `mission_models.stack`, and the faces between them."""

    def __init__(self) -> None:
        cell, shape = np.array(models.CELL_M), models.STACK_CELLS
        index = np.arange(np.prod(shape)).reshape(shape)
        layers = np.array([*models.LAYERS, models.CHIP_LAYER])
        by_height = np.repeat(layers[:, 1:], layers[:, 0].astype(int), axis=0)
        self.conductivities, per_volume = np.tile(by_height, (index[..., 0].size, 1)).T
        self.capacities = per_volume * cell.prod()
        slabs = [np.moveaxis(index, axis, 0) for axis in range(3)]
        self.near = np.concatenate([slab[:-1].ravel() for slab in slabs])
        self.far = np.concatenate([slab[1:].ravel() for slab in slabs])
        counts = [slab[1:].size for slab in slabs]
        self.shape_factors = np.repeat(cell.prod() / cell**2, counts)
        self.cooled, self.chip = index[..., 0].ravel(), index[..., -1].ravel()
        depth = cell[2] / 2 / by_height[0, 0] + 1 / models.WATER_H
        self.film = cell[0] * cell[1] / depth
        x, y = (slice(*ends) for ends in models.HEATED_CELLS)
        self.heated, self.probed = index[x, y, -1].ravel(), index[models.PROBED_CELL]

    def conductances(self, rises: np.ndarray | None) -> np.ndarray:
        k = self.conductivities.copy()
        if rises is not None:
            kelvin = rises[self.chip] + models.WATER_C + KELVIN
            k[self.chip] = np.interp(kelvin, *np.array(models.SILICON).T)
        return 2 * self.shape_factors / (1 / k[self.near] + 1 / k[self.far])


def stack_peak(rows: np.ndarray, follows_temperature: bool) -> float:
    """By BDF, with a sparse Jacobian."""
    stack, (time, power) = Stack(), rows.T.copy()
    size = len(stack.capacities)
    identity = sparse.identity(size, format="csr")
    drops = identity[stack.near] - identity[stack.far]
    gather, constant = drops.T.tocsr(), stack.conductances(None)
    films = np.bincount(stack.cooled, minlength=size) * stack.film

    def rates(now: float, rise: np.ndarray) -> np.ndarray:
        links = stack.conductances(rise) if follows_temperature else constant
        gains = -(gather @ (links * (drops @ rise))) - films * rise
        gains[stack.heated] += np.interp(now, time, power) / len(stack.heated)
        return gains / stack.capacities

    matrix = gather @ sparse.diags(constant) @ drops + sparse.diags(films)
    jacobian = -(sparse.diags(1 / stack.capacities) @ matrix).tocsc()
    limits = {"rtol": 1e-9, "atol": 10 * TOLERANCE_K, "max_step": time[1]}
    solver = integrate.BDF(rates, 0, np.zeros(size), time[-1], jac=jacobian, **limits)
    peak = 0.0
    while solver.status == "running":
        solver.step()
        inner = solver.dense_output()(np.linspace(solver.t_old, solver.t, 5))
        peak = max(peak, inner[stack.probed].max())
    return models.WATER_C + peak


def netlist(lines: list[str], rows: np.ndarray | None, run: str) -> str:
    """Volts are rises in kelvin; `load` is in watts."""
    if rows is None:
        period = models.PULSE_PERIOD_S
        load = [f"V1 load 0 PULSE(0 {models.PULSE_W} 0 1n 1n {period / 2} {period})"]
    else:
        load = ["V1 load 0 PWL(", *(f"+ {t:.0f} {p:g}" for t, p in rows), "+ )"]
    control = ["save v(n0)", f"tran {run} uic", "meas tran peak max v(n0)"]
    return "\n".join(
        ["job", *load, *lines, ".control", *control, "quit\n.endc\n.end\n"]
    )


def ladder_netlist(rows: np.ndarray | None, run: str) -> str:
    air, fins = models.AIR_C + KELVIN, f"n{len(models.RESISTANCES)}"
    factor = f"(1 + {models.LOSS_PER_K} * (v(n0) + {models.AIR_C - 25}))"
    convection = f"{models.CONVECTION_W_PER_K1_25} * pwr(v({fins}), 1.25)"
    radiation = f"{models.RADIATION_W_PER_K4} * ((v({fins}) + {air})**4 - {air**4})"
    lines = [f"B1 0 n0 I=v(load) * {factor}", f"B2 {fins} 0 I={convection}+{radiation}"]
    lines += [f"R{i} n{i} n{i + 1} {r}" for i, r in enumerate(models.RESISTANCES)]
    lines += [f"C{i} n{i} 0 {c}" for i, c in enumerate(models.CAPACITIES)]
    return netlist(lines, rows, run)


def main() -> None:
    job, seconds = sys.argv[1], float(sys.argv[2])
    rows = samples(Path(sys.argv[3]), seconds) if sys.argv[3:] else None
    if job == "ladder" or rows is None:
        print("peak =", ladder_peak(seconds, rows))
    else:
        print("peak =", stack_peak(rows, job == "nonlinear-stack"))


if __name__ == "__main__":
    main()
