"""The error that the elements around corners leave, over `method.detail_tolerance`.

Usage: details.py HERMAX

Each square is measured against a run on the same mesh with a far tighter tolerance. The factor in field_tolerance, in
core/numerics/elements/approximation.c, is chosen to keep these ratios at a few.
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

MATERIALS: dict[str, object] = {"glass": {"n": 1.5}, "silicon": {"n": 3.5}, "a perfect conductor": "pec"}
TOLERANCES, TIGHTEST = [3e-3, 5e-4, 1e-4], 1e-6


def scattering(hermax: str, material: object, tolerance: float) -> list[float]:
    scenario = {
        "domain": {"x": [-0.5, 0.5], "y": [0, 0.5], "spacing": 0.2,
                   "boundary": {"x": "absorbing", "y": ["pec", "absorbing"]}},
        "time": {"end": 25},
        "method": {"m": [0, 3], "tolerance": 1e-4, "detail_tolerance": tolerance},
        "material": "air",
        "regions": [{"shape": "box", "min": [-0.17, -0.21], "max": [0.19, 0.21], "material": material}],
        "sources": [{"type": "plane_wave", "omega": {"from": 3, "to": 5}, "polarization": "y"}],
        "monitors": [{"name": "result", "type": "cross_section", "omega": {"from": 3, "to": 5, "count": 21}}],
        "output": {"plots": False},
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "square.yaml")
        path.write_text(json.dumps(scenario))
        subprocess.run([hermax, path, "-o", f"{folder}/out", "--threads=1"], check=True, capture_output=True)
        with Path(folder, "out/result.csv").open() as table:
            return [float(row["scattering"]) for row in csv.DictReader(table)]


def main() -> None:
    print(f"| A square of | {' | '.join(f'{tolerance:g}' for tolerance in TOLERANCES)} |")
    print("|---" * (1 + len(TOLERANCES)) + "|")
    for name, material in MATERIALS.items():
        best, ratios = scattering(sys.argv[1], material, TIGHTEST), []
        for tolerance in TOLERANCES:
            found = scattering(sys.argv[1], material, tolerance)
            ratios.append(max(abs(a - b) for a, b in zip(found, best)) / max(best) / tolerance)
        print(f"| {name} | {' | '.join(f'{ratio:.1f}' for ratio in ratios)} |", flush=True)


if __name__ == "__main__":
    main()
