"""How a class's arguments arrive, and what an edit of its code means for stored runs."""

import numpy as np
import permulearn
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
        options={"a": 1},
        mixed=(1, "x"),
        size: int = None,
    ):  # noqa: B006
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
