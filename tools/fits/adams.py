"""Finds the Adams methods of core/numerics/elements/adams.c, and prints their rows of its table.

A method is u(t + dt) = u(t) + dt sum of gamma_j times the j-th backward difference of the rates. Its order fixes the
first gammas. The others are chosen for the largest half disc of stability, since the elements' spectrum nearly fills
one: a flux that is 0.6 upwind leaves it about as deep as it is high, poles lie on its rim, and conduction on its axis.

A root of the method lies on the unit circle, at the angle a, where 1 / (lambda dt) = w(a) is linear in the gammas. The
half disc of radius r is stable if Re w >= 0 up to some angle and |w| <= 1 / r beyond it, which is a linear program.
"""
import argparse

import numpy
from scipy import optimize, special

from common import Array


def classical_gammas(order: int) -> list[float]:
    gammas: list[float] = []
    for j in range(order):
        gammas.append(1 - sum(gamma / (j + 1 - i) for i, gamma in enumerate(gammas)))
    return gammas


def locus_terms(angles: Array, steps: int) -> Array:
    """w for each gamma alone."""
    root = numpy.exp(1j * angles)[:, None]
    return numpy.asarray((1 - 1 / root)**numpy.arange(steps) / (root - 1))


def best_for_turn(order: int, steps: int, turn: float) -> tuple[float, Array]:
    """The radius and the gammas, if the locus may cross the imaginary axis from this angle on."""
    fixed, slow = classical_gammas(order), numpy.linspace(0.1, turn, 60)
    near = -locus_terms(slow, steps).real / slow[:, None]**order
    far = numpy.concatenate([(locus_terms(numpy.linspace(turn, numpy.pi, 120), steps) * numpy.exp(1j * side)).real
                             for side in numpy.linspace(0, 2 * numpy.pi, 96, endpoint=False)])
    rows, with_bound = numpy.concatenate([near, far]), numpy.repeat([0, -1], [len(near), len(far)])
    found = optimize.linprog(numpy.eye(steps - order + 1)[-1], numpy.column_stack([rows[:, order:], with_bound]),
                             -rows[:, :order] @ fixed, bounds=(None, None))
    return (1 / found.x[-1], numpy.concatenate([fixed, found.x[:-1]])) if found.success else (0, numpy.zeros(0))


def growth(gammas: Array, z: complex) -> float:
    """The largest root, for lambda dt = z."""
    lags = numpy.arange(len(gammas))
    weights = (-1.0)**lags * (gammas @ special.comb(lags[:, None], lags))
    return float(abs(numpy.roots(numpy.concatenate([[1, -1], 0 * lags[1:]]) - z * numpy.append(0, weights))).max())


def checked_radius(gammas: Array, radius: float) -> float:
    """By the roots themselves, all over the half disc."""
    half_disc = numpy.outer(numpy.linspace(0.02, 1, 25), numpy.exp(1j * numpy.linspace(numpy.pi / 2, numpy.pi, 25)))
    while max(growth(gammas, radius * z) for z in half_disc.flat) > 1 + 1e-12:
        radius *= 0.995
    return radius


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("methods", nargs="*", default=["4,7", "6,10"], help="each as ORDER,STEPS")
    for method in parser.parse_args().methods:
        order, steps = map(int, method.split(","))
        radius, gammas = max((best_for_turn(order, steps, turn) for turn in numpy.linspace(0.3, 1.2, 19)),
                             key=lambda found: found[0])
        gammas[order:] = gammas[order:].round(5)
        error = abs(classical_gammas(order + 1)[-1] - gammas[order])
        radius = checked_radius(gammas, radius)
        starting = max(low for low in (3, 4) if checked_radius(numpy.array(classical_gammas(low)), 1) > 0.85 * radius)
        print(f"{{{order}, {steps}, {starting}, {radius:.3f}, {error:.2f}, "
              f"{{{', '.join(f'{gamma:.5f}' for gamma in gammas[order:])}}}}},")


if __name__ == "__main__":
    main()
