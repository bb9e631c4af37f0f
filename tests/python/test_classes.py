"""How a class's arguments arrive, and what an edit of its code means for stored runs."""

import numpy as np
import permulearn
import pytest
from driver import BASE

SEEN = {}


class Still(permulearn.Learner):
    def play(self, rng):
        return self.game.weights

    def observe(self, observation):
        pass


SCALES = np.array([1.0, 2.0])


class Fussy(Still):
    def __init__(
        self,
        game,
        means: np.ndarray,
        pair: tuple = (1, 2),
        scales=SCALES,
        clip=np.inf,
        link=np.tanh,
        options={"a": 1},  # noqa: B006
        mixed=(1, "x"),
        size: int = None,
    ):
        super().__init__(game)
        SEEN.update(locals())


def test_arguments_arrive_in_their_own_types_and_with_their_own_defaults():
    results = permulearn.run(BASE | {"learners": [{"type": Fussy, "means": [0.5, 0.25]}]})
    assert (2 * SEEN["means"]).tolist() == [1, 0.5] and (2 * SEEN["scales"]).tolist() == [2, 4]
    others = [SEEN[name] for name in ("pair", "clip", "link", "options", "mixed", "size")]
    assert others == [(1, 2), np.inf, np.tanh, {"a": 1}, (1, "x"), None]
    permulearn.run(results.folder / "config.json", classes=[Fussy])
    permulearn.run(BASE | {"learners": [{"type": Fussy, "means": [1], "clip": 3}]})
    assert SEEN["clip"] == 3


SOURCE = """
TOP = 0
def pick(): return [1, 0] if TOP == 0 else [0, 1]
class Pick(permulearn.Learner):
    flips = False
    def play(self, rng): return pick()[::-1] if self.flips else pick()
    def observe(self, observation): pass
"""


@pytest.mark.parametrize(
    ("old", "new", "loss"),
    [
        ("TOP = 0", "TOP = 1", 0),
        ("== 0", "!= 0", 0),
        ("False", "True", 0),
        ("TOP = 0", "\n\nTOP = 0  # x", 10),
    ],
)
def test_a_resume_repeats_the_runs_of_a_class_that_was_edited(old, new, loss, caplog):
    def resume(source):
        exec(source, scope := {"__name__": "notebook", "permulearn": permulearn})
        config = {"polytope": "simplex", "learners": [scope["Pick"], "ftl"], "trace": True}
        return permulearn.run(config, "out", losses=[[1.0, 0.0]] * 10, resume=True)

    before = resume(SOURCE).summary["results"]
    after = resume(SOURCE.replace(old, new))
    assert after.summary["results"][0]["loss"]["mean"] == loss
    assert f"py_pick,0,1,{loss // 10}," in (after.folder / "trace.csv").read_text()
    assert ("has changed" in caplog.text) == (loss == 0) == (after.summary["results"] != before)


def test_a_learner_may_keep_its_observations_and_give_theta_in_any_form():
    kept = []

    class Keeper(permulearn.ProjectingLearner):
        def theta(self):
            forms = [[0, 1, 2], np.arange(6.0)[::2] / 2, np.arange(3, dtype=">f8"), np.arange(3)]
            return forms[len(kept) % len(forms)]

        def observe(self, observation):
            kept.append(observation)

    losses = np.random.default_rng(1).random((8, 3))
    config = {"polytope": "simplex", "repetitions": 1, "learners": [Keeper]}
    permulearn.run(config, losses=losses, quiet=True)
    assert np.array_equal([observation.losses for observation in kept], losses)
    for observation in kept:
        assert type(observation) is permulearn.Observation
        assert observation.paid == observation.vertex @ observation.losses
        assert observation.mean == pytest.approx(np.exp([0, 1, 2]) / np.exp([0, 1, 2]).sum())


def test_only_a_key_that_a_built_in_gained_later_yields_to_a_class():
    class Keyed(Still):
        def __init__(self, game, estimator="plain", schedule="plain"):
            self.game = game

    config = BASE | {"learners": [Keyed, "exp3"]}
    results = permulearn.run(config | {"sweep": {"learners.estimator": ["plain", "clipped"]}})
    assert [result["learner"] for result in results.summary["results"]] == ["py_keyed", "exp3"] * 2
    with pytest.raises(ValueError, match="learners.1.schedule"):
        permulearn.run(config | {"sweep": {"learners.schedule": ["plain", "clipped"]}})
