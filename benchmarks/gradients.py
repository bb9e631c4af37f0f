"""A forward and a backward pass on 128 rows, against entmax and SciPy. Prints its rows as JSON."""

import json
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import entmax
import numpy as np
import permulearn.torch
import torch
from scipy.optimize import isotonic_regression

Layer = Callable[[torch.Tensor], torch.Tensor]


class ScipySoftRank(torch.autograd.Function):
    """A batched sort, then SciPy's PAV for each row. The backward pass is batched too."""

    @staticmethod
    def forward(ctx: Any, z: torch.Tensor) -> torch.Tensor:
        rows = z.detach().numpy().astype(np.float64)
        ctx.order = np.argsort(rows, axis=1)
        rising = np.take_along_axis(rows, ctx.order, axis=1)
        duals = np.array(
            [isotonic_regression(row).x for row in rising - np.arange(1, rows.shape[1] + 1)]
        )
        ctx.blocks = np.cumsum(np.diff(duals, prepend=np.nan) != 0) - 1
        np.put_along_axis(rows, ctx.order, rising - duals, axis=1)
        return torch.from_numpy(rows).to(z.dtype)

    @staticmethod
    def backward(ctx: Any, v: torch.Tensor) -> torch.Tensor:
        rising = np.take_along_axis(v.numpy(), ctx.order, axis=1).ravel()
        means = np.bincount(ctx.blocks, rising) / np.bincount(ctx.blocks)
        gradient = np.empty(v.shape)
        np.put_along_axis(
            gradient, ctx.order, (rising - means[ctx.blocks]).reshape(v.shape), axis=1
        )
        return torch.from_numpy(gradient).to(v.dtype)


def both_passes(
    layer: Layer, z: torch.Tensor, v: torch.Tensor
) -> tuple[torch.Tensor, torch.Tensor]:
    x = layer(z)
    return x, torch.autograd.grad(x, z, v)[0]


def make_batches(rows: int, n: int, spread: float) -> tuple[list[torch.Tensor], torch.Tensor]:
    """Scores, and the v of their backward pass."""
    count = max(4, 256_000 // (rows * n))
    batches = [(spread * torch.randn(rows, n)).requires_grad_() for _ in range(count)]
    return batches, torch.randn(rows, n)


def speed_ratio(theirs: Layer, ours: Layer, n: int, spread: float) -> float:
    batches, v = make_batches(128, n, spread)
    for z in batches:  # In doubles, since float32 moves the kinks.
        answers = (both_passes(layer, z.double(), v.double()) for layer in (theirs, ours))
        if not all(torch.allclose(a, b, 0, 1e-9 * n) for a, b in zip(*answers, strict=True)):
            raise SystemExit("a peer has another value or gradient than ours, so no ratio is given")
    return time_ratio(theirs, ours, batches, v)


def time_ratio(first: Layer, second: Layer, batches: list[torch.Tensor], v: torch.Tensor) -> float:
    def seconds(layer: Layer) -> float:
        start = time.perf_counter()
        for z in batches:
            both_passes(layer, z, v)
        return time.perf_counter() - start

    least = np.min([[seconds(first), seconds(second)] for _ in range(7)], axis=0)
    return float(least[0] / least[1])


def rows() -> list[tuple[str, float, str]]:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    sparsemax = partial(permulearn.torch.project, polytope="simplex")
    found = []
    for n in (10, 100, 1000):
        worst = min(speed_ratio(entmax.sparsemax, sparsemax, n, spread) for spread in (1 / n, 1))
        found.append((f"sparsemax, n = {n}, against entmax", worst, ">= 3"))
        worst = min(
            speed_ratio(ScipySoftRank.apply, permulearn.torch.soft_rank, n, spread)
            for spread in (1, n)
        )
        found.append((f"soft rank, n = {n}, against SciPy", worst, ">= 3"))
    for spread in (1, 10):
        batches, v = make_batches(1024, 10, spread)
        ratio = time_ratio(permulearn.torch.soft_sort, permulearn.torch.soft_rank, batches, v)
        found.append((f"soft sort's time over soft rank's, spread {spread}", ratio, "<= 2"))
    return found


if __name__ == "__main__":
    print(json.dumps(rows()))
