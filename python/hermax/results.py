"""A folder of results."""
import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any, Optional, Union

import pandas
import xarray

from .columns import Facts, energy_facts, released_facts
from .errors import HermaxError
from .files import read_arrays, read_header, read_table
from .folders import Folder, ScratchFolder

_Axis = tuple[str, list[Any], str]  # a name, its values and their unit


def _stack(datasets: list[xarray.Dataset], axes: list[_Axis]) -> xarray.Dataset:
    """The last axis varies fastest along the list."""
    if not axes:
        return datasets[0]
    name, values, unit = axes[0]
    size = len(datasets) // len(values)
    parts = [_stack(datasets[first:first + size], axes[1:]) for first in range(0, len(datasets), size)]
    stacked = xarray.concat(parts, name, data_vars="all", coords="different", compat="equals", join="outer",
                            combine_attrs="drop_conflicts")
    return stacked.assign_coords({name: (name, values, {"units": unit} if unit else {})})


class Result:
    """The results of a run, a sweep or a comparison. They stay the same when a later run takes their folder.

    In a sweep or a comparison, each swept key and `medium` is a further dimension, and a run that failed is NaN.
    """

    def __init__(self, path: Union[str, "os.PathLike[str]"], keeper: Optional[ScratchFolder] = None) -> None:
        self._open(Folder(Path(path).absolute(), keeper), "")

    def _open(self, folder: Folder, inner: str) -> "Result":
        """`inner` is empty, or a run's folder within a study's, with a slash at its end."""
        self._folder, self._inner = folder, inner
        self.summary: dict[str, Any] = {}
        """summary.json; empty for a comparison, and for a run in progress."""
        if self._has("summary.json"):
            self.summary = json.loads(folder.read(f"{inner}summary.json"))
        elif not self._has("compare.csv") and not self._has("fields.h5"):
            raise HermaxError(f"{self.path} holds no results of a run, a sweep or a comparison")
        return self

    def _has(self, name: str) -> bool:
        return self._folder.has(self._inner + name)

    @property
    def path(self) -> Path:
        """The folder. It follows the files when a later run moves them aside."""
        return self._folder.path / self._inner

    def __repr__(self) -> str:
        names = [monitor["name"] for monitor in self.summary.get("monitors", [])]
        return f"<hermax.Result in {self.path}, {self.summary.get('status', 'no summary')}, monitors {names}>"

    @cached_property
    def table(self) -> Optional[pandas.DataFrame]:
        """sweep.csv or compare.csv, with a row per run; None for a single run."""
        if self._has("fields.h5"):
            return None
        name = "sweep.csv" if "sweep" in self.summary else "compare.csv"
        return pandas.read_csv(self._folder.source(self._inner + name), converters={"medium": str},
                               float_precision="round_trip")

    @cached_property
    def _folders(self) -> list[str]:
        return [] if self.table is None else list(self.summary.get("runs") or self.table["medium"])

    @cached_property
    def runs(self) -> dict[str, "Result"]:
        """The finished runs of a sweep or a comparison, by their folders."""
        statuses = [] if self.table is None else list(self.table["status"])
        return {name: Result.__new__(Result)._open(self._folder, f"{self._inner}{name}/")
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
                    if "/" not in facts["file"] and self._has(facts["file"])}
        suffixes = (".csv", "_orders.csv") if monitor["type"] == "transmission" else (".csv",)
        return {file: released_facts(read_header(self._folder, self._inner + file), monitor, self.summary)
                for file in (monitor["name"] + suffix for suffix in suffixes) if self._has(file)}

    def _read_monitor(self, monitor: dict[str, Any]) -> dict[str, xarray.Dataset]:
        found = {file.removesuffix(".csv"): read_table(self._folder, self._inner + file, facts)
                 for file, facts in self._tables_of(monitor).items()}
        if self._has(f"{monitor['name']}.h5"):
            found[monitor["name"]] = read_arrays(self._folder, f"{self._inner}{monitor['name']}.h5")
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
        return read_arrays(self._folder, f"{self._inner}fields.h5")

    @cached_property
    def energy(self) -> xarray.Dataset:
        """The energy in the box and the mean order, against time."""
        if self.table is not None:
            return self._gather({folder: run.energy for folder, run in self.runs.items()})
        return read_table(self._folder, f"{self._inner}energy.csv", energy_facts(self.summary))


def load(path: Union[str, "os.PathLike[str]"]) -> Result:
    """Opens a folder that hermax has written."""
    return Result(path)
