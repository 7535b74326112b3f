"""How the energy in a closed, lossless box with a disc and a square changes over a long run.

Usage: edge_gain.py HERMAX [STEPS [M,M,... [smooth,rough [CELLS]]]], where an M may be `default`.

The gain is that over the last half, or that which made the solver begin to damp the DG zone.
"""

import csv
import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

STEP = 0.9  # for cells of unit size
DATA = {
    "smooth": "cos(k * x) + cos(k * x) * cos(2 * k * y) + cos(2 * k * x) * cos(4 * k * y)",
    "rough": " + ".join(
        f"cos({i} * k * x) * cos({j} * k * y)" for i, j in [(1, 2), (4, 3), (2, 7), (9, 5), (13, 11)]
    ),
}


def scenario(order: str, data: str, steps: int, cells: int) -> dict[str, object]:
    """The walls are mirrors, so a quarter of each shape stands for the whole."""
    return {
        "domain": {"x": [0, cells], "y": [0, cells], "cells": cells, "boundary": "pec"},
        "constants": {"k": math.pi / cells},
        "time": {"end": STEP * steps},
        **({} if order == "default" else {"method": {"m": int(order)}}),
        "material": "air",
        "regions": [
            {"shape": "ball", "center": [0, 0], "radius": 2.3, "material": {"n": 2}},
            {"shape": "box", "min": [cells - 1.4] * 2, "max": [".inf", ".inf"], "material": {"n": 1.5}},
        ],
        "initial": {"Hz": DATA[data]},
        "output": {"samples": 2, "plots": False},
    }


def energies(hermax: str, settings: dict[str, object]) -> tuple[list[float], str]:
    """The energies, and the warnings."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "box.yaml")
        path.write_text(json.dumps(settings))
        command = [hermax, str(path), "-o", f"{folder}/out", "--threads=1"]
        said = subprocess.run(command, check=True, capture_output=True, text=True).stderr
        with Path(folder, "out/energy.csv").open() as table:
            return [float(row["energy"]) for row in csv.DictReader(table)], said


def main() -> None:
    defaults = ["build/hermax", "100000", "1,2,3,4,5,6,default", "smooth,rough", "8"]
    hermax, steps, orders, kinds, cells = sys.argv[1:] + defaults[len(sys.argv) - 1:]
    print("| m | Data | Most energy, over the first | Last | Gain per step | Damped |\n|---|---|---|---|---|---|")
    for order in orders.split(","):
        for data in kinds.split(","):
            energy, said = energies(hermax, scenario(order, data, int(steps), int(cells)))
            rate = math.log(energy[-1] / energy[len(energy) // 2]) / (int(steps) / 2)
            held = re.search(r"growing by (\S+) in a step", said)
            gain = f"{held[1]} | yes" if held else f"{rate:.1e} | no"
            most, last = max(energy) / energy[0], energy[-1] / energy[0]
            print(f"| {order} | {data} | {most:.4f} | {last:.3f} | {gain} |", flush=True)


if __name__ == "__main__":
    main()
