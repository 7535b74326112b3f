"""What the fitting programs share: a bisection, and tables as C spells them."""

import math
from typing import Any, Callable

import numpy.typing as npt

Array = npt.NDArray[Any]
HIGHEST_ORDER = 6


def largest_passing(passes: Callable[[int], bool], most: int) -> int:
    """The largest of 1 to `most` that passes, or 0, if all below one that passes do so too."""
    if passes(most):
        return most
    low, high = 0, most
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if passes(middle) else (low, middle)
    return low


def initialiser(value: Any) -> str:
    """A number, or nested lists of them."""
    if isinstance(value, list):
        return "{" + ", ".join(initialiser(item) for item in value) + "}"
    return "INFINITY" if math.isinf(value) else repr(float(value)).removesuffix(".0")


def print_table(declaration: str, rows: list[Any]) -> None:
    print(f"static const {declaration} = {initialiser(rows)};", flush=True)
