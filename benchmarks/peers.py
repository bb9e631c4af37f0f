"""Times one peer, in an environment of its own. Usage: peers.py TASK FOLDER

The task's input is FOLDER/input.npy. Its answers go to FOLDER/peer.npy, and its time in
nanoseconds per row, or per round, is the last line printed.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Solver = Callable[[Array], Array]


def by_isotonic_regression(regress: Solver, n: int) -> Solver:
    weights = np.arange(n, 0, -1.0)
    x = np.empty(n)

    def project(z: Array) -> Array:
        order = np.argsort(-z)
        falling = z[order]
        x[order] = falling + regress(weights - falling)
        return x

    return project


def projector(name: str, n: int) -> Solver:
    if name == "pot":
        import ot

        return lambda z: ot.utils.proj_simplex(z)
    if name == "sklearn":
        from sklearn.isotonic import isotonic_regression

        return by_isotonic_regression(isotonic_regression, n)
    import scipy.optimize

    return by_isotonic_regression(lambda y: scipy.optimize.isotonic_regression(y).x, n)


def time_rows(name: str, rows: Array) -> tuple[Array, float]:
    project = projector(name, rows.shape[1])
    answers = np.array([project(row).copy() for row in rows])
    start = time.perf_counter_ns()
    for row in rows:
        project(row)
    return answers, (time.perf_counter_ns() - start) / len(rows)


def time_ftrl_loop(rows: Array) -> tuple[Array, float]:
    """FTRL at rate 1 on the rows' losses. Only its projections are timed."""
    project = projector("scipy", rows.shape[1])
    theta = np.zeros(rows.shape[1])
    expected_loss = 0.0
    projecting_ns = 0
    for losses in rows:
        start = time.perf_counter_ns()
        x = project(theta)
        projecting_ns += time.perf_counter_ns() - start
        expected_loss += x @ losses
        theta -= losses
    return np.array([[expected_loss]]), projecting_ns / len(rows)


def time_tsallis_inf(losses: Array) -> tuple[Array, float]:
    """A row of the answer is a round's dual point, in our scale, and then its probabilities."""
    from SMPyBandits.Policies import TsallisInf

    np.random.seed(1)
    policy = TsallisInf(losses.shape[1])
    policy.startGame()
    answers = []
    playing_ns = 0
    for row in losses:
        start = time.perf_counter_ns()
        arm = policy.choice()
        policy.getReward(arm, 1 - row[arm])
        playing_ns += time.perf_counter_ns() - start
        answers.append([*(-2 * policy.eta * policy.cumulative_losses), *policy.trusts])
    return np.array(answers), playing_ns / len(losses)


def main(task: str, folder: Path) -> None:
    rows = np.load(folder / "input.npy")
    loops = {"ftrl": time_ftrl_loop, "tsallis_inf": time_tsallis_inf}
    answers, nanoseconds = loops[task](rows) if task in loops else time_rows(task, rows)
    np.save(folder / "peer.npy", answers)
    print(nanoseconds)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
