"""Axes and dtypes, derivatives, isotonic regression, the prox, and vertices with a given mean."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import permulearn
import pytest
import scipy.optimize
from pytest import approx

Z = np.random.default_rng(0).normal(size=(3, 5, 4))
V = np.random.default_rng(1).normal(size=(3, 5, 4))


@pytest.mark.parametrize("axis", [0, 1, 2, -1, -2])
def test_any_axis_and_float32_on_request(axis):
    wanted = np.apply_along_axis(permulearn.project, axis, Z, "dcg")
    assert np.array_equal(permulearn.project(Z, "dcg", axis=axis), wanted)
    single = permulearn.project(Z, "dcg", axis=axis, dtype=np.float32)
    assert single.dtype == np.float32 and np.array_equal(single, wanted.astype(np.float32))
    assert permulearn.project(Z.astype(np.float32), "dcg", axis=axis).dtype == np.float64
    for dtype in (np.float32, np.float64):
        z = Z.astype(dtype)
        assert permulearn.Projector(Z.shape[axis], "dcg")(z, out=z, axis=axis) is z
        assert z == approx(wanted, abs=1e-6)


def test_both_products_match_differences():
    c, step = np.array([0.3, 1.5, 0.1, 0.8, 0.2]), np.array([1, -2, 0.5, 3, 1])

    def value(z, c):
        return np.sum(
            V * permulearn.project(z, {"type": "weights", "c": c}, "entropy", dual=True, axis=1)
        )

    for_point, for_weights = (
        permulearn.project_vjp(
            Z, V, {"type": "weights", "c": c}, "entropy", dual=True, wrt=wrt, axis=1
        )
        for wrt in ("point", "weights")
    )
    assert np.sum(for_point * V**2) == approx(
        (value(Z + 1e-6 * V**2, c) - value(Z - 1e-6 * V**2, c)) / 2e-6
    )
    assert for_weights @ step == approx(
        (value(Z, c + 1e-6 * step) - value(Z, c - 1e-6 * step)) / 2e-6
    )
    assert permulearn.project_vjp(
        [0, 9, 5], [1, 2, 3], "permutahedron", wrt="weights"
    ).tolist() == [2, 3, 1]


@pytest.mark.parametrize("spread", [0.01, 0.2, 3])
def test_among_many_items_the_product_is_that_of_scipys_blocks(spread):
    z, v = np.random.default_rng(2).normal(size=(2, 5000))
    order = np.argsort(-z)
    sizes = np.diff(
        scipy.optimize.isotonic_regression(
            1 / np.log2(np.arange(2, 5002)) - spread * z[order]
        ).blocks
    )
    blocks = np.repeat(np.arange(len(sizes)), sizes)
    wanted = v[order] - (np.bincount(blocks, v[order]) / sizes)[blocks]
    assert permulearn.project_vjp(spread * z, v, "dcg")[order] == approx(wanted, abs=1e-12)


@pytest.mark.parametrize("increasing", [True, False])
@pytest.mark.parametrize("weights", [None, np.arange(1, 6)])
def test_isotonic_regression_is_scipys(weights, increasing):
    wanted = np.apply_along_axis(
        lambda y: scipy.optimize.isotonic_regression(y, weights=weights, increasing=increasing).x,
        1,
        Z,
    )
    assert permulearn.isotonic_regression(Z, weights, increasing=increasing, axis=1) == approx(
        wanted, abs=1e-14
    )


def test_absolute_errors_pool_at_their_median():
    y = [1, 9, 4, 2, 12]
    assert permulearn.minimize_isotonic(lambda i, x: np.sign(x - y[i]), 5, 0, 20) == approx(
        [1, 4, 4, 4, 12]
    )


def test_the_prox_shrinks_the_sorted_sizes():
    v, penalties = Z.ravel(), np.linspace(0, 2, Z.size)
    order = np.argsort(-np.abs(v))
    sizes = scipy.optimize.isotonic_regression(
        np.abs(v)[order] - penalties[::-1], increasing=False
    ).x
    assert permulearn.prox_sorted_l1(v, penalties)[order] == approx(
        np.sign(v[order]) * np.maximum(sizes, 0)
    )


@pytest.mark.parametrize("polytope", ["permutahedron", {"type": "top_k", "k": 2}])
def test_samples_are_vertices_with_the_given_mean(polytope):
    x = permulearn.project(Z[0], polytope, axis=0)
    drawn = permulearn.sample(x, polytope, 20_000, rng=1, axis=0)
    vertex = permulearn.project(1e3 * np.arange(5), polytope)
    assert (np.sort(drawn, axis=1) == vertex[:, None]).all()
    assert (np.abs(drawn.mean(axis=0) - x) <= 4.5 * drawn.std(axis=0) / 20_000**0.5 + 1e-12).all()
    assert np.array_equal(drawn, permulearn.sample(x, polytope, 20_000, rng=1, axis=0))
    assert permulearn.sample(x[:, 0], polytope).shape == (5,)


@pytest.mark.parametrize("n", [1, 2, 3, 8, 60])
@pytest.mark.parametrize("scale", [0, 1e-9, 0.1, 1, 1e3])
def test_a_decomposition_has_at_most_n_vertices_and_the_given_mean(n, scale):
    random = np.random.default_rng(n)
    ranks = np.arange(1.0, n + 1)
    for c in [
        ranks,
        1 / ranks,
        1.0 * (ranks <= 2),
        10.0 ** -(ranks % 20),
        1e6 + ranks,
        random.integers(-2, 3, n),
    ]:
        polytope = {"type": "weights", "c": c}
        for z in (random.normal(size=n), random.integers(3, size=n)):
            x = permulearn.project(scale * np.ptp(c) * z, polytope)
            weights, vertices = permulearn.decompose(x, polytope)
            assert len(weights) <= n and weights.min() > 0 and weights.sum() == approx(1, abs=1e-14)
            assert (np.sort(vertices) == np.sort(c)).all()
            assert weights @ vertices == approx(x, abs=1e-12 * np.abs(c).max())


@pytest.mark.parametrize("n", [3, 40, 300])
@pytest.mark.parametrize("polytope", ["simplex", "dcg", "permutahedron", {"type": "top_k", "k": 2}])
def test_a_point_may_be_off_by_the_rounding_of_float32(polytope, n):
    z = np.random.default_rng(n).normal(size=(10, n)) / 3
    rounded = permulearn.project(z, polytope, dtype=np.float32)
    drawn = permulearn.sample(rounded, polytope, 20, rng=1)
    assert (np.sort(drawn) == permulearn.project(1e3 * np.arange(n), polytope)).all()
    for x in rounded[:3]:
        weights, vertices = permulearn.decompose(x.tolist(), polytope)
        assert weights @ vertices == approx(x, abs=2**-23 * float(x.max()))
        assert weights @ vertices[:, x == 0] == approx(0, abs=1e-15)
        with pytest.raises(ValueError, match="outside the polytope"):
            permulearn.sample(x * np.float32(1.00001), polytope)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: permulearn.project(Z, "dcg", axis=3), "no axis 3"),
        (lambda: permulearn.project(Z, "dcg", dtype=int), "float32 or float64"),
        (lambda: permulearn.project(Z, "dcg", dtype=np.float32, out=Z.copy()), "only one"),
        (lambda: permulearn.project_vjp(Z, V[0], "dcg"), "that of z"),
        (lambda: permulearn.project_vjp(Z, V, "dcg", wrt="c"), '"point" or "weights"'),
        (lambda: permulearn.isotonic_regression([1, np.nan]), "entry 2 is"),
        (lambda: permulearn.isotonic_regression([1, 2], [1, 0]), "weights above 0"),
        (lambda: permulearn.prox_sorted_l1([1, 2], [1, -1]), "negative"),
        (lambda: permulearn.sample([0.5, 0.6], "simplex"), "project it first"),
        (lambda: permulearn.decompose([0.5, 0.6], "simplex"), "project it first"),
        (lambda: permulearn.decompose([0.5, 0.5], "l1_ball"), "signed"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_package_never_imports_pytorch():
    Path("torch.py").write_text("raise SystemExit(1)")
    where = str(Path(permulearn.__file__).parents[1])
    code = f"import sys; sys.path.append({where!r}); from permulearn import *"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
