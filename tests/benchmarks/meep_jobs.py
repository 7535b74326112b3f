"""The linear jobs in Meep, with every mirror plane that they have. Only the sample's own steps are timed.

Its settings are found with the answer in hand. The mesh is refined rung by rung, and each run counts only up to the
earliest end from which it stays within the error. The layer is thin, the box tight and the step at its limit.
"""

import math
from dataclasses import dataclass
from typing import Any

import meep as mp
import numpy as np

from jobs import Array, Table, relative_error, scenario_of
from meep_case import timed_steps
from meep_sample import COURANT, TURN, add_flux, medium
from racing import Run

RUNG, ENDS, GAP, LEAD = 1.2, 40, 3, 4.0
FIRST_RESOLUTION = {"rods": 30, "far_pair": 20, "dimer": 800, "droplet": 20, "metasurface": 40}
LATE_END = {"rods": 90, "far_pair": 170, "dimer": 9, "droplet": 50, "metasurface": 150}


@dataclass(frozen=True)
class Layout:
    """A job on one mesh. Meep's box is centred on the origin, so the shapes are moved there."""

    scenario: Any
    omega: Array
    resolution: int
    layer: int

    @property
    def dimensions(self) -> int:
        return 3 if "z" in self.scenario["domain"] else 2

    @property
    def is_periodic(self) -> bool:
        return bool(self.scenario["monitors"][0]["type"] == "transmission")

    def bounds(self) -> tuple[Array, Array]:
        """The middle of the particles, and their reach from it in whole cells."""
        parts = [region for region in self.scenario["regions"] if "center" in region]
        centres = np.array([part["center"] for part in parts])
        reaches = np.array([[part.get("length", 2 * part["radius"]) / 2] + [part["radius"]] * (self.dimensions - 1)
                            for part in parts])
        low, high = (centres - reaches).min(axis=0), (centres + reaches).max(axis=0)
        return (low + high) / 2, np.ceil((high - low) / 2 * self.resolution) / self.resolution

    def half_sides(self) -> Array:
        """A periodic sample's near field needs the room that its scenario gives it."""
        domain, layer = self.scenario["domain"], self.layer / self.resolution
        if self.is_periodic:
            depth = round((domain["x"][1] - domain["x"][0]) / 2 * self.resolution) / self.resolution
            return np.array([depth + layer, domain["y"][1], domain["z"][1]])
        return self.bounds()[1] + GAP / self.resolution + layer

    def shape(self, region: Any) -> Any:
        middle, material = self.bounds()[0], medium(region["material"])
        if region["shape"] == "box":  # A substrate.
            return mp.Block(mp.Vector3(100, mp.inf, mp.inf), center=mp.Vector3(region["min"][0] - middle[0] + 50),
                            material=material)
        common = {"radius": region["radius"], "center": mp.Vector3(*(region["center"] - middle)), "material": material}
        if region["shape"] == "cylinder":
            return mp.Cylinder(height=region["length"], axis=mp.Vector3(1), **common)
        return (mp.Sphere if self.dimensions == 3 else mp.Cylinder)(**common)

    def mirrors(self) -> list[Any]:
        balls = sorted((*part["center"], part["radius"]) for part in self.scenario["regions"] if "center" in part)
        mirrored = sorted((x, -y, *rest) for x, y, *rest in balls) == balls
        return [mp.Mirror(mp.Y, phase=-1), mp.Mirror(mp.Z)][: self.dimensions - 1] if mirrored else []

    def width(self) -> float:
        """Of the pulse in time, which leaves the ends of the band at half its peak."""
        return float(2.35 / np.ptp(self.omega))

    def simulation(self, filled: bool) -> Any:
        half, cell = self.half_sides(), 1 / self.resolution
        pulse = mp.GaussianSource(np.mean(self.omega) / TURN, width=self.width(), cutoff=LEAD, is_integrated=True)
        sheet = mp.Source(pulse, mp.Ey, mp.Vector3((self.layer + 1) * cell - half[0]),
                          size=mp.Vector3(0, *(2 * half[1:])))
        layer = mp.PML(self.layer * cell, mp.X if self.is_periodic else mp.ALL, R_asymptotic=1e-9)
        return mp.Simulation(
            cell_size=mp.Vector3(*(2 * half)),
            resolution=self.resolution,
            Courant=COURANT / math.sqrt(self.dimensions),
            geometry=[self.shape(region) for region in self.scenario["regions"]] if filled else [],
            boundary_layers=[layer],
            sources=[sheet],
            symmetries=self.mirrors(),
            k_point=mp.Vector3() if self.is_periodic else False,
        )

    def faces(self) -> list[Any]:
        """A plane behind a periodic sample, or a box close around the particles."""
        half, axes = self.half_sides(), np.eye(self.dimensions)
        if self.is_periodic:
            behind = half[0] - (self.layer + 1) / self.resolution
            return [mp.FluxRegion(mp.Vector3(behind), mp.Vector3(0, *(2 * half[1:])))]
        reach = self.bounds()[1] + 1 / self.resolution
        return [mp.FluxRegion(mp.Vector3(*(side * reach * axis)), mp.Vector3(*(2 * reach * (1 - axis))), weight=side)
                for axis in axes for side in (-1, 1)]

    def watch(self, simulation: Any, regions: list[Any]) -> Any:
        return add_flux(simulation, self.omega, COURANT / math.sqrt(self.dimensions) / self.resolution, regions)


def run_mesh(layout: Layout, late_end: float, exact: Array, target: float) -> Run:
    empty, side = layout.simulation(False), layout.bounds()[1][1]
    window = mp.FluxRegion(mp.Vector3(), mp.Vector3(0, side, side * (layout.dimensions - 2)),
                           weight=side ** (1 - layout.dimensions))
    passing, centre = layout.watch(empty, layout.faces()), layout.watch(empty, [window])
    empty.run(until=2 * LEAD * layout.width() + 3 * empty.cell_size.x)
    incident = np.array(mp.get_fluxes(passing if layout.is_periodic else centre))
    sample = layout.simulation(True)
    monitor = layout.watch(sample, layout.faces())
    sample.run(until=0)
    if not layout.is_periodic:
        sample.load_minus_flux_data(monitor, empty.get_flux_data(passing))
    runs, seconds = [], 0.0
    while sample.meep_time() < late_end:
        seconds += timed_steps(sample, math.ceil(late_end / ENDS / sample.fields.dt))
        runs.append(Run(f"{layout.resolution} points to the unit, to t = {sample.meep_time():.3g}", seconds,
                        relative_error(np.array(mp.get_fluxes(monitor)) / incident, exact)))
    allowed = target if runs[-1].error <= target else 1.1 * runs[-1].error
    while len(runs) > 1 and runs[-2].error <= allowed:
        runs.pop()
    return runs[-1]


def race(name: str, answer: Table, target: float, most_seconds: float) -> Run:
    """The first mesh that reaches the target, or else the most accurate within the time."""
    mp.verbosity(0)
    scenario, runs = scenario_of(name), []
    for rung in range(20):
        resolution = round(FIRST_RESOLUTION[name] * RUNG**rung)
        if scenario["monitors"][0]["type"] == "transmission":  # The period needs an even number of whole cells.
            half = scenario["domain"]["y"][1]
            resolution = min(range(resolution, resolution + 20), key=lambda n: abs(math.remainder(n * half, 1)) > 1e-9)
        layer = 8 if "z" in scenario["domain"] else 14 if target >= 1e-2 else 24
        layout = Layout(scenario, answer["omega"], resolution, layer)
        runs.append(run_mesh(layout, LATE_END[name], answer["T" if layout.is_periodic else "scattering"], target))
        if runs[-1].error <= target or runs[-1].seconds * RUNG ** (layout.dimensions + 1) > most_seconds:
            break
    return min(runs, key=lambda run: run.error)
