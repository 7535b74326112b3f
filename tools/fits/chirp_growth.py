"""How fast a medium's free oscillation grows where its frequency varies: at_unit_chirp of auto_scheme.c.

The rates are eigenvalues of the 1-D scheme, with exact integration in a cell, for a periodic slab with diffuse edges:
E' = H_x - f J, H' = E_x, P' = J, J' = omega_p^2 E - omega_0^2 P, where f is the slab's volume fraction.
"""

import argparse
import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm, toeplitz
from scipy.special import eval_hermite

from common import HIGHEST_ORDER, Array, print_table
from hermite import derivative, interpolation

CELLS = 14
CFL = 0.6
VARIABLES = 4
ROUNDING = 1e-10


@dataclass
class Slab:
    width: float  # of its edges, in cells
    resonance: float
    plasma: float

    def fraction(self, x: float, count: int) -> Array:
        """Its Taylor coefficients about x. The edges lie at different places in their cells."""
        series = np.zeros(count)
        for edge, sign in ((CELLS / 4 + 0.1, 1), (3 * CELLS / 4 - 0.15, -1)):
            u = 3 * (x - edge) / self.width
            series[0] += sign * math.erf(u) / 2
            for n in range(1, count):
                slope = eval_hermite(n - 1, -u) * math.exp(-u * u) / math.sqrt(math.pi)
                series[n] += sign * slope * (3 / self.width) ** n / math.factorial(n)
        return series

    def chirp(self) -> float:
        """As variation.c measures it, with the frequency that a law states for the whole of its medium."""
        slope = max(abs(self.fraction(x / 2, 2)[1]) for x in range(2 * CELLS))
        return float(self.plasma**2 * slope / (2 * math.hypot(self.resonance, self.plasma)))

    def evolution(self, x: float, m: int) -> Array:
        """Of the polynomials of the cell around x, over a half step."""
        size = 2 * m + 2
        one, none, slope = np.eye(size), np.zeros((size, size)), derivative(m)
        times_fraction = toeplitz(self.fraction(x, size), np.zeros(size))
        rates = np.block([[none, slope, none, -times_fraction], [slope, none, none, none], [none, none, none, one],
                          [self.plasma**2 * one, none, -self.resonance**2 * one, none]])
        return np.asarray(expm(CFL / 2 * rates))

    def half_step(self, m: int, from_dual: bool) -> Array:
        kept = np.kron(np.eye(VARIABLES), np.eye(m + 1, 2 * m + 2))
        blocks = np.zeros((CELLS, len(kept), CELLS, len(kept)))
        for cell in range(CELLS):
            evolved = kept @ self.evolution(cell + (0 if from_dual else 0.5), m)
            for corner, part in enumerate(interpolation(m)):
                blocks[cell, :, (cell + corner - from_dual) % CELLS] = evolved @ np.kron(np.eye(VARIABLES), part)
        return blocks.reshape(CELLS * len(kept), -1)

    def growth(self, m: int) -> float:
        """Per time that a wave takes to cross a cell."""
        return math.log(np.abs(np.linalg.eigvals(self.half_step(m, True) @ self.half_step(m, False))).max()) / CFL


def at_unit_chirp(m: int, slabs: list[Slab], verbose: bool) -> float:
    """The median of the factors that would give each slab's rate."""
    factors = []
    for slab in slabs:
        rate, chirp = slab.growth(m), slab.chirp()
        if verbose:
            print(f"/* m = {m}, {slab}: chirp {chirp:.2f}, rate {rate:.1e} */")
        factors.append(rate / chirp ** (5 if m == 3 else 7) if rate > ROUNDING else 0)
    return float(f"{np.median(factors):.1e}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--verbose", action="store_true", help="print each slab's rate")
    verbose = parser.parse_args().verbose
    slabs = [Slab(3, frequency, frequency) for frequency in (2, 3, 4, 6, 8, 12)]
    print_table("double at_unit_chirp[HIGHEST_ORDER + 1]",
                [at_unit_chirp(m, slabs, verbose) for m in range(HIGHEST_ORDER + 1)])


if __name__ == "__main__":
    main()
