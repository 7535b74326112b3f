"""Times hermax and Meep to the same errors, one core each, and writes a table and a plot.

Usage: meep_race.py BUILD_FOLDER

hermax is timed as a whole process without pictures, and Meep by its stepping alone.
"""

import json
import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

HERE = Path(__file__).parent
REFERENCE = HERE.parent / "reference"
ONE_CORE = {**os.environ, "OMP_NUM_THREADS": "1"}


@dataclass
class Run:
    setting: str
    seconds: float
    error: float


@dataclass
class Race:
    name: str
    dimensions: int
    targets: list[float]
    courants: list[float]
    resolutions: list[int]  # The Courant number is chosen on the first.
    settings: list[str]


def adaptive(cells: int, order: int, tolerance: str) -> str:
    return f"domain.cells={cells} method.m=[0,{order}] method.tolerance={tolerance}"


RACES = [
    Race("bench_1d", 1, [1e-2, 1e-3], [0.8, 1.0, 1.2], [300, 450, 800],
         [adaptive(700, 4, "1e-2"), adaptive(800, 5, "3e-3"), adaptive(950, 5, "1e-3"), adaptive(1400, 5, "1e-4")]),
    Race("bench_2d", 2, [1e-2, 1e-3, 1e-4], [0.5, 0.6, 0.7], [48, 64, 112],
         [adaptive(40, 3, "7e-3"), adaptive(40, 3, "5e-3"), adaptive(48, 4, "3e-4"), adaptive(68, 4, "3e-5")]),
    Race("bench_3d", 3, [1e-2, 1e-3], [0.55, 0.65, 0.75], [16, 24, 36],
         [adaptive(30, 2, "3e-3"), adaptive(34, 2, "3e-3"), adaptive(32, 3, "3e-4")]),
    Race("slab", 1, [1e-2, 1e-3], [0.5, 0.9, 0.99], [50, 100, 200, 400],
         ["constants.w=0.035", "constants.w=0.02", "constants.w=0.011"]),
]


def hermax_error(name: str, folder: Path) -> float:
    if name == "slab":
        table: Any = np.genfromtxt(folder / "T.csv", delimiter=",", names=True)
        omega, rate = table["omega"], 2 * math.log(2) / 1.4**2
        incident = math.pi / (4 * rate) * np.exp(-((omega - 6) ** 2) / (2 * rate))
        return float(np.abs(table["flux"] / incident - 1 / (1 + (0.75 * np.sin(2 * omega)) ** 2)).max())
    reference: Any = np.genfromtxt(REFERENCE / f"{name}.csv", delimiter=",", names=True)
    with h5py.File(folder / "fields.h5") as found:
        pairs = [(found[f][-1].ravel(), reference[f]) for f in reference.dtype.names or () if f.startswith("E")]
    return max(float(np.abs(ours - exact).max() / np.abs(exact).max()) for ours, exact in pairs)


def run_hermax(build: Path, name: str, setting: str) -> Run:
    folder = build / "bench" / "run"
    scenario = (HERE if name == "slab" else REFERENCE) / f"{name}.yaml"
    command = [str(build / "hermax"), str(scenario), "-o", str(folder), "--force", "--set=output.plots=false"]
    times: list[float] = []
    while len(times) < 7 and sum(times) < 3:
        start = time.perf_counter()
        subprocess.run(command + [f"--set={s}" for s in setting.split()], env=ONE_CORE, capture_output=True, check=True)
        times.append(time.perf_counter() - start)
    return Run(setting, min(times), hermax_error(name, folder))


def run_meep(name: str, resolution: int, courant: float) -> Run:
    command = [sys.executable, str(HERE / "meep_case.py"), name, str(resolution), str(courant), str(REFERENCE)]
    printed = subprocess.run(command, env=ONE_CORE, capture_output=True, text=True).stdout
    lines = [line for line in printed.splitlines() if line.startswith("result ")]
    result = json.loads(lines[0][7:]) if lines else {"seconds": math.inf, "error": math.inf}
    return Run(f"resolution {resolution}, Courant {courant}", result["seconds"], result["error"])


def scaled(run: Run, error: float, dimensions: int) -> float:
    """The time for another error, at second order."""
    return float(run.seconds * (run.error / error) ** ((dimensions + 1) / 2)) if run.error < 1 else math.inf


def meep_runs(race: Race) -> list[Run]:
    scan = {courant: run_meep(race.name, race.resolutions[0], courant) for courant in race.courants}
    best = min(scan, key=lambda courant: scaled(scan[courant], 1e-2, race.dimensions))
    return [scan[best]] + [run_meep(race.name, resolution, best) for resolution in race.resolutions[1:]]


def table_row(race: Race, target: float, theirs: list[Run], ours: list[Run]) -> str:
    """Meep gets the better of the times that its two nearest runs suggest."""
    nearest = sorted(theirs, key=lambda run: abs(math.log(run.error / target)))[:2]
    meep = min(scaled(run, target, race.dimensions) for run in nearest)
    mark = "" if min(run.error for run in theirs) <= target else " (extrapolated)"
    start = f"| {race.name} | {target:.0e} | {meep:.3g}{mark} |"
    reached = [run for run in ours if run.error <= target]
    if not reached:
        return f"{start} not reached | | |"
    best = min(reached, key=lambda run: run.seconds)
    return f"{start} {best.seconds:.3g} | {meep / best.seconds:.3g} | {best.setting} |"


def main() -> None:
    build = Path(sys.argv[1])
    out = build / "bench"
    out.mkdir(exist_ok=True)
    table = ["| Case | Error | Meep (s) | hermax (s) | Ratio | hermax's settings |", "|---|---|---|---|---|---|"]
    runs = ["case,solver,seconds,error,setting"]
    for race in RACES:
        theirs, ours = meep_runs(race), [run_hermax(build, race.name, setting) for setting in race.settings]
        table += [table_row(race, target, theirs, ours) for target in race.targets]
        for solver, results in (("Meep", theirs), ("hermax", ours)):
            runs += [f'{race.name},{solver},{run.seconds:.4g},{run.error:.3g},"{run.setting}"' for run in results]
    (out / "meep.md").write_text("\n".join(table) + "\n")
    (out / "meep.csv").write_text("\n".join(runs) + "\n")
    subprocess.run(["gnuplot", str((HERE / "meep.gp").resolve())], cwd=out, check=True)
    print("\n".join(table), f"\n\nAll the runs are in {out}/meep.csv and meep.png.")


if __name__ == "__main__":
    main()
