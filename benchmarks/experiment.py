"""A whole experiment's CPU time, start and files included, against the plain loop's rounds."""

import math
import resource
import shutil
import statistics
from dataclasses import dataclass, field
from functools import partial
from itertools import cycle

import numpy as np
from kernels import Row
from loops import Bench, Json, least_of_turns
from rounds import LEARNERS, config_of, plain_loop, require_same_regret

SIMPLEX = ("hedge", "exp3", "tsallis_inf")
PERMUTAHEDRON = ("ftrl_entropy", "ftrl_euclidean")
TARGETS = {SIMPLEX: {10: 2, 100: 4, 1000: 6}, PERMUTAHEDRON: {10: 2, 100: 2, 1000: 2}}
# In a short run a ranking learner pools in every round; in a long one it mostly sits on a vertex.
HORIZONS = (2000, 20_000)


@dataclass
class Race:
    """One experiment, with what sets it apart in our config and in the plain loop's arguments."""

    bench: Bench
    names: tuple[str, ...]
    ours: Json = field(default_factory=dict)
    theirs: tuple[str, ...] = ()
    rival: str = "plain_loop"
    turns: int = 2

    def config(self, n: int, rounds: int, repetitions: int) -> Json:
        config = config_of(*LEARNERS[self.names[0]], n, rounds, repetitions)
        config["learners"] = [LEARNERS[name][1] for name in self.names]
        environment = config["environment"] | self.ours.get("environment", {})
        if self.theirs == ("real",):
            table = np.linspace(0.2, 0.8, n) + self.bench.random.uniform(-0.2, 0.2, (512, n))
            np.save(self.bench.folder / "losses.npy", self.bench.random.permutation(table, axis=1))
            environment = {"type": "csv", "path": "losses.npy", "order": "resample"}
        return config | self.ours | {"environment": environment}

    def cpu_ns(self, config: Json) -> float:
        def spent() -> float:
            usage = resource.getrusage(resource.RUSAGE_CHILDREN)
            return 1e9 * (usage.ru_utime + usage.ru_stime)

        shutil.rmtree(self.bench.folder / "out")  # Or the run would pay for deleting the last.
        before = spent()
        self.bench.timed_run(config)
        return spent() - before

    def ratio_at(self, n: int, rounds: int) -> float:
        self.bench.timed_run(self.config(n, rounds, 1))
        rates = [result["parameters"]["eta"] for result in self.bench.results()]

        rival = partial(plain_loop, self.bench, program=self.rival)

        def repetition_ns(seed: int) -> float:
            return rounds * sum(
                rival(name, n, rounds, eta, seed, *self.theirs)[0]
                for name, eta in zip(cycle(self.names), rates)
            )

        # Enough for a second of the plain loop's work, of which up to ten are timed.
        repetitions = math.ceil(1e9 / repetition_ns(0))
        seeds = range(min(repetitions, 10))
        theirs, ours = least_of_turns(
            lambda: repetitions * statistics.mean(map(repetition_ns, seeds)),
            lambda: self.cpu_ns(self.config(n, rounds, repetitions)),
            turns=self.turns,
        )
        return theirs / ours

    def row(self, what: str, n: int, target: str = "") -> Row:
        ratios = [self.ratio_at(n, rounds) for rounds in HORIZONS]
        each = " and ".join(f"{ratio:.2f}" for ratio in ratios)
        return f"{what}, n = {n} ({each})", statistics.geometric_mean(ratios), target


def experiment_rows(bench: Bench) -> list[Row]:
    rows = []
    for names, targets in TARGETS.items():
        for n, target in targets.items():
            for name in names:
                require_same_regret(bench, name, n)
            rows.append(Race(bench, names, turns=7).row(LEARNERS[names[0]][0], n, f">= {target}"))
    return rows


def variation_rows(bench: Bench) -> list[Row]:
    fair = {"environment": {"low": 0.5, "high": 0.5}}
    rates = {"sweep": {"learners.eta": [0.002 * 2**k for k in range(8)]}}
    races = {f"{name} alone": Race(bench, (name,)) for name in LEARNERS}
    for names in TARGETS:
        polytope = LEARNERS[names[0]][0]
        races |= {
            f"{polytope}, fair coins": Race(bench, names, fair, ("fair",)),
            f"{polytope}, real losses": Race(bench, names, theirs=("real",)),
            f"{polytope}, eight rates": Race(bench, names, rates),
            f"{polytope}, native rival": Race(bench, names, rival="plain_loop_native"),
        }
    races["dcg"] = Race(bench, PERMUTAHEDRON, {"polytope": "dcg"}, ("dcg",))
    return [race.row(what, n) for what, race in races.items() for n in (10, 100, 1000)]
