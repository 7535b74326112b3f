"""One result file as an xarray Dataset."""
from typing import Any

import h5py
import numpy
import pandas
import xarray
from xarray.backends import BackendArray
from xarray.core import indexing

from .columns import Facts
from .folders import Folder

# Some releases of xarray have no types for these.
_variable: Any = xarray.Variable
_lazily_indexed: Any = indexing.LazilyIndexedArray


class _StoredArray(BackendArray):
    """Reads only what is indexed."""

    def __init__(self, folder: Folder, file: str, name: str, shape: tuple[int, ...], dtype: Any) -> None:
        self.folder, self.file, self.name, self.shape, self.dtype = folder, file, name, shape, dtype

    def _read(self, key: tuple[Any, ...]) -> Any:
        with h5py.File(self.folder.source(self.file), "r") as file:
            return numpy.asarray(file[self.name][key])

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def __deepcopy__(self, memo: object) -> "_StoredArray":
        return self


def _attributes(stored: Any) -> dict[str, Any]:
    return {name: stored.attrs[name] for name in ("units", "title", "scenario") if name in stored.attrs}


def read_arrays(folder: Folder, file_name: str) -> xarray.Dataset:
    """An HDF5 file whose arrays have dimension scales. Of a run in progress, it has the finished snapshots."""
    with h5py.File(folder.source(file_name), "r") as file:
        axes = {name: (name, stored[:], _attributes(stored)) for name, stored in file.items()
                if h5py.h5ds.is_scale(stored.id)}
        arrays = {}
        for name, stored in file.items():
            if name not in axes:
                along = [dimension[0].name.lstrip("/") for dimension in stored.dims]
                lazy = _StoredArray(folder, file_name, name, stored.shape, stored.dtype)
                whole = _variable(along, _lazily_indexed(lazy), _attributes(stored))
                arrays[name] = whole[tuple(slice(len(axes[axis][1])) for axis in along)]
        dataset = xarray.Dataset(arrays, coords=axes, attrs=_attributes(file))
    return dataset.set_coords([name for name in ("wavelength", "frequency") if name in dataset])


def _join_complex(table: pandas.DataFrame, name: str) -> None:
    """NAME_re and NAME_im become NAME, and their errors NAME_error."""
    table[name] = table.pop(f"{name}_re") + 1j * table.pop(f"{name}_im")
    if f"{name}_re_error" in table:
        table[f"{name}_error"] = numpy.hypot(table.pop(f"{name}_re_error"), table.pop(f"{name}_im_error"))


def _arrange(table: pandas.DataFrame, facts: Facts) -> xarray.Dataset:
    if facts["rows"] == "modes":
        return xarray.Dataset.from_dataframe(table.rename_axis("mode"))
    keys, restated = ([column["name"] for column in facts["columns"] if column["role"] == role]
                      for role in ("key", "restated"))
    indexed = table.set_index(keys)
    dataset = xarray.Dataset.from_dataframe(indexed[~indexed.index.duplicated()])
    return dataset.assign_coords({name: dataset[name].max(keys[1:]) for name in restated})


def read_header(folder: Folder, file_name: str) -> list[str]:
    return list(pandas.read_csv(folder.source(file_name), nrows=0).columns)


def read_table(folder: Folder, file_name: str, facts: Facts) -> xarray.Dataset:
    """A monitor's CSV file, or energy.csv. Its key columns become dimensions."""
    table = pandas.read_csv(folder.source(file_name), float_precision="round_trip")
    kept = {column["name"] for column in facts["columns"] if column["number"] in ("whole", "word")}
    table = table.astype({name: float for name in table.columns if name not in kept})
    units = {}
    for column in facts["columns"]:
        name = column["name"]
        if column["number"] == "real part":
            name = name.removesuffix("_re")
            _join_complex(table, name)
        units[name] = units[f"{name}_error"] = column.get("units")
    dataset = _arrange(table, facts)
    for name, variable in dataset.variables.items():
        if units.get(name):
            variable.attrs["units"] = units[name]
    return dataset
