"""The Hermite method along one axis, as matrices on Taylor coefficients. The spacing and the speed of light are 1."""

import math

import numpy as np

from common import Array


def interpolation(m: int) -> tuple[Array, Array]:
    """From the m + 1 coefficients of the left node, and of the right, to the 2m + 2 at the cell's centre."""
    at_nodes = [[math.comb(j, k) * side ** (j - k) for j in range(2 * m + 2)]
                for side in (-0.5, 0.5) for k in range(m + 1)]
    both = np.linalg.inv(np.array(at_nodes))
    return both[:, :m + 1], both[:, m + 1:]


def derivative(m: int) -> Array:
    """Of a cell's polynomial."""
    return np.diag(np.arange(1.0, 2 * m + 2), 1)
