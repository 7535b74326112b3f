"""The limits of stability in a uniform medium, by von Neumann's analysis of a half step.

`further` and the margin of orders_for_slow_waves belong to auto_scheme.c, and `limits` to paper_scheme.c.
"""

import argparse
import functools
import itertools
import math

import numpy as np

from common import HIGHEST_ORDER, Array, largest_passing, print_table
from hermite import derivative, interpolation

HARMLESS_GROWTH = 1e-3  # in a half step; a mode that is unstable soon grows by far more
LARGEST_FOR_EIGENVALUES = 100
PHASES_PER_CELL = {1: 16, 2: 4, 3: 2}  # of the waves that are tried, between 0 and pi along each axis


class HalfStep:
    """For F = E + i H, Maxwell's equations are F' = L F with L = -i curl, and a half step is a polynomial in L."""

    def __init__(self, dimensions: int, m: int) -> None:
        self.dimensions, self.m = dimensions, m
        self.most_orders = dimensions * (2 * m + 1)
        self.degrees = np.indices([2 * m + 2] * dimensions).sum(axis=0)
        self.powers = self.expand_powers()
        phases = np.linspace(math.pi, 0, PHASES_PER_CELL[dimensions] + 1)
        self.waves = list(itertools.combinations_with_replacement(map(self.along_axis, phases), dimensions))

    def expand_powers(self) -> Array:
        """By the orders (a, b, c) of a derivative, the 3 x 3 matrix that multiplies it in L^(a + b + c)."""
        curls = [-1j * np.cross(axis, np.eye(3)).T for axis in np.eye(3)]
        powers = np.zeros((*self.degrees.shape, 3, 3), complex)
        powers[(0,) * self.dimensions] = np.eye(3)
        for orders in np.ndindex(self.degrees.shape):
            for axis in np.flatnonzero(orders):
                powers[orders] += curls[axis] @ powers[tuple(n - (i == axis) for i, n in enumerate(orders))]
        return powers

    def along_axis(self, phase: float) -> Array:
        """By the order of a derivative: from the nodes of a wave to that derivative at the next node."""
        left, right = interpolation(self.m)
        cell = left * np.exp(-0.5j * phase) + right * np.exp(0.5j * phase)
        return np.array([(np.linalg.matrix_power(derivative(self.m), n) @ cell)[:self.m + 1]
                         for n in range(2 * self.m + 2)])

    def matrix(self, series: Array, wave: tuple[Array, ...]) -> Array:
        factors = np.append(series, np.zeros(self.most_orders))[self.degrees]
        result = self.powers * factors[..., None, None]
        for axis in wave:
            result = np.tensordot(result, axis, (0, 0))
        size = 3 * (self.m + 1) ** self.dimensions
        return np.transpose(result, [*range(0, result.ndim, 2), *range(1, result.ndim, 2)]).reshape(size, size)

    def is_stable(self, series: Array) -> bool:
        return all(growth(self.matrix(series, wave)) < HARMLESS_GROWTH for wave in self.waves)


def growth(matrix: Array) -> float:
    """The spectral radius, less 1. A large matrix is applied to rough data instead, which may miss a slow growth."""
    if len(matrix) <= LARGEST_FOR_EIGENVALUES:
        return float(np.abs(np.linalg.eigvals(matrix)).max()) - 1
    data = np.random.default_rng(1).normal(size=len(matrix)).astype(complex)
    sizes = [0.0]
    for _ in range(300):
        data = matrix @ data
        sizes.append(sizes[-1] + math.log(np.linalg.norm(data)))
        data /= np.linalg.norm(data)
        if sizes[-1] > 40:
            return math.inf
    return (max(sizes[200:]) - max(sizes[100:200]) - math.log(2)) / 100


def taylor(cfl: float, orders: int) -> Array:
    return np.array([(cfl / 2) ** n / math.factorial(n) for n in range(orders + 1)])


def dormand_prince(cfl: float, substeps: int) -> Array:
    one = np.append(taylor(cfl / substeps, 5), (cfl / substeps / 2) ** 6 / 600)
    return functools.reduce(np.convolve, [one] * substeps)


def further_orders(step: HalfStep) -> int:
    """The fewest beyond 2m + 1 from which a CFL number of 0.92 is stable. Stability comes and goes with a period of
    four orders, so the next three must be stable too."""
    fewest = orders = 2 * step.m + 1
    while orders < min(fewest + 4, step.most_orders):
        fewest = fewest if step.is_stable(taylor(0.92, orders)) else orders + 1
        orders += 1
    return fewest - (2 * step.m + 1)


def paper_limits(step: HalfStep) -> list[int]:
    """The largest CFL number in hundredths, up to 96, for 1 to 4 substeps."""
    return [largest_passing(lambda n: step.is_stable(dormand_prince(n / 100, substeps)), 96)
            for substeps in range(1, 5)]


def slow_wave_margin(step: HalfStep) -> float:
    """The least of 4m cfl / n, where n orders from 7 to 2m are stable up to that CFL number."""
    return min(4 * step.m / orders * largest_passing(lambda n: step.is_stable(taylor(n / 100, orders)), 100) / 100
               for orders in range(7, 2 * step.m + 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--highest", type=int, nargs=3, default=[HIGHEST_ORDER] * 3, help="m in 1-D, 2-D and 3-D")
    highest = parser.parse_args().highest
    steps = [[HalfStep(axis + 1, m) for m in range(highest[axis] + 1)] for axis in range(3)]
    print_table("int further[AXES][HIGHEST_ORDER + 1]", [[further_orders(step) for step in row] for row in steps])
    for step in steps[1][4:]:
        print(f"/* In 2-D at m = {step.m}, n orders are stable up to {slow_wave_margin(step):.2f} n / 4m. */")
    print_table("int limits[AXES][HIGHEST_ORDER + 1][4]", [[paper_limits(step) for step in row] for row in steps])


if __name__ == "__main__":
    main()
