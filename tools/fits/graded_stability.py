"""The limits of stability where the permittivity varies: varying, bearable and steepest of auto_scheme.c.

They come from runs of hermax on rough data, in a periodic box that holds a ball with a diffuse edge. The spacing and
the speed of light are 1.
"""

import argparse
import json
import math
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.special import erf

from common import HIGHEST_ORDER, largest_passing, print_table

HERE = Path(__file__).resolve().parent
HIGHEST_CFL = 0.9
STEEPNESSES = (1, 1.4, 2, 2.4, 3, 4, 6, 8, 12)
WIDTHS = (1.2, 2, 3)
HIGHEST_CONTRAST = 1e4


@dataclass
class Edge:
    contrast: float
    width: float

    def steepness(self) -> float:
        """As numerics/equations/variation.c measures it, if a node lies at the worst place."""
        u = np.linspace(-5, 5, 2001)
        permittivity = 1 + (self.contrast - 1) * (1 + erf(u)) / 2
        slope = (self.contrast - 1) * np.exp(-u * u) / math.sqrt(math.pi) * 3 / self.width
        curvature = np.abs(2 * u * slope) * 3 / self.width
        return float(max((slope / permittivity).max(), 0.85 * np.sqrt(curvature / permittivity).max()))


def edges_of(steepness: float) -> list[Edge]:
    """One for each width that can be so steep."""
    return [Edge(brentq(lambda contrast: Edge(contrast, width).steepness() - steepness, 1, HIGHEST_CONTRAST), width)
            for width in WIDTHS if Edge(HIGHEST_CONTRAST, width).steepness() > steepness]


@dataclass
class Trials:
    hermax: Path
    folder: Path
    crossings: float  # of a cell, in each run

    def compile_law(self) -> None:
        subprocess.run(["cc", "-std=c11", "-fPIC", "-shared", f"-I{HERE.parents[1] / 'include'}", "-o",
                        self.folder / "unguarded_dielectric.so", HERE / "unguarded_dielectric.c"], check=True)

    def scenario(self, dimensions: int, m: int, edge: Edge, cfl: float) -> dict[str, object]:
        cells, axes = (16, 6, 5)[dimensions - 1], "xyz"[:dimensions]
        rough = "sin(" + " + ".join(f"{2.3 + 0.4 * i} * {x} + cos(1.7 * {x})" for i, x in enumerate(axes)) + ")"
        box: dict[str, object] = {x: [0, cells] for x in axes}
        return {"domain": box | {"cells": cells},
                "time": {"end": self.crossings, "cfl": cfl},
                "method": {"m": m},
                "material": {"model": "unguarded_dielectric", "eps": 1},
                "regions": [{"shape": "ball", "center": [cells / 2 + 0.13] * dimensions, "radius": cells / 4 + 0.05,
                             "width": edge.width, "material": {"model": "unguarded_dielectric", "eps": edge.contrast}}],
                "initial": {"Hz": rough},
                "output": {"samples": 2, "plots": False},
                "checkpoint": {"every": "never"}}

    def is_stable(self, dimensions: int, m: int, edge: Edge, cfl: float) -> bool:
        """The roughest part of the data soon dies away. After that the energy may only fall."""
        path, out = self.folder / "trial.yaml", self.folder / "trial.out"
        path.write_text(json.dumps(self.scenario(dimensions, m, edge, cfl)))
        run = subprocess.run([self.hermax, path, "-o", out, "--force", "--threads", "1"],
                             env={**os.environ, "HERMAX_PLUGIN_PATH": str(self.folder)}, capture_output=True, text=True)
        if run.returncode not in (0, 3):
            raise SystemExit(run.stderr)
        if run.returncode == 3:
            return False
        energy = np.loadtxt(out / "energy.csv", delimiter=",", skiprows=1, usecols=1)
        _, middle, late = np.array_split(energy, 3)
        return bool(late.max() <= 1.2 * middle.max() and late.max() <= 2 * energy[0])

    def highest_cfl(self, dimensions: int, m: int, edge: Edge, most: float = HIGHEST_CFL) -> float:
        """To 0.05, or 0."""
        return largest_passing(lambda n: self.is_stable(dimensions, m, edge, n / 20), round(20 * most)) / 20


def varying_row(trials: Trials, dimensions: int, highest: int) -> list[float]:
    """For a permittivity that doubles within two cells. No order gets a longer step than the one below."""
    row: list[float] = []
    for m in range(highest + 1):
        row.append(trials.highest_cfl(dimensions, m, Edge(2, 2), min(row, default=HIGHEST_CFL)))
    return row


def steepness_limits(trials: Trials, m: int, usual_cfl: float) -> tuple[float, float]:
    """In 1-D. Up to the first, the usual step is stable; up to the second, one that falls in proportion beyond that."""
    bearable, steepest, cfl = math.inf, 0.0, usual_cfl
    for steepness in STEEPNESSES:
        for edge in edges_of(steepness):
            cfl = trials.highest_cfl(1, m, edge, cfl) if cfl > 0 else 0
        print(f"/* m = {m}: a steepness of {steepness} bears a CFL number of {cfl}. */", flush=True)
        if cfl == 0:
            return bearable, steepest
        if cfl < usual_cfl:
            bearable = min(bearable, math.floor(10 * steepness * cfl / usual_cfl) / 10)
        steepest = steepness
    return bearable, math.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hermax", type=Path, default=HERE.parents[1] / "build" / "hermax")
    parser.add_argument("--highest", type=int, nargs=3, default=[HIGHEST_ORDER, HIGHEST_ORDER, 3],
                        help="m in 1-D, 2-D and 3-D, where each further one takes several times as long")
    parser.add_argument("--crossings", type=float, default=60, help="of a cell, in each run; ten times as many in 1-D")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        short = Trials(options.hermax, Path(folder), options.crossings)
        long = Trials(options.hermax, Path(folder), 10 * options.crossings)
        short.compile_law()
        on_line = varying_row(long, 1, options.highest[0])
        limits = [steepness_limits(long, m, cfl) for m, cfl in enumerate(on_line)]
        print_table("double bearable[HIGHEST_ORDER + 1]", [bearable for bearable, _ in limits])
        print_table("double steepest[HIGHEST_ORDER + 1]", [steepest for _, steepest in limits])
        print_table("double varying[AXES][HIGHEST_ORDER + 1]",
                    [on_line] + [varying_row(short, d, options.highest[d - 1]) for d in (2, 3)])


if __name__ == "__main__":
    main()
