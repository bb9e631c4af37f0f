import numpy as np
import permulearn

z = np.random.default_rng(0).normal(size=(100, 8))
x = permulearn.project(z, {"type": "top_k", "k": 3})  # Each row.
softmax = permulearn.project(z[0], "simplex", "entropy", dual=True)

projector = permulearn.Projector(8, "permutahedron", backend="pav")  # For loops.
projector(z, out=z, threads=2)

losses = np.random.default_rng(0).random((500, 6))
results = permulearn.run({"polytope": "dcg", "learners": ["ftrl", "ftl"]}, losses=losses)
results = permulearn.load(results.folder)
results.plot("expected_regret", log=True).savefig("figure.pdf")

class Greedy(permulearn.Learner):
    feedback = "semi_bandit"

    def __init__(self, game, noise=0.1):
        self.game, self.noise = game, noise
        self.totals, self.counts = np.zeros(game.items), np.ones(game.items)

    def play(self, rng):
        return self.game.rank(rng.normal(-self.totals / self.counts, self.noise))

    def observe(self, observation):
        seen = observation.vertex != 0
        self.totals[seen] += observation.losses[seen]
        self.counts[seen] += 1


class Slope(permulearn.Environment):
    def __init__(self, items: int = 6):
        self.items = items

    def losses(self, rng):
        return rng.random(self.items) * np.linspace(0, 1, self.items)


config = {"rounds": 500, "polytope": "simplex", "environment": Slope, "learners": [Greedy, "exp3"]}
permulearn.run(config | {"sweep": {"learners.noise": [0.01, 0.1]}})
