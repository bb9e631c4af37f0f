import os
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Blocks = NDArray[np.int32]
Items = NDArray[np.intp]
Columns = dict[str, NDArray[Any]]
Spec = str | Mapping[str, Any]
PathLike = str | os.PathLike[str]


def _has_masked_entry(values: object) -> bool:
    """NumPy drops the masks of arrays that stand in a list."""
    if isinstance(values, list | tuple):
        return any(_has_masked_entry(part) for part in values if not isinstance(part, float | int))
    return isinstance(values, np.ma.MaskedArray) and bool(np.ma.getmaskarray(values).any())


def as_doubles(values: ArrayLike, what: str, filler: str = "numbers") -> Array:
    """The values as contiguous doubles, without a copy if they already are. `filler` is what the
    caller should put in place of masked entries."""
    if (
        type(values) is np.ndarray
        and values.dtype == np.float64
        and values.flags.c_contiguous
        and values.flags.aligned
    ):
        return values
    if _has_masked_entry(values):
        raise ValueError(f"{what} has masked entries; fill them with {filler}")
    array = np.asarray(values)
    if array.dtype == object and all(isinstance(value, Real | Decimal) for value in array.flat):
        array = array.astype(np.float64)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{what} has the dtype {array.dtype}; give real numbers")
    if array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.array(array, dtype=np.float64, order="C")
