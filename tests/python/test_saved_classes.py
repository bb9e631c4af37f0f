"""A player's Python learner is pickled and copied as any object is."""

import copy
import functools
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import cloudpickle
import numpy as np
import permulearn
import pytest
from permulearn import Player

KEEPERS = [copy.copy, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))]
MADE = []


class Plain(permulearn.Learner):
    can_be_saved = True

    def __init__(self, game):
        MADE.append(self)
        self.game, self.totals = game, np.zeros(game.items)

    def play(self, rng):
        return self.game.rank(-self.totals)

    def observe(self, observation):
        self.totals = self.totals + observation.losses


class Slotted(Plain):
    __slots__ = ("totals",)


class Circular(Plain):
    def __init__(self, game):
        super().__init__(game)
        self.steps = [super().observe.__func__, self]

    def observe(self, observation):
        self.steps[0](self.steps[1], observation)


class Locked(Plain):
    def __init__(self, game):
        super().__init__(game)
        self.lock = threading.Lock()

    def __getstate__(self):
        return self.game, self.totals

    def __setstate__(self, state):
        self.game, self.totals, self.lock = *state, threading.Lock()


class Forwarding(Plain):
    def __init__(self, game):
        self.inner = Player("ftl", "permutahedron", items=game.items)

    def __getattr__(self, name):
        return getattr(self.inner, name)

    def play(self, rng):
        return self.inner.play()

    def observe(self, observation):
        self.inner.observe(observation.losses)


def rebuilt(game, totals):
    learner = Reduced.__new__(Reduced)
    Locked.__setstate__(learner, (game, totals))
    return learner


class Reduced(Locked):
    __getstate__ = __setstate__ = None

    def __reduce__(self):
        return rebuilt, (self.game, self.totals)


@pytest.mark.parametrize("keep", KEEPERS)
@pytest.mark.parametrize("kind", [Slotted, Circular, Locked, Reduced, Forwarding])
def test_the_copy_has_the_whole_state_and_shares_none(kind, keep):
    player = Player(kind, "permutahedron", items=3)
    player.play()
    player.observe([0.5, 0, 0.25])
    player.play()
    MADE.clear()
    twin = keep(player)
    twin.observe([0, 1, 0])
    player.observe([0, 0, 1])
    assert (twin.play().tolist(), player.play().tolist(), MADE) == ([2, 1, 3], [2, 3, 1], [])


@pytest.mark.parametrize("keep", KEEPERS[1:])
def test_a_learner_and_its_player_may_hold_each_other(keep):
    player = Player(Plain, "simplex", items=2)
    MADE[-1].player = player
    learner = keep(MADE[-1])
    learner.player.play()
    learner.player.observe([1, 0])
    assert learner.totals.tolist() == [1, 0]


class Scaling(Plain):
    feedback = "clicks"
    needs_examination = True

    def observe(self, observation):
        self.examination = self.examination / 2

    def mean(self):
        return self.examination


def test_a_click_learner_keeps_what_it_made_of_the_examination():
    player = Player(Scaling, {"type": "top_k_ranking", "k": 2}, items=2, examination=[1, 0.5])
    player.play()
    player.observe([0, 0])
    twin = copy.copy(player)
    twin.play()
    assert twin.mean.tolist() == [0.5, 0.25]


def test_cloudpickle_carries_what_plain_pickle_cannot():
    class Local(Plain):
        def __init__(self, game):
            self.pick = lambda: game.weights[::-1]

        def play(self, rng):
            return self.pick()

    player = pickle.loads(cloudpickle.dumps(Player(Local, "simplex", items=2)))
    assert player.play().tolist() == [0, 1]


def test_a_step_during_the_saving_is_noticed():
    class Meddled(pickle.Pickler):
        def reducer_override(self, value):
            if isinstance(value, Plain):
                with ThreadPoolExecutor(1) as pool:
                    pool.submit(player.observe, [0, 1])
            return NotImplemented

    player = Player(Plain, "simplex", items=2)
    player.play()
    with open("saved", "wb") as file, pytest.raises(RuntimeError, match="while it was saved"):
        Meddled(file).dump(player)


def over_self(learner):
    return lambda: learner.totals, lambda losses, own=learner: np.copyto(own.totals, losses)


def over_a_local(learner):
    totals = learner.totals

    def write(losses):
        nonlocal totals
        totals = losses

    return lambda: totals, lambda losses: write(losses)


def over_an_array(learner):
    return learner.totals.copy, functools.partial(np.copyto, learner.totals)


def reading_through(make):
    class Indirect(Plain):
        def __init__(self, game):
            super().__init__(game)
            self.read, self.write = make(self)

        def play(self, rng):
            return self.game.rank(-self.read())

        def observe(self, observation):
            self.write(observation.losses)

    return Player(Indirect, "simplex", items=3)


@pytest.mark.parametrize("keep", [copy.copy, copy.deepcopy])
@pytest.mark.parametrize("make", [over_self, over_a_local, over_an_array])
def test_a_copy_shares_no_state_through_its_functions(make, keep, caplog):
    first = reading_through(make)
    second = keep(first)
    players = [first, second, keep(second)]
    for player, losses in zip(players, 1 - np.eye(3), strict=True):
        player.play()
        player.observe(losses)
    assert [player.play().argmax() for player in players] == [0, 1, 2] and not caplog.text


def test_what_stays_shared_gets_a_warning(caplog):
    copy.copy(reading_through(lambda own: (functools.cache(lambda: own.totals), print)))
    assert "shares <functools._lru_cache_wrapper" in caplog.text
