"""Bregman projections of NumPy arrays."""

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._types import Array, Spec, as_doubles


class Projector:
    """Projects many points of `items` entries onto one polytope, reusing its memory.

    Each of `polytope`, `divergence` and `backend` is a name or a dict with "type".
    """

    def __init__(
        self, items: int, polytope: Spec, divergence: Spec = "euclidean", backend: Spec = "auto"
    ) -> None:
        if not isinstance(items, int | np.integer) or items < 0:
            raise ValueError(f"items is {items!r}; give the number of entries in a point")
        self._items = int(items)
        self._projector = _native.Projector(self._items, polytope, divergence, backend)
        self._specs = (_frozen(polytope), _frozen(divergence), _frozen(backend))

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts cold."""
        return {key: value for key, value in vars(self).items() if key != "_projector"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._projector = _native.Projector(self._items, *self._specs)

    @property
    def method(self) -> str:
        """The back-end's name; for "auto", the method that it chose."""
        return self._projector.method()

    def project(
        self, z: ArrayLike, dual: bool = False, *, out: Array | None = None, threads: int = 1
    ) -> Array:
        """The projection of a vector, or of each row of a matrix.

        With `dual`, `z` holds mirror images. `out` may be `z` itself. Rows are spread over
        `threads` threads, or over all cores for 0.
        """
        points = _as_points(z)
        if points.shape[-1] != self._items:
            raise ValueError(f"z has {points.shape[-1]} entries a point; give {self._items}")
        if threads < 0:
            raise ValueError(f"threads is {threads}; give a number of threads, or 0 for all cores")
        if out is None:
            out = np.empty_like(points)
        elif not _is_plain_doubles(out) or out.shape != points.shape:
            raise ValueError(f"out must be a contiguous float64 array of shape {points.shape}")
        elif not out.flags.writeable:
            raise ValueError("out is read-only; give an array that can be written")
        elif (
            out is not points
            and np.may_share_memory(points, out)
            and points.ctypes.data != out.ctypes.data
        ):
            points = points.copy()
        self._projector.project(points, np.asarray(out), bool(dual), threads)
        return out

    __call__ = project


def project(
    z: ArrayLike,
    polytope: Spec,
    divergence: Spec = "euclidean",
    backend: Spec = "auto",
    dual: bool = False,
) -> Array:
    """The Bregman projection of a vector, or of each row of a matrix. In a loop, use Projector."""
    points = _as_points(z)
    return Projector(points.shape[-1], polytope, divergence, backend).project(points, dual)


def _frozen(spec: Spec) -> Spec:
    return spec if isinstance(spec, str) else copy.deepcopy(dict(spec))


def _is_plain_doubles(out: object) -> bool:
    if not isinstance(out, np.ndarray) or np.ma.is_masked(out):
        return False
    return bool(out.dtype == np.float64 and out.flags.c_contiguous and out.flags.aligned)


def _as_points(z: ArrayLike) -> Array:
    points = as_doubles(z, "z")
    if points.ndim not in (1, 2):
        raise ValueError(f"z has the shape {points.shape}; give a vector, or a matrix of rows")
    return points
