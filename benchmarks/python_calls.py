"""The Python package against NumPy and SciPy, in one process. Prints its rows as JSON."""

import json
import tempfile
import time
from collections.abc import Callable

import numpy as np
import permulearn
from numpy.typing import NDArray
from peers import projector

Array = NDArray[np.float64]
Row = tuple[str, float, str]
ETA = 0.02
ROUNDS = 20_000


def speed_ratio(theirs: Callable[[], object], ours: Callable[[], object]) -> float:
    def seconds(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    least = np.min([[seconds(theirs), seconds(ours)] for _ in range(7)], axis=0)
    return float(least[0] / least[1])


def one_call_ratio(n: int, spread: float) -> float:
    rows = spread * n * np.random.default_rng(n).normal(size=(max(20, 20_000 // n), n))
    by_scipy = projector("scipy", n)
    for z in rows:
        if not np.allclose(permulearn.project(z, "permutahedron"), by_scipy(z), 0, 1e-9 * n):
            raise SystemExit("SciPy does not compute what we do, so no ratio is given")
    return speed_ratio(
        lambda: [by_scipy(z)[0] for z in rows],
        lambda: [permulearn.project(z, "permutahedron")[0] for z in rows],
    )


def matrix_ratio(n: int) -> float:
    """A call on 4 rows, against 4 calls on one."""
    batches = n * np.random.default_rng(n).normal(size=(max(5, 5000 // n), 4, n))
    project = permulearn.Projector(n, "permutahedron")
    return speed_ratio(
        lambda: [project(z)[0] for rows in batches for z in rows],
        lambda: [project(rows)[0, 0] for rows in batches],
    )


class PythonHedge(permulearn.ProjectingLearner):
    def __init__(self, game: permulearn.Game) -> None:
        self.totals = np.zeros(game.items)

    def theta(self) -> Array:
        return -ETA * self.totals

    def observe(self, observation: permulearn.Observation) -> None:
        self.totals += observation.losses


def numpy_hedge() -> tuple[float, float, float]:
    """The realised, expected and pseudo regret."""
    random = np.random.default_rng(1)
    means = random.permutation(np.linspace(0.2, 0.8, 10))
    totals = np.zeros(10)
    realised = expected = pseudo = 0.0
    for _ in range(ROUNDS):
        x = np.exp(-ETA * (totals - totals.min()))
        x /= x.sum()
        arm = min(int(x.cumsum().searchsorted(random.random())), 9)
        losses = random.random(10) < means
        realised += losses[arm]
        expected += x @ losses
        pseudo += means[arm]
        totals += losses
    return realised - totals.min(), expected - totals.min(), pseudo - ROUNDS * means.min()


def learner_ratio() -> float:
    config = {"rounds": ROUNDS, "repetitions": 1, "polytope": "simplex"}
    config |= {"environment": "bernoulli", "learners": [PythonHedge]}
    with tempfile.TemporaryDirectory() as folder:

        def ours() -> permulearn.Results:
            return permulearn.run(config, folder, overwrite=True, quiet=True)

        regret = ours().summary["results"][0]["expected_regret"]["mean"]
        if not abs(regret / numpy_hedge()[1] - 1) <= 0.1:
            raise SystemExit("the NumPy loop has another regret than ours, so no ratio is given")
        return speed_ratio(numpy_hedge, ours)


def rows() -> list[Row]:
    found = [("Hedge written in Python, n = 10, against a NumPy loop", learner_ratio(), ">= 2")]
    for n in (30, 10_000):
        worst = min(one_call_ratio(n, spread) for spread in (0.01, 0.3, 1, 10))
        found.append((f"project, one call, n = {n}, against argsort and SciPy", worst, ">= 2"))
        found.append((f"a matrix of 4 rows, n = {n}, against 4 calls", matrix_ratio(n), ""))
    return found


if __name__ == "__main__":
    print(json.dumps(rows()))
