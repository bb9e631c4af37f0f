"""Products with the Jacobian of a projection."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._axes import Floats, as_rows, from_rows
from ._projections import cold_projector
from ._types import Array, Blocks, Spec, as_doubles

# That of the projections of some rows, as the arrays of detail/jacobian_arrays.hpp. First come each
# item's block, each rank's, and each row's count of unmasked items; then the shares and the gains.
Jacobian = tuple[Blocks, Array | None]


def empty_jacobian(rows: Floats, has_slopes: bool) -> Jacobian:
    blocks = np.empty(2 * rows.size + rows.size // (rows.shape[-1] or 1), np.int32)
    return blocks, np.empty((2, *rows.shape)) if has_slopes else None


def key_of(spec: Spec, name: str) -> str | None:
    """The key by which a spec gives that parameter, in whatever case and spacing."""
    keys = spec if isinstance(spec, Mapping) else ()
    return (
        name
        if name in keys
        else next((key for key in keys if str(key).strip().lower() == name), None)
    )


def type_of(spec: Spec) -> str:
    given = spec.get(key_of(spec, "type") or "type") if isinstance(spec, Mapping) else spec
    return str(given).strip().lower()


def _weight_gradient(jacobian: Jacobian, v: Array, polytope: Spec) -> Array:
    """Summed over the rows, and in the order in which the weights were given."""
    products = np.empty_like(v)
    _native.weight_product(v, products, *jacobian)
    by_rank: Array = products.reshape(-1, v.shape[-1]).sum(axis=0)
    if (
        isinstance(polytope, str)
        or type_of(polytope) != "weights"
        or not (key := key_of(polytope, "c"))
    ):
        return by_rank
    gradient = np.empty_like(by_rank)
    gradient[np.argsort(-as_doubles(polytope[key], "c"), kind="stable")] = by_rank
    return gradient


def project_vjp(
    z: ArrayLike,
    v: ArrayLike,
    polytope: Spec,
    divergence: Spec = "euclidean",
    backend: Spec = "auto",
    *,
    dual: bool = False,
    wrt: Literal["point", "weights"] = "point",
    axis: int = -1,
) -> Floats:
    """The gradient of sum(v * project(z, ...)): the product of `v` with the Jacobian.

    With wrt="point" it has the shape of `z`. With "weights" it has one entry for each weight,
    summed over all vectors of `z`: in the order given for the polytope "weights", else from the
    largest down.
    """
    if wrt not in ("point", "weights"):
        raise ValueError(f'wrt is {wrt!r}; choose "point" or "weights"')
    points, factors = as_rows(z, "z", axis), as_rows(v, "v", axis)
    if factors.shape != points.shape:
        raise ValueError(f"v has the shape {np.shape(v)}; give that of z, {np.shape(z)}")
    rows = np.empty_like(points)
    projector = cold_projector(points.shape[-1], polytope, divergence, backend)
    jacobian = empty_jacobian(points, not projector.blocks_say_all())
    projector.differentiate(points, rows, bool(dual), *jacobian)
    if wrt == "weights":
        return _weight_gradient(jacobian, factors, polytope)
    _native.point_product(factors, rows, *jacobian)
    return from_rows(rows, axis)
