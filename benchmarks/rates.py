"""Sets each default learning rate against the best fixed one."""

import itertools
from collections.abc import Iterator

from kernels import Row
from loops import Bench, Json

ENVIRONMENTS: list[Json] = [
    {"type": "bernoulli"},
    {"type": "bernoulli", "low": 0.5, "high": 0.5},
    {"type": "switching"},
]
FACTORS = [4.0**power for power in range(-3, 5) if power != 0]
DIVERGENCES: list[Json] = [
    {"type": "entropy"},
    {"type": "euclidean"},
    {"type": "kl", "shift": 0.1},
    {"type": "binary_entropy"},
    {"type": "tsallis"},
    {"type": "tsallis", "alpha": 0.8},
    {"type": "log_barrier"},
    {"type": "hybrid"},
    {"type": "p_norm", "p": 1.5},
    {"type": "p_norm", "p": 3},
]
Setting = tuple[Json, str, int, int]  # A learner, a polytope, its items and the rounds.


def settings() -> Iterator[Setting]:
    sizes = [(10, 1000), (10, 20_000), (100, 5000), (1000, 2000)]
    projecting = [
        {"type": "ftrl"},
        {"type": "ftrl", "schedule": "inverse_sqrt"},
        {"type": "omd"},
        {"type": "semi_bandit_ftrl"},
    ]
    for learner, divergence, polytope in itertools.product(
        projecting, DIVERGENCES, ("simplex", "top_k", "permutahedron")
    ):
        if divergence["type"] != "hybrid" or polytope != "permutahedron":
            for n, rounds in sizes[: 3 if polytope == "permutahedron" else 4]:
                yield learner | {"divergence": divergence}, polytope, n, rounds
    for divergence in DIVERGENCES:
        yield {"type": "semi_bandit_ftrl", "divergence": divergence}, "simplex", 100, 50_000
    for name, polytope, size in itertools.product(
        ("ftpl", "online_rank"), ("simplex", "top_k", "permutahedron"), sizes
    ):
        yield {"type": name}, polytope, *size
    for rounds in (3000, 30_000):
        for n in (5, 10, 20):
            yield {"type": "bandit_rank"}, "permutahedron", n, rounds
            for polytope in ("simplex", "top_k", "permutahedron"):
                yield {"type": "osmd_rank"}, polytope, n, rounds
        for polytope, n in (("simplex", 10), ("simplex", 30), ("top_k", 10), ("permutahedron", 5)):
            yield {"type": "comb_band"}, polytope, n, rounds


def compare(bench: Bench, setting: Setting, repetitions: int) -> tuple[float, float, float, float]:
    """The default's worst regret over that of the best fixed rate, and that rate over the default.
    Then, on `bernoulli`, the default's regret and the least of any rate, each over uniform's."""
    learner, polytope, n, rounds = setting
    config: Json = {
        "rounds": rounds,
        "repetitions": repetitions,
        "polytope": {"type": polytope} | ({"k": max(2, n // 5)} if polytope == "top_k" else {}),
        "sweep": {"environment": [environment | {"items": n} for environment in ENVIRONMENTS]},
    }

    def regrets(learners: list[Json]) -> list[list[float]]:
        bench.timed_run(config | {"learners": learners}, threads=2)
        found = [(row["expected_regret"] or row["regret"])["mean"] for row in bench.results()]
        return [found[index :: len(learners)] for index in range(len(learners))]

    default, uniform = regrets([learner, {"type": "uniform"}])
    own = bench.results()[0]["parameters"]
    trials = [{"eta": own["eta"] * factor} for factor in FACTORS]
    if "gamma" in own:
        trials = [
            {"eta": own["eta"] * factor, "gamma": min(own["gamma"] * share, 0.5)}
            for factor, share in itertools.product((0.25, 1, 4, 16), (0.25, 1, 4))
        ]
    tuned = [default, *regrets([learner | trial for trial in trials])]
    best = min(tuned, key=max)
    factor = [own, *trials][tuned.index(best)]["eta"] / own["eta"]
    return (
        max(default) / max(best),
        factor,
        default[0] / uniform[0],
        min(row[0] for row in tuned) / uniform[0],
    )


def compare_with_care(bench: Bench, setting: Setting) -> tuple[float, float, float, float]:
    """The least of many noisy regrets is too low, so a near miss gets more repetitions."""
    ratio, _, share, best_share = found = compare(bench, setting, 2)
    is_near = not ratio <= 2.5 or (best_share < 0.25 and not share <= 0.45)
    return compare(bench, setting, 16) if is_near else found


def rate_rows(bench: Bench) -> list[Row]:
    """Every setting that misses a target, and the worst of all."""
    rows: list[Row] = []
    ratios = []
    for setting in settings():
        learner, polytope, n, rounds = setting
        words = [
            *(value for key, value in learner.items() if key != "divergence"),
            *learner.get("divergence", {}).values(),
        ]
        name = f"{' '.join(map(str, words))}, {polytope}, n = {n}, T = {rounds}"
        ratio, factor, share, best_share = compare_with_care(bench, setting)
        ratios.append(ratio)
        if not ratio <= 3:
            rows.append((f"{name}: over {factor:g} times its rate", ratio, "<= 3"))
        if best_share < 0.25 and not share <= 0.5:
            rows.append((f"{name}: over uniform, tuned {best_share:.2f}", share, "<= 0.5"))
    return [
        *rows,
        ("the worst default over the best fixed rate", max(ratios), "<= 3"),
        ("settings surveyed", len(ratios), ""),
    ]
