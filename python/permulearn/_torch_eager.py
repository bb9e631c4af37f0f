"""The fast way through autograd, for plain tensors. Its backward pass runs in C++."""

from typing import Any

import numpy as np
import torch

from . import _native
from ._derivatives import type_of
from ._torch_problem import Problem, from_rows, solve, to_rows
from ._torch_products import NO_SECOND_DERIVATIVE, gradients, unpack
from ._torch_settings import split_weights


class _Solve(torch.autograd.Function):
    # torch.func needs a separate setup_context, which PyTorch 1.13 lacks and which slows each call.
    @staticmethod
    def forward(
        ctx: Any, z: torch.Tensor, weights: torch.Tensor | None, problem: Problem
    ) -> torch.Tensor:
        x, jacobian = solve(z, problem, "least" if any(ctx.needs_input_grad) else "nothing")
        if jacobian is not None:
            # As saved tensors, the arrays are freed by the backward pass.
            ctx.save_for_backward(
                *[torch.from_numpy(part) for part in jacobian if part is not None]
            )
            ctx.is_sort, ctx.strength = problem.function == "soft_sort", float(problem.strength)
            ctx.divergence = problem.divergence
        return x

    @staticmethod
    def backward(ctx: Any, v: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        saved = ctx.saved_tensors
        # With create_graph, or for a batch of v under vmap, the pass must stay in PyTorch.
        if torch.is_grad_enabled() or not torch._C._has_storage(v):
            if torch.is_grad_enabled() and type_of(ctx.divergence) != "euclidean":
                raise RuntimeError(f"{NO_SECOND_DERIVATIVE}; leave create_graph off")
            tensors = unpack(v.shape, ctx.strength, *saved)
            return *gradients(tensors, v, ctx.is_sort, ctx.needs_input_grad), None
        jacobian = saved[0].numpy(), saved[1].numpy() if len(saved) > 1 else None
        factors = to_rows(v)
        rows = np.empty_like(factors) if v.dtype == torch.float64 else factors  # A copy.
        if ctx.is_sort:
            _native.weight_product(factors, rows, *jacobian)
            return from_rows(rows, v.dtype), None, None
        for_point = for_weights = None
        if ctx.needs_input_grad[1]:
            by_rank = np.empty_like(factors)
            _native.weight_product(factors, by_rank, *jacobian)
            for_weights = torch.from_numpy(by_rank.reshape(-1, v.shape[-1]).sum(axis=0))
        if ctx.needs_input_grad[0]:
            _native.point_product(factors, rows, *jacobian)
            for_point = from_rows(rows if ctx.strength == 1 else rows / ctx.strength, v.dtype)
        return for_point, for_weights, None


def apply(z: torch.Tensor, problem: Problem) -> torch.Tensor:
    problem, weights = split_weights(problem, z.shape[-1])
    return _Solve.apply(z, weights, problem)
