"""Stepping a learner by hand, and keeping it."""

import copy
import pickle

import numpy as np
import pandas as pd
import permulearn
import pytest
from permulearn import Player

LOSSES = np.random.default_rng(0).random((40, 4))
LISTS = {"type": "top_k_ranking", "k": 2}


class Noisy(permulearn.Learner):
    can_be_saved = True

    def __init__(self, game, noise=0.5):
        self.game, self.noise, self.totals = game, noise, np.zeros(game.items)

    def play(self, rng):
        return self.game.rank(rng.normal(-self.totals, self.noise))

    def observe(self, observation):
        self.totals += observation.losses


class Centred(permulearn.ProjectingLearner):
    can_be_saved = True

    def __init__(self, game):
        self.scores, self.eta = np.zeros(game.items), game.rounds**-0.5

    def theta(self):
        return self.scores

    def observe(self, observation):
        self.scores -= self.eta * observation.losses * observation.mean


class Unsaved(Noisy):
    can_be_saved = False


@pytest.mark.parametrize(
    "keep", [copy.copy, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))]
)
@pytest.mark.parametrize("learner", ["ftrl", "tsallis_inf", {"type": Noisy, "noise": 2}, Centred])
def test_it_plays_as_in_a_run_through_copies(learner, keep):
    table = {"type": "csv", "losses": LOSSES, "range": [0, 1]}
    config = {"polytope": LISTS, "environment": table, "learners": [learner], "seed": 5}
    folder = permulearn.run(config | {"repetitions": 1, "trace": True}).folder
    player = Player(learner, LISTS, items=4, rounds=40, seed=5)
    for losses, wanted in zip(
        LOSSES, pd.read_csv(folder / "trace.csv").filter(like="weight_").to_numpy(), strict=True
    ):
        old, player = player, keep(player)
        old.play()
        assert list(player.play()) == list(wanted)
        player = keep(player)
        player.observe(losses)


def test_its_state_is_no_history():
    player, sizes = Player("exp3", "simplex", items=4), set()
    assert (player.feedback, player.mean) == ("semi_bandit", None)
    for losses in LOSSES:
        player.observe(np.where(player.play() > 0, losses, np.nan))
        sizes.add(len(pickle.dumps(player)))
    assert len(sizes) == 1 and player.mean.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("learner", "right", "wrong", "message"),
    [
        ("ftrl", [0, 1, 0, 1], [0, 1, 0], "3 entries"),
        ("ftrl", [0, 1, 0, 1], [0, 1, 0, 1.5], r"index 3 is 1.5.*\[0, 1\]"),
        ("ftrl", [0, 1, 0, 1], [0, 1, 0, np.nan], "index 3"),
        ("ftrl", [0, 1, 0, 1], 1, "a loss for each item"),
        ("ftrl", [0, 1, 0, 1], [[0, 1], [0, 1]], "one round at a time"),
        ("ftrl", [0, 1, 0, 1], list("0101"), "real numbers"),
        ("thompson", [0, 1, 0, 1], [np.nan] * 4, "loss range"),
        ("osmd_rank", 3, 3.1, r"cannot cost 3.1.*\[0, 3\]"),
        ("osmd_rank", 3, np.nan, "cannot cost"),
        ("osmd_rank", 3, [0, 1, 0, 1], "give one number"),
        ("pbm_thompson", [True, False], [1, 0, 0, 0], "4 clicks for 2 slots"),
        ("pbm_thompson", [1, 0], [0.5, 0], "0.5 is no click"),
    ],
)
def test_a_wrong_call_leaves_it_as_it_was(learner, right, wrong, message):
    player = Player(learner, LISTS, items=4, rounds=10, examination=[1, 0.5])

    def assert_refused(call, message):
        before = pickle.dumps(player)
        with pytest.raises(ValueError, match=message):
            call()
        assert pickle.dumps(player) == before

    assert_refused(lambda: player.observe(right), "call play first")
    player.play()
    assert_refused(player.play, "call observe")
    assert_refused(lambda: player.observe(wrong), message)
    player.observe(right)


@pytest.mark.parametrize(
    ("learner", "changes", "message"),
    [
        ("ftpl", {}, "needs a horizon"),
        (Centred, {}, "needs a horizon"),
        ("pbm_ucb", {}, "examination: .* 2 slots"),
        ("pbm_ucb", {"examination": [1]}, "k = 2"),
        ("ftrl", {"rounds": 0}, "rounds is 0"),
        ("ftrl", {"seed": -1}, "seed is -1"),
        ("ftrl", {"items": 2.5}, "items is 2.5"),
        ("ftrl", {"loss_range": (1, 0)}, "loss_range"),
        ("ftrll", {}, 'did you mean "ftrl"'),
    ],
)
def test_what_it_cannot_play_is_refused(learner, changes, message):
    with pytest.raises(ValueError, match=message):
        Player(learner, LISTS, **{"items": 4} | changes)


def test_a_class_must_opt_in_to_be_saved():
    assert copy.deepcopy(Player(Noisy, LISTS, items=4)).play().sum() == 3
    with pytest.raises(ValueError, match="py_unsaved.*can_be_saved"):
        pickle.dumps(Player(Unsaved, LISTS, items=4))


def test_whole_numbers_may_come_from_numpy():
    own = Player("uniform", "permutahedron", items=np.int32(9), seed=np.int64(2**62 + 1))
    assert list(own.play()) == list(
        Player("uniform", "permutahedron", items=9, seed=2**62 + 1).play()
    )
