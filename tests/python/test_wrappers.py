"""Players and experiments inside classes, in other threads and in forked processes."""

import contextlib
import multiprocessing
import pickle
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import permulearn
import pytest
from driver import BASE, ROOT, plugin
from permulearn import Player

pytestmark = pytest.mark.timeout(120, method="thread")
CONFIG = BASE | {"rounds": 30, "repetitions": 2}


class Leader(permulearn.Learner):
    can_be_saved = True

    def __init__(self, game):
        self.game, self.totals = game, np.zeros(game.items)

    def play(self, rng):
        return self.game.rank(-self.totals)

    def observe(self, observation):
        self.totals += observation.losses


class Wrapper(permulearn.Learner):
    can_be_saved = True

    def __init__(self, game, inner="ftl", depth: int = 1):
        learner = inner if depth == 1 else {"type": Wrapper, "inner": inner, "depth": depth - 1}
        self.inner = Player(learner, {"type": "weights", "c": game.weights}, items=game.items)

    def play(self, rng):
        return self.inner.play()

    def observe(self, observation):
        self.inner.observe(observation.losses)


WRAPPERS = [Wrapper, {"type": Wrapper, "inner": Leader, "depth": 3}]


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_a_wrapper_plays_as_its_inner_learner_and_keeps_the_laws(wrapper):
    config = CONFIG | {"learners": [wrapper, "ftl"]}
    own, built_in = permulearn.run(config, threads=2).summary["results"]
    assert own["regret"] == built_in["regret"]
    assert {verdict.outcome for verdict in permulearn.check(config)} == {"holds", "skipped"}


@pytest.mark.parametrize("wrapper", [*WRAPPERS, {"type": "delegate", "inner": Leader}])
def test_a_wrapper_is_saved_with_its_inner_learner(wrapper):
    permulearn.load_plugin(plugin("components")[1])
    player = Player(wrapper, "permutahedron", items=3, rounds=5)
    player.play()
    player.observe([1, 0, 0.5])
    assert pickle.loads(pickle.dumps(player)).play().tolist() == [1, 3, 2]


def test_an_environment_may_hold_a_player():
    class Rival(permulearn.Environment):
        """Charges the item that a copy of the learner is about to play."""

        items = 3

        def start(self, game, rng):
            self.twin = Player(Leader, "simplex", items=3)

        def losses(self, rng):
            self.twin.observe(losses := self.twin.play())
            return losses

    config = CONFIG | {"polytope": "simplex", "environment": Rival, "learners": [Leader]}
    assert permulearn.run(config).summary["results"][0]["loss"]["mean"] == 30


@contextlib.contextmanager
def running_experiment():
    has_started, may_end = threading.Event(), threading.Event()

    class Stalled(Leader):
        def play(self, rng):
            has_started.set()
            may_end.wait()
            return super().play(rng)

    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(permulearn.run, CONFIG | {"learners": [Stalled, Leader]})
        try:
            has_started.wait()
            yield
        finally:
            may_end.set()
        assert len(outcome.result().summary["results"]) == 2


def first_play(learner):
    return pickle.loads(pickle.dumps(Player(learner, "simplex", items=2))).play().tolist()


def rounds_of_a_run(learner):
    return permulearn.run(CONFIG | {"learners": [learner]}).summary["results"][0]["rounds"]


def test_a_player_waits_for_no_experiment():
    namesake = type("Leader", (Leader,), {"play": lambda self, rng: [0, 1]})
    with running_experiment():
        assert [first_play(learner) for learner in ("ftl", Leader, Wrapper)] == [[1, 0]] * 3
        assert Player(namesake, "simplex", items=2).play().tolist() == [0, 1]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_worker_waits_for_no_experiment_of_its_parent():
    with running_experiment(), multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(first_play, [Leader]) == [1, 0]
        assert pool.apply(rounds_of_a_run, [Leader]) == 30


def test_an_experiment_inside_another_runs_or_says_why_not():
    def run_around(action):
        class Outer(Leader):
            def play(self, rng):
                found.append(action())
                return super().play(rng)

        found = []
        permulearn.run(CONFIG | {"rounds": 1, "learners": [Outer]})
        return found

    assert run_around(lambda: rounds_of_a_run("ftl")) == [30, 30]
    assert all(run_around(lambda: permulearn.check(CONFIG | {"learners": ["ftl"]})))
    for action in (
        lambda: rounds_of_a_run(Leader),
        lambda: permulearn.check(CONFIG | {"learners": [Leader]}),
        lambda: permulearn.load_plugin(plugin("components")[1]),
    ):
        with pytest.raises(RuntimeError, match="inside a.* experiment; .* beforehand"):
            run_around(action)


@pytest.mark.parametrize("method", ["play", "observe"])
def test_of_two_threads_that_make_one_call_the_second_is_out_of_turn(method):
    meeting = threading.Barrier(2)

    def lingering(self, argument):
        # Both threads meet here only if the player lets both in.
        with contextlib.suppress(threading.BrokenBarrierError):
            meeting.wait(0.2)
        return getattr(Leader, method)(self, argument)

    player = Player(type("Slow", (Leader,), {method: lingering}), "simplex", items=2)
    arguments = [] if method == "play" else [player.play()]
    with ThreadPoolExecutor(2) as pool:
        calls = [pool.submit(getattr(player, method), *arguments) for _ in range(2)]
    assert sorted("out of turn" in str(call.exception()) for call in calls) == [False, True]


def test_the_manuals_wrapper_mixes_as_its_inner_learner_on_a_market():
    scope = {"np": np, "permulearn": permulearn}
    exec(
        re.search("class Clipped.*?\n\n\n", (ROOT / "docs/stepping.md").read_text(), re.S)[0], scope
    )
    ratios = np.exp(np.random.default_rng(0).normal(0, 0.05, (30, 3)))
    config = CONFIG | {
        "polytope": "simplex",
        "environment": {"type": "market", "path": ratios, "values": "relatives"},
        "learners": [{"type": scope["Clipped"], "inner": "eg"}, "eg"],
    }
    own, built_in = permulearn.run(config).summary["results"]
    assert own["wealth"]["mean"] == pytest.approx(built_in["wealth"]["mean"], rel=1e-12)


@pytest.mark.parametrize(("learner", "feedback"), [("ftl", [0, 2]), ("osmd_rank", 9)])
def test_a_loss_outside_a_players_range_names_the_keyword(learner, feedback):
    player = Player(learner, "permutahedron", items=2, rounds=100)
    player.play()
    with pytest.raises(ValueError, match="a wider loss_range"):
        player.observe(feedback)
