"""torch.func and torch.compile, against the plain functions and central differences."""

import numpy as np
import pytest
import torch
from permulearn.torch import project, soft_rank, soft_sort
from torch.autograd.functional import jacobian

func = pytest.importorskip("torch.func", reason="PyTorch 1 has no transforms")

IS_PAD = torch.tensor([False, True, False, False, True])
# Each takes points, and five positive numbers that its settings may use.
LAYERS = {
    "soft_rank": lambda z, c: soft_rank(z, 2.0),
    "soft_sort": lambda z, c: soft_sort(z, 2.0),
    "padded ranks": lambda z, c: soft_rank(z.masked_fill(IS_PAD, -np.inf)),
    "padded sort": lambda z, c: soft_sort(z.masked_fill(IS_PAD, -np.inf), 2.0)[..., 2:],
    "top_k": lambda z, c: project(z, {"type": "top_k", "k": 2}, "binary_entropy", dual=True),
    "primal": lambda z, c: project(z.exp(), "dcg", {"type": "tsallis"}, "pav"),
    "weights": lambda z, c: project(z, {"type": "weights", "c": c}),
    "array": lambda z, c: project(z, {"type": "weights", "c": np.arange(5.0)}),
    "signed": lambda z, c: project(z, {"type": "weights", "c": c, "signed": True}),
    "radius": lambda z, c: project(z, {"type": "simplex", "radius": c[0]}, "entropy", dual=True),
    "axis": lambda z, c: project(z[..., None], "simplex", axis=-2)[..., 0],
}
each_layer = pytest.mark.parametrize("layer", LAYERS.values(), ids=LAYERS)
RANDOM = np.random.default_rng(0)
Z = torch.from_numpy(RANDOM.normal(size=(3, 5)))
C = torch.from_numpy(RANDOM.uniform(0.2, 1.5, size=(3, 5)))


def assert_close(found, wanted, tolerance=1e-13):
    torch.testing.assert_close(found, wanted, rtol=0, atol=tolerance)


def loss_of(layer):
    return lambda z, c: layer(z, c).sin().sum()


def stacked(results):
    return tuple(map(torch.stack, zip(*results, strict=True)))


def value_and_gradients(loss, *inputs):
    leaves = [given.clone().requires_grad_() for given in inputs]
    value = loss(*leaves)
    return value, *torch.autograd.grad(value, leaves, materialize_grads=True)


@pytest.fixture(autouse=True)
def with_nothing_compiled():
    torch.compiler.reset()


@each_layer
def test_transforms_and_their_combinations_agree_with_autograd(layer):
    loss, both = loss_of(layer), (0, 1)
    assert_close(func.vmap(layer, (1, None))(Z.T, C[0]), layer(Z, C[0]))
    assert_close(func.vmap(layer, (None, 0))(Z, C), torch.stack([layer(Z, c) for c in C]))
    assert_close(func.grad(loss, both)(Z, C[0]), jacobian(loss, (Z, C[0])))
    assert_close(func.jacrev(layer, both)(Z, C[0]), jacobian(layer, (Z, C[0])))
    assert_close(
        func.vmap(func.grad(loss, both), (0, None))(Z, C[0]),
        stacked(jacobian(loss, (z, C[0])) for z in Z),
    )
    pairs = list(zip(Z, C, strict=True))
    assert_close(
        func.vmap(func.jacrev(layer, both))(Z, C), stacked(jacobian(layer, pair) for pair in pairs)
    )
    wanted = stacked(jacobian(loss, pair) for pair in pairs)
    assert_close(func.grad(loss_of(func.vmap(layer)), both)(Z, C), wanted)
    assert_close(value_and_gradients(loss_of(func.vmap(layer)), Z, C)[1:], wanted)


@pytest.mark.parametrize("name", ["soft_rank", "soft_sort", "signed"])
def test_a_euclidean_second_derivative_agrees_with_differences(name):
    gradient = func.grad(loss_of(LAYERS[name]))
    wanted = torch.stack(
        [
            gradient(Z[0] + step, C[0]) - gradient(Z[0] - step, C[0])
            for step in 1e-6 * torch.eye(5).double()
        ]
    )
    assert wanted.abs().max() > 1e-7
    assert_close(func.jacrev(gradient)(Z[0], C[0]), wanted / 2e-6, 1e-8)


def test_what_has_no_derivative_is_refused():
    with pytest.raises(RuntimeError, match="second derivatives"):
        func.jacrev(func.grad(loss_of(LAYERS["top_k"])))(Z[0], C[0])
    with pytest.raises(NotImplementedError, match="jacrev"):
        func.jacfwd(soft_rank)(Z[0])

    def capped(cap):
        return project(Z, {"type": "capped_simplex", "cap": cap}).square().sum()

    for loss, caps in [(capped, C[0, 0]), (lambda caps: func.vmap(capped)(caps).sum(), C[0])]:
        with pytest.raises(ValueError, match="asks for a gradient"):
            func.grad(loss)(caps)


@each_layer
def test_a_layer_compiles_into_one_graph_for_any_shape_of_batch(layer):
    compiled = torch.compile(loss_of(layer), fullgraph=True, backend="aot_eager")
    for z in (Z, Z[:2]):
        assert_close(
            value_and_gradients(compiled, z, C[0]), value_and_gradients(loss_of(layer), z, C[0])
        )


def test_the_default_backend_compiles_a_log_loss_and_a_transform():
    def loss(z, c):
        x = project(soft_sort(z) + soft_rank(z, 9.0), {"type": "simplex", "radius": c[0]})
        return x.log().gather(-1, x.argmax(-1, keepdim=True)).sum()

    inputs = Z.float(), C[0].float()
    wanted = value_and_gradients(loss, *inputs)
    assert wanted[1].abs().sum() > 0.1
    assert_close(value_and_gradients(torch.compile(loss, fullgraph=True), *inputs), wanted, 1e-5)
    each_gradient = torch.compile(func.vmap(func.grad(loss), (0, None)), fullgraph=True)
    assert_close(each_gradient(*inputs), wanted[1], 1e-5)


def test_strength_and_length_may_change_with_every_call():
    compiled = torch.compile(soft_rank, fullgraph=True, backend="aot_eager")
    for step in range(12):  # PyTorch gives up after eight compilations.
        z = torch.from_numpy(np.random.default_rng(step).normal(size=(3, step + 4)))
        assert_close(compiled(z, 1 / (step + 2)), soft_rank(z, 1 / (step + 2)))
    with pytest.raises(ValueError, match="strength is -1"):
        compiled(z, -1.0)
