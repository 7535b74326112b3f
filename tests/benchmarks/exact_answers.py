"""Answers that owe nothing to the solver, in units with c = 1 and for a time dependence exp(-i omega t)."""
from typing import Any

import numpy
from scipy import linalg, optimize, special

Array = Any
Medium = dict[str, Any]


def permittivity(medium: Medium, omega: Array) -> Array:
    poles = medium.get("poles", [])
    return medium["eps_inf"] + 0j * omega + sum(
        pole["omega_p"]**2 / (pole["omega_0"]**2 - omega**2 - 1j * pole["gamma"] * omega) for pole in poles)


def stack(media: list[Medium], thicknesses: list[float], omega: Array, angle: float, p_polarised: bool) -> Array:
    """R and T by characteristic matrices. The first and the last medium are half spaces."""
    epsilons = [permittivity(medium, omega) for medium in media]
    across = [numpy.sqrt(epsilon - epsilons[0] * numpy.sin(angle)**2 + 0j) for epsilon in epsilons]
    admittances = [q / epsilon if p_polarised else q for q, epsilon in zip(across, epsilons)]
    field, partner = numpy.ones_like(omega, dtype=complex), admittances[-1]
    for q, admittance, thickness in reversed(list(zip(across[1:], admittances[1:], thicknesses))):
        cosine, sine = numpy.cos(omega * q * thickness), numpy.sin(omega * q * thickness)
        field, partner = (cosine * field - 1j * sine * partner / admittance,
                          cosine * partner - 1j * sine * admittance * field)
    incident, reflected = (field + partner / admittances[0]) / 2, (field - partner / admittances[0]) / 2
    return abs(reflected / incident)**2, admittances[-1].real / admittances[0].real / abs(incident)**2


def _coefficient(regular: Array, outgoing: Array, inner: Array, weight: Array) -> Array:
    """Each of the first three is a function and its derivative, at the surface."""
    return ((weight * inner[1] * regular[0] - inner[0] * regular[1])
            / (weight * inner[1] * outgoing[0] - inner[0] * outgoing[1]))


def cylinder(medium: Medium, radius: float, omega: Array, e_along_axis: bool) -> Array:
    """The widths for scattering and extinction, in vacuum."""
    index, size, n = numpy.sqrt(permittivity(medium, omega)), omega * radius, numpy.arange(-25, 26)[:, None]
    terms = _coefficient((special.jv(n, size), special.jvp(n, size)), (special.hankel1(n, size), special.h1vp(n, size)),
                         (special.jv(n, index * size), special.jvp(n, index * size)),
                         index if e_along_axis else 1 / index)
    return 4 / omega * (abs(terms)**2).sum(0), 4 / omega * terms.real.sum(0)


def sphere(medium: Medium, radius: float, omega: Array) -> Array:
    """The cross sections for scattering and extinction, in vacuum."""
    index, size, n = numpy.sqrt(permittivity(medium, omega)), omega * radius, numpy.arange(1, 20)[:, None]

    def riccati(bessel: Any, z: Array) -> Array:
        value, before = (numpy.sqrt(numpy.pi * z / 2) * bessel(order + 0.5, z) for order in (n, n - 1))
        return value, before - n * value / z

    parts = riccati(special.jv, size), riccati(special.hankel1, size), riccati(special.jv, index * size)
    electric, magnetic = _coefficient(*parts, 1 / index), _coefficient(*parts, index)
    weights = 2 * numpy.pi / omega**2 * (2 * n + 1)
    return (weights * (abs(electric)**2 + abs(magnetic)**2)).sum(0), (weights * (electric + magnetic).real).sum(0)


def lamellar(ridge: float, substrate: float, period: float, width: float, height: float, omega: float,
             e_along_ridges: bool, angle: float = 0) -> tuple[float, float]:
    """R and T of ridges of one permittivity on another, lit from vacuum, by the Fourier modal method. Where E crosses
    the ridges' sides, the products are factorised by the inverse rule."""
    orders = numpy.arange(-100, 101)
    along = numpy.diag(numpy.sin(angle) + 2 * numpy.pi * orders / (period * omega))
    one, lit = numpy.eye(len(orders)), 1.0 * (orders == 0)
    in_ridge = width / period * numpy.sinc((orders[:, None] - orders) * width / period)
    direct, inverse = one + (ridge - 1) * in_ridge, one + (1 / ridge - 1) * in_ridge
    weight = one if e_along_ridges else inverse
    squares, modes = linalg.eigh(direct - along @ along if e_along_ridges
                                 else one - along @ numpy.linalg.solve(direct, along), weight)
    across = numpy.sqrt(squares + 0j)
    partners, passed = weight @ modes * across, numpy.exp(1j * omega * across * height)
    above, below = (numpy.sqrt(epsilon - along.diagonal()**2 + 0j)[:, None] / (1 if e_along_ridges else epsilon)
                    for epsilon in (1, substrate))
    faces = numpy.block([[above * modes + partners, (above * modes - partners) * passed],
                         [(below * modes - partners) * passed, below * modes + partners]])
    down, up = numpy.split(numpy.linalg.solve(faces, numpy.concatenate([2 * numpy.cos(angle) * lit, 0 * lit])), 2)
    reflected, transmitted = modes @ (down + passed * up) - lit, modes @ (passed * down + up)
    return (above[:, 0].real @ abs(reflected)**2 / numpy.cos(angle),
            below[:, 0].real @ abs(transmitted)**2 / numpy.cos(angle))


def line_current(medium: Medium, distance: float, omega: Array) -> Array:
    """E along a unit current."""
    return -omega / 4 * special.hankel1(0, numpy.sqrt(permittivity(medium, omega)) * omega * distance)


def line_dipole(medium: Medium, at: list[float], omega: Array) -> tuple[Array, Array, Array]:
    """Ex, Ey and Hz of a unit current along x, in 2-D."""
    epsilon, distance = permittivity(medium, omega), numpy.hypot(at[0], at[1])
    k, cosine, sine = numpy.sqrt(epsilon) * omega, at[0] / distance, at[1] / distance
    zeroth, first, second = (special.hankel1(order, k * distance) for order in range(3))
    return (-omega / 8 * (zeroth + second * (cosine**2 - sine**2)), -omega / 4 * second * cosine * sine,
            0.25j * k * first * sine)


def rods(medium: Medium, radius: float, centres: list[list[float]], omega: float, e_along_axis: bool,
         highest: int) -> tuple[float, float]:
    """The widths for scattering and extinction of like cylinders under a wave along x, by Graf's addition theorem. Each
    multipole is scaled by its size on the surface, which keeps the system well conditioned."""
    index, size = numpy.sqrt(permittivity(medium, omega)), omega * radius
    n = numpy.arange(-highest, highest + 1)
    answers = -_coefficient((special.jv(n, size), special.jvp(n, size)),
                            (special.hankel1(n, size), special.h1vp(n, size)),
                            (special.jv(n, index * size), special.jvp(n, index * size)),
                            index if e_along_axis else 1 / index)

    def translations(bessel: Any, own: Array) -> Array:
        offsets = [[complex(*to) - complex(*origin) for origin in centres] for to in centres]
        return numpy.block([[bessel(n - n[:, None], omega * abs(offset)) * (offset / abs(offset))**(n - n[:, None])
                             if offset else own for offset in row] for row in offsets])

    lit = numpy.concatenate([numpy.exp(1j * omega * centre[0]) * 1j**n for centre in centres])
    scales, answers = (numpy.tile(one, len(centres)) for one in (abs(special.hankel1(n, size)), answers))
    coupling = (answers * scales)[:, None] * translations(special.hankel1, numpy.zeros((len(n), len(n)))) / scales
    waves = numpy.linalg.solve(numpy.eye(len(lit)) - coupling, answers * scales * lit) / scales
    return (4 / omega * (waves.conj() @ translations(special.jv, numpy.eye(len(n))) @ waves).real,
            -4 / omega * (lit.conj() @ waves).real)


def stack_mode(indices: list[float], thicknesses: list[float], guess: complex) -> complex:
    """The complex frequency, near a guess, at which layers in vacuum ring with no wave coming in."""
    def incident(omega: complex) -> complex:
        field, partner = 1 + 0j, 1 + 0j
        for index, thickness in zip(indices, thicknesses):
            cosine, sine = numpy.cos(omega * index * thickness), numpy.sin(omega * index * thickness)
            field, partner = cosine * field - 1j * sine * partner / index, cosine * partner - 1j * sine * index * field
        return field + partner

    return complex(optimize.newton(incident, guess, x1=guess * (1 - 1e-7j), tol=1e-14, maxiter=200))


def kerr_half_space(incident: Any, epsilon: float, a: float, depth: float, time: Array) -> Array:
    """E at a depth, for D = epsilon E + a E^3 and a wave incident(t) that arrives from vacuum.

    At the surface, 2 incident = E + the integral of n(e) from 0 to E, where n(e)^2 = epsilon + 3 a e^2. Each value of
    E then travels at the speed 1 / n(E). The iteration contracts until the wave breaks."""
    field, root = numpy.zeros_like(time), numpy.sqrt(3 * a)
    for _ in range(300):
        index = numpy.sqrt(epsilon + 3 * a * field**2)
        integral = (field * index + epsilon / root * numpy.arcsinh(field * root / numpy.sqrt(epsilon))) / 2
        field = field + (2 * incident(time - depth * index) - field - integral) / (1 + index)
    return field
