"""What `check` says of learners that are sized for their config, and of environments."""

from pathlib import Path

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


class Coins(permulearn.Environment):
    """Two coins, whose chances swap in the middle of a run or, with "turns", in every round."""

    items = 2
    shared = np.random.default_rng(0)

    def __init__(self, fault="none", turns=False):
        self.fault, self.turns, self.round = fault, turns, 0

    def start(self, game, rng):
        if self.fault == "reseeds":
            Coins.shared = np.random.default_rng(rng.integers(2**32))
        self.rng = np.random.default_rng(0) if self.fault == "own_seed" else rng

    def chances(self, round):
        return np.roll([0.25, 0.75], round if self.turns else round > 30)

    def losses(self, rng):
        self.round += 1
        assert self.round <= 60
        source = self.shared if self.fault in ("global", "reseeds") else self.rng
        return (source.random(2) < self.chances(self.round)) * (1 + (self.fault == "large"))

    def means(self):
        means = self.chances(self.round + (self.fault == "ahead"))
        return {"biased": means + 0.05, "flat": [0.5, 0.5], "nan": means * np.nan}.get(
            self.fault, means
        )


@pytest.mark.parametrize(
    ("keys", "failed"),
    [
        ({}, []),
        ({"turns": True}, []),
        ({"fault": "large"}, ["stays in its range"]),
        ({"fault": "nan"}, ["stays in its range"]),
        ({"fault": "global"}, ["repeats with its seed", "keeps its state to itself"]),
        ({"fault": "reseeds"}, ["keeps its state to itself"]),
        ({"fault": "own_seed"}, ["varies with its seed", "keeps its means"]),
        ({"fault": "biased"}, ["keeps its means"]),
        ({"fault": "flat"}, ["keeps its means"]),
        ({"fault": "ahead", "turns": True}, ["keeps its means"]),
    ],
)
def test_an_environment_fails_the_law_that_it_breaks(keys, failed):
    config = CONFIG | {"environment": {"type": Coins} | keys, "learners": ["uniform"]}
    assert failures(outcomes(config, "py_coins")) == failed


GENERATORS = [
    "bernoulli",
    "phased",
    "switching",
    "drifting",
    "mallows",
    "plackett_luce",
    "single_item",
    "adversary",
]
FILES = {
    "csv": ("table.csv", "a,b,c\n0.1,5,2\n0.7,-3,2\n0.2,4,2\n"),
    "ballots": ("ballots.csv", "x,y,z\nz,x\ny,z,x\n"),
    "preflib": ("votes.toi", "# NUMBER ALTERNATIVES: 3\n2: 1,2,3\n1: 3,{1,2}\n4: 2\n"),
}


@pytest.mark.parametrize(
    "environment",
    [
        *({"type": name} for name in GENERATORS),
        *(
            {"type": name, "path": FILES[name][0], "order": order}
            for name in FILES
            for order in ("file", "shuffle", "resample")
        ),
        {"type": "bernoulli", "means": [0, 1e-9, 1]},
        {"type": "mallows", "dispersion": 0},
    ],
)
def test_every_built_in_environment_keeps_the_laws(environment):
    for path, text in FILES.values():
        Path(path).write_text(text)
    for rounds in [3] if "path" in environment else [50, 10**9]:
        config = CONFIG | {"environment": environment, "rounds": rounds, "learners": ["uniform"]}
        found = outcomes(config, environment["type"])
        assert len(found) == 6 and failures(found) == []
