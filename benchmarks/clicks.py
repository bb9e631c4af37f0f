"""Click learners against the same rules as NumPy loops."""

import statistics
import time
from collections.abc import Callable

import numpy as np
from kernels import Row
from loops import Array, Bench, Json, least_of_turns

ATTRACTION = np.array([0.3, 0.2, 0.15, 0.15, 0.15, 0.1, 0.05, 0.05, 0.01, 0.01])
EXAMINATION = np.array([1, 0.75, 0.6, 0.3, 0.1])
BEST_REWARD = float(EXAMINATION @ ATTRACTION[:5])
ROUNDS = 10_000
LEARNERS = ["top_rank", "grab", "pbm_ucb", "pbm_thompson", "pbm_ftrl"]
LEARNERS += ["cascade_ucb", "cascade_kl_ucb", "cascade_thompson"]


def numpy_pbm_ucb(seed: int) -> float:
    """Its pseudo-regret."""
    random = np.random.default_rng(seed)
    theta = random.permutation(ATTRACTION)
    clicks = np.zeros(10)
    # An unseen item gets a huge bound, with no test for it.
    showings, looks = np.full(10, 1e-9), np.full(10, 1e-18)
    regret = 0.0
    for t in range(1, ROUNDS + 1):
        shown = np.argsort(-(clicks + np.sqrt(showings * (np.log(t) / 2))) / looks)[:5]
        means = EXAMINATION * theta[shown]
        clicks[shown] += random.random(5) < means
        showings[shown] += 1
        looks[shown] += EXAMINATION
        regret += BEST_REWARD - means.sum()
    return regret


def numpy_top_rank(seed: int) -> float:
    random = np.random.default_rng(seed)
    theta = random.permutation(ATTRACTION)
    wins, beats = np.zeros((10, 10)), np.zeros((10, 10), bool)
    block, together = np.zeros(10), np.ones((10, 10), bool)
    regret = 0.0
    for _ in range(ROUNDS):
        shown = np.argsort(block + random.random(10))[:5]
        means = EXAMINATION * theta[shown]
        regret += BEST_REWARD - means.sum()
        clicked = np.zeros(10, bool)
        clicked[shown] = random.random(5) < means
        if not clicked.any():
            continue
        wins += clicked[:, None] & ~clicked & together
        met = np.maximum(wins + wins.T, 1)
        found = together & (wins - wins.T >= np.sqrt(2 * met * np.log(3.43 * ROUNDS * met**0.5)))
        if found.any():
            beats |= found
            block = np.zeros(10)
            for _ in range(10):
                block = np.where(beats, block[:, None] + 1, 0).max(axis=0)
            together = block[:, None] == block
    return regret


def click_config(learner: str, attraction: Array, examination: Array, repetitions: int) -> Json:
    model = {"attraction": attraction.tolist(), "examination": examination.tolist()}
    return {
        "rounds": ROUNDS,
        "repetitions": repetitions,
        "polytope": {"type": "top_k_ranking", "k": len(examination)},
        "environment": {"type": "position_based"} | model,
        "learners": [learner],
    }


def numpy_ratio(bench: Bench, learner: str, loop: Callable[[int], float]) -> Row:
    config = click_config(learner, ATTRACTION, EXAMINATION, 20)
    ours = bench.run(config)["pseudo_regret"]
    regret = statistics.mean(map(loop, range(20)))
    if not abs(regret - ours["mean"]) <= 4 * 2**0.5 * ours["stderr"]:
        raise SystemExit(f"the NumPy loop of {learner} has another regret, so no ratio is given")

    def loop_ns() -> float:
        start = time.perf_counter_ns()
        loop(0)
        return (time.perf_counter_ns() - start) / ROUNDS

    slow, fast = least_of_turns(loop_ns, lambda: bench.run(config)["round_ns"]["mean"], turns=5)
    return f"{learner} at 10 items: {slow:.0f} ns in NumPy, {fast:.0f} ns", slow / fast, ">= 20"


def click_rows(bench: Bench) -> list[Row]:
    rows = [
        numpy_ratio(bench, "top_rank", numpy_top_rank),
        numpy_ratio(bench, "pbm_ucb", numpy_pbm_ucb),
    ]
    large = np.linspace(0.5, 0.01, 1000), np.linspace(1, 0.1, 10)
    for attraction, examination in [(ATTRACTION, EXAMINATION), large]:
        for learner in LEARNERS:
            ns = bench.run(click_config(learner, attraction, examination, 1))["round_ns"]["mean"]
            rows.append((f"{learner} at {len(attraction)} items, µs per round", ns / 1000, ""))
    return rows
