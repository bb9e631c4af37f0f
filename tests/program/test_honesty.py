"""No label, key or bound says what is not so."""

import pytest
from driver import run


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
    assert ("warning" in folder.done.stderr) == ("swept" in label)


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
