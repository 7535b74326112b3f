"""Random scenarios without a mesh or an end, each with a monitor `result` and its exact columns."""
from dataclasses import dataclass
from typing import Any, Callable

import numpy

import exact_answers as exact

Random = numpy.random.Generator
AIR = {"model": "dielectric", "eps_inf": 1.0}


@dataclass
class Case:
    scenario: dict[str, Any]
    answer: Callable[[Any], dict[str, Any]]  # from the monitor's coordinate to its columns


# Each kind with how many there are of it, and the finest accuracy that it is asked for.
Kinds = dict[str, tuple[Callable[[Random], Case], int, float]]


def clear_glass(random: Random, highest_index: float) -> exact.Medium:
    return {"model": "dielectric", "eps_inf": random.uniform(1.2, highest_index)**2}


def _dispersive(random: Random) -> exact.Medium:
    """A metal, or a glass with a damped resonance above the band."""
    pole = ({"omega_0": 0, "omega_p": random.uniform(15, 45), "gamma": random.uniform(0.3, 2)} if random.random() < 0.5
            else {"omega_0": random.uniform(11, 20), "omega_p": random.uniform(5, 15), "gamma": random.uniform(0.3, 3)})
    return {"model": "lorentz", "eps_inf": random.uniform(1, 4), "poles": [pole]}


def random_band(random: Random) -> dict[str, float]:
    centre, half_width = random.uniform(5, 7), random.uniform(0.1, 0.3)
    return {"from": centre * (1 - half_width), "to": centre * (1 + half_width)}


def lit(band: dict[str, float], kind: str, **source: Any) -> dict[str, Any]:
    return {"material": AIR, "sources": [{"type": "plane_wave", "omega": band, **source}],
            "monitors": [{"name": "result", "type": kind, "omega": {**band, "count": 31}}]}


def films(random: Random) -> Case:
    count = random.integers(1, 6)
    layers = [_dispersive(random) if random.random() < 0.25 else clear_glass(random, 3) for _ in range(count)]
    thicknesses = [random.uniform(0.01, 0.06 if "poles" in layer else 0.35) for layer in layers]
    substrate = clear_glass(random, 2) if random.random() < 0.5 else AIR
    angle, p_polarised = random.uniform(0, 1.1) * (random.random() < 0.4), bool(random.random() < 0.5)
    faces = numpy.cumsum([0.0, *thicknesses])
    regions = [{"shape": "box", "min": [low], "max": [high], "material": medium}
               for low, high, medium in zip(faces, [*faces[1:], numpy.inf], [*layers, substrate])]

    def answer(omega: Any) -> dict[str, Any]:
        return dict(zip("RT", exact.stack([AIR, *layers, substrate], thicknesses, omega, angle, p_polarised)))

    box = [-random.uniform(0.2, 0.6), faces[-1] + random.uniform(0.2, 0.6)]
    lighting = lit(random_band(random), "transmission", incidence=angle, polarization="p" if p_polarised else "s")
    return Case({"domain": {"x": box, "boundary": "absorbing"}, "regions": regions, **lighting}, answer)


def _particle(random: Random, dimensions: int, highest_index: float, largest_radius: float) -> Case:
    medium = _dispersive(random) if random.random() < 0.25 and dimensions == 2 else clear_glass(random, highest_index)
    radius, e_along_z = random.uniform(0.12, largest_radius), bool(random.random() < 0.5)
    box = {axis: [-radius - random.uniform(0.15, 0.3), radius + random.uniform(0.15, 0.3)]
           for axis in "xyz"[:dimensions]}

    def answer(omega: Any) -> dict[str, Any]:
        widths = (exact.cylinder(medium, radius, omega, e_along_z) if dimensions == 2
                  else exact.sphere(medium, radius, omega))
        return dict(zip(("scattering", "extinction"), widths))

    return Case({"domain": {**box, "boundary": "absorbing"},
                 "regions": [{"shape": "ball", "center": [0] * dimensions, "radius": radius, "material": medium}],
                 **lit(random_band(random), "cross_section", polarization="z" if e_along_z else "y")}, answer)


def disc(random: Random) -> Case:
    return _particle(random, 2, 2, 0.3)


def sphere(random: Random) -> Case:
    return _particle(random, 3, 1.5, 0.25)


def grating(random: Random) -> Case:
    """Ridges with sharp corners. In half the cases the sizes are round, so that the corners can lie on nodes."""
    grain = 0.05 if random.random() < 0.5 else 1e-6
    period, width, height, before, behind = (grain * round(random.uniform(low, high) / grain) for low, high in
                                             ((0.3, 0.42), (0.1, 0.22), (0.1, 0.3), (0.2, 0.35), (0.2, 0.35)))
    ridge, substrate, e_along_z = clear_glass(random, 2.5), clear_glass(random, 1.4), bool(random.random() < 0.3)

    def answer(omega: Any) -> dict[str, Any]:
        return dict(zip("RT", numpy.transpose([exact.lamellar(ridge["eps_inf"], substrate["eps_inf"], period, width,
                                                              height, one, e_along_z) for one in omega])))

    return Case({"domain": {"x": [-before, height + behind], "y": [0, period],
                            "boundary": {"x": "absorbing", "y": "periodic"}},
                 "regions": [{"shape": "box", "min": [height, -numpy.inf], "max": [numpy.inf] * 2,
                              "material": substrate},
                             {"shape": "box", "min": [0, 0], "max": [height, width], "material": ridge}],
                 **lit(random_band(random), "transmission", polarization="z" if e_along_z else "y")}, answer)


def _kerr(random: Random, dimensions: int, into_layer: bool) -> Case:
    """The wave would break at a depth of 5 to 15. The run ends before anything comes back from the layer, which
    reflects a little of a strong wave; or else the layer lies right behind the probe, and the end is left open."""
    epsilon, omega, duration = random.uniform(1.5, 4), random.uniform(5, 7), random.uniform(1, 1.6)
    depth, start, delay = random.uniform(0.3, 1.5), -random.uniform(0.5, 0.8), 4 * duration
    index = numpy.sqrt(epsilon)
    a = index / (1.5 * omega * random.uniform(5, 15) * (2 / (1 + index))**2)
    time = {} if into_layer else {"end": delay - start + depth * index + 2 * duration}
    length = depth + (0.1 if into_layer else 2 * duration / index)

    def incident(time: Any) -> Any:
        since = time + start - delay
        return numpy.exp(-2 * numpy.log(2) * (since / duration)**2) * numpy.cos(omega * since)

    sides = {"y": [0, random.uniform(0.05, 0.2)]} if dimensions == 2 else {}
    boundary = {"x": "absorbing", **{axis: "periodic" for axis in sides}}
    return Case({"domain": {"x": [start - 0.4, length], **sides, "boundary": boundary}, "time": time, "material": AIR,
                 "regions": [{"shape": "box", "min": [0, -numpy.inf][:dimensions], "max": [numpy.inf] * dimensions,
                              "material": {"model": "kerr", "eps_inf": epsilon, "a": a}}],
                 "sources": [{"position": start, "omega": omega, "duration": duration, "delay": delay, "amplitude": 1}],
                 "monitors": [{"name": "result", "type": "probe", "at": [depth, 0][:dimensions], "fields": ["Ez"]}]},
                lambda time: {"Ez": exact.kerr_half_space(incident, epsilon, a, depth, time)})


def kerr(random: Random) -> Case:
    return _kerr(random, 1, False)


def kerr_layer(random: Random) -> Case:
    return _kerr(random, 1, True)


def kerr_strip(random: Random) -> Case:
    return _kerr(random, 2, False)


def gaussian(carrier: float, duration: float) -> dict[str, float]:
    return {"omega": carrier, "duration": duration, "delay": 4 * duration, "amplitude": 1}


def gaussian_spectrum(omega: Any, carrier: float, duration: float) -> Any:
    rate = 2 * numpy.log(2) / duration**2
    return numpy.sqrt(numpy.pi / rate) / 2 * numpy.exp(-(omega - carrier)**2 / (4 * rate) + 4j * omega * duration)


def _spectrum(at: list[float], carrier: float) -> dict[str, Any]:
    return {"name": "result", "type": "spectrum", "at": at, "fields": ["Ez"],
            "omega": {"from": carrier - 1.5, "to": carrier + 1.5, "count": 31}}


def glass(random: Random) -> Case:
    """The spectrum of a pulse after some wavelengths of a dispersive glass."""
    medium = {"model": "lorentz", "eps_inf": random.uniform(1, 2.5),
              "poles": [{"omega_0": random.uniform(20, 35), "omega_p": random.uniform(10, 25),
                         "gamma": random.random()}]}
    carrier, duration, distance = random.uniform(5, 7), random.uniform(1.5, 3), random.uniform(1, 6)

    def answer(omega: Any) -> dict[str, Any]:
        delay = numpy.sqrt(exact.permittivity(medium, omega)) * distance
        return {"Ez": gaussian_spectrum(omega, carrier, duration) * numpy.exp(1j * omega * delay)}

    return Case({"domain": {"x": [-0.7, distance + 0.3], "boundary": "absorbing"}, "material": medium,
                 "sources": [{"position": 0, **gaussian(carrier, duration)}],
                 "monitors": [_spectrum([distance], carrier)]}, answer)


def prism(random: Random) -> Case:
    """A film on a prism, lit beyond the critical angle, which takes a series of Bloch runs."""
    glass, film = {"model": "dielectric", "eps_inf": random.uniform(1.5, 1.8)**2}, _dispersive(random)
    thickness, angle, p_polarised = random.uniform(0.02, 0.06), random.uniform(0.77, 1), bool(random.random() < 0.5)

    def answer(omega: Any) -> dict[str, Any]:
        return {"R": exact.stack([glass, film, AIR], [thickness], omega, angle, p_polarised)[0]}

    lighting = lit(random_band(random), "transmission", incidence=angle, polarization="p" if p_polarised else "s")
    return Case({"domain": {"x": [-random.uniform(0.2, 0.5), random.uniform(0.3, 0.6)], "boundary": "absorbing"},
                 "regions": [{"shape": "box", "min": [0], "max": [thickness], "material": film},
                             {"shape": "box", "min": [thickness], "max": [numpy.inf], "material": AIR}],
                 **lighting, "material": glass}, answer)


def dipole(random: Random) -> Case:
    """The spectrum of a line current's field, at some distance in a glass."""
    medium, carrier, duration = clear_glass(random, 1.6), random.uniform(5, 7), random.uniform(1.2, 2)
    distance, angle = random.uniform(0.6, 1.2), random.uniform(0, numpy.pi / 2)
    at = [distance * numpy.cos(angle), distance * numpy.sin(angle)]
    box = {axis: [-random.uniform(0.3, 0.5), place + random.uniform(0.2, 0.4)] for axis, place in zip("xy", at)}

    def answer(omega: Any) -> dict[str, Any]:
        return {"Ez": gaussian_spectrum(omega, carrier, duration) * exact.line_current(medium, distance, omega)}

    return Case({"domain": {**box, "boundary": "absorbing"}, "material": medium,
                 "sources": [{"type": "current", "position": [0, 0], **gaussian(carrier, duration)}],
                 "monitors": [_spectrum(at, carrier)]}, answer)


KINDS: Kinds = {
    "films": (films, 170, 1e-6), "kerr": (kerr, 50, 1e-6), "glass": (glass, 40, 1e-6),
    "kerr_layer": (kerr_layer, 10, 3e-4), "prism": (prism, 6, 1e-5), "disc": (disc, 30, 3e-5),
    "grating": (grating, 8, 2e-3), "dipole": (dipole, 12, 1e-4), "kerr_strip": (kerr_strip, 6, 1e-4),
    "sphere": (sphere, 4, 2e-3),
}
