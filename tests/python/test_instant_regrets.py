"""The learners with no rate weigh no item by a rounding error."""

from fractions import Fraction

import numpy as np
import permulearn
import pytest
from pytest import approx


def means_of(learner, rows):
    player = permulearn.Player(learner, "simplex", items=len(rows[0]), loss_range=(-1e30, 1e30))
    player.play()
    for row in rows:
        player.observe(row)
        player.play()
        yield player.mean


@pytest.mark.parametrize("items", [3, 7, 11, 49, 1001])
@pytest.mark.parametrize(("step", "level"), [(1, 0), (0.1, 0), (0.1, 1000), (1e-9, -3)])
def test_boa_leaves_an_item_with_no_regret_its_share(items, step, level):
    (mean,) = means_of("boa", [level + step * np.arange(items)])
    assert mean[items // 2] == approx(1 / items)


def assert_ml_poly_is_exact(rows):
    even = np.full(rows.shape[1], Fraction(1, rows.shape[1]))
    x, totals, squares, largest = even, 0 * even, 0 * even, 0
    for row, mean in zip(rows.astype(object), means_of("ml_poly", rows), strict=True):
        regrets = x @ row - row
        totals, squares = totals + regrets, squares + regrets**2
        largest = max(largest, *regrets**2)
        x = np.maximum(totals, 0) / (squares + largest) if totals.max() > 0 else even
        x = x / x.sum()
        assert mean == approx(x.astype(float), abs=1e-9), rows


def test_ml_poly_follows_exact_arithmetic_where_regrets_cancel():
    rng = np.random.default_rng(0)
    for _ in range(300):
        assert_ml_poly_is_exact(rng.integers(0, 2, (4, rng.integers(3, 8))))


def test_a_huge_loss_with_no_weight_costs_the_others_no_digits():
    assert_ml_poly_is_exact(np.array([[1, 0, 0], [2**62, 1, 0], [2**62, 0, 2]]))
