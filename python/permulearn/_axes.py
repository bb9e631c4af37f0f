"""Between an array with its items along any axis, and the rows of doubles that C++ takes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._types import Array, as_doubles

Floats = NDArray[np.floating[Any]]


def as_rows(values: ArrayLike, what: str, axis: int) -> Array:
    """Contiguous doubles, with the items along the last axis."""
    array = as_doubles(values, what, "numbers, or with -inf to mask an item")
    if not isinstance(axis, int | np.integer) or not -array.ndim <= axis < array.ndim:
        raise ValueError(
            f"{what} has the shape {array.shape}, and so no axis {axis!r}; give an entry per item"
        )
    return array if axis == -1 else np.ascontiguousarray(np.moveaxis(array, axis, -1))


def from_rows(rows: Array, axis: int, dtype: DTypeLike | None = None) -> Floats:
    array = rows if axis == -1 else np.moveaxis(rows, -1, axis)
    return array if dtype is None else array.astype(result_type(dtype), copy=False)


def result_type(dtype: DTypeLike) -> np.dtype[Any]:
    if np.dtype(dtype) not in (np.float32, np.float64):
        raise ValueError(f"the result's dtype is {np.dtype(dtype)}; give float32 or float64")
    return np.dtype(dtype)
