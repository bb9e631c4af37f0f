"""The way through torch.compile and torch.func, whose tensors may hold no numbers to read.

Only the forward pass leaves PyTorch, as one operator. It gives the whole Jacobian in tensors, so
the backward pass is made of PyTorch's own operators.
"""

import json
from collections.abc import Mapping
from typing import Any

import torch
import torch._dynamo
from torch import Tensor

from ._derivatives import type_of
from ._torch_problem import Problem, solve
from ._torch_products import NO_SECOND_DERIVATIVE, TensorJacobian, gradients, unpack
from ._torch_settings import gradient_refusal, split_weights

# The result, then the parts of its TensorJacobian.
Solution = tuple[Tensor, ...]


def _encode(problem: Problem) -> tuple[str, list[Tensor]]:
    """An operator takes text and tensors. So this is JSON, with each tensor's place for it."""
    tensors: list[Tensor] = []

    def as_json(value: Any) -> object:
        if isinstance(value, Tensor):
            tensors.append(value)
            return {"$tensor": len(tensors) - 1}
        if isinstance(value, torch.SymInt | torch.SymFloat):
            return int(value) if isinstance(value, torch.SymInt) else float(value)
        return dict(value) if isinstance(value, Mapping) else value.tolist()

    return json.dumps(problem, default=as_json), tensors


def _decode(text: str, tensors: list[Tensor]) -> Problem:
    def with_tensors(members: dict[str, Any]) -> object:
        return tensors[members["$tensor"]] if "$tensor" in members else members

    return Problem(*json.loads(text, object_hook=with_tensors))


def _solve_on_cpu(z: Tensor, text: str, tensors: list[Tensor]) -> Solution:
    problem = _decode(text, tensors)
    x, jacobian = solve(z, problem, "all")
    assert jacobian is not None
    return x, *unpack(z.shape, float(problem.strength), *map(torch.from_numpy, jacobian))


def _solve_for_shapes(z: Tensor, text: str, tensors: list[Tensor]) -> Solution:
    dtypes = (z.dtype, torch.long, torch.long, torch.double, torch.double)
    return tuple(z.new_empty(z.shape, dtype=dtype) for dtype in dtypes)


_library = torch.library.Library("permulearn", "DEF")
_library.define(
    "solve(Tensor z, str text, Tensor[] tensors) -> (Tensor, Tensor, Tensor, Tensor, Tensor)"
)
_library.impl("solve", _solve_on_cpu, "CPU")
_library.impl("solve", _solve_for_shapes, "Meta")


class _Solve(torch.autograd.Function):
    @staticmethod
    def forward(z: Tensor, weights: Tensor | None, text: str, *tensors: Tensor) -> Solution:
        return tuple(torch.ops.permulearn.solve(z, text, list(tensors)))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Solution) -> None:
        problem = _decode(inputs[2], list(inputs[3:]))
        ctx.is_sort = problem.function == "soft_sort"
        ctx.save_for_backward(*output[1:])
        ctx.set_materialize_grads(False)
        # Where the shares and gains move with z, a second derivative comes back through them.
        is_constant = type_of(problem.divergence) == "euclidean"
        ctx.mark_non_differentiable(*output[1 : 5 if is_constant else 3])

    @staticmethod
    def backward(ctx: Any, v: Tensor | None, *others: Tensor | None) -> tuple[Tensor | None, ...]:
        if any(other is not None for other in others):
            raise RuntimeError(NO_SECOND_DERIVATIVE)
        needed = ctx.needs_input_grad
        if any(needed[3:]):
            raise gradient_refusal("a setting")
        found = (
            ()
            if v is None
            else gradients(TensorJacobian(*ctx.saved_tensors), v, ctx.is_sort, needed)
        )
        return *found, *[None] * (len(needed) - len(found))

    @staticmethod
    def jvp(ctx: Any, *tangents: Tensor | None) -> Solution:
        raise NotImplementedError("permulearn.torch has no forward mode; use grad, vjp or jacrev")

    @staticmethod
    def vmap(info: Any, in_dims: tuple[int | None, ...], *inputs: Any) -> tuple[Solution, int]:
        if all(dim is None for dim in in_dims[1:]):
            return _Solve.apply(inputs[0].movedim(in_dims[0], 0), *inputs[1:]), 0
        # Each has settings of its own, and so needs a projector of its own.
        solutions = [
            _Solve.apply(
                *(
                    given if dim is None else given.select(dim, index)
                    for given, dim in zip(inputs, in_dims, strict=True)
                )
            )
            for index in range(info.batch_size)
        ]
        return tuple(map(torch.stack, zip(*solutions, strict=True))), 0


def apply(z: Tensor, *settings: Any) -> Tensor:
    """`settings` are the fields of a Problem."""
    problem, weights = split_weights(Problem(*settings), z)
    text, tensors = _encode(problem)
    return _Solve.apply(z, weights, text, *tensors)[0]


# The compiler then follows what `apply` does to tensors, and does not read its Python.
torch._dynamo.allow_in_graph(apply)
