"""The step response of spreaders and heatsinks against the cosine series: plates.py [BINARY]

The series is summed in the Laplace domain and inverted by Talbot's method. Fins are a layer that conducts
along their height, with the h that thermnet reports. Needs NumPy.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

CONDUCTIVITY, CAPACITY = 150.0, 2700.0 * 900.0
TERMS, TALBOT_POINTS = 400, 12
TIMES = [1e-3, 1e-2, 0.1, 1.0, 10.0, 100.0, 1000.0]
GAS = {
    "density": 1.2,
    "specific_heat": 1000,
    "conductivity": 0.026,
    "viscosity": 1.8e-5,
}


@dataclass
class Plate:
    """Sizes in mm. A source is x, y, width and length; the first is heated. Fins are count, height and thickness."""

    size: tuple[float, float, float]
    sources: list[tuple[float, float, float, float]]
    h: float | None = None
    fins: tuple[int, float, float] | None = None

    def model(self, power: Any) -> dict[str, Any]:
        width, length, thickness = (side / 1e3 for side in self.size)
        part: dict[str, Any] = {"name": "it", "to": "air", "limit": "900 degC"}
        part |= {"conductivity": CONDUCTIVITY, "density": 2700, "specific_heat": 900}
        if self.fins:
            count, height, fin = self.fins
            part |= {
                "type": "heatsink",
                "base_width": width,
                "base_length": length,
                "base_thickness": thickness,
            }
            part |= {
                "fin_count": count,
                "fin_height": height / 1e3,
                "fin_thickness": fin / 1e3,
                "fluid": "gas",
            }
            part |= {"cooling": {"type": "forced", "channel_velocity": 2}}
        else:
            part |= {
                "type": "spreader",
                "width": width,
                "length": length,
                "thickness": thickness,
            }
            part |= {"h": self.h} if self.h else {}
        keys = ["x", "y", "width", "length"]
        sources = [
            {"node": f"s{i}"} | {k: v / 1e3 for k, v in zip(keys, s)}
            for i, s in enumerate(self.sources)
        ]
        part |= {"sources": sources} if sources else {"from": "s0"}
        nodes: dict[str, Any] = {f"s{i}": {} for i in range(len(sources))}
        nodes |= {"s0": {"power": "p"}, "air": {"temperature": "0 degC"}}
        return {
            "parameters": {"p": power},
            "fluids": {"gas": GAS},
            "nodes": nodes,
            "components": [part],
        }

    def rises(self, time: float, h: float) -> np.ndarray:
        """Per watt, after a step: the mean and the centre of the first source."""
        width, length, thickness = (side / 1e3 for side in self.size)
        x, y, a, b = (
            (v / 1e3 for v in self.sources[0])
            if self.sources
            else (0, 0, 2 * width, 2 * length)
        )
        order = np.arange(TERMS if self.sources else 1)

        def modes(side: float, centre: float, size: float) -> np.ndarray:
            return (
                np.cos(order * np.pi * centre / side)
                * np.sinc(order * size / 2 / side)
                * np.where(order, 2**0.5, 1)
            )

        source = np.outer(modes(width, x, a), modes(length, y, b))
        probes = (
            np.array([source, np.outer(modes(width, x, 0), modes(length, y, 0))])
            * source
        )
        lateral = np.add.outer(
            (order * np.pi / width) ** 2, (order * np.pi / length) ** 2
        )

        def impedance(s: complex) -> np.ndarray:
            shift, film = s * CAPACITY / CONDUCTIVITY, h / CONDUCTIVITY
            if self.fins:
                count, height, fin = (
                    self.fins[0],
                    self.fins[1] / 1e3,
                    self.fins[2] / 1e3,
                )
                fill = count * fin / width
                root = np.sqrt(shift + film * 2 * (count - 1) / (count * fin))
                film = film * (1 - fill) + fill * root * np.tanh(root * height)
            q = np.sqrt(lateral + shift)
            tanh = np.tanh(q * thickness)
            depth = (q + film * tanh) / (q * (q * tanh + film))
            return (probes * depth).sum(axis=(1, 2)) / (CONDUCTIVITY * width * length)

        radius, angle = (
            0.4 * TALBOT_POINTS / time,
            np.arange(1, TALBOT_POINTS) * np.pi / TALBOT_POINTS,
        )
        cot = 1 / np.tan(angle)
        points = np.r_[radius, radius * angle * (cot + 1j)]
        weights = np.r_[0.5, 1 + 1j * (angle + (angle * cot - 1) * cot)]
        terms = [
            (np.exp(s * time) * w * impedance(s) / s).real
            for s, w in zip(points, weights)
        ]
        return np.sum(terms, axis=0) * radius / TALBOT_POINTS


PLATES = {
    "Spreader with a film": Plate((50, 50, 3), [(25, 25, 10, 10)], h=400),
    "Thin spreader on a held face": Plate((50, 50, 0.5), [(25, 25, 10, 10)]),
    "Tall spreader": Plate((20, 20, 60), [(10, 10, 5, 5)], h=1500),
    "Spreader with three devices": Plate(
        (80, 50, 4), [(40, 25, 10, 10), (15, 20, 16, 20), (60, 40, 5, 5)], h=300
    ),
    "Heatsink heated evenly": Plate((60, 100, 2), [], fins=(8, 40, 1.5)),
    "Heatsink with a device": Plate(
        (100, 100, 5), [(50, 50, 10, 13)], fins=(11, 30, 1.5)
    ),
    "Thin heatsink with a device": Plate(
        (200, 200, 0.5), [(100, 100, 20, 20)], fins=(20, 40, 2)
    ),
}


def run(binary: str, model: dict[str, Any], *command: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        path.write_text(json.dumps(model))
        arguments = [binary, command[0], str(path), *command[1:], "--format", "json"]
        return json.loads(
            subprocess.run(arguments, capture_output=True, check=True).stdout
        )


def main() -> None:
    binary = sys.argv[1] if len(sys.argv) > 1 else "target/release/thermnet"
    print("| Plate | Footprint's mean | Peak |\n|---|---|---|")
    for name, plate in PLATES.items():
        details = run(binary, plate.model("1 W"), "solve")["components"]["it"][
            "details"
        ]
        h = details.get("h_w_per_m2_k", plate.h or 1e13)
        errors = []
        for time in TIMES:
            pulse = plate.model({"pulse": {"high": "10 W", "width": time}})
            result = run(
                binary,
                pulse,
                "simulate",
                "--until",
                f"{200 * time}s",
                "--accuracy",
                "1e-6K",
            )
            found = np.array(
                [
                    result["nodes"]["s0"]["peak_c"],
                    result["limits"]["it"]["temperature_c"],
                ]
            )
            errors.append(100 * (found / (10 * plate.rises(time, h)) - 1))
        print(
            f"| {name} |",
            *(f"{e.min():+.1f} to {e.max():+.1f} % |" for e in np.array(errors).T),
        )


if __name__ == "__main__":
    main()
