"""Checks the rule by which the exponential integrator damps fast poles (core/numerics/propagators/calming.c).

For random lossless media in 1-D it finds the largest growth of a plane wave in a half step, by order. The medium's
lowest damped mode is put just above the least phase that the rule allows, where the margin is smallest."""
import argparse
import math

import numpy as np
import scipy.linalg

from common import Array
from hermite import derivative, interpolation

SHARE, GAP, POINTS = 0.02, 2.0, 32
LEAST_PHASE = [3, 3, 3, 3, 3.8, 4.7, 6]


def medium(poles: list[tuple[float, float]]) -> Array:
    """The rates of E, H and each pole's pair. A pole is its strength and its phase over a half step."""
    rates = np.zeros((2 + 2 * len(poles),) * 2)
    for i, (strength, phase) in enumerate(poles):
        rates[2 * i + 2, 2 * i + 3], rates[2 * i + 3, 0] = phase, phase * math.sqrt(strength)
    return rates - rates.T


def growth(own: Array, radius: float, m: int, cfl: float) -> float:
    count, length = len(own), 2 * m + 2
    transport = np.zeros_like(own)
    transport[0, 1] = transport[1, 0] = cfl / 2
    rates = np.kron(np.eye(length), own) + np.kron(derivative(m), transport)
    unit = np.eye(len(rates))
    circle = radius * np.exp(1j * np.pi * (2 * np.arange(POINTS // 2) + 1) / POINTS)
    slow = 2 * np.sum([z * np.linalg.inv(z * unit - rates) for z in circle], axis=0).real / POINTS
    step = ((unit - SHARE * (unit - slow)) @ scipy.linalg.expm(rates))[:(m + 1) * count]
    left, right = (step @ np.kron(side, np.eye(count)) for side in interpolation(m))
    return max(float(abs(np.linalg.eigvals(left + right * np.exp(1j * q))).max()) for q in np.linspace(0, np.pi, 7)) - 1


def trial(random: np.random.Generator, m: int) -> float:
    while True:
        own = medium([(10**random.uniform(-1.5, 1), 10**random.uniform(0, 1)) for _ in range(random.integers(1, 4))])
        phases = np.sort(abs(np.linalg.eigvals(own)))[1::2]
        lowest = random.integers(1, len(phases))
        if phases[lowest] >= GAP * phases[lowest - 1]:
            scale = LEAST_PHASE[m] * random.uniform(1, 1.3) / phases[lowest]
            radius = scale * max(phases[lowest] / GAP, math.sqrt(phases[lowest] * phases[lowest - 1]))
            return growth(scale * own, radius, m, 0.9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=60, help="media for each order")
    trials = parser.parse_args().trials
    for m in range(len(LEAST_PHASE)):
        random = np.random.default_rng(m)
        print(f"m = {m}: the largest growth in a half step is {max(trial(random, m) for _ in range(trials)):.0e}")


if __name__ == "__main__":
    main()
