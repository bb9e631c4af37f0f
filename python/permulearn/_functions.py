"""Relatives of the projection: isotonic regression, a prox, and vertices with a given mean."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._axes import Floats, as_rows, from_rows
from ._projections import project
from ._types import Array, Spec, as_doubles


def isotonic_regression(
    y: ArrayLike, weights: ArrayLike | None = None, *, increasing: bool = True, axis: int = -1
) -> Floats:
    """The monotone x along `axis` with the least sum of weights * (x - y)**2.

    `weights` are positive, with one for each entry of a vector, or else of all of `y`.
    """
    rows = as_rows(y, "y", axis)
    given = np.empty(0)
    if weights is not None:
        given = as_rows(weights, "weights", -1 if np.ndim(weights) == 1 else axis)
        if given.shape not in (rows.shape, rows.shape[-1:]):
            raise ValueError(
                f"weights has the shape {np.shape(weights)}; give that of y or of its axis"
            )
        given = np.ascontiguousarray(np.broadcast_to(given, rows.shape))
    fit = np.empty_like(rows)
    _native.fit_isotonic(rows if increasing else -rows, given, fit)
    return from_rows(fit if increasing else -fit, axis)


def minimize_isotonic(
    derivative: Callable[[int, float], float],
    count: int,
    lower: float,
    upper: float,
    tolerance: float = 1e-10,
) -> Array:
    """The rising y in [lower, upper] with the least sum of any convex f_i(y_i), to `tolerance`.

    `derivative(i, y)` gives the slope of f_i at y, for i from 0 to `count` - 1.
    """
    return _native.minimize_isotonic(derivative, count, lower, upper, tolerance)


def prox_sorted_l1(
    v: ArrayLike, penalties: ArrayLike, backend: Spec = "auto", *, axis: int = -1
) -> Array:
    """The prox of the sorted-l1 (SLOPE) norm, which gives the largest |x| the largest penalty."""
    points = as_doubles(v, "v")
    # By Moreau's identity, it is what the projection onto the dual norm's ball leaves.
    ball = {"type": "weights", "c": as_doubles(penalties, "penalties"), "signed": True}
    return points - project(points, ball, backend=backend, axis=axis)


def sample(
    x: ArrayLike,
    polytope: Spec,
    size: int | None = None,
    *,
    rng: np.random.Generator | int | None = None,
    axis: int = -1,
) -> Floats:
    """A random vertex for each point along `axis`, whose mean is that point.

    With `size`, so many draws along a new first axis. `rng` is a generator or a seed.
    """
    means = as_rows(x, "x", axis)
    vertices = np.empty(means.shape if size is None else (size, *means.shape))
    _native.draw(means, polytope, int(np.random.default_rng(rng).integers(2**63)), vertices)
    return from_rows(vertices, axis % means.ndim - means.ndim)


def decompose(x: ArrayLike, polytope: Spec) -> tuple[Array, Array]:
    """Positive weights that sum to 1, and as many rows of vertices, with weights @ vertices = x.

    For n items there are at most n.
    """
    point = as_doubles(x, "x")
    if point.ndim != 1:
        raise ValueError(f"x has the shape {point.shape}; give one point at a time")
    weights, vertices = zip(*_native.decompose(point, polytope), strict=True)
    return np.array(weights), np.array(vertices)
