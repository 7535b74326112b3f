"""Families of scenarios in which one quantity is drawn over decades. The wavelength is about 1."""
from typing import Any

import numpy

import exact_answers as exact
from accuracy_cases import AIR, Case, Kinds, Random, clear_glass, gaussian, gaussian_spectrum, lit, random_band

OMEGA = 6  # near the middle of every band


def _decades(random: Random, low: float, high: float) -> float:
    return float(numpy.exp(random.uniform(numpy.log(low), numpy.log(high))))


def _dielectric(index: float) -> exact.Medium:
    return {"model": "dielectric", "eps_inf": index**2}


def _absorber(real_part: float, imaginary_part: float, gamma: float) -> exact.Medium:
    """Free electrons that give the permittivity this imaginary part at OMEGA."""
    omega_p = numpy.sqrt(imaginary_part * OMEGA * (OMEGA**2 + gamma**2) / gamma)
    return {"model": "lorentz", "eps_inf": real_part, "poles": [{"omega_0": 0, "omega_p": omega_p, "gamma": gamma}]}


def _layers(random: Random, media: list[exact.Medium], thicknesses: list[float], angle: float = 0,
            band: Any = None, dimensions: int = 1) -> Case:
    """The first and the last medium are half spaces. In 2-D the box is periodic."""
    faces, p_polarised = numpy.cumsum([0.0, *thicknesses]), bool(random.random() < 0.5)
    across = [numpy.inf] * (dimensions - 1)
    regions = [{"shape": "box", "min": [low, *(-end for end in across)], "max": [high, *across], "material": medium}
               for low, high, medium in zip(faces, [*faces[1:], numpy.inf], media[1:])]

    def answer(omega: Any) -> dict[str, Any]:
        reflected, transmitted = exact.stack(media, thicknesses, omega, angle, p_polarised)
        shares = {"R": reflected, "T": transmitted, "A": 1 - reflected - transmitted}
        # A result that cannot be told from 0 counts against those beside it, and says nothing here.
        return {name: share for name, share in shares.items() if share.max() > (1e-2 if name == "A" else 1e-6)}

    sides = {"y": [0, random.uniform(0.05, 0.2)]} if dimensions == 2 else {}
    domain = {"x": [-random.uniform(0.2, 0.6), faces[-1] + random.uniform(0.2, 0.6)], **sides,
              "boundary": {"x": "absorbing", **{axis: "periodic" for axis in sides}}}
    lighting = lit(band or random_band(random), "transmission", incidence=angle,
                   polarization="p" if p_polarised else "s")
    return Case({"domain": domain, "regions": regions, **lighting, "material": media[0]}, answer)


def _angle(random: Random) -> float:
    return random.uniform(0, 1.1) * (random.random() < 0.3)


def _thin_film(random: Random, thinnest: float, dimensions: int) -> Case:
    """A conductor whose sheet conductance is 1e-2 to 1e3 times the vacuum's admittance, and is some skin depths thick
    at most."""
    thickness = _decades(random, thinnest, 3e-2)
    conductance = _decades(random, 1e-2, min(1e3, 2 / thickness))
    film = _absorber(random.uniform(1, 6), conductance / (OMEGA * thickness), _decades(random, 3, 300))
    substrate = clear_glass(random, 3.4) if random.random() < 0.5 else AIR
    return _layers(random, [AIR, film, substrate], [thickness], _angle(random) * (dimensions == 1),
                   dimensions=dimensions)


def thin_film(random: Random) -> Case:
    return _thin_film(random, 1e-6, 1)


def thin_film_2d(random: Random) -> Case:
    return _thin_film(random, 1e-3, 2)


def pane(random: Random) -> Case:
    """0.1 to 100 wavelengths of glass, whose echoes come late."""
    index, thickness = 1 + _decades(random, 0.02, 1.5), _decades(random, 0.1, 100)
    behind = clear_glass(random, 2) if random.random() < 0.3 else AIR
    return _layers(random, [AIR, _dielectric(index), behind], [thickness / index], _angle(random))


def long_pane(random: Random) -> Case:
    """100 to 300 wavelengths of glass, at times with a coating, which get the mesh of a long sample."""
    index, coating = 1 + _decades(random, 0.02, 1), random.uniform(1.2, 2.4)
    media, thicknesses = [AIR, _dielectric(index), AIR], [_decades(random, 100, 300) / index]
    if random.random() < 0.5:
        media, thicknesses = [AIR, _dielectric(coating), *media[1:]], [random.uniform(0.05, 0.5), *thicknesses]
    return _layers(random, media, thicknesses, _angle(random))


def loss(random: Random) -> Case:
    """A slab whose permittivity has an imaginary part of 1e-6 to 100."""
    imaginary_part = _decades(random, 1e-6, 100)
    slab = _absorber(random.uniform(1.2, 9), imaginary_part, _decades(random, 10, 100))
    thickness = _decades(random, 0.05, 1) * min(3, 2 / numpy.sqrt(imaginary_part))
    return _layers(random, [AIR, slab, clear_glass(random, 2)], [thickness], _angle(random))


def contrast(random: Random) -> Case:
    """A film of index 1.001 to 30."""
    index = 1 + _decades(random, 1e-3, 29)
    return _layers(random, [AIR, _dielectric(index), AIR], [random.uniform(0.1, 2) / index], _angle(random))


def tunnel(random: Random) -> Case:
    """A gap of 1e-5 to 1 between two glasses."""
    glass = clear_glass(random, 3)
    angle = random.uniform(0, 0.95) * numpy.arcsin(1 / numpy.sqrt(glass["eps_inf"]))
    return _layers(random, [glass, AIR, clear_glass(random, 3)], [_decades(random, 1e-5, 1)], angle)


def _bragg_cavity(random: Random) -> tuple[list[float], list[float], complex]:
    """A half wave between two mirrors, with a Q of 10 to 1e5: its indices, its thicknesses, and its mode."""
    pairs, quality, low = int(random.integers(2, 6)), _decades(random, 10, 1e5), random.uniform(1, 1.4)
    high = low * min(max(quality / 3, 2)**(0.5 / pairs), 3.5)
    mirror = [high, low] * (pairs - 1) + [high]
    indices = [*mirror, low, *mirror]
    thicknesses = [numpy.pi / (2 * OMEGA * index) * (2 if place == len(mirror) else 1)
                   for place, index in enumerate(indices)]
    return indices, thicknesses, exact.stack_mode(indices, thicknesses, OMEGA)


def cavity(random: Random) -> Case:
    """The transmission, at frequencies of which one may lie within the line."""
    indices, thicknesses, mode = _bragg_cavity(random)
    centre = max(mode.real + mode.imag * _decades(random, 0.1, 100), mode.real / 2)
    half_width = random.uniform(0.3, 1.2)
    return _layers(random, [AIR, *map(_dielectric, indices), AIR], thicknesses,
                   band={"from": centre - half_width, "to": centre + half_width})


def quality(random: Random) -> Case:
    """The same cavity's frequency and Q."""
    indices, thicknesses, mode = _bragg_cavity(random)
    length, band = sum(thicknesses), {"from": 0.93 * OMEGA, "to": 1.07 * OMEGA}
    layers = [{"thickness": width, "material": _dielectric(index)} for index, width in zip(indices, thicknesses)]

    def answer(omega: Any) -> dict[str, Any]:
        modes = numpy.array([exact.stack_mode(indices, thicknesses, one) for one in omega])
        return {"omega": modes.real, "Q": -modes.real / (2 * modes.imag)}

    return Case({"domain": {"x": [-0.3, length + 0.3], "boundary": "absorbing"}, "material": AIR,
                 "regions": [{"shape": "layers", "start": 0, "layers": layers}],
                 "sources": [{"type": "current", "position": [length / 2 + random.uniform(0.05, 0.15)], "amplitude": 1,
                              "omega": {"from": 0.8 * OMEGA, "to": 1.2 * OMEGA}}],
                 "monitors": [{"name": "result", "type": "resonances", "fields": ["Ez"], "omega": band,
                               "at": [length / 2 - random.uniform(0.05, 0.15)]}]}, answer)


def _near(random: Random, at: list[float], source: dict[str, Any], fields: list[str], green: Any) -> Case:
    """The spectrum at a place, of a source at the origin. `green` gives the fields for a unit spectrum."""
    medium, carrier, duration = clear_glass(random, 1.6), random.uniform(5, 7), random.uniform(1.2, 2)
    box = {axis: [-random.uniform(0.15, 0.3), place + random.uniform(0.15, 0.3)] for axis, place in zip("xy", at)}

    def answer(omega: Any) -> dict[str, Any]:
        return {name: gaussian_spectrum(omega, carrier, duration) * value
                for name, value in zip(fields, green(medium, omega))}

    return Case({"domain": {**box, "boundary": "absorbing"}, "material": medium,
                 "sources": [{"position": [0] * len(at), **source, **gaussian(carrier, duration)}],
                 "monitors": [{"name": "result", "type": "spectrum", "at": at, "fields": fields,
                               "omega": {"from": carrier - 1.5, "to": carrier + 1.5, "count": 31}}]}, answer)


def near_sheet(random: Random) -> Case:
    """0.003 to 3 wavelengths from a pulse's plane, or from a sheet of current."""
    distance, kind = _decades(random, 3e-3, 3), str(random.choice(["pulse", "current"]))

    def green(medium: exact.Medium, omega: Any) -> list[Any]:
        index = numpy.sqrt(medium["eps_inf"])
        return [numpy.exp(1j * omega * index * distance) * (1 if kind == "pulse" else -0.5 / index)]

    return _near(random, [distance], {"type": kind}, ["Ez"], green)


def near_line(random: Random) -> Case:
    """0.06 to 2 wavelengths from a line of current, which flows along the line or across it."""
    distance, angle = _decades(random, 0.06, 2), random.uniform(0.3, 1.3)
    at = [distance * numpy.cos(angle), distance * numpy.sin(angle)]
    if random.random() < 0.4:
        return _near(random, at, {"type": "current"}, ["Ez"],
                     lambda medium, omega: [exact.line_current(medium, distance, omega)])
    return _near(random, at, {"type": "current", "polarization": "x"}, ["Ex", "Ey", "Hz"],
                 lambda medium, omega: exact.line_dipole(medium, at, omega))


def _rods(random: Random, medium: exact.Medium, radius: float, centres: list[list[float]]) -> Case:
    e_along_z = bool(random.random() < 0.3)
    box = {axis: [min(places) - radius - random.uniform(0.1, 0.2), max(places) + radius + random.uniform(0.1, 0.2)]
           for axis, places in zip("xy", zip(*centres))}

    def answer(omega: Any) -> dict[str, Any]:
        widths = [exact.rods(medium, radius, centres, one, e_along_z, 10 + 50 * (len(centres) > 1)) for one in omega]
        return dict(zip(("scattering", "extinction"), numpy.transpose(widths)))

    return Case({"domain": {**box, "boundary": "absorbing"},
                 "regions": [{"shape": "ball", "center": centre, "radius": radius, "material": medium}
                             for centre in centres],
                 **lit(random_band(random), "cross_section", polarization="z" if e_along_z else "y")}, answer)


def faint_disc(random: Random) -> Case:
    """A disc of index 1.001 to 3."""
    index = 1 + _decades(random, 1e-3, 2)
    return _rods(random, _dielectric(index), _decades(random, 0.08, 0.35) / numpy.sqrt(index), [[0, 0]])


def gap(random: Random) -> Case:
    """Two wires of glass or metal, 0.003 to 1 of their radius apart; but metals no closer than 0.02, where the
    multipoles of the answer would not have converged."""
    radius, angle = random.uniform(0.08, 0.14), random.uniform(0.8, numpy.pi / 2)
    medium = (clear_glass(random, 2.5) if random.random() < 0.6
              else _absorber(random.uniform(1, 4), random.uniform(1, 3), random.uniform(0.7, 1.5)))
    apart = radius * (2 + max(_decades(random, 3e-3, 1), 0.02 * ("poles" in medium)))
    return _rods(random, medium, radius, [[0, 0], [apart * numpy.cos(angle), apart * numpy.sin(angle)]])


def anomaly(random: Random) -> Case:
    """Ridges whose band crosses a Rayleigh anomaly, with a frequency that lies 1e-8 to 1e-2 of itself beside that."""
    ridge, substrate, e_along_z = clear_glass(random, 2), clear_glass(random, 1.6), bool(random.random() < 0.7)
    angle = random.uniform(0.02, 0.5) * (random.random() < 0.3)
    period, width, height, before, behind = (0.1 * random.integers(low, high) for low, high in
                                             ((6, 11), (2, 5), (1, 5), (3, 6), (3, 6)))
    index = numpy.sqrt(substrate["eps_inf"]) if random.random() < 0.5 else 1
    centre = 2 * numpy.pi / (period * (index + numpy.sin(angle)))
    centre *= 1 + random.choice([-1, 1]) * _decades(random, 1e-8, 1e-2)
    band = {"from": centre * (1 - (share := random.uniform(0.03, 0.2))), "to": centre * (1 + share)}

    def answer(omega: Any) -> dict[str, Any]:
        return dict(zip("RT", numpy.transpose([exact.lamellar(ridge["eps_inf"], substrate["eps_inf"], period, width,
                                                              height, one, e_along_z, angle) for one in omega])))

    return Case({"domain": {"x": [-before, height + behind], "y": [0, period],
                            "boundary": {"x": "absorbing", "y": "periodic"}},
                 "regions": [{"shape": "box", "min": [height, -numpy.inf], "max": [numpy.inf] * 2,
                              "material": substrate},
                             {"shape": "box", "min": [0, 0], "max": [height, width], "material": ridge}],
                 **lit(band, "transmission", incidence=angle, polarization="s" if e_along_z else "p")}, answer)


def harmonic(random: Random) -> Case:
    """The third harmonic in a Kerr half space, for a nonlinear change of the index of 1e-8 to 1e-2."""
    epsilon, omega, duration = random.uniform(1.5, 4), random.uniform(5, 7), random.uniform(1.5, 2.5)
    depth, start, delay = random.uniform(0.3, 1), -random.uniform(0.5, 0.8), 6 * duration
    a = _decades(random, 1e-8, 1e-2)
    index = numpy.sqrt(epsilon)

    def incident(time: Any) -> Any:
        since = time + start - delay
        return numpy.exp(-2 * numpy.log(2) * (since / duration)**2) * numpy.cos(omega * since)

    def answer(frequencies: Any) -> dict[str, Any]:
        time, step = numpy.linspace(-duration, 14 * duration + 4, 2000, retstep=True)
        linear = 2 / (1 + index) * incident(time - depth * index)
        made = exact.kerr_half_space(incident, epsilon, a, depth, time) - linear
        return {"Ez": numpy.exp(1j * numpy.outer(frequencies, time)) @ made * step}

    # The run ends before anything comes back from the absorber, which reflects a little of a strong wave.
    kerr = {"model": "kerr", "eps_inf": epsilon, "a": a}
    return Case({"domain": {"x": [start - 0.4, depth + 6 * duration / index], "boundary": "absorbing"}, "material": AIR,
                 "time": {"end": delay - start + depth * index + 6 * duration},
                 "regions": [{"shape": "box", "min": [0], "max": [numpy.inf], "material": kerr}],
                 "sources": [{"position": start, "omega": omega, "duration": duration, "delay": delay, "amplitude": 1}],
                 "monitors": [{"name": "result", "type": "spectrum", "at": [depth], "fields": ["Ez"],
                               "omega": {"from": 3 * omega - 1.5, "to": 3 * omega + 1.5, "count": 31}}]}, answer)


KINDS: Kinds = {
    "thin_film": (thin_film, 100, 1e-5), "pane": (pane, 100, 1e-5), "loss": (loss, 100, 1e-6),
    "contrast": (contrast, 100, 1e-6), "tunnel": (tunnel, 100, 1e-6), "cavity": (cavity, 40, 1e-4),
    "quality": (quality, 60, 1e-5), "near_sheet": (near_sheet, 100, 1e-6), "harmonic": (harmonic, 60, 1e-4),
    "thin_film_2d": (thin_film_2d, 20, 1e-3), "near_line": (near_line, 20, 3e-4), "faint_disc": (faint_disc, 30, 3e-4),
    "gap": (gap, 20, 1e-3), "anomaly": (anomaly, 20, 5e-4), "long_pane": (long_pane, 12, 1e-4),
}
