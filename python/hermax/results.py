"""A folder of results."""
import json
import os
import shutil
import tempfile
import weakref
from functools import cached_property
from pathlib import Path
from typing import Any, Optional, Union

import pandas
import xarray

from .columns import Facts, energy_facts, released_facts
from .errors import HermaxError
from .files import read_arrays, read_header, read_table

_Axis = tuple[str, list[Any], str]  # a name, its values and their unit


class ScratchFolder:
    """A temporary folder, deleted with the last reference to it."""

    def __init__(self) -> None:
        self.path = tempfile.mkdtemp(prefix="hermax-")
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def _stack(datasets: list[xarray.Dataset], axes: list[_Axis]) -> xarray.Dataset:
    """The last axis varies fastest along the list."""
    if not axes:
        return datasets[0]
    name, values, unit = axes[0]
    size = len(datasets) // len(values)
    parts = [_stack(datasets[first:first + size], axes[1:]) for first in range(0, len(datasets), size)]
    stacked = xarray.concat(parts, name, join="outer", coords="different", combine_attrs="drop_conflicts")
    return stacked.assign_coords({name: (name, values, {"units": unit} if unit else {})})


class Result:
    """The results of a run, a sweep or a comparison. Files are read when they are first needed.

    In a sweep or a comparison, each swept key and `medium` is a further dimension, and a run that failed is NaN.
    """

    def __init__(self, path: Union[str, "os.PathLike[str]"], keeper: Optional[ScratchFolder] = None) -> None:
        self.path = Path(path).absolute()
        self._keeper = keeper
        self.summary: dict[str, Any] = {}
        """summary.json; empty for a comparison, and for a run in progress."""
        if (self.path / "summary.json").exists():
            self.summary = json.loads((self.path / "summary.json").read_text(encoding="utf-8"))
        elif not any((self.path / name).exists() for name in ("compare.csv", "fields.h5")):
            raise HermaxError(f"{path} holds no results of a run, a sweep or a comparison")

    def __repr__(self) -> str:
        names = [monitor["name"] for monitor in self.summary.get("monitors", [])]
        return f"<hermax.Result in {self.path}, {self.summary.get('status', 'no summary')}, monitors {names}>"

    @cached_property
    def table(self) -> Optional[pandas.DataFrame]:
        """sweep.csv or compare.csv, with a row per run; None for a single run."""
        if (self.path / "fields.h5").exists():
            return None
        name = "sweep.csv" if "sweep" in self.summary else "compare.csv"
        return pandas.read_csv(self.path / name, converters={"medium": str}, float_precision="round_trip")

    @cached_property
    def _folders(self) -> list[str]:
        return [] if self.table is None else list(self.summary.get("runs") or self.table["medium"])

    @cached_property
    def runs(self) -> dict[str, "Result"]:
        """The finished runs of a sweep or a comparison, by their folders."""
        statuses = [] if self.table is None else list(self.table["status"])
        return {name: Result(self.path / name, self._keeper)
                for name, status in zip(self._folders, statuses) if status == "finished"}

    @cached_property
    def warnings(self) -> list[str]:
        if self.summary:
            return list(self.summary["warnings"])
        return [f"{name}: {warning}" for name, run in self.runs.items() for warning in run.warnings]

    def _gather(self, by_folder: dict[str, xarray.Dataset]) -> xarray.Dataset:
        assert self.table is not None
        if not by_folder:
            raise HermaxError(f"no run in {self.path} has finished")
        axes: list[_Axis] = [(key["key"], key["values"], key["units"]) for key in self.summary.get("sweep", [])]
        axes += [("medium", list(self.table["medium"].unique()), "")] if "medium" in self.table else []
        missing = next(iter(by_folder.values())).where(False)
        return _stack([by_folder.get(name, missing) for name in self._folders], axes)

    def _tables_of(self, monitor: dict[str, Any]) -> dict[str, Facts]:
        """By file. Those in an inner folder only stand for an HDF5 file."""
        if "tables" in monitor:
            return {facts["file"]: facts for facts in monitor["tables"]
                    if "/" not in facts["file"] and (self.path / facts["file"]).exists()}
        suffixes = (".csv", "_orders.csv") if monitor["type"] == "transmission" else (".csv",)
        return {file: released_facts(read_header(self.path / file), monitor, self.summary)
                for file in (monitor["name"] + suffix for suffix in suffixes) if (self.path / file).exists()}

    def _read_monitor(self, monitor: dict[str, Any]) -> dict[str, xarray.Dataset]:
        found = {file.removesuffix(".csv"): read_table(self.path / file, facts)
                 for file, facts in self._tables_of(monitor).items()}
        if (self.path / f"{monitor['name']}.h5").exists():
            found[monitor["name"]] = read_arrays(self.path / f"{monitor['name']}.h5", self._keeper)
        return found

    @cached_property
    def monitors(self) -> dict[str, xarray.Dataset]:
        """By name. Diffraction orders are under NAME_orders."""
        if self.table is not None:
            names = dict.fromkeys(name for run in self.runs.values() for name in run.monitors)
            return {name: self._gather({folder: run.monitors[name] for folder, run in self.runs.items()
                                        if name in run.monitors}) for name in names}
        return {name: dataset for monitor in self.summary.get("monitors", [])
                for name, dataset in self._read_monitor(monitor).items()}

    @cached_property
    def fields(self) -> xarray.Dataset:
        """The snapshots. Those of a single run are read only as far as they are indexed."""
        if self.table is not None:
            return self._gather({folder: run.fields for folder, run in self.runs.items()})
        return read_arrays(self.path / "fields.h5", self._keeper)

    @cached_property
    def energy(self) -> xarray.Dataset:
        """The energy in the box and the mean order, against time."""
        if self.table is not None:
            return self._gather({folder: run.energy for folder, run in self.runs.items()})
        return read_table(self.path / "energy.csv", energy_facts(self.summary))


def load(path: Union[str, "os.PathLike[str]"]) -> Result:
    """Opens a folder that hermax has written."""
    return Result(path)
