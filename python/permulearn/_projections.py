"""Bregman projections of NumPy arrays."""

import copy
import threading
from collections.abc import Hashable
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
    """The Bregman projection of a vector, or of each row of a matrix, with no warm start."""
    points = _as_points(z)
    items = points.shape[-1]
    is_cold_by_name = isinstance(backend, str) and backend in _COLD_SETTINGS
    key = (items, _key_of(polytope), _key_of(divergence), backend)
    if not is_cold_by_name or items > _MOST_ITEMS_KEPT or None in key:
        return Projector(items, polytope, divergence, backend).project(points, dual)
    projector = _recent.projectors.get(key)
    if projector is None:
        cold = {"type": backend} | _COLD_SETTINGS[backend]
        projector = _native.Projector(items, polytope, divergence, cold)
        _recent.keep(key, projector)
    out = np.empty_like(points)
    projector.project(points, out, bool(dual), 1)
    return out


# Making a projector costs about as much as using it, so `project` keeps a few that are not large.
_MOST_ITEMS_KEPT = 1 << 17
# The back-ends that are known to carry nothing from one call to the next, under these settings.
_COLD_SETTINGS: dict[object, dict[str, bool]] = {
    "auto": {"warm_start": False},
    "pav": {"warm_start": False},
    "scaling_pav": {"warm_start": False},
    "merge_and_pool": {},
}


class _RecentProjectors(threading.local):
    """Each thread has its own, so that none waits for another."""

    def __init__(self) -> None:
        self.projectors: dict[Hashable, _native.Projector] = {}

    def keep(self, key: Hashable, projector: _native.Projector) -> None:
        if len(self.projectors) == 8:
            del self.projectors[next(iter(self.projectors))]
        self.projectors[key] = projector


_recent = _RecentProjectors()


def _key_of(spec: object) -> Hashable:
    """Equal only for specs that mean the same; None if that is not easy to tell."""
    if type(spec) in (str, int, float, bool):
        return spec if type(spec) is str else repr(spec), type(spec).__name__
    if type(spec) is np.ndarray and spec.dtype.kind in "iuf":
        return spec.tobytes(), spec.dtype.str, spec.shape
    if type(spec) is list and set(map(type, spec)) <= {int, float}:
        return repr(spec), "list"
    if type(spec) is dict and all(type(name) is str for name in spec):
        keys = tuple(map(_key_of, spec.values()))
        return None if None in keys else (tuple(spec), keys)
    return None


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
