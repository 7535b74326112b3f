"""The jobs of real size in jobs/, their answers, and the error of a result."""

import csv
from pathlib import Path
from typing import Any

import numpy as np
import yaml  # type: ignore[import]

Array = Any
Table = dict[str, Array]
FOLDER = Path(__file__).resolve().with_name("jobs")
RESULTS = ["scattering", "absorption", "T", "R", "flux", "Q"]  # The columns that are judged.


def scenario_of(name: str) -> Any:
    return yaml.safe_load((FOLDER / f"{name}.yaml").read_text())


def read_table(path: Path) -> Table:
    with path.open() as table:
        rows = list(csv.DictReader(table))
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in (rows[0] if rows else [])}


def answer_of(name: str) -> Table | None:
    path = FOLDER / f"{name}.csv"
    return read_table(path) if path.exists() else None


def relative_error(found: Array, exact: Array) -> float:
    return float(np.max(abs(found - exact)) / np.max(abs(exact)))


def table_error(found: Table, answer: Table) -> float:
    """The worst result's, over its own largest value. One that is 0 counts against the largest of all.

    Modes are paired by their frequencies. Other rows are taken by rising frequency, in whatever order they come.
    """
    if "Q" in answer:
        nearest = abs(found["omega"][None, :] - answer["omega"][:, None]).argmin(axis=1)
        return max(relative_error(found[key][nearest], answer[key]) for key in ("omega", "Q"))
    ours, theirs = (np.argsort(each["omega"] if "omega" in each else -each["wavelength"]) for each in (found, answer))
    largest = {key: np.max(abs(answer[key])) for key in RESULTS if key in answer}
    top = max(largest.values())
    return max(float(np.max(abs(found[key][ours] - answer[key][theirs])) / (size if size > 1e-9 * top else top))
               for key, size in largest.items())
