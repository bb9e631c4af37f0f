"""permulearn.torch. These need PyTorch, and so run apart from the other tests."""

import tracemalloc

import entmax
import numpy as np
import permulearn
import pytest
import torch
from manual import code_blocks
from permulearn.torch import project, soft_rank, soft_sort
from torch.autograd import gradcheck, gradgradcheck
from torch.utils.checkpoint import checkpoint


def scores(*shape, dtype=torch.float64):
    generator = torch.Generator().manual_seed(1)
    return torch.randn(*shape, generator=generator).to(dtype).requires_grad_()


@pytest.mark.parametrize("backend", ["auto", "pav", "scaling_pav", "merge_and_pool"])
@pytest.mark.parametrize("divergence", ["euclidean", "entropy", "binary_entropy"])
@pytest.mark.parametrize("polytope", ["simplex", "dcg", {"type": "top_k", "k": 2}], ids=str)
def test_gradcheck_of_a_projection(polytope, divergence, backend):
    assert gradcheck(
        lambda z: project(z, polytope, divergence, backend, True, axis=1), scores(2, 5, 2)
    )


@pytest.mark.parametrize("signed", [False, True])
def test_gradcheck_of_weights_in_any_order(signed):
    weights = torch.tensor([0.3, 1.5, 0.1, 0.8], dtype=torch.float64, requires_grad=True)
    assert gradcheck(
        lambda z, c: project(z, {"type": "weights", "c": c, "signed": signed}),
        (scores(6, 4), weights),
    )


@pytest.mark.parametrize("items", [3, 7])
@pytest.mark.parametrize(
    ("name", "divergence"),
    [("simplex", "euclidean"), ("simplex", "entropy"), ("l1_ball", "euclidean")],
)
def test_gradcheck_of_a_radius(name, divergence, items):
    radius = torch.tensor(1.7, dtype=torch.float64, requires_grad=True)
    assert gradcheck(
        lambda z, r: project(z, {"type": name, "radius": r}, divergence, dual=True),
        (scores(6, items), radius),
    )


@pytest.mark.parametrize("shape", [(), (1,)])
@pytest.mark.parametrize(("z", "slope"), [([0.0, 3, 1, -9], 2), ([0.0, 1, 2, 3], 8), ([0.0, 3], 2)])
def test_a_radius_of_zero_grows_into_the_largest_entry(z, slope, shape):
    radius = torch.zeros(shape, requires_grad=True)
    x = project(torch.tensor(z), {"type": "simplex", "radius": radius})
    (x @ torch.tensor([1.0, 2, 4, 8])[: len(z)]).backward()
    assert radius.grad.item() == slope


def test_a_setting_for_each_row_is_sent_to_vmap():
    with pytest.raises(ValueError, match=r"radius has 2 entries.*vmap"):
        project(scores(2, 3), {"type": "simplex", "radius": torch.ones(2, 1)})
    with pytest.raises(ValueError, match=r"strength has 2 entries.*vmap"):
        soft_rank(scores(2, 3), torch.ones(2))


def test_a_tensor_of_inference_mode_may_ask_for_a_gradient():
    with torch.inference_mode():
        assert soft_rank(torch.tensor([5.0, 1.0]).requires_grad_()).tolist() == [2, 1]


def test_a_setting_that_gets_no_gradient_serves_where_none_is_recorded():
    z, cap = scores(5), torch.tensor(0.25, requires_grad=True)
    with torch.no_grad():
        assert project(z, {"type": "capped_simplex", "cap": cap}).max() == 0.25


def test_bounds_that_move_with_the_weights_get_a_warning():
    polytope = {"type": "simplex", "radius": torch.tensor(2.0, requires_grad=True)}
    with pytest.warns(UserWarning, match='"lower" and "upper"'):
        project(scores(5), polytope, "binary_entropy", dual=True)


@pytest.mark.parametrize("strength", [0.1, 1.0, 5.0])
@pytest.mark.parametrize(("function", "at_pads"), [(soft_rank, 0), (soft_sort, -np.inf)])
def test_pads_leave_each_list_as_it_is_alone(function, at_pads, strength):
    z, v = scores(8, 7), scores(7, 8).detach().T
    is_pad = torch.tensor([3, 0, 6, 1, 5, 2, 4]) >= torch.arange(8)[:, None]
    padded = z.detach().masked_fill(is_pad, -np.inf).requires_grad_()
    x = function(padded, strength)
    is_kept = ~is_pad if function is soft_rank else is_pad.sum(1, keepdim=True) <= torch.arange(7)
    x.backward(v.masked_fill(~is_kept, np.nan))
    assert (x[~is_kept] == at_pads).all() and (padded.grad[is_pad] == 0).all()
    assert torch.equal(function(padded.detach(), strength), x)
    for row in range(1, 8):
        alone = function(z[row, ~is_pad[row]], strength)
        wanted = torch.autograd.grad(alone, z, v[row, is_kept[row]])[0]
        assert torch.allclose(x[row, is_kept[row]], alone, 0, 1e-13)
        assert torch.allclose(padded.grad[row], wanted[row], 0, 1e-13)


@pytest.mark.parametrize("strength", [0.1, 1.0, 5.0])
@pytest.mark.parametrize("function", [soft_rank, soft_sort])
def test_gradcheck_of_soft_ranks_and_sorting(function, strength):
    assert gradcheck(lambda z: function(z, strength), scores(2, 2, 6))


@pytest.mark.parametrize(
    "function",
    [
        lambda z, c: soft_rank(z.masked_fill(torch.arange(5) < 2, -np.inf), 2.0),
        lambda z, c: soft_sort(z.masked_fill(torch.arange(5) < 2, -np.inf), 2.0)[:, 2:],
        lambda z, c: project(z, "simplex"),
        lambda z, c: project(z, {"type": "weights", "c": c.abs(), "signed": True}),
    ],
)
def test_euclidean_gradients_can_be_batched_and_differentiated_again(function):
    inputs = scores(4, 5), scores(5)
    assert gradcheck(function, inputs, check_batched_grad=True)
    assert gradgradcheck(lambda *given: function(*given).sin(), inputs)


def test_another_divergence_has_no_second_derivative():
    z = scores(5)
    with pytest.raises(RuntimeError, match="create_graph"):
        torch.autograd.grad(project(z, "simplex", "entropy", dual=True)[0], z, create_graph=True)


def test_gradcheck_fails_on_a_wrong_gradient():
    assert not gradcheck(
        lambda z: soft_rank(z) + 0.01 * z.detach(), scores(6), raise_exception=False
    )


@pytest.mark.parametrize("strength", [1e-3, 0.4, 1.0, 30.0])
@pytest.mark.parametrize("n", [1, 2, 9, 200])
def test_soft_sort_is_the_projection_onto_the_permutations_of_z(n, strength):
    point = torch.arange(1, n + 1, dtype=torch.double) / strength
    v = scores(n).detach()
    for z in (3 * scores(n), 1e6 + scores(n), torch.arange(1.0, n + 1).double().requires_grad_()):
        x, wanted = soft_sort(z, strength), project(point, {"type": "weights", "c": z})
        assert torch.allclose(x, wanted, 1e-15, 1e-11)
        assert torch.allclose(
            *(torch.autograd.grad(y, z, v, True)[0] for y in (x, wanted)), 0, 1e-13
        )


@pytest.mark.parametrize("pads", [0, 1, 40])
def test_pads_do_not_reorder_the_gradients_of_ties(pads):
    z = torch.tensor([1.0, 1, 1] + [-np.inf] * pads, requires_grad=True)
    soft_sort(z)[pads:].backward(torch.tensor([1.0, 2, 3]))
    assert z.grad[:3].tolist() == [3, 2, 1]


def test_a_strength_is_a_change_of_scale():
    z = scores(3, 6)
    assert torch.allclose(soft_rank(z, 3.0), soft_rank(z / 3), 0, 1e-14)
    assert torch.allclose(soft_sort(z, 3.0), soft_sort(z * 3) / 3, 0, 1e-14)


def test_both_ascend_from_exact_to_flat():
    z = torch.tensor([5.0, 1.0, 2.0])
    assert soft_rank(z, 1e-9).tolist() == [3, 1, 2] and soft_sort(z, 1e-9).tolist() == [1, 2, 5]
    assert soft_rank(z, 2).tolist() == [3, 1.25, 1.75]
    assert soft_sort(z).tolist() == pytest.approx([5 / 3, 8 / 3, 11 / 3])
    assert soft_rank(z, 1e9).tolist() == [2, 2, 2]


def test_the_simplex_gives_sparsemax_and_softmax_with_masks():
    z, v = scores(8, 20), scores(20, 8).detach().T
    masked = z.masked_fill(torch.arange(20) % 5 == 0, -np.inf)
    for ours, theirs in [
        (project(z, "simplex"), entmax.sparsemax(z)),
        (project(masked, "simplex", "entropy", dual=True), masked.softmax(-1)),
    ]:
        assert torch.allclose(ours, theirs, 0, 1e-14)
        gradients = (torch.autograd.grad(x, z, v, retain_graph=True)[0] for x in (ours, theirs))
        assert torch.allclose(*gradients, 0, 1e-14)


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16, torch.float32, torch.float64])
@pytest.mark.parametrize("function", [soft_rank, soft_sort, lambda z: project(z, "simplex")])
def test_the_dtype_is_kept_and_a_batch_may_be_empty(function, dtype):
    for rows in (0, 3):
        z = scores(4, rows, dtype=dtype)
        x = function(z.T)
        x.sum().backward()
        assert x.dtype == z.grad.dtype == dtype and x.shape == (rows, 4)


@pytest.mark.parametrize(
    "function", [soft_rank, soft_sort, lambda z: project(z, "dcg", "entropy", dual=True)]
)
def test_float32_is_rounded_once_at_the_end(function):
    z, v = scores(4, 30, dtype=torch.float32), scores(30, 4, dtype=torch.float32).detach().T
    single, double = function(z), function(z.double())
    assert torch.equal(single, double.float())
    assert torch.equal(
        torch.autograd.grad(single, z, v)[0], torch.autograd.grad(double, z, v.double())[0]
    )


def test_the_backward_pass_needs_neither_the_input_nor_a_projector(monkeypatch):
    z, v = scores(3, 6), scores(6, 3).detach().T
    wanted = permulearn.project_vjp(z.detach().numpy(), v.numpy(), "permutahedron")
    x = soft_rank(z)
    soft_rank(-z)
    z.data.zero_()
    monkeypatch.setattr("permulearn._torch_problem.cold_projector", None)
    assert np.array_equal(torch.autograd.grad(x, z, v)[0], wanted) and wanted.any()


@pytest.mark.parametrize(
    "function", [soft_rank, soft_sort, lambda z: project(z, "dcg", "entropy", dual=True)]
)
def test_the_backward_pass_frees_what_was_saved_unless_the_graph_is_retained(function):
    z = scores(100, 100)
    function(z)  # A projector is kept for the next call.
    tracemalloc.start()  # It sees NumPy's memory.
    try:
        loss = function(z).square().sum()
        loss.backward(retain_graph=True)
        once, z.grad = z.grad.clone(), None
        retained = tracemalloc.get_traced_memory()[0]
        loss.backward()
        assert torch.equal(z.grad, once)
        z.grad = None
        freed = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert retained > 16 * z.numel() and freed < z.numel()


@pytest.mark.parametrize("function", [soft_rank, soft_sort])
def test_a_checkpoint_gives_the_same_gradient(function):
    z, v = scores(3, 6), scores(6, 3).detach().T
    wanted = torch.autograd.grad(function(z), z, v)[0]
    assert torch.equal(
        torch.autograd.grad(checkpoint(function, z, use_reentrant=False), z, v)[0], wanted
    )


def test_the_log_loss_of_sparsemax_has_a_gradient():
    z = torch.tensor([[1.0, 0.5, -2.0], [1.0, 0.5, 0.25]], requires_grad=True)
    torch.nn.functional.nll_loss(project(z, "simplex").log(), torch.tensor([0, 1])).backward()
    assert torch.allclose(z.grad, torch.tensor([[-1 / 3, 1 / 3, 0], [1, -1, 0]]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: soft_rank(torch.arange(3)), "floats"),
        (lambda: soft_rank(torch.ones(3, device="meta")), "CPU"),
        (lambda: soft_rank(torch.ones(3), 0), "strength is 0"),
        (lambda: soft_sort(torch.tensor([1, np.nan])), "not finite"),
        (lambda: soft_sort(torch.tensor([1, np.inf])), "not finite"),
        (lambda: soft_rank(torch.tensor([-np.inf, np.nan])), "entry 2 is"),
        (lambda: soft_rank(scores(3), scores(1).exp()[0]), "strength asks for a gradient"),
        (
            lambda: project(scores(3), {"type": "capped_simplex", "cap": scores(1).exp()[0]}),
            "polytope.cap asks",
        ),
        (
            lambda: project(scores(3), "simplex", {"type": "p_norm", "p": 1 + scores(1).exp()[0]}),
            "divergence.p asks",
        ),
        (
            lambda: project(scores(3), {"type": "weights", "c": [1, *scores(2)]}),
            r"polytope.c\[1\] asks",
        ),
        (
            lambda: project(torch.tensor([[1, 2], [1, np.nan]], requires_grad=True), "simplex"),
            "row 2",
        ),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_manuals_example_learns():
    names = {}
    exec("\n".join(code_blocks("python", "docs/gradients.md")), names)
    learned = names["model"].weight.detach()[0]
    assert torch.cosine_similarity(learned, names["truth"], 0) > 0.99


def test_a_further_pass_needs_no_retain_graph_while_its_input_stays():
    z = scores(4)
    ranks = soft_rank(z, 2.0)
    rows = [torch.autograd.grad(ranks, z, v)[0] for v in torch.eye(4, dtype=z.dtype)]
    wanted = torch.autograd.functional.jacobian(lambda each: soft_rank(each, 2.0), z)
    assert torch.equal(torch.stack(rows), wanted) and wanted.any()
    z.detach().mul_(2)
    with pytest.raises(RuntimeError, match="retain_graph"):
        ranks.sum().backward()
