"""What a table's rows and columns are, as summary.json states it."""
from typing import Any

Facts = dict[str, Any]  # an entry of a monitor's list `tables`


def energy_facts(summary: dict[str, Any]) -> Facts:
    """Of energy.csv, which belongs to no monitor."""
    units = ["s", ["J/m^2", "J/m", "J"][len(summary["cells"]) - 1], ""] if summary["units"] == "SI" else [""] * 3
    return {"rows": "times", "columns": [
        {"name": name, "role": "key" if name == "t" else "result", "number": "real", "units": unit}
        for name, unit in zip(("t", "energy", "mean_m"), units)]}


def _released_unit(name: str, field_units: dict[str, str], dimensions: int) -> str:
    if name.endswith(("_re", "_im")):
        return f"{field_units.get(name[:-3], '')} s".strip()
    width = ["", "m", "m^2"][dimensions - 1]
    return {"t": "s", "omega": "rad/s", "wavelength": "m", "x": "m", "y": "m", "z": "m",
            "flux": ["J s/m^2", "J s/m", "J s"][dimensions - 1], "amplitude": next(iter(field_units.values()), ""),
            "scattering": width, "absorption": width, "extinction": width, **field_units}.get(name, "")


def released_facts(header: list[str], monitor: dict[str, Any], summary: dict[str, Any]) -> Facts:
    """Version 1.0 stated none. This knows the tables that it wrote, and never needs to learn another."""
    rows = {"probe": "times", "resonances": "modes"}.get(monitor["type"], "keys")
    orders = ("order_x", "order_y", "order_z")
    keys = {"times": ("t",), "modes": (), "keys": ("omega", "x", "y", "z", "side", *orders)}[rows]
    numbers = {"side": "word", **dict.fromkeys(orders, "whole")}
    parts = {"_re": "real part", "_im": "imaginary part"}
    field_units, dimensions = monitor.get("units", {}), len(summary["cells"])
    return {"rows": rows, "columns": [
        {"name": name, "role": "key" if name in keys else "restated" if name == "wavelength" else "result",
         "number": numbers.get(name, parts.get(name[-3:], "real")),
         "units": _released_unit(name, field_units, dimensions) if summary["units"] == "SI" else ""}
        for name in header if not name.endswith("_error")]}
