"""Times two builds of hermax on jobs of real size, with the same mesh and end and a tolerance of 3e-3, on one core.

Usage: cut_cells.py EARLIER_HERMAX HERMAX [JOB]...

The jobs are in jobs/. Where NAME.csv gives the exact scattering, from multiple scattering or Mie's series, the errors
are shown too.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FOLDER = Path(__file__).resolve().with_name("jobs")
JOBS = {  # The spacing, the highest m, and the end.
    "rods": ("0.25", 3, "45"),
    "droplet": ("0.3", 2, "26"),
    "metasurface": ("0.117", 3, "40"),
    "harmonic_metasurface": ("70 nm", 3, "150 fs"),
}


def scattering(path: Path) -> list[float]:
    with path.open() as table:
        return [float(row["scattering"]) for row in csv.DictReader(table)]


def run(hermax: str, name: str) -> tuple[float, str]:
    """The whole process's seconds, and its error."""
    spacing, order, end = JOBS[name]
    changes = [f"domain.spacing={spacing}", f"method.m=[0, {order}]", "method.tolerance=3e-3", f"time.end={end}",
               "output.plots=false"]
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run([hermax, FOLDER / f"{name}.yaml", "-o", folder, "--threads=1",
                        *(f"--set={change}" for change in changes)], check=True, capture_output=True)
        seconds, answer = time.perf_counter() - start, FOLDER / f"{name}.csv"
        if not answer.exists():
            return seconds, ""
        exact, found = scattering(answer), scattering(Path(folder, "result.csv"))
        return seconds, f"{max(abs(a - b) for a, b in zip(exact, found)) / max(exact):.1e}"


def main() -> None:
    print("| Job | Earlier (s) | Its error | Now (s) | Its error | Times faster |\n|---|---|---|---|---|---|")
    for name in sys.argv[3:] or JOBS:
        (before, old_error), (now, error) = run(sys.argv[1], name), run(sys.argv[2], name)
        print(f"| `{name}` | {before:.3g} | {old_error} | {now:.3g} | {error} | {before / now:.2g} |", flush=True)


if __name__ == "__main__":
    main()
