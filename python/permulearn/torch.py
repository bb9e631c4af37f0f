"""Projections, soft ranks and soft sorting as PyTorch functions with gradients, on the CPU.

They compute in doubles and return the input's dtype. A backward pass takes O(n) for each vector,
and does not project again.
"""

from typing import Any

try:
    import torch
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        'permulearn.torch needs PyTorch; pip install "permulearn[torch]"', name=error.name
    ) from error

from . import _torch_eager
from ._torch_problem import Problem
from ._torch_settings import as_scalar
from ._types import Spec

__all__ = ["project", "soft_rank", "soft_sort"]

# PyTorch 1.13 has neither torch.compile nor torch.func. No public function tells of a transform.
_is_compiling = getattr(getattr(torch, "compiler", None), "is_compiling", lambda: False)
_is_transforming = getattr(torch._C, "_are_functorch_transforms_active", lambda: False)


def _apply(z: torch.Tensor, function: str, strength: Any, *settings: Any) -> torch.Tensor:
    if isinstance(strength, torch.Tensor):
        strength = as_scalar(strength, "strength")
    if not (_is_compiling() or _is_transforming()):
        return _torch_eager.apply(z, Problem(function, strength, *settings))
    from . import _torch_traced  # It loads the compiler, which takes a second.

    # As a tensor, a strength may change without another compilation.
    return _torch_traced.apply(
        z, function, torch.ones((), dtype=torch.double) * strength, *settings
    )


def _require_floats(z: object) -> None:
    if not isinstance(z, torch.Tensor) or not z.is_floating_point():
        raise ValueError("z must be a tensor of floats with one entry for each item; try .float()")
    if z.dim() == 0:
        raise ValueError("z is one number; give a tensor of floats with one entry for each item")
    if not z.is_cpu:
        raise ValueError(f"z is on {z.device}, but these functions run on the CPU; give z.cpu()")


def project(
    z: torch.Tensor,
    polytope: Spec,
    divergence: Spec = "euclidean",
    backend: Spec = "auto",
    dual: bool = False,
    *,
    axis: int = -1,
) -> torch.Tensor:
    """As permulearn.project. A tensor gets its gradient as a "radius", or as "c" of "weights"."""
    _require_floats(z)
    last = z if axis == -1 else z.movedim(axis, -1)
    x = _apply(last, "project", 1, polytope, divergence, backend, bool(dual))
    return x if axis == -1 else x.movedim(-1, axis)


def soft_rank(z: torch.Tensor, strength: float = 1.0) -> torch.Tensor:
    """Ranks from 1, for the least entry, along the last axis (Blondel et al. 2020).

    It projects z / strength onto the permutahedron, so a small strength gives the exact ranks.
    An entry of -inf is a pad: it gets 0, and the others get what they would without it.
    """
    _require_floats(z)
    return _apply(z, "soft_rank", strength)


def soft_sort(z: torch.Tensor, strength: float = 1.0) -> torch.Tensor:
    """The entries from the least up, along the last axis (Blondel et al. 2020).

    It projects (1, ..., n) / strength onto the permutations of z, so a small strength sorts
    exactly. An entry of -inf is a pad: it comes first, and the others follow as they would alone.
    """
    _require_floats(z)
    return _apply(z.sort(descending=True, stable=True).values, "soft_sort", strength)
