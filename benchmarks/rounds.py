"""The check of the plain loop, and whole rounds of bandit learners and of Python."""

import json
import statistics
from functools import partial

from kernels import ROOT, Row
from loops import Bench, Json, least_of_turns

LEARNERS: dict[str, tuple[str, Json]] = {
    "hedge": ("simplex", {"type": "hedge"}),
    "exp3": ("simplex", {"type": "exp3"}),
    "tsallis_inf": ("simplex", {"type": "tsallis_inf"}),
    "ftrl_entropy": ("permutahedron", {"type": "ftrl", "divergence": "entropy"}),
    "ftrl_euclidean": ("permutahedron", {"type": "ftrl", "divergence": "euclidean"}),
}


def config_of(polytope: str, learner: Json, n: int, rounds: int, repetitions: int) -> Json:
    return {
        "rounds": rounds,
        "repetitions": repetitions,
        "polytope": polytope,
        "environment": {"type": "bernoulli", "items": n},
        "learners": [learner],
    }


def plain_loop(bench: Bench, *arguments: object, program: str = "plain_loop") -> list[float]:
    """Nanoseconds per round, and the realised, expected and pseudo regret."""
    printed = bench.call(ROOT / "build/benchmarks" / program, *arguments)
    return list(map(float, printed.split()))


def require_same_regret(bench: Bench, name: str, n: int, rate_factor: float = 1) -> None:
    """The two draw different losses, so their mean regrets must agree within 4 standard errors."""
    rounds, runs = 1000, 40
    ours = bench.run(config_of(*LEARNERS[name], n, rounds, runs))
    eta = rate_factor * ours["parameters"]["eta"]
    theirs = [plain_loop(bench, name, n, rounds, eta, seed)[1:] for seed in range(runs)]
    metrics = ("regret", "expected_regret", "pseudo_regret")
    for metric, values in zip(metrics, zip(*theirs, strict=True), strict=True):
        error = statistics.stdev(values) * (2 / runs) ** 0.5
        if not abs(statistics.mean(values) - ours[metric]["mean"]) <= 4 * error:
            raise SystemExit(f"the plain loop's {name} has another {metric} than ours at n = {n}")


def bandit_rows(bench: Bench) -> list[Row]:
    def round_ns(learner: str, n: int, rounds: int) -> float:
        config = config_of("permutahedron", {"type": learner}, n, rounds, 1)
        return float(bench.run(config)["round_ns"]["mean"])

    small, large = least_of_turns(*(partial(round_ns, "osmd_rank", n, 5000) for n in (30, 300)))
    return [
        ("osmd_rank's round at n = 300 over n = 30", large / small, "<= 20"),
        ("osmd_rank at n = 100000, ms per round", round_ns("osmd_rank", 100_000, 30) / 1e6, ""),
        ("bandit_rank at n = 100, ms per round", round_ns("bandit_rank", 100, 200) / 1e6, ""),
    ]


def python_rows(bench: Bench) -> list[Row]:
    """They run where SciPy is installed, with the package of this build."""
    python = ROOT / "build/peers/current/bin/python"
    package = f"PYTHONPATH={ROOT / 'build/python'}"
    printed = bench.call("env", package, python, ROOT / "benchmarks/python_calls.py")
    return [tuple(row) for row in json.loads(printed)]


def gradient_rows(bench: Bench) -> list[Row]:
    printed = bench.call(ROOT / "scripts/torch-python", ROOT / "benchmarks/gradients.py")
    return [tuple(row) for row in json.loads(printed)]
