"""Whole rounds, threads, bookkeeping and the peers, through the built program."""

import io
import json
import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from kernels import ROOT, Row
from numpy.typing import NDArray

Array = NDArray[np.float64]
Json = dict[str, Any]
FTRL = {
    "rounds": 100_000,
    "repetitions": 1,
    "polytope": "permutahedron",
    "environment": {"type": "bernoulli", "items": 1000},
}


def least_of_turns(*measures: Callable[[], float], turns: int = 3) -> list[float]:
    """Each measure's least value, taking them in turn so that all meet the same machine."""
    return list(np.min([[measure() for measure in measures] for _ in range(turns)], axis=0))


def require_same(ours: Any, theirs: Any, tolerance: float, what: str) -> None:
    if not np.allclose(ours, theirs, rtol=0, atol=tolerance * np.max(np.abs(ours))):
        raise SystemExit(f"{what} does not compute what we do, so no ratio is given")


def require_mostly_same(ours: Array, theirs: Array, what: str) -> float:
    """The share of rows that agree. SMPyBandits' scalar minimiser stops at a root past the pole in
    about a tenth of its rounds, which is no Tsallis-INF play."""
    agreeing = float(np.mean(np.abs(ours - theirs).max(axis=1) <= 1e-5))
    if not agreeing >= 0.75:
        raise SystemExit(f"{what} computes what we do in only {agreeing:.0%} of its rounds")
    return agreeing


class Bench:
    def __init__(self, simd: str, folder: Path) -> None:
        self.folder = folder
        self.environment = os.environ | {"PERMULEARN_SIMD": simd}
        self.random = np.random.default_rng(1)

    def call(self, *command: object) -> str:
        arguments = list(map(str, command))
        done = subprocess.run(
            arguments,
            env=self.environment,
            text=True,
            cwd=self.folder,
            capture_output=True,
            check=False,
        )
        if done.returncode != 0:
            raise SystemExit(f"{arguments[0]} failed:\n{done.stderr}")
        return done.stdout

    def program(self, *arguments: object) -> str:
        return self.call(ROOT / "build/permulearn", *arguments, "--quiet")

    def timed_run(self, config: Json, threads: int = 1) -> float:
        (self.folder / "config.json").write_text(json.dumps(config))
        start = time.perf_counter_ns()
        self.program("run", "config.json", "--out", "out", "--overwrite", "--threads", threads)
        return time.perf_counter_ns() - start

    def results(self) -> list[Json]:
        return list(json.loads((self.folder / "out/summary.json").read_text())["results"])

    def run(self, config: Json) -> Json:
        self.timed_run(config)
        return self.results()[0]

    def project(self, rows: Array, *flags: str) -> tuple[Array, float]:
        np.savetxt(self.folder / "rows.csv", rows, delimiter=",")
        text = self.program("project", "rows.csv", "--stats", "stats.json", *flags)
        stats = json.loads((self.folder / "stats.json").read_text())
        return np.loadtxt(io.StringIO(text), delimiter=",", ndmin=2), stats["projection_ns"]

    def peer(self, task: str, rows: Array) -> float:
        np.save(self.folder / "input.npy", rows)
        home = ROOT / "build/peers" / ("smpybandits" if task == "tsallis_inf" else "current")
        printed = self.call(
            home / "bin/python", "-Wignore", ROOT / "benchmarks/peers.py", task, "."
        )
        return float(printed.split()[-1])

    def peer_answers(self) -> Array:
        return np.asarray(np.load(self.folder / "peer.npy"))

    def against_projection(self, task: str, polytope: str, scale: float) -> Row:
        rows = scale * self.random.normal(size=(30, 10_000))
        flags = ("--polytope", polytope, "--divergence", "euclidean")
        theirs, ours = least_of_turns(
            lambda: self.peer(task, rows), lambda: self.project(rows, *flags)[1]
        )
        require_same(self.project(rows, *flags)[0], self.peer_answers(), 1e-10, task)
        return f"{polytope}, n = 10000, against {task}", theirs / ours, ""

    def against_numpy_loop(self) -> Row:
        """Both run at our default rate. The check replays the peer's first rounds."""
        config = FTRL | {"learners": [{"type": "ftrl", "divergence": "euclidean"}]}
        eta = self.run(config)["parameters"]["eta"]
        means = self.random.permutation(np.linspace(0.2, 0.8, 1000))
        losses = eta * (self.random.random((100_000, 1000), dtype=np.float32) < means)
        theirs, ours = least_of_turns(
            lambda: self.peer("ftrl", losses), lambda: self.run(config)["round_ns"]["mean"], turns=2
        )
        self.peer("ftrl", losses[:300])
        np.savetxt(self.folder / "losses.csv", losses[:300], delimiter=",")
        replay = {"rounds": 300, "environment": {"type": "csv", "path": "losses.csv"}}
        result = self.run(
            FTRL | replay | {"learners": [{"type": "ftrl", "divergence": "euclidean", "eta": 1}]}
        )
        require_same(result["expected_loss"]["mean"], self.peer_answers(), 1e-10, "the NumPy loop")
        return "ftrl's whole round against NumPy + SciPy's projection", theirs / ours, ">= 2"

    def against_smpybandits(self) -> list[Row]:
        means = np.linspace(0.2, 0.8, 10)
        losses = (self.random.random((1500, 10)) < means).astype(float)
        config = FTRL | {"polytope": "simplex", "environment": {"type": "bernoulli"}}
        config |= {"rounds": 500_000, "learners": ["tsallis_inf"]}
        theirs, ours = least_of_turns(
            lambda: self.peer("tsallis_inf", losses), lambda: self.run(config)["round_ns"]["mean"]
        )
        theta, trusts = np.hsplit(self.peer_answers(), 2)
        x, _ = self.project(theta, "--polytope", "simplex", "--divergence", "tsallis", "--dual")
        agreeing = require_mostly_same(x, trusts, "SMPyBandits")
        return [
            ("Tsallis-INF's whole round against SMPyBandits", theirs / ours, ">= 1000"),
            ("share of its rounds whose probabilities are ours", agreeing, ""),
        ]

    def warm_against_cold(self, divergence: str) -> Row:
        def projection_ns(is_warm: bool) -> Callable[[], float]:
            backend = {"type": "auto", "warm_start": is_warm}
            config = FTRL | {
                "learners": [{"type": "ftrl", "divergence": divergence, "backend": backend}]
            }
            return lambda: self.run(config)["projection"]["auto"]["mean_ns"]

        cold, warm = least_of_turns(projection_ns(False), projection_ns(True))
        return f"warm against cold in ftrl, {divergence}", cold / warm, ">= 2"

    def two_threads(self) -> Row:
        config = FTRL | {"rounds": 10_000, "repetitions": 12, "learners": ["ftrl"]}
        one, two = least_of_turns(
            lambda: self.timed_run(config, 1), lambda: self.timed_run(config, 2)
        )
        return "two threads against one", one / two, ">= 1.8"

    def bookkeeping(self) -> Row:
        """All of a sweep's time outside the rounds: planning, set-up, storing and reporting."""
        config = FTRL | {"rounds": 2000, "repetitions": 10, "environment": "bernoulli"}
        config |= {"learners": ["ftrl", "ogd"], "sweep": {"seed": list(range(500))}}
        total = self.timed_run(config)
        in_rounds = sum(
            r["round_ns"]["mean"] * r["rounds"] * r["repetitions"] for r in self.results()
        )
        return "bookkeeping's share, 10000 runs of 2000 rounds", 1 - in_rounds / total, "<= 0.1"

    def table_growth(self) -> list[Row]:
        costs = []
        for rows in (10**5, 10**6):
            np.savetxt(self.folder / "table.csv", self.random.random((rows, 10)), "%.6f", ",")
            config = FTRL | {"rounds": rows, "environment": {"type": "csv", "path": "table.csv"}}
            config |= {"learners": ["ftrl"]}
            duration = min(self.timed_run(config) for _ in range(3))
            self.call(
                "time",
                "-o",
                "peak",
                "-f",
                "%M",
                ROOT / "build/permulearn",
                "validate",
                "config.json",
            )
            costs.append((duration, int((self.folder / "peak").read_text())))
        return [
            (f"a table of 1e6 rows over 1e5: {what}", costs[1][index] / costs[0][index], "")
            for index, what in enumerate(("time", "memory"))
        ]

    def all_rows(self) -> list[Row]:
        return [
            self.warm_against_cold("entropy"),
            self.warm_against_cold("euclidean"),
            *self.against_smpybandits(),
            self.against_numpy_loop(),
            self.two_threads(),
            self.against_projection("scipy", "permutahedron", 3000),
            self.against_projection("sklearn", "permutahedron", 3000),
            self.against_projection("pot", "simplex", 1),
        ]
