"""The classes behind this folder's saved players and stored runs. Never edit them."""

import numpy as np
import permulearn

SLOPES = [0.2, 0.5, 0.9]


class Noisy(permulearn.Learner):
    can_be_saved = True
    settings = {"spread": 1.0}

    def __init__(self, game):
        self.game, self.totals = game, np.zeros(game.items)

    def play(self, rng):
        return self.game.rank(rng.normal(-self.totals, self.settings["spread"]))

    def observe(self, observation):
        self.totals += observation.losses


class Scores(permulearn.ProjectingLearner):
    can_be_saved = True

    def __init__(self, game, eta=0.5):
        self.eta, self.scores = eta, np.zeros(game.items)

    def theta(self):
        return self.scores

    def observe(self, observation):
        self.scores -= self.eta * observation.losses


class Wrapper(permulearn.Learner):
    can_be_saved = True

    def __init__(self, game):
        self.inner = permulearn.Player(Noisy, "permutahedron", items=game.items, seed=1)

    def play(self, rng):
        return self.inner.play()

    def observe(self, observation):
        self.inner.observe(observation.losses)


class Slope(permulearn.Environment):
    items = 3

    def losses(self, rng):
        return rng.random(3) * SLOPES


CONFIG = {
    "rounds": 10,
    "repetitions": 2,
    "polytope": "permutahedron",
    "environment": Slope,
    "learners": [Noisy, Scores],
}
