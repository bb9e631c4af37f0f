"""What the projections take as an array, and copies of a Projector."""

import copy
import pickle

import numpy as np
import permulearn
import pytest


def test_a_mask_inside_a_list_is_refused():
    row = np.ma.array([0.25, 9.0, 0.25], mask=[0, 1, 0])
    for z in ([row], list(row), (row, [1, 2, 3])):
        with pytest.raises(ValueError, match="masked entries"):
            permulearn.project(z, "simplex")


def test_out_may_be_any_kind_of_array():
    z = np.memmap("z.bin", dtype=np.float64, mode="w+", shape=(2, 3))
    z[:] = [0.5, 0.2, 0.9]
    assert permulearn.Projector(3, "simplex")(z, out=z) is z
    assert np.allclose(z, [0.3, 0, 0.7])


def test_a_projector_can_be_copied_and_pickled():
    polytope = {"type": "top_k", "k": 2}
    projector = permulearn.Projector(3, polytope, "entropy", "pav")
    polytope["k"] = 1
    for twin in (
        pickle.loads(pickle.dumps(projector)),
        copy.copy(projector),
        copy.deepcopy(projector),
    ):
        assert twin.method == "pav" and np.allclose(twin([1, 1, 9]), [0.5, 0.5, 1])


def test_a_one_shot_call_does_not_depend_on_the_calls_before_it():
    points = np.random.default_rng(1).normal(size=(20, 60))
    for z in points:
        fresh = permulearn.Projector(60, "simplex", "tsallis")(z, dual=True)
        assert np.array_equal(permulearn.project(z, "simplex", "tsallis", dual=True), fresh)

    weights = np.array([2.0, 1.0, 0.0])
    polytope = {"type": "weights", "c": weights}
    assert list(permulearn.project([9, 0, -9], polytope)) == [2, 1, 0]
    weights[0] = 5
    assert list(permulearn.project([9, 0, -9], polytope)) == [5, 1, 0]
    assert list(permulearn.project([9, 0], {"type": "top_k", "k": 1})) == [1, 0]
    with pytest.raises(ValueError, match="k"):
        permulearn.project([9, 0], {"type": "top_k", "k": True})
