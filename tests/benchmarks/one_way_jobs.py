"""The long jobs in a one-way solver, at the fewest points and steps that meet the error. SI units throughout.

The real field's spectrum obeys dE/dz = i (k - omega / v) E + i omega P / (2 n c epsilon_0) in a frame that moves with
the pulse. It is stepped by the classical Runge-Kutta method, with the linear part taken out exactly.
"""

import math
import time
from dataclasses import dataclass
from typing import Callable

import numpy as np

from jobs import Array, Table, relative_error
from racing import Run

LIGHT, IMPEDANCE = 299792458.0, 376.730313668


@dataclass(frozen=True)
class Sample:
    strengths: tuple[float, ...]  # Sellmeier's terms,
    resonances: tuple[float, ...]  # and their wavelengths in micrometres.
    wavelength: float
    duration: float
    intensity: float
    layers: int
    thickness: float  # Of one layer.
    span: float  # Of the window in time.
    # From the frequencies, a function of the field and the layer that gives P over epsilon_0.
    law: Callable[[Array], Callable[[Array, int], Array]]

    def index(self, omega: Array) -> Array:
        """Beyond the transparent range it keeps the value at its end."""
        microns = np.clip(2e6 * math.pi * LIGHT / np.maximum(omega, 1), 1.3 * self.resonances[1], 4.5)
        return np.sqrt(1 + sum(b / (1 - (at / microns) ** 2) for b, at in zip(self.strengths, self.resonances)))


def kerr_and_raman(omega: Array) -> Callable[[Array, int], Array]:
    """Fused silica: n2 = 2.74e-20 m^2/W at n = 1.4533, of which 18% is Blow and Wood's delayed response."""
    delayed = 3 * 0.18 / (2 + 0.18)
    chi3, stiffness = 4 * 1.45332**2 * 2.74e-20 / (IMPEDANCE * (3 - delayed)), 12.2e-15**-2 + 32e-15**-2
    response = 1 - delayed + delayed * stiffness / (stiffness - omega**2 + 2j * omega / 32e-15)
    return lambda field, layer: chi3 * field * np.fft.irfft(response * np.fft.rfft(field * field))


def poled(omega: Array) -> Callable[[Array, int], Array]:
    return lambda field, layer: (-2 if layer % 2 == 0 else 2) * 25.2e-12 * field * field


SAMPLES = {
    "window": Sample((0.6961663, 0.4079426, 0.8974794), (0.0684043, 0.1162414, 9.896161),
                     800e-9, 30e-15, 927e13, 1, 1e-3, 0.4e-12, kerr_and_raman),
    "doubler": Sample((2.9804, 0.5981, 8.9543), (0.143073, 0.258070, 20.39804),
                      1550e-9, 100e-15, 2.63e13, 52, 9.5e-6, 1.2e-12, poled),
}


def spectral_flux(sample: Sample, points: int, steps: int, wavelengths: Array) -> Array:
    """With so many steps in each layer. The transforms are numpy's, in which a wave goes as exp(i omega t)."""
    times = (np.arange(points) / points - 0.4) * sample.span
    omega = 2 * math.pi * np.fft.rfftfreq(points, sample.span / points)
    carrier = 2 * math.pi * LIGHT / sample.wavelength
    near = carrier * np.array([0.999, 1.001])
    group_index, dz = np.diff(near * sample.index(near))[0] / np.diff(near)[0], sample.thickness / steps
    drift = np.exp(-0.5j * dz * omega * (sample.index(omega) - group_index) / LIGHT)
    coupling, law = -0.5j * dz * omega / (sample.index(omega) * LIGHT), sample.law(omega)
    peak = math.sqrt(2 * IMPEDANCE * sample.intensity / sample.index(carrier))
    spectrum = np.fft.rfft(peak * 0.25 ** ((times / sample.duration) ** 2) * np.cos(carrier * times))

    def change(of: Array, layer: int) -> Array:
        return coupling * np.fft.rfft(law(np.fft.irfft(of), layer))

    for layer in np.repeat(range(sample.layers), steps):
        halfway, first = drift * spectrum, drift * change(spectrum, layer)
        second = change(halfway + first / 2, layer)
        third = change(halfway + second / 2, layer)
        fourth = change(drift * (halfway + third), layer)
        spectrum = drift * (halfway + (first + 2 * (second + third)) / 6) + fourth / 6
    wanted = 2 * math.pi * LIGHT / wavelengths
    transform = np.exp(1j * np.outer(wanted, times)) @ np.fft.irfft(spectrum) * sample.span / points
    return abs(transform) ** 2 * sample.index(wanted) / IMPEDANCE


def race(name: str, answer: Table, target: float, most_seconds: float) -> Run:
    """The fastest setting that meets the target, as does that with the next more steps; or else the most accurate."""
    sample, runs, met = SAMPLES[name], [], []
    for points in 512, 768, 1024, 1536, 2048, 3072, 4096:
        for rung in range(24):
            steps, start = math.ceil(2 * 1.4**rung), time.perf_counter()
            with np.errstate(all="ignore"):
                error = relative_error(spectral_flux(sample, points, steps, answer["wavelength"]), answer["flux"])
            runs.append(Run(f"{points} points, {steps * sample.layers} steps", time.perf_counter() - start,
                            error if math.isfinite(error) else math.inf))
            if rung > 0 and max(runs[-1].error, runs[-2].error) <= target:
                met.append(runs[-2])
                break
            if runs[-1].seconds > min([most_seconds / 100] + [1.5 * run.seconds for run in met]):
                break
    return min(met, key=lambda run: run.seconds) if met else min(runs, key=lambda run: run.error)
