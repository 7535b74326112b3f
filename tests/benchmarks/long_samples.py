"""Times long nonlinear samples with nothing set but an accuracy of 1e-3, on one core, and checks each claim against a
one-way solver. The first two cases show how the time and the memory grow with the length.

Usage: long_samples.py HERMAX [CASE]...
"""

import json
import resource
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from jobs import Array, read_table, relative_error, scenario_of
from one_way_jobs import LIGHT, SAMPLES, Sample, spectral_flux

SILICA, POLED = SAMPLES["window"], SAMPLES["doubler"]
# Near the wavelength of no dispersion a pulse keeps its length.
STEADY = replace(SILICA, wavelength=1270e-9, duration=50e-15, intensity=1e15, span=1e-12)
CASES = {  # The sample, and the shortest and longest wavelength that are read, in nanometres.
    "millimetre": (STEADY, 1150, 1400),
    "centimetre": (replace(STEADY, thickness=1e-2), 1150, 1400),
    "brief": (replace(SILICA, duration=8e-15, thickness=2e-4), 600, 1200),
    "soliton": (replace(SILICA, wavelength=1700e-9, duration=25e-15, intensity=2e16, span=0.8e-12), 1350, 2300),
    "faint_doubler": (replace(POLED, intensity=1e9, layers=12, duration=50e-15), 750, 800),
    "detuned_doubler": (replace(POLED, thickness=6e-6, layers=20, duration=50e-15), 750, 800),
}


def scenario(sample: Sample, shortest: float, longest: float) -> Any:
    length = sample.layers * sample.thickness
    made = scenario_of("window" if sample.layers == 1 else "doubler")
    for region in made.get("regions", []):
        region["layers"][0]["repeat"] = sample.layers // 2
        for layer in region["layers"][0]["layers"]:
            layer["thickness"] = f"{sample.thickness} m"
    made["domain"]["x"] = ["-4 um", f"{length + 4e-6} m"]
    made["sources"][0].update(wavelength=f"{sample.wavelength} m", duration=f"{sample.duration} s",
                              intensity=f"{sample.intensity} W/m^2")
    made["monitors"][0].update(at={"x": f"{length + (sample.layers > 1) * 1e-6} m"},
                               wavelength={"from": f"{shortest} nm", "to": f"{longest} nm", "count": 101})
    return {**made, "accuracy": 1e-3, "output": {"plots": False}}


def one_way_flux(sample: Sample, wavelengths: Array) -> Array:
    """For a given n2, chi3 goes as the square of the index at the carrier; the law has that of the job `window`."""
    indices = sample.index(2 * np.pi * LIGHT / np.array([sample.wavelength, SILICA.wavelength]))
    stronger = (indices[0] / indices[1]) ** 2 if sample.layers == 1 else 1
    steps = max(24, int(np.ceil(sample.thickness / 2e-6)))
    return spectral_flux(replace(sample, intensity=stronger * sample.intensity), 4096, steps, wavelengths) / stronger


def run(hermax: str, name: str) -> str:
    sample, shortest, longest = CASES[name]
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "job.yaml"), Path(folder, "out")
        path.write_text(json.dumps(scenario(sample, shortest, longest)))
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([hermax, path, "-o", out, "--threads=1"], check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        summary, found = json.loads((out / "summary.json").read_text()), read_table(out / "result.csv")
    error = relative_error(found["flux"], one_way_flux(sample, found["wavelength"]))
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return (f"| `{name}` | {seconds:.3g} | {summary['peak_memory'] / 1e6:.0f} | {len(summary['accuracy']['stages'])} | "
            f"{summary['accuracy']['estimated']:.1e} | {error:.1e} |")


def main() -> None:
    print("| Case | Seconds | Memory (MB) | Stages | Estimated error | From the one-way solver |\n" + "|---" * 6 + "|")
    for name in sys.argv[2:] or CASES:
        print(run(sys.argv[1], name), flush=True)


if __name__ == "__main__":
    main()
