import json
import threading
import tracemalloc

import numpy as np
import ot
import permulearn
import pytest
from driver import ROOT
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import isotonic_regression
from scipy.special import softmax

pytestmark = pytest.mark.parametrize("backend", ["auto", "pav", "scaling_pav", "merge_and_pool"])


@pytest.mark.parametrize("n", [1, 10, 150, 5000, 300_000])
def test_the_permutahedron_agrees_with_scipy(backend, n):
    z = 0.3 * n * np.random.default_rng(n).normal(size=n)
    order = np.argsort(-z)
    expected = np.empty(n)
    expected[order] = z[order] + isotonic_regression(np.arange(n, 0, -1) - z[order]).x
    assert_allclose(
        permulearn.project(z, "permutahedron", backend=backend), expected, rtol=0, atol=1e-12 * n
    )


def test_the_simplex_agrees_with_pot_and_softmax(backend):
    rows = np.random.default_rng(0).normal(size=(20, 700)) * np.logspace(-4, 1, 20)[:, None]
    x = permulearn.project(rows, {"type": "simplex", "radius": 2}, backend=backend)
    assert_allclose(x, ot.utils.proj_simplex(rows.T, 2).T, rtol=0, atol=1e-13)
    x = permulearn.project(rows, "simplex", "entropy", backend, dual=True)
    assert_allclose(x, softmax(rows, axis=1), rtol=1e-12)


def test_answers_certified_in_80_digits(backend):
    for line in (ROOT / "tests/cases/projections.jsonl").read_text().splitlines():
        case = json.loads(line)
        polytope = {"type": "weights", "c": case["c"], "signed": case["signed"]}
        x = permulearn.project(case["point"], polytope, case["divergence"], backend, case["dual"])
        assert_allclose(x, case["expected"], rtol=0, atol=1e-12 * max(map(abs, case["c"])))


def test_any_real_dtype_or_stride(backend):
    whole = np.random.default_rng(1).integers(0, 9, size=(6, 8))
    forms = [whole.astype(dtype) for dtype in ("u1", "i8", "f2", "f4", ">f8", "g", "?")]
    forms += [
        np.asfortranarray(whole * 1.0),
        (whole * 1.0)[::2, ::-3],
        np.broadcast_to(whole[0] * 1.0, (2, 8)),
    ]
    for z in forms:
        expected = [
            permulearn.project(row, "dcg", backend=backend) for row in z.astype(float).tolist()
        ]
        assert_array_equal(permulearn.project(z, "dcg", backend=backend), expected)
    assert permulearn.project(np.empty((0, 3)), "dcg", backend=backend).shape == (0, 3)


def test_contiguous_doubles_are_not_copied(backend):
    z = np.random.default_rng(2).normal(size=100_000)
    expected = permulearn.project(z, "simplex", backend=backend)
    projector = permulearn.Projector(len(z), "simplex", backend=backend)
    tracemalloc.start()
    result = projector(z, out=z)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result is z and peak < z.nbytes / 10
    assert_array_equal(z, expected)
    assert projector.method == ("threshold" if backend == "auto" else backend)


def test_other_threads_run_meanwhile(backend):
    rows = np.random.default_rng(3).normal(size=(400, 2000))
    projector = permulearn.Projector(2000, "dcg", backend=backend)
    out = np.empty_like(rows)

    def is_seen_half_done():
        out.fill(np.nan)
        worker = threading.Thread(target=projector, args=(rows,), kwargs={"out": out})
        worker.start()
        is_seen = False
        while worker.is_alive():
            is_seen |= not np.isnan(out[0, 0]) and np.isnan(out[-1, 0])
        return is_seen

    # On a busy machine this thread may get no turn in time. Under a held GIL it never would.
    assert any(is_seen_half_done() for _ in range(200))
    assert_array_equal(projector(rows, threads=2), out)


@pytest.mark.parametrize(
    ("z", "polytope", "phrase"),
    [
        ([[1, 2], [3, np.nan]], "simplex", "row 2: entry 2 is nan"),
        ([], "simplex", "no items"),
        (3.0, "simplex", "shape"),
        ([1j, 2], "simplex", "real numbers"),
        (["1", "2"], "simplex", "real numbers"),
        (np.ma.array([1, 2], mask=[0, 1]), "simplex", "masked"),
        ([1, 2], "simplx", 'did you mean "simplex"'),
        ([1, 2], {"type": "top_k", "k": np.int64(3)}, "k: 3"),
        ([1, 2], {"type": "top_k", "k": object()}, "cannot stand in a config"),
    ],
)
def test_bad_input_raises_value_error(backend, z, polytope, phrase):
    with pytest.raises(ValueError, match=phrase):
        permulearn.project(z, polytope, backend=backend)
