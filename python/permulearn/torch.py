"""Projections, soft ranks and soft sorting as PyTorch functions with gradients, on the CPU.

They compute in doubles and return the input's dtype. A backward pass takes O(n) for each vector,
and does not project again. They have no second derivative.
"""

import math
from typing import Any

import numpy as np

try:
    import torch
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        'permulearn.torch needs PyTorch; pip install "permulearn[torch]"', name=error.name
    ) from error

from . import _native
from ._derivatives import Jacobian, empty_jacobian, weight_gradient, weights_key
from ._projections import cold_projector
from ._types import Array, Spec

__all__ = ["project", "soft_rank", "soft_sort"]


def _to_rows(tensor: torch.Tensor) -> Array:
    if tensor.dtype != torch.float32:  # NumPy has no bfloat16.
        tensor = tensor.double()
    return np.ascontiguousarray(tensor.detach().numpy(), np.float64)


def _from_rows(rows: Array, dtype: torch.dtype) -> torch.Tensor:
    if dtype == torch.float32:
        return torch.from_numpy(rows.astype(np.float32))
    return torch.from_numpy(rows).to(dtype)


def _save(ctx: Any, jacobian: Jacobian) -> None:
    """As tensors, which PyTorch frees after the backward pass."""
    blocks, slopes = jacobian
    ctx.save_for_backward(
        torch.from_numpy(blocks), None if slopes is None else torch.from_numpy(slopes)
    )


def _saved(ctx: Any) -> Jacobian:
    blocks, slopes = ctx.saved_tensors
    return Jacobian(blocks.numpy(), None if slopes is None else slopes.numpy())


def _require_floats(z: object) -> None:
    if not isinstance(z, torch.Tensor) or not z.is_floating_point() or z.dim() == 0:
        raise ValueError("z must be a tensor of floats with one entry for each item; try .float()")
    if not z.is_cpu:
        raise ValueError(f"z is on {z.device}, but these functions run on the CPU; give z.cpu()")


def _require_strength(strength: float) -> None:
    if getattr(strength, "requires_grad", False) or not 0 < strength < math.inf:
        raise ValueError(f"strength is {strength}; give a finite number above 0, with no gradient")


def _require_first_derivative() -> None:
    if torch.is_grad_enabled():
        raise RuntimeError("permulearn.torch has no second derivatives; leave create_graph off")


class _Project(torch.autograd.Function):
    @staticmethod
    def forward(
        ctx: Any, z: torch.Tensor, weights: torch.Tensor | None, settings: tuple[Any, ...]
    ) -> torch.Tensor:
        ctx.polytope, divergence, backend, dual, ctx.strength = settings
        points = _to_rows(z) if ctx.strength == 1 else _to_rows(z) / ctx.strength
        rows = np.empty_like(points)
        projector = cold_projector(points.shape[-1], ctx.polytope, divergence, backend)
        if any(ctx.needs_input_grad):
            jacobian = empty_jacobian(points, not projector.blocks_say_all())
            projector.differentiate(points, rows, dual, *jacobian)
            _save(ctx, jacobian)
        else:
            projector.project(points, rows, dual, 1)
        return _from_rows(rows, z.dtype)

    @staticmethod
    def backward(ctx: Any, v: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        _require_first_derivative()
        factors = _to_rows(v)
        for_point = for_weights = None
        if ctx.needs_input_grad[1]:
            for_weights = torch.from_numpy(weight_gradient(_saved(ctx), factors, ctx.polytope))
        if ctx.needs_input_grad[0]:
            rows = np.empty_like(factors) if v.dtype == torch.float64 else factors  # A copy.
            _native.point_product(factors, rows, *_saved(ctx))
            for_point = _from_rows(rows if ctx.strength == 1 else rows / ctx.strength, v.dtype)
        return for_point, for_weights, None


class _SoftSort(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, falling: torch.Tensor, strength: float) -> torch.Tensor:
        weights = _to_rows(falling)
        rows = np.empty_like(weights)
        jacobian = empty_jacobian(weights, has_slopes=False)
        point = np.arange(1, weights.shape[-1] + 1) / strength
        _native.project_onto_rows(point, weights, rows, *jacobian)
        _save(ctx, jacobian)
        return _from_rows(rows, falling.dtype)

    @staticmethod
    def backward(ctx: Any, v: torch.Tensor) -> tuple[torch.Tensor, None]:
        _require_first_derivative()
        factors = _to_rows(v)
        rows = np.empty_like(factors)
        _native.weight_product(factors, rows, *_saved(ctx))
        return _from_rows(rows, v.dtype), None


def project(
    z: torch.Tensor,
    polytope: Spec,
    divergence: Spec = "euclidean",
    backend: Spec = "auto",
    dual: bool = False,
    *,
    axis: int = -1,
) -> torch.Tensor:
    """As permulearn.project. In {"type": "weights", "c": c}, a tensor c gets its gradient too."""
    _require_floats(z)
    weights = None
    if (
        not isinstance(polytope, str)
        and (key := weights_key(polytope))
        and isinstance(polytope[key], torch.Tensor)
    ):
        weights = polytope[key]
        polytope = {**polytope, key: _to_rows(weights).copy()}
    last = z if axis == -1 else z.movedim(axis, -1)
    x = _Project.apply(last, weights, (polytope, divergence, backend, bool(dual), 1))
    return x if axis == -1 else x.movedim(-1, axis)


def soft_rank(z: torch.Tensor, strength: float = 1.0) -> torch.Tensor:
    """Ranks from 1, for the least entry, along the last axis (Blondel et al. 2020).

    It projects z / strength onto the permutahedron, so a small strength gives the exact ranks.
    """
    _require_floats(z)
    _require_strength(strength)
    return _Project.apply(z, None, ("permutahedron", "euclidean", "auto", False, float(strength)))


def soft_sort(z: torch.Tensor, strength: float = 1.0) -> torch.Tensor:
    """The entries from the least up, along the last axis (Blondel et al. 2020).

    It projects (1, ..., n) / strength onto the permutations of z, so a small strength sorts
    exactly.
    """
    _require_floats(z)
    _require_strength(strength)
    if not torch.isfinite(z).all():
        raise ValueError("z has an entry that is not finite; soft_sort takes no masks")
    return _SoftSort.apply(z.sort(descending=True).values, float(strength))
