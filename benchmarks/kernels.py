"""Runs the Google Benchmark program, and turns its times into ratios."""

import json
import os
import subprocess
from collections import defaultdict
from pathlib import Path

import matplotlib.pyplot as plt

ROOT = Path(__file__).resolve().parents[1]
Times = dict[str, float]
Row = tuple[str, float, str]  # What was measured, its ratio, and the target.

TEXTBOOK = "target/permutahedron/s=0.3/10000/textbook"


def measure(pattern: str, simd: str, repetitions: int, seconds: float) -> Times:
    """The least nanoseconds of each benchmark, over repetitions in random order."""
    command = [
        str(ROOT / "build/benchmarks/projection_benchmarks"),
        f"--benchmark_filter={pattern}",
        f"--benchmark_repetitions={repetitions}",
        f"--benchmark_min_time={seconds}",
        "--benchmark_enable_random_interleaving",
        "--benchmark_format=json",
    ]
    environment = os.environ | {"PERMULEARN_SIMD": simd}
    done = subprocess.run(command, env=environment, capture_output=True, check=True)
    times: Times = {}
    for run in json.loads(done.stdout)["benchmarks"]:
        if run.get("error_occurred"):
            raise SystemExit(f"{run['name']} gave a wrong result: {run['error_message']}")
        if run["run_type"] == "iteration":
            times[run["name"]] = min(run["real_time"], times.get(run["name"], float("inf")))
    return times


def target_rows(times: Times) -> list[Row]:
    def compare(work: str, n: int, theirs: str, ours: str, target: str) -> list[Row]:
        """The ratio on each input of that work, and then on the worst."""
        ratios = {
            name.split("/")[-3]: times[f"{name.removesuffix(ours)}{theirs}"] / time
            for name, time in sorted(times.items())
            if name.startswith(f"target/{work}/") and name.endswith(f"/{n}/{ours}")
        }
        each = [(f"  {kind}", ratio, "") for kind, ratio in ratios.items() if len(ratios) > 1]
        return [*each, (f"{work}, n = {n}: {ours} against {theirs}", min(ratios.values()), target)]

    def auto(work: str) -> float:
        return times[f"target/{work}/10000/auto"]

    scaling = times["target/binary_entropy/10000/textbook_scaling"]
    return [
        *compare("permutahedron", 10, "textbook", "auto", ">= 1.5"),
        *compare("permutahedron", 100, "textbook", "auto", ">= 3.5"),
        *compare("permutahedron", 10**4, "textbook", "auto", ">= 5"),
        *compare("permutahedron", 10**5, "textbook", "auto", ""),
        *compare("permutahedron", 10**6, "textbook", "auto", ""),
        *compare("simplex", 10, "condat", "auto", ">= 1.2"),
        *compare("simplex", 100, "condat", "auto", ">= 1.2"),
        *compare("simplex", 10**4, "condat", "auto", ""),
        ("binary entropy against textbook scaling", scaling / auto("binary_entropy"), ">= 12"),
        *compare("runs/d=2", 10**5, "pav", "merge_and_pool", ">= 2.5"),
        *compare("runs/d=4", 10**5, "pav", "merge_and_pool", ">= 1.5"),
        ("entropy's time over Euclidean's", auto("entropy") / auto("permutahedron/s=0.3"), ""),
        ("top_k, k = n/10, against textbook", times[TEXTBOOK] / auto("top_k"), ""),
        ("textbook, ns an item at n = 10000", times[TEXTBOOK] / 10_000, ""),
        ("timing one projection, ns", times["target/timer"], ""),
    ]


def pattern_rows(times: Times) -> list[Row]:
    by_work: defaultdict[str, Times] = defaultdict(dict)
    for name, time in sorted(times.items()):
        _, work, pattern, *_ = name.split("/")
        by_work[work][pattern] = time
    rows = []
    for work, patterns in by_work.items():
        worst = max(patterns, key=patterns.__getitem__)
        rows.append((f"{work}: {worst} over random", patterns[worst] / patterns["random"], "<= 3"))
    return rows


def crossover_rows(times: Times) -> list[Row]:
    """Every setting where auto is more than 10% behind, and else the one where it is farthest."""
    ratios = {}
    for name, time in times.items():
        setting, method = name.rsplit("/", 1)
        if method == "auto":
            named = (other for other in times if other.startswith(f"{setting}/") and other != name)
            ratios[setting.removeprefix("crossover/")] = time / min(map(times.__getitem__, named))
    ranked = sorted(ratios, key=ratios.__getitem__, reverse=True)
    shown = [setting for setting in ranked if ratios[setting] > 1.1] or ranked[:1]
    rows = [
        (f"auto over the best named: {setting}", ratios[setting], "<= 1.1") for setting in shown
    ]
    rows.append(("settings measured", len(ratios), ""))

    def merging(d: int, n: int) -> float:
        return times[f"crossover/euclidean/d={d}/{n}/merge_and_pool"] / n

    sizes = [(2, 10**power) for power in range(4, 8)] + [(d, 10**6) for d in (4, 8, 32, 512)]
    return rows + [
        (f"merge_and_pool, ns an item: d = {d}, n = {n}", merging(d, n), "") for d, n in sizes
    ]


def plot_crossovers(times: Times, path: Path) -> None:
    cells = [(name.split("/")[1:], time) for name, time in times.items()]
    colours = {
        "auto": "#000000",
        "pav": "#0072b2",
        "scaling_pav": "#d55e00",
        "merge_and_pool": "#009e73",
    }
    figure, axes = plt.subplots(2, 3, figsize=(11, 6), sharey=True, layout="constrained")
    for column, divergence in enumerate(("euclidean", "entropy", "tsallis")):
        for method, colour in colours.items():
            own = [
                (int(d.removeprefix("d=")), int(n), time / int(n))
                for (phi, d, n, name), time in cells
                if (phi, name) == (divergence, method)
            ]
            by_n = sorted((n, cost) for d, n, cost in own if d == n)
            by_d = sorted((d, cost) for d, n, cost in own if n == 10_000)
            for ax, points in zip(axes[:, column], (by_n, by_d), strict=True):
                ax.loglog(
                    *zip(*points, strict=True), "o-", color=colour, label=method, markersize=3
                )
                ax.grid(alpha=0.25)
        axes[0, column].set(title=divergence, xlabel="n, with d = n")
        axes[1, column].set(xlabel="d, with n = 10000")
    figure.supylabel("ns an item")
    axes[0, 0].legend(frameon=False, fontsize=8)
    figure.savefig(path, dpi=90)
