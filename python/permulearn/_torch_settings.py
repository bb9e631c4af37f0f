"""Tensors among a problem's settings. Each gets its gradient, or is refused."""

import warnings
from collections.abc import Mapping

import torch

from ._derivatives import key_of, type_of
from ._torch_problem import Problem

# What most settings are. Telling these by their type is quicker than any other test.
_PLAIN = {str, int, float, bool}


def split_weights(problem: Problem, z: torch.Tensor) -> tuple[Problem, torch.Tensor | None]:
    """If a tensor sets the polytope's weights, those from the largest down, to take its gradient.

    The problem that comes back holds that tensor detached.
    """
    polytope, weights = problem.polytope, None
    flat = (*problem[:2], *polytope.values(), *problem[3:]) if type(polytope) is dict else problem
    if _PLAIN.issuperset(map(type, flat)):
        return problem, None
    if isinstance(polytope, Mapping):
        name = {"weights": "c", "simplex": "radius", "l1_ball": "radius"}.get(type_of(polytope))
        if name and (key := key_of(polytope, name)) and isinstance(polytope[key], torch.Tensor):
            given = polytope[key].reshape(-1)
            if name == "c":
                setting, weights = polytope[key], given.sort(descending=True, stable=True).values
            else:
                setting = as_scalar(given, name)
                weights = torch.nn.functional.pad(given, (0, z.shape[-1] - 1))
            problem = problem._replace(polytope={**polytope, key: setting.detach()})
            if given.requires_grad:
                _warn_of_moving_bounds(problem)
    if torch.is_grad_enabled():
        for name, setting in zip(problem._fields, problem, strict=True):
            _require_no_gradient(setting, name)
    return problem, weights


def as_scalar(setting: torch.Tensor, name: str) -> torch.Tensor:
    if setting.numel() != 1:
        raise ValueError(
            f"{name} has {setting.numel()} entries; give one number, or use torch.func.vmap for "
            "one in each row"
        )
    return setting.reshape(())


def gradient_refusal(name: str) -> ValueError:
    return ValueError(
        f"{name} asks for a gradient, which only z, a radius, and one tensor c in "
        '{"type": "weights", "c": c} can get; detach it, or compute z or c from it'
    )


def _require_no_gradient(setting: object, name: str) -> None:
    if type(setting) in _PLAIN:
        return
    if isinstance(setting, Mapping):
        for key, value in setting.items():
            _require_no_gradient(value, f"{name}.{key}")
    elif isinstance(setting, list | tuple) and not _PLAIN.issuperset(map(type, setting)):
        for index, value in enumerate(setting):
            _require_no_gradient(value, f"{name}[{index}]")
    elif isinstance(setting, torch.Tensor) and setting.requires_grad:
        raise gradient_refusal(name)


def _warn_of_moving_bounds(problem: Problem) -> None:
    divergence = problem.divergence
    if type_of(divergence) == "binary_entropy" and not (
        key_of(divergence, "lower") and key_of(divergence, "upper")
    ):
        warnings.warn(
            "the bounds of binary_entropy follow weights outside [0, 1], and the gradient of the "
            'weights leaves that out; give the divergence its "lower" and "upper"',
            stacklevel=2,
        )
