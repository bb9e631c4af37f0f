"""The fast way through autograd, for plain tensors. Its backward pass runs in C++."""

import weakref
from typing import Any

import numpy as np
import torch

from . import _native
from ._derivatives import Jacobian, type_of
from ._torch_problem import Problem, from_rows, solve, to_rows
from ._torch_products import NO_SECOND_DERIVATIVE, gradients, unpack
from ._torch_settings import split_weights


def _as_tensors(jacobian: Jacobian) -> list[torch.Tensor]:
    return [torch.from_numpy(part) for part in jacobian if part is not None]


def _saved_jacobian(ctx: Any) -> Any:
    """A further pass needs no retain_graph while z is still there, unchanged, to project again."""
    try:
        return ctx.saved_tensors
    except RuntimeError:
        held, version = ctx.source
        if (z := held()) is None or z._version != version or ctx.needs_input_grad[1]:
            raise
    with torch.no_grad():
        jacobian = solve(z, ctx.problem, "least")[1]
    assert jacobian is not None
    return _as_tensors(jacobian)


class _Solve(torch.autograd.Function):
    # torch.func needs a separate setup_context, which PyTorch 1.13 lacks and which slows each call.
    @staticmethod
    def forward(
        ctx: Any, z: torch.Tensor, weights: torch.Tensor | None, problem: Problem
    ) -> torch.Tensor:
        is_recorded = any(ctx.needs_input_grad) and not torch.is_inference_mode_enabled()
        x, jacobian = solve(z, problem, "least" if is_recorded else "nothing")
        if jacobian is not None:
            # As saved tensors, the arrays are freed by the backward pass.
            ctx.save_for_backward(*_as_tensors(jacobian))
            ctx.problem, ctx.strength = problem, float(problem.strength)
            ctx.source = weakref.ref(z), z._version
        return x

    @staticmethod
    def backward(ctx: Any, v: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        saved, needed = _saved_jacobian(ctx), ctx.needs_input_grad
        is_sort, strength = ctx.problem.function == "soft_sort", ctx.strength
        # With create_graph, or for a batch of v under vmap, the pass must stay in PyTorch.
        if torch.is_grad_enabled() or not torch._C._has_storage(v):
            if torch.is_grad_enabled() and type_of(ctx.problem.divergence) != "euclidean":
                raise RuntimeError(f"{NO_SECOND_DERIVATIVE}; leave create_graph off")
            tensors = unpack(v.shape, strength, *saved)
            return *gradients(tensors, v, is_sort, needed), None
        jacobian = saved[0].numpy(), saved[1].numpy() if len(saved) > 1 else None
        for_point = for_weights = None
        if is_sort or needed[1]:
            by_rank = np.empty(v.shape)
            _native.weight_product(to_rows(v), by_rank, *jacobian)
            if is_sort:
                return from_rows(by_rank, v.dtype), None, None
            for_weights = torch.from_numpy(by_rank.reshape(-1, v.shape[-1]).sum(axis=0))
        if needed[0]:
            factors = to_rows(v, strength == 1)
            rows = np.empty(factors.shape, factors.dtype)
            _native.point_product(factors, rows, *jacobian)
            for_point = from_rows(rows if strength == 1 else rows / strength, v.dtype)
        return for_point, for_weights, None


def apply(z: torch.Tensor, problem: Problem) -> torch.Tensor:
    problem, weights = split_weights(problem, z)
    return _Solve.apply(z, weights, problem)
