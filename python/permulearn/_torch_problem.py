"""What a function of permulearn.torch computes, on tensors that hold real numbers."""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from . import _native
from ._derivatives import Jacobian, empty_jacobian
from ._projections import cold_projector
from ._types import Array, Spec

Rows = NDArray[Any]  # Of float32 or float64.
# What to keep for the backward pass: "least" leaves the slopes out where the blocks say all.
Kept = Literal["nothing", "least", "all"]


class Problem(NamedTuple):
    """Its settings may hold tensors."""

    function: str  # The name in permulearn.torch.
    strength: Any = 1
    polytope: Spec = "permutahedron"
    divergence: Spec = "euclidean"
    backend: Spec = "auto"
    dual: bool = False


def to_rows(tensor: torch.Tensor, keeps_float32: bool = False) -> Rows:
    """Contiguous doubles. Autograd must be off, as it is in both passes."""
    if tensor.dtype is not torch.float32:  # NumPy has no bfloat16.
        return np.ascontiguousarray(tensor.double().numpy())
    return np.ascontiguousarray(tensor.numpy(), None if keeps_float32 else np.float64)


def from_rows(rows: Rows, dtype: torch.dtype) -> torch.Tensor:
    if dtype is torch.float32:
        return torch.from_numpy(rows.astype(np.float32, copy=False))
    return torch.from_numpy(rows).to(dtype)


def solve(z: torch.Tensor, problem: Problem, kept: Kept) -> tuple[torch.Tensor, Jacobian | None]:
    """The result, and the Jacobian in z / strength. For soft_sort, z is the falling weights."""
    strength = float(problem.strength)
    if not 0 < strength < math.inf:
        raise ValueError(f"strength is {problem.strength}; give a finite number above 0")
    if problem.function == "soft_sort":
        rows, jacobian = _soft_sort(to_rows(z), strength, kept)
    elif problem.function == "soft_rank":
        points = to_rows(z, kept != "nothing") if strength == 1 else to_rows(z) / strength
        rows, jacobian = _soft_rank(points, problem, kept)
    else:
        rows, jacobian = _project(to_rows(z, kept != "nothing"), problem, kept)
    return from_rows(rows, z.dtype), jacobian


def _project(points: Rows, problem: Problem, kept: Kept) -> tuple[Rows, Jacobian | None]:
    rows = np.empty(points.shape, points.dtype)
    projector = cold_projector(
        points.shape[-1], _with_arrays(problem.polytope), problem.divergence, problem.backend
    )
    if kept == "nothing":
        projector.project(points, rows, problem.dual, 1)
        return rows, None
    jacobian = empty_jacobian(points, kept == "all" or not projector.blocks_say_all())
    projector.differentiate(points, rows, problem.dual, *jacobian)
    return rows, jacobian


def _soft_rank(points: Rows, problem: Problem, kept: Kept) -> tuple[Rows, Jacobian | None]:
    if not points.size or points.item(points.argmin()) != -math.inf:  # The quickest such test.
        return _project(points, problem, kept)
    is_pad = points == -math.inf
    # Pads are masks, which take the lowest ranks, and so raise the others by their number.
    pads = is_pad.sum(axis=-1, keepdims=True)
    # A projection needs one item that is not masked. Alone, it has the gradient 0.
    points = points.astype(np.float64)
    points[..., :1][pads == points.shape[-1]] = 0
    ranks, jacobian = _project(points, problem, kept)
    return np.where(is_pad, 0, ranks - pads), jacobian


def _soft_sort(falling: Array, strength: float, kept: Kept) -> tuple[Array, Jacobian | None]:
    rows = np.empty_like(falling)
    jacobian = empty_jacobian(falling, kept == "all")
    _native.soft_sort(falling, strength, rows, *jacobian)
    return rows, None if kept == "nothing" else jacobian


def _with_arrays(polytope: Spec) -> Spec:
    """With arrays in place of tensors, a projector can be kept for the next call."""
    if type(polytope) is str or not isinstance(polytope, Mapping):
        return polytope
    return {
        key: (to_rows(value) if value.dim() else value.item())
        if isinstance(value, torch.Tensor)
        else value
        for key, value in polytope.items()
    }
