"""Fits the two-register Runge-Kutta methods of the cut cells, and prints their rows of METHODS in runge_kutta.c.

1. Linear programming finds the stability polynomial that holds the largest multiple of the spectrum's outline, its
   reach (Ketcheson and Ahmadia, arXiv 1201.3035).
2. Least squares finds coefficients that have that polynomial, meet the conditions of order 4, and keep the stages
   small. Many do, so another seed gives other coefficients with the same reach.
"""

import argparse
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares, linprog

from common import Array, initialiser, largest_passing

ROUNDING = 1e-13  # A growth in one step that counts as none.


def read_outline(path: Path, points: int) -> Array:
    """Points along a polygon in the upper half plane, which starts at 0 and has a radius of 1."""
    corners = np.loadtxt(path, delimiter=",", skiprows=1) @ np.array([1, 1j])
    along = np.linspace(0, len(corners) - 1, points * (len(corners) - 1) + 1)[1:]
    return np.asarray(np.interp(along, np.arange(len(corners)), corners))


def exponential(order: int) -> Array:
    return np.array([1 / math.factorial(k) for k in range(order + 1)])


def powers_of(z: Array, degree: int) -> Array:
    return np.vander(z, degree + 1, increasing=True)


def triangular_factor(columns: Array) -> Array:
    """R, such that |R x| = |columns x| for any real x."""
    return np.asarray(np.linalg.qr(np.vstack([columns.real, columns.imag]), mode="r"))


def stable_polynomial(z: Array, stages: int, order: int) -> Array | None:
    """Coefficients with |R(z)| < 1, if there are any. Tangents to the unit circle are added where R leaves it.

    The margin, which is maximised, falls towards z = 0 as 1 - |R| must.
    """
    radius = np.abs(z).max()
    fixed = powers_of(z, order) @ exponential(order)
    powers = powers_of(z / radius, stages)[:, order + 1:]
    to_monomials = np.linalg.inv(triangular_factor(powers))
    free = powers @ to_monomials
    margin = np.minimum(np.abs(z) ** (order + 2) / math.factorial(order + 2) + np.abs(z.real), 1)
    rows, bounds = np.empty((0, stages - order + 1)), np.empty(0)
    outside, phase = np.full(len(z), True), np.exp(-1j * z.imag)
    for _ in range(60):
        tangents = np.column_stack([(phase[:, None] * free).real, margin]) / margin[:, None]
        rows = np.vstack([rows, tangents[outside]])
        bounds = np.append(bounds, ((1 - (phase * fixed).real) / margin)[outside])
        best = linprog([0] * (stages - order) + [-1], rows, bounds, bounds=[(-1e9, 1e9)] * (stages - order) + [(0, 1)])
        if not best.success:
            return None
        value = fixed + free @ best.x[:-1]
        outside, phase = np.abs(value) > 1 - margin * best.x[-1] / 2, np.conj(value) / np.abs(value)
        if not outside.any():
            higher = to_monomials @ best.x[:-1] / radius ** np.arange(order + 1, stages + 1)
            return np.append(exponential(order), higher)
    return None


def widest_polynomial(outline: Array, stages: int, order: int) -> tuple[Array, float]:
    """And its reach, to 0.01. No polynomial of degree s holds more than 2 s^2 of the real axis."""
    hundredths = largest_passing(lambda n: stable_polynomial(outline * n / 100, stages, order) is not None,
                                 200 * stages**2)
    found = stable_polynomial(outline * hundredths / 100, stages, order)
    if found is None:
        raise SystemExit(f"no polynomial of degree {stages} and order {order} holds this outline")
    return found, hundredths / 100


@dataclass
class Methods:
    """Several at once, along the first axis of each array. A method's unknowns are carry[1:], and then advance."""

    tableau: Array  # Row i leads to stage i, and the last row to the end of the step.
    polynomials: Array  # by stage, of its value for u' = z u

    @staticmethod
    def unfold(unknowns: Array) -> "Methods":
        """k = carry k + rate, and then u += advance k."""
        count, stages = len(unknowns), (unknowns.shape[1] + 1) // 2
        tableau = np.zeros((count, stages + 1, stages), unknowns.dtype)
        polynomials = np.zeros((count, stages + 1, stages + 1), unknowns.dtype)
        polynomials[:, 0, 0] = 1
        rates, k = np.zeros_like(tableau[:, 0]), np.zeros_like(polynomials[:, 0])
        for i in range(stages):
            carry, advance = unknowns[:, i - 1, None], unknowns[:, stages - 1 + i, None]
            rates, k = carry * rates, carry * k
            rates[:, i] = 1
            k[:, 1:] += polynomials[:, i, :-1]
            tableau[:, i + 1] = tableau[:, i] + advance * rates
            polynomials[:, i + 1] = polynomials[:, i] + advance * k
        return Methods(tableau, polynomials)

    def defects(self, target: Array) -> Array:
        """Relative to the polynomial, and to the four conditions of order 4 that it does not imply."""
        a, b = self.tableau[:, :-1], self.tableau[:, -1]
        c = a.sum(axis=2)
        trees = [3 * c**2, 4 * c**3, 8 * c * np.einsum("nij,nj->ni", a, c), 12 * np.einsum("nij,nj->ni", a, c**2)]
        return np.column_stack([self.polynomials[:, -1, 1:] / target[1:]] + [(b * t).sum(axis=1) for t in trees]) - 1


class CoefficientFit:
    def __init__(self, target: Array, z: Array) -> None:
        self.target, self.powers = target, powers_of(z, len(target) - 1)
        self.root_mean_square = triangular_factor(self.powers / math.sqrt(len(z))).T

    def residuals(self, unknowns: Array, weight: float) -> Array:
        """The defects, with the polynomial's taken on the outline; and, so much less, the sizes of the stages there and
        of the unknowns. With no weight, the relative defects alone."""
        methods = Methods.unfold(unknowns)
        if weight == 0:
            return methods.defects(self.target)
        sizes = (methods.polynomials[:, 1:-1] @ self.root_mean_square).reshape(len(unknowns), -1)
        misfit = (methods.polynomials[:, -1] - self.target) @ self.root_mean_square
        return np.hstack([misfit, methods.defects(self.target)[:, -4:], weight * sizes, weight * unknowns / 2])

    def jacobian(self, unknowns: Array, weight: float) -> Array:
        """By complex steps."""
        return self.residuals(unknowns + 1e-30j * np.eye(len(unknowns)), weight).imag.T * 1e30

    def solve(self, unknowns: Array) -> Array | None:
        """The weight of the sizes falls, and Newton's method then removes what is left of the defects."""
        for weight in (3e-2, 3e-3, 3e-4, 3e-5):
            unknowns = least_squares(lambda x: self.residuals(x[None], weight)[0], unknowns,
                                     lambda x: self.jacobian(x, weight), method="lm", max_nfev=150).x
        for _ in range(20):
            defects = self.residuals(unknowns[None], 0)[0]
            if not np.abs(defects).max() < 1:
                return None
            if np.abs(defects).max() < 1e-14:
                return unknowns
            unknowns = unknowns - np.linalg.lstsq(self.jacobian(unknowns, 0), defects, rcond=None)[0]
        return None

    def largest_stage(self, unknowns: Array) -> float:
        return float(np.abs(self.powers @ Methods.unfold(unknowns[None]).polynomials[0].T).max())


def reach_of(unknowns: Array, outline: Array, most: float) -> float:
    """Of the coefficients as they are rounded, to 0.01."""
    def holds(hundredths: int) -> bool:
        stages, z = (len(unknowns) + 1) // 2, outline * hundredths / 100
        u, k = np.ones_like(z), np.zeros_like(z)
        for i in range(stages):
            k = unknowns[i - 1] * k + z * u
            u = u + unknowns[stages - 1 + i] * k
        return bool(np.abs(u).max() <= 1 + ROUNDING)
    return largest_passing(holds, round(100 * most)) / 100


def fit_method(outline_path: Path, stages: int, order: int, tries: int, seed: int) -> str:
    outline = read_outline(outline_path, 40)
    target, reach = widest_polynomial(outline, stages, order)
    fit, random = CoefficientFit(target, reach * outline), np.random.default_rng(seed)
    guesses = [np.append(-random.uniform(0, 1.2, stages - 1), random.uniform(0, 4 / stages, stages))
               for _ in range(tries)]
    solutions = [found for found in map(fit.solve, guesses) if found is not None]
    if not solutions:
        raise SystemExit(f"no coefficients of {stages} stages were found; give more --tries")
    best = min(solutions, key=fit.largest_stage)
    return (f"    /* The largest stage on the outline is {fit.largest_stage(best):.2f}. */\n"
            f"    {{{stages}, 4, {order}, true, {reach_of(best, read_outline(outline_path, 1000), reach)},\n"
            f"     .carry = {initialiser([0, *best[:stages - 1]])},\n"
            f"     .advance = {initialiser(list(best[stages - 1:]))}}},")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("methods", nargs="*", default=["8:4", "10:4", "12:4", "14:6", "16:6"],
                        help="each as STAGES:ORDER, for an even order of at least 4 in linear problems")
    parser.add_argument("--outline", type=Path, default=Path(__file__).with_name("spectrum_outline.csv"))
    parser.add_argument("--tries", type=int, default=12, help="random starts for the coefficients")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for method in options.methods:
        stages, order = map(int, method.split(":"))
        print(fit_method(options.outline, stages, order, options.tries, options.seed), flush=True)


if __name__ == "__main__":
    main()
