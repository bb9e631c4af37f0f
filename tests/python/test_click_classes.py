"""Click learners and click models in Python, and the laws that apply to them."""

import itertools

import numpy as np
import permulearn
import pytest

LISTS = {"rounds": 300, "repetitions": 2, "polytope": {"type": "top_k_ranking", "k": 2}}
BY_POSITION = {"type": "position_based", "attraction": [0.7, 0.5, 0.2], "examination": [1, 0.5]}


class PbmUcb(permulearn.Learner):
    feedback = "clicks"
    needs_examination = True

    def __init__(self, game):
        self.game, self.round = game, 0
        self.clicks, self.showings, self.looks = np.zeros((3, game.items))

    def play(self, rng):
        self.round += 1
        bound = self.clicks + np.sqrt(self.showings * np.log(self.round) / 2)
        return self.game.rank(np.where(self.looks > 0, bound / np.maximum(self.looks, 0.1), np.inf))

    def observe(self, observation):
        assert not hasattr(observation, "losses") and observation.paid == -observation.clicks.sum()
        self.clicks[observation.shown] += observation.clicks
        self.showings[observation.shown] += 1
        self.looks[observation.shown] += self.examination


class Stubborn(permulearn.Learner):
    feedback = "clicks"

    def play(self, rng):
        assert not hasattr(self, "examination")
        return self.game.weights

    def observe(self, observation):
        pass


class Users(permulearn.ClickModel):
    items = 4
    theta = np.array([0.1, 0.3, 0.5, 0.7])
    kappa = np.array([1, 0.5])
    users = itertools.count()

    def __init__(self, fault="none"):
        self.fault = fault
        self.examination = [1, 0.8] if fault == "examination" else self.kappa

    def click(self, shown, rng):
        rng = np.random.default_rng(next(self.users)) if self.fault == "chance" else rng
        clicks = rng.random(2) < self.kappa * self.theta[shown]
        return {"half": clicks / 2, "long": np.zeros(4)}.get(self.fault, clicks)

    def reward(self, shown):
        if self.fault != "silent":
            # The wrong order is right on average over random lists.
            return (self.kappa[::-1] if self.fault == "reward" else self.kappa) @ self.theta[shown]

    def best_reward(self):
        return 0.9 if self.fault == "best" else 0.95


def test_a_python_learner_plays_as_the_built_in_one():
    config = LISTS | {"environment": BY_POSITION, "learners": [PbmUcb, "pbm_ucb"]}
    own, built_in = permulearn.run(config).summary["results"]
    assert own["pseudo_regret"] == built_in["pseudo_regret"] and own["loss"] == built_in["loss"]


def test_a_python_model_serves_built_in_learners_and_plots():
    config = LISTS | {"environment": Users, "learners": ["pbm_thompson", "uniform"]}
    results = permulearn.run(config | {"sweep": {"environment.fault": ["none", "silent"]}})
    learning, uniform, silent, _ = results.summary["results"]
    assert learning["pseudo_regret"]["mean"] < uniform["pseudo_regret"]["mean"] / 3
    assert silent["pseudo_regret"] is None and silent["loss"] == learning["loss"]
    axes = results.plot(sweep={"environment.fault": "none"}).axes
    assert [ax.get_ylabel() for ax in axes] == ["Pseudo-regret", "Clicks per round"]
    assert axes[1].lines[1].get_ydata()[-1] == uniform["clicks_per_round"]["mean"]
    with pytest.raises(ValueError, match="no metric 'regret'.*pseudo_regret"):
        results.plot("regret")


@pytest.mark.parametrize(
    ("fault", "law"),
    [
        ("none", None),
        ("silent", None),
        ("chance", "repeats with its seed"),
        ("reward", "pays its reward"),
        ("best", "knows its best reward"),
        ("examination", "keeps its examination"),
    ],
)
def test_check_says_which_law_a_model_breaks(fault, law):
    config = LISTS | {"environment": {"type": Users, "fault": fault}, "learners": ["uniform"]}
    verdicts = [each for each in permulearn.check(config) if each.learner == "py_users"]
    assert len(verdicts) == 4
    assert [each.law for each in verdicts if each.outcome == "fails"] == ([law] if law else [])


def test_check_finds_a_click_learner_that_does_not_learn():
    verdicts = permulearn.check(LISTS | {"environment": BY_POSITION, "learners": [Stubborn]})
    assert [each.law for each in verdicts if each.outcome == "fails"] == ["beats uniform"]


@pytest.mark.parametrize(("fault", "message"), [("half", "0.5; a click is 1"), ("long", "2 slots")])
def test_what_is_no_click_is_refused(fault, message):
    with pytest.raises((ValueError, RuntimeError), match=message):
        permulearn.run(
            LISTS | {"environment": {"type": Users, "fault": fault}, "learners": ["grab"]}
        )
