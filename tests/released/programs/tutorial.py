import numpy as np
import permulearn


class Signs(permulearn.ProjectingLearner):
    def __init__(self, game, eta=0.02):  # Arguments after `game` become config keys.
        self.eta = eta
        self.scores = np.zeros(game.items)

    def theta(self):
        return self.scores

    def observe(self, observation):
        self.scores -= self.eta * np.sign(observation.losses - observation.losses.mean())


config = {
    "rounds": 5000,
    "polytope": {"type": "dcg", "k": 5},
    "environment": {"type": "mallows", "items": 20},
    "learners": [{"type": Signs, "label": "signs"}, "ftrl"],
}
assert all(verdict.outcome != "fails" for verdict in permulearn.check(config))
results = permulearn.run(config, "out")
print(results)
results.plot().savefig("regret.pdf")
