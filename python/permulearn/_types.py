import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Columns = dict[str, NDArray[Any]]
Spec = str | Mapping[str, Any]
PathLike = str | os.PathLike[str]


def as_doubles(values: ArrayLike, what: str) -> Array:
    """The values as contiguous doubles, without a copy if they already are."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.getmaskarray(values).any():
        raise ValueError(f"{what} has masked entries; fill them, with -inf to mask an item")
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{what} has the dtype {array.dtype}; give real numbers")
    if array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.array(array, dtype=np.float64, order="C")
