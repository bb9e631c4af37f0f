import _thread
import json
import threading
import time
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import permulearn
import pytest
from driver import BASE, plugin, run, write_config
from pytest import approx

matplotlib.use("agg")
GAME = {key: value for key, value in BASE.items() if key not in ("environment", "rounds")}


class Leader(permulearn.Learner):
    def __init__(self, game, noise=0.0):
        super().__init__(game)
        self.noise, self.totals = noise, np.zeros(game.items)

    def play(self, rng):
        return self.game.rank(self.noise * rng.normal(size=self.game.items) - self.totals)

    def observe(self, observation):
        self.totals += observation.losses


class Exp3(permulearn.ProjectingLearner):
    feedback = "semi_bandit"

    def __init__(self, game, eta: float):
        self.eta, self.estimates = eta, np.zeros(game.items)

    def theta(self):
        return -self.eta * self.estimates

    def observe(self, observation):
        assert np.isnan(observation.losses[observation.vertex == 0]).all()
        self.estimates += np.nan_to_num(observation.losses) * observation.vertex / observation.mean


class Punisher(permulearn.Environment):
    def __init__(self, items: int = 3):
        self.items, self.next = items, np.zeros(items)

    def losses(self, rng):
        return self.next

    def react(self, vertex):
        self.next = vertex > vertex.mean()


def test_a_dict_or_a_path_gives_the_programs_results():
    expected = run().regret
    for results in (permulearn.run(BASE), permulearn.run(Path(write_config()), "there")):
        assert (results.folder / "regret.csv").read_bytes() == expected
    assert permulearn.load("there").summary == results.summary
    assert "ftrl" in repr(results) and results.config["rounds"] == 200
    with pytest.raises(ValueError, match="already holds"):
        permulearn.run(BASE, "there")
    with pytest.raises(ValueError, match="rounds: -1"):
        permulearn.run(BASE | {"rounds": -1})
    with pytest.raises(ValueError, match="no summary.json"):
        permulearn.load(".")


def test_curves_fit_a_dataframe_and_a_figure():
    learners = [{"type": "ftrl", "label": "=$\\x$"}, {"type": "ftl", "label": "_ftl"}]
    results = permulearn.run(
        BASE | {"learners": learners, "sweep": {"environment.items": np.arange(3, 5)}}
    )
    last = pd.DataFrame(results.regret).query("round == 200 and metric == 'regret'")
    assert list(last["learner"]) == ["=$\\x$", "_ftl"] * 2
    assert list(last["environment.items"]) == [3, 3, 4, 4]
    assert list(last["mean"]) == [result["regret"]["mean"] for result in results.summary["results"]]
    assert (pd.DataFrame(results.cost)["mean_ns"] > 0).all()
    figure = results.plot()
    figure.savefig("figure.pdf")
    assert [ax.lines[0].get_ydata()[-1] for ax in figure.axes] == list(last["mean"])[::2]
    assert len(figure.axes[0].get_legend().texts) == 2
    assert len(results.plot("pseudo_regret", sweep={"environment.items": 4}, log=True).axes) == 1
    with pytest.raises(ValueError, match="choose one of"):
        results.plot("segment_regret")


def test_results_keep_their_own_numbers_and_whole_swept_lists():
    means = [[0.123456789] * 40 + [last] for last in (0.25, 0.75)]
    config = BASE | {"environment": "bernoulli", "sweep": {"environment.means": means}}
    first = permulearn.run(config, "out")
    permulearn.run(BASE, "out", overwrite=True)
    last = pd.DataFrame(first.regret).query("round == 200 and metric == 'regret'")
    assert list(last["mean"]) == [result["regret"]["mean"] for result in first.summary["results"]]
    assert (
        list(map(json.loads, last["environment.means"]))
        == means
        == first.config["sweep"]["environment.means"]
    )
    assert (first.cost_quartiles["p25_ns"] <= first.cost_quartiles["p75_ns"]).all()


def test_losses_in_an_array_replay_exactly_and_can_be_run_again():
    losses = np.random.default_rng(0).normal(size=(50, 4))
    results = permulearn.run(GAME, "first", losses=losses)
    best = np.sort(losses.sum(axis=0)) @ [4, 3, 2, 1]
    assert results.summary["results"][0]["best_fixed_loss"]["mean"] == approx(best, rel=1e-13)
    assert run(config="first/config.json").regret == Path("first/regret.csv").read_bytes()
    frame = pd.DataFrame(losses, columns=list("tuvw"))
    ranking = permulearn.run(GAME | {"environment": frame}).summary["results"][0]["best_ranking"]
    assert ranking == list(frame.sum().sort_values().index)
    losses[7, 2] = np.nan
    with pytest.raises(ValueError, match=r"losses\[7, 2\]"):
        permulearn.run(GAME, losses=losses)


def test_python_learners_match_their_built_in_twins():
    learners = [Leader, "ftl", {"type": Exp3, "compare_backends": ["pav"]}, "exp3"]
    config = BASE | {"polytope": "simplex", "learners": learners, "sweep": {"learners.eta": [0.05]}}
    leader, ftl, own, exp3 = permulearn.run(config, "out").summary["results"]
    assert leader["learner"] == "py_leader" and leader["regret"] == ftl["regret"]
    assert own["expected_regret"] == approx(exp3["expected_regret"], rel=1e-9)
    assert own["projection"]["pav"]["projections"] == 600
    again = permulearn.run("out/config.json", classes=[Leader, Exp3], threads=2)
    assert (again.folder / "regret.csv").read_bytes() == Path("out/regret.csv").read_bytes()


def test_a_python_environment_matches_its_built_in_twin():
    own, built_in = (
        permulearn.run(BASE | {"environment": {"type": kind, "items": 4}}).summary["results"][0]
        for kind in (Punisher, "adversary")
    )
    assert own["regret"] == built_in["regret"] and own["items"] == 4


def test_a_partial_feedback_bound_is_dropped_against_a_class_that_reacts():
    deaf = type("Deaf", (Punisher,), {"react": permulearn.Environment.react})
    sure = type("Sure", (Exp3,), {"bound": lambda *_: 9, "bound_covers_reactions": lambda _: True})
    config = BASE | {"polytope": "simplex", "learners": ["exp3", {"type": sure, "eta": 0.1}]}
    for kind, has_bound in ((Punisher, False), (deaf, True)):
        exp3, own = permulearn.run(config | {"environment": kind}).summary["results"]
        assert (exp3["bound"] is not None, own["bound"]) == (has_bound, 9)


@pytest.mark.parametrize("method", ["__init__", "play", "observe"])
def test_exceptions_reach_the_caller_with_their_traceback(method):
    def culprit(self, game):
        raise ZeroDivisionError("mine")

    broken = type("Broken", (Leader,), {method: culprit})
    with pytest.raises(ZeroDivisionError, match="mine") as caught:
        permulearn.run(BASE | {"learners": ["ftrl", broken]}, threads=2)
    assert caught.traceback[-1].name == "culprit"


def test_a_class_that_breaks_the_rules_is_told_so():
    def with_learner(**members):
        return BASE | {"learners": [type("Odd", (Leader,), members)]}

    with pytest.raises(ValueError, match=r"Odd.play has the shape \(2,\)"):
        permulearn.run(with_learner(play=lambda self, rng: [1, 2]))
    with pytest.raises(RuntimeError, match="no vertex"):
        permulearn.run(with_learner(play=lambda self, rng: [3] * 5))
    with pytest.raises(AttributeError, match="only `paid`"):
        permulearn.run(with_learner(feedback="bandit"))
    with pytest.raises(ValueError, match='did you mean "noise"'):
        permulearn.run(BASE | {"learners": [{"type": Leader, "nois": 1}]})
    verdicts = permulearn.check(with_learner(observe=lambda self, observation: None))
    assert [verdict.law for verdict in verdicts if verdict.outcome == "fails"] == ["beats uniform"]


@pytest.mark.parametrize("learner", ["ftrl", Leader])
def test_ctrl_c_stops_a_run(learner):
    def interrupt_once_running():
        while not Path("out/runs.bin").exists():
            time.sleep(0.01)
        _thread.interrupt_main()

    threading.Thread(target=interrupt_once_running, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        permulearn.run(BASE | {"rounds": 1e12, "learners": [learner]}, "out")
    assert permulearn.run(BASE, "out", overwrite=True).summary["results"][0]["rounds"] == 200


@pytest.mark.parametrize("method", ["__init__", "observe"])
def test_ctrl_c_in_check_is_no_failed_law(method):
    def interrupted(self, game):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        permulearn.check(BASE | {"learners": [type("Slow", (Leader,), {method: interrupted})]})


def test_a_cpp_plugin_loads():
    permulearn.load_plugin(plugin("components")[1])
    assert permulearn.project([1, 0], "simplex", "scaled_square", "relay") == approx([1, 0])
