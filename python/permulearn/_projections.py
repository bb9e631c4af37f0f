"""Bregman projections of NumPy arrays."""

import copy
import threading
from collections.abc import Hashable
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._axes import Floats, as_rows, from_rows, result_type
from ._types import Array, Spec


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
        self,
        z: ArrayLike,
        dual: bool = False,
        *,
        out: Floats | None = None,
        threads: int = 1,
        axis: int = -1,
        dtype: DTypeLike | None = None,
    ) -> Array:
        """The projection of each vector along `axis`.

        With `dual`, `z` holds dual points. The result is doubles, unless `dtype` or `out` is
        float32. `out` may be `z` itself. Vectors are spread over `threads` threads, or over all
        cores for 0.
        """
        points = as_rows(z, "z", axis)
        if points.shape[-1] != self._items:
            raise ValueError(f"z has {points.shape[-1]} entries per point; give {self._items}")
        if threads < 0:
            raise ValueError(f"threads is {threads}; give a number of threads, or 0 for all cores")
        return _project_rows(self._projector, points, bool(dual), threads, axis, dtype, out)

    __call__ = project


def project(
    z: ArrayLike,
    polytope: Spec,
    divergence: Spec = "euclidean",
    backend: Spec = "auto",
    dual: bool = False,
    *,
    axis: int = -1,
    dtype: DTypeLike | None = None,
    out: Floats | None = None,
) -> Array:
    """The Bregman projection of each vector along `axis`, with no warm start.

    With `dual`, `z` holds dual points. The result is doubles, unless `dtype` or `out` is float32.
    """
    points = as_rows(z, "z", axis)
    projector = cold_projector(points.shape[-1], polytope, divergence, backend)
    return _project_rows(projector, points, bool(dual), 1, axis, dtype, out)


def _project_rows(
    projector: _native.Projector,
    points: Array,
    dual: bool,
    threads: int,
    axis: int,
    dtype: DTypeLike | None,
    out: Any,
) -> NDArray[Any]:
    if out is not None:
        _require_fitting_out(out, from_rows(points, axis).shape, dtype)
        is_direct = out.dtype == np.float64 and out.flags.c_contiguous and out.flags.aligned
        if is_direct and axis in (-1, out.ndim - 1):
            if (
                out is not points
                and np.may_share_memory(points, out)
                and points.ctypes.data != out.ctypes.data
            ):
                points = points.copy()
            projector.project(points, np.asarray(out), dual, threads)
            return cast(Array, out)
    rows = np.empty_like(points)
    projector.project(points, rows, dual, threads)
    if out is None:
        return from_rows(rows, axis, dtype)
    out[...] = from_rows(rows, axis)
    return cast(Floats, out)


def _require_fitting_out(out: object, shape: tuple[int, ...], dtype: DTypeLike | None) -> None:
    if (
        not isinstance(out, np.ndarray)
        or np.ma.is_masked(out)
        or out.shape != shape
        or out.dtype not in (np.float32, np.float64)
    ):
        raise ValueError(f"out must be a float64 or float32 array of shape {shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only; give an array that can be written")
    if dtype is not None and result_type(dtype) != out.dtype:
        raise ValueError(f"out is {out.dtype}, but dtype is {np.dtype(dtype)}; give only one")


def cold_projector(
    items: int, polytope: Spec, divergence: Spec, backend: Spec
) -> _native.Projector:
    """One that carries nothing over from an earlier call."""
    is_cold_by_name = isinstance(backend, str) and backend in _COLD_SETTINGS
    key = (items, _key_of(polytope), _key_of(divergence), backend)
    if not is_cold_by_name or items > _MOST_ITEMS_KEPT or None in key:
        return _native.Projector(items, polytope, divergence, backend)
    projector = _recent.projectors.get(key)
    if projector is None:
        cold = {"type": backend} | _COLD_SETTINGS[backend]
        projector = _native.Projector(items, polytope, divergence, cold)
        _recent.keep(key, projector)
    return projector


# Making a projector costs about as much as using it, so `project` keeps a few that are not large.
_MOST_PROJECTORS_KEPT = 8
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
        if len(self.projectors) == _MOST_PROJECTORS_KEPT:
            del self.projectors[next(iter(self.projectors))]
        self.projectors[key] = projector


_recent = _RecentProjectors()


def _key_of(spec: object) -> Hashable:
    """Equal only for specs that mean the same; None if that is not easy to tell."""
    if type(spec) is str:
        return spec
    if type(spec) in (int, float, bool):
        return repr(spec), type(spec).__name__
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
