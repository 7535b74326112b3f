"""Finds the spectral radius of the elements over their trace bound: RADIUS in core/numerics/elements/costs.c.

The model is a periodic array of four by four equal boxes in 2-D, with the flux of core/numerics/elements/fluxes.h.
Squares stand for whole cells. The thinner a box, the larger the ratio, so very thin ones bound it for cut cells.
"""
import argparse

import numpy

from common import Array

BOXES = 4


def along_axis(width: float, degree: int, upwind: float) -> tuple[Array, Array, Array]:
    """The derivative with the mean flux, the jumps' term, and one box's integrals over its two faces."""
    roots = numpy.sqrt((2 * numpy.arange(degree + 1) + 1) / width)
    upper, lower = roots, roots * (-1.0)**numpy.arange(degree + 1)
    each, following = numpy.eye(BOXES), numpy.roll(numpy.eye(BOXES), 1, axis=1)
    within = numpy.triu(numpy.outer(upper, upper) - numpy.outer(lower, lower))
    jump = numpy.kron(following, lower) - numpy.kron(each, upper)
    mean = (numpy.kron(following, lower) + numpy.kron(each, upper)) / 2
    return (numpy.kron(each, within) + mean.T @ jump, -upwind / 2 * jump.T @ jump,
            numpy.outer(upper, upper) + numpy.outer(lower, lower))


def radius_over_bound(width: float, degree: int, upwind: float) -> float:
    size = degree + 1
    powers = numpy.arange(BOXES * size) % size
    kept = numpy.add.outer(powers, powers).ravel() <= degree

    def on_modes(across: Array, along: Array) -> Array:
        return numpy.asarray(numpy.kron(across, along)[numpy.ix_(kept, kept)])

    x, y, same = along_axis(width, degree, upwind), along_axis(1, degree, upwind), numpy.eye(BOXES * size)
    dx, jx, dy, jy = on_modes(x[0], same), on_modes(x[1], same), on_modes(same, y[0]), on_modes(same, y[1])
    rates = numpy.block([[jy, 0 * dx, dy], [0 * dx, jx, -dx], [dy, -dx, jx + jy]])
    faces = on_modes(numpy.kron(numpy.eye(BOXES), x[2]), same) + on_modes(same, numpy.kron(numpy.eye(BOXES), y[2]))
    return float(abs(numpy.linalg.eigvals(rates)).max() / numpy.linalg.eigvalsh(faces).max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--upwind", type=float, default=0.6)
    upwind = parser.parse_args().upwind
    for width in (1, 0.4, 0.01):
        ratios = ", ".join(f"{radius_over_bound(width, degree, upwind):.3f}" for degree in range(1, 8))
        print(f"width {width}, degrees 1 to 7: {ratios}")


if __name__ == "__main__":
    main()
