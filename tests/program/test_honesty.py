"""No label, key or bound says what is not so."""

import math
from decimal import Decimal, localcontext

import pytest
from driver import assert_mentions, plugin, run
from pytest import approx


@pytest.mark.parametrize(
    ("name", "key", "values", "label"),
    [
        ("ogd", "divergence", ["euclidean", "entropy"], "ogd(divergence swept)"),
        ("ada_hedge", "schedule", ["constant"], "ada_hedge(schedule swept)"),
        ("tsallis_inf", "divergence.alpha", [0.3], "tsallis_inf(tsallis)"),
        ("ogd", "divergence", ["euclidean"], "ogd"),
        ("ogd", "eta", [0.1, 0.2], "ogd"),
    ],
)
def test_a_swept_short_form_keeps_its_bare_name_only_if_it_is_that_learner(
    name, key, values, label
):
    folder = run(learners=[name], sweep={f"learners.{key}": values})
    assert {result["learner"] for result in folder.results} == {label}
    assert ("warning: the sweep changes" in folder.done.stderr) == ("swept" in label)


@pytest.mark.parametrize(
    ("environment", "idle"),
    [
        ({"type": "bernoulli", "means": [0.1, 0.5]}, {"low": 0.4}),
        ({"type": "bernoulli", "means": [0.1, 0.5]}, {"high": 0.6}),
        ({"type": "switching", "times": [50]}, {"segments": 7}),
        ({"type": "switching", "times": [50]}, {"times": [50, 500]}),
        ({"type": "switching", "segments": 200}, {"segments": 300}),
    ],
)
def test_a_key_with_no_effect_gets_a_warning(environment, idle):
    plain = run("--quiet", environment=environment)
    assert run("--quiet", config=plain.path / "config.json").done.stderr == ""
    folder = run("--quiet", environment=environment | idle, sweep={"seed": [0, 1]})
    assert folder.results[0]["loss"] == plain.results[0]["loss"]
    assert folder.done.stderr.count("warning") == 1
    assert_mentions(folder.done.stderr, *(f'"{key}"' for key in idle))


@pytest.mark.parametrize(
    ("environment", "reacts"),
    [("bernoulli", False), ("taking_turns", False), ("adversary", True), ("echo", True)],
)
def test_a_semi_bandit_bound_is_drawn_only_against_losses_that_ignore_the_plays(
    environment, reacts
):
    learners = ["exp3", "tsallis_inf", "hedge"]
    folder = run(
        *plugin("components"), environment=environment, polytope="simplex", learners=learners
    )
    bounded = {row["learner"] for row in folder.rows("regret.csv") if row["metric"] == "bound"}
    assert bounded == ({"hedge"} if reacts else set(learners))
    assert {result["learner"] for result in folder.results if result["bound"]} == bounded


def exact_bound(weights, shift, rounds):
    """2 sqrt(Delta K T) in 80 digits, under kl with that shift, or with none the Euclidean."""
    with localcontext() as context:
        context.prec = 80
        c = [Decimal(weight) + Decimal(shift or 0) for weight in weights]
        phi = (lambda u: u * u / 2) if shift is None else (lambda u: u * u.ln())
        diameter = sum(map(phi, c)) - len(c) * phi(sum(c) / len(c))
        return 2 * math.sqrt(diameter * (len(c) if shift is None else sum(c)) / 8 * rounds)


def play_on(weights, shift, **learner):
    divergence = "euclidean" if shift is None else {"type": "kl", "shift": shift}
    return run(
        polytope={"type": "weights", "c": weights},
        environment={"type": "bernoulli", "items": len(weights)},
        learners=[{"type": kind, "divergence": divergence} | learner for kind in ("ftrl", "omd")][
            : 1 if learner else 2
        ],
    ).results


@pytest.mark.parametrize(
    ("weights", "shift"),
    [([1, 0, 0], shift) for shift in (1, 300, 1e4, 8e6, 1e10)]
    + [([0.7 + step * j for j in range(4)], shift) for step in (1e-4, 1e-9) for shift in (None, 0)],
)
def test_a_bound_keeps_its_digits_under_a_large_shift_or_nearly_flat_weights(weights, shift):
    for result in play_on(weights, shift):
        assert result["bound"] == approx(exact_bound(weights, shift, 200), rel=1e-6)
        assert result["expected_regret"]["mean"] <= result["bound"]


@pytest.mark.parametrize(("weights", "shift"), [([1, 0, 0], 1e15), ([1, 1, 1 + 1e-15], None)])
def test_no_bound_is_given_where_rounding_swallows_a_step(weights, shift):
    assert [result["bound"] for result in play_on(weights, shift)] == [None, None]


def test_the_adaptive_rate_under_a_large_shift_plays_as_the_euclidean_one():
    (shifted,), (square,) = (
        play_on([1, 0, 0], shift, schedule="adaptive") for shift in (8e6, None)
    )
    assert shifted["expected_regret"] == approx(square["expected_regret"], rel=1e-3)


@pytest.mark.parametrize("divergence", ["tsallis", "hybrid", "binary_entropy", "log_barrier"])
@pytest.mark.unsanitized
def test_a_default_rate_learns_among_many_items_and_keeps_its_bound(divergence):
    environment = {"type": "bernoulli", "items": 1000}
    learners = [{"type": "ftrl", "divergence": divergence}, "uniform"]
    own, blind = run(
        polytope="simplex", environment=environment, learners=learners, rounds=3000, repetitions=1
    ).results
    regret = own["expected_regret"]["mean"]
    assert regret < blind["expected_regret"]["mean"] / 2 and regret <= (own["bound"] or math.inf)
