"""Outside components, and the check of a learner's laws."""

import json
from pathlib import Path

import pytest
from driver import BUILD, Folder, assert_mentions, call, execute, plugin, refusal, run, write_config


def test_outside_components_work_like_built_in_ones():
    own = {"type": "omd", "divergence": "scaled_square", "eta": 0.2, "compare_backends": ["relay"]}
    folder = run(
        *plugin("components"),
        environment="taking_turns",
        learners=[own, {"type": "ogd", "eta": 0.1}],
        sweep={"learners.0.divergence.factor": [1, 2]},
    )
    steep, plain = folder.results[2:]
    assert steep["expected_loss"] == pytest.approx(plain["expected_loss"], rel=1e-12, abs=1e-9)
    assert steep["projection"]["relay"]["visits"] == 600
    assert "relay" in (folder.path / "report.html").read_text()
    for command in ("list", "schema"):
        names = ["scaled_square", "factor", "relay", "taking_turns"]
        assert_mentions(call(command, *plugin("components")).stdout, *names)
    assert "not a known" in refusal("validate", "test.json")


def test_an_outside_divergence_has_a_bound_if_it_bounds_its_curvature():
    names = ["euclidean", "bounded_square", "scaled_square"]
    learners = [{"type": "ftrl", "divergence": name} for name in names]
    built_in, bounded, silent = run(*plugin("components"), learners=learners).results
    # For c = (5, ..., 1): 2 sqrt(Delta K T), with Delta = 5 and K = 5/8.
    assert [built_in["bound"], bounded["bound"]] == pytest.approx([50, 50])
    assert bounded["parameters"]["eta"] == pytest.approx(3 * built_in["parameters"]["eta"])
    assert silent["bound"] is None


@pytest.mark.parametrize("learner", ["ftrl", "omd", "semi_bandit_ftrl"])
def test_a_rate_follows_the_divergence_and_not_its_name(learner):
    learners = [{"type": learner, "divergence": name} for name in ("entropy", "kl")]
    entropy, kl = run(learners=learners, polytope="simplex").results
    assert kl["parameters"]["eta"] == pytest.approx(entropy["parameters"]["eta"])
    assert entropy["bound"] > 0 and kl["bound"] == pytest.approx(entropy["bound"])


def test_a_users_own_main_has_its_learner():
    config = write_config(learners=["linked_in", "ftl"])
    execute(BUILD / "tests/plugins/own_main", "run", config, "--out", "out")
    linked, built_in = Folder("out").results
    assert linked["regret"] == built_in["regret"]


def test_a_plugin_that_cannot_be_used_says_why():
    assert_mentions(refusal("list", *plugin("duplicate")), "libduplicate.so", '"ftrl" is already')
    assert_mentions(refusal("list", *plugin("outdated")), "incompatible version", "build it again")
    assert "PERMULEARN_PLUGIN" in refusal("list", "--plugin", BUILD / "lib/libpermulearn_core.so")
    assert "no file" in refusal("list", "--plugin", "gone.so")
    Path("text.so").write_text(json.dumps({}))
    assert "cannot be loaded" in refusal("list", "--plugin", "text.so")


@pytest.mark.parametrize(
    ("fault", "failure"),
    [
        ("no_vertex", "plays vertices: in round 7"),
        ("wrong_mean", "plays its declared mean: item 1"),
        ("own_chance", "repeats with its seed: its plays differ in round 3"),
        ("shared_state", "keeps its state to itself: its plays differ in round "),
        ("never_learns", "beats uniform: on 4 coins"),
        ("wrong_bound", "keeps its bound: on "),
    ],
)
def test_check_says_which_law_fails(fault, failure):
    config = write_config(learners=["ftrl", {"type": "faulty", "fault": fault}])
    sound, faulty = call("check", config, *plugin("faulty"), status=1).stdout.split("faulty")
    assert sound.count("holds") == 6
    assert f"FAILS    {failure}" in faulty


@pytest.mark.parametrize(
    ("environment", "failure"),
    [
        ({"type": "spoiled", "loss": 2}, "stays in its range: in round 7, the loss of item 2 is 2"),
        ({"type": "crooked", "fault": "own_chance"}, "repeats with its seed: its losses differ"),
        ({"type": "crooked", "fault": "wrong_means"}, "keeps its means: over 20000 rounds"),
    ],
)
def test_check_says_which_law_an_environment_breaks(environment, failure):
    config = write_config(learners=["uniform"], environment=environment)
    assert f"FAILS    {failure}" in call("check", config, *plugin("faulty"), status=1).stdout
