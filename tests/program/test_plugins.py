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


@pytest.mark.parametrize(
    ("values", "takers"),
    [
        (["plain", "reduced_variance"], []),
        (["importance_weighted", "reduced_variance"], ["tsallis_inf"]),
        (["importance_weighted"], ["exp3", "tsallis_inf"]),
    ],
)
def test_a_later_key_takes_a_plugins_sweep_only_if_it_knows_every_value(values, takers):
    keeper = {"type": "tsallis_inf", "estimator": "reduced_variance", "label": "keeper"}
    learners = ["delegate", "exp3", "tsallis_inf", keeper]
    sweep = {"learners.estimator": values}
    folder = run(*plugin("components"), polytope="simplex", learners=learners, sweep=sweep)
    for result in folder.results:
        name, swept = result["learner"], result["sweep"]["learners.estimator"]
        takes = name in ["delegate", *takers] or (name == "keeper" and takers)
        own = "reduced_variance" if name == "keeper" else None
        assert result["parameters"].get("estimator") == (swept if takes else own)
    assert ("learners.1.estimator keeps its own" in folder.done.stderr) == ("exp3" not in takers)
    assert run(*plugin("components"), config=folder.path / "config.json").regret == folder.regret
    call("run", "test.json", "--out", folder.path, "--resume", *plugin("components"))


def test_no_other_refusal_is_passed_over():
    for learners, sweep in [
        (["exp3"], {"learners.estimator": ["plain"]}),
        (["delegate", "exp3"], {"learners.1.estimator": ["plain"]}),
        (["delegate", {"type": "exp3", "estimator": "plain"}], {"learners.estimator": ["plain"]}),
    ]:
        config = write_config(learners=learners, sweep=sweep)
        assert '"plain" is not known' in refusal("validate", config, *plugin("components"))


def test_a_later_key_yields_to_a_plugins_setting():
    flags = [*plugin("components"), "--set", "learners.estimator=plain"]
    own, built_in = run(*flags, learners=["delegate", "exp3"]).results
    assert own["parameters"]["estimator"] == "plain" and "estimator" not in built_in["parameters"]
