"""What `check` says of learners that are sized for their config, and of environments."""

import numpy as np
import permulearn
import pytest

CONFIG = {"rounds": 60, "polytope": "simplex", "environment": {"type": "bernoulli", "items": 6}}


class Sized(permulearn.Learner):
    """Follows the leader among six items."""

    def __init__(self, game):
        self.game, self.totals, self.round = game, np.zeros(6), 0

    def play(self, rng):
        return self.game.rank(-self.totals)

    def observe(self, observation):
        self.totals += observation.losses
        self.round += 1


class Insisting(Sized):
    def __init__(self, game):
        assert (game.items, game.rounds) == (6, 60)
        super().__init__(game)


class Recording(Sized):
    def observe(self, observation):
        np.zeros(60)[self.round] = observation.paid
        super().observe(observation)


class Idle(Sized):
    def observe(self, observation):
        pass


class BlindBandit(Idle):
    feedback = "bandit"

    def play(self, rng):
        return rng.permutation(np.eye(6)[0])


class Early(Sized):
    def play(self, rng):
        return super().play(rng) * (1 // (self.round != 50))


class Late(Sized):
    def play(self, rng):
        return super().play(rng) * (self.round != 500)


def outcomes(config, subject):
    verdicts = permulearn.check(config)
    return {each.law: (each.outcome, each.detail) for each in verdicts if each.learner == subject}


def failures(found):
    return [law for law, (outcome, _) in found.items() if outcome == "fails"]


@pytest.mark.parametrize(
    ("kind", "law", "outcome", "detail"),
    [
        (Sized, "beats uniform", "holds", ""),
        (Insisting, "beats uniform", "skipped", "cannot play 20000 rounds"),
        (
            Recording,
            "plays vertices",
            "holds",
            "config's 60 rounds. It cannot play 2000: in round 61",
        ),
        (BlindBandit, "beats uniform", "skipped", "too large to tell by"),
        (Idle, "beats uniform", "fails", "on 6 coins"),
        (Early, "plays vertices", "fails", "in round 51"),
        (Late, "plays vertices", "fails", "in round 501"),
    ],
)
def test_a_sized_learner_fails_only_for_a_fault(kind, law, outcome, detail):
    found = outcomes(CONFIG | {"learners": [{"type": kind, "label": "own"}]}, "own")
    assert found[law][0] == outcome and detail in found[law][1]
    assert failures(found) == ([law] if outcome == "fails" else [])


def test_so_does_a_sized_click_learner():
    class Clicked(Idle):
        feedback = "clicks"

    cascade = {"type": "cascade", "attraction": [0.5] * 6}
    lists = {"polytope": {"type": "top_k_ranking", "k": 2}, "environment": cascade}
    found = outcomes(CONFIG | lists | {"learners": [Clicked]}, "py_clicked")
    assert failures(found) == [] and found["beats uniform"][0] == "skipped"
