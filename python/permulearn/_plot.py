"""Regret curves for a paper."""

import itertools
import json
from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import _native
from ._types import Columns

# Okabe and Ito's colour-blind-safe palette, as in the report. Dashes tell repeats apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
STYLES = list(itertools.product(("-", "--", "-."), COLOURS))
METRICS = _native.metrics()
MOST_PANELS = 36

Entry = tuple[dict[str, Any], Columns]


def _entries(results: list[dict[str, Any]], columns: Columns) -> Iterator[Entry]:
    """Each result of the summary with its rows of regret.csv, which come in the same order."""
    curve_starts = [*np.flatnonzero(columns["round"] == 1), len(columns["round"])]
    curves = 0
    for result in results:
        begin = curve_starts[curves]
        curves += sum(result.get(metric) is not None for metric in [*METRICS, "bound"])
        if result["repetitions"] > 0:
            own = slice(begin, curve_starts[curves])
            yield result, {name: column[own] for name, column in columns.items()}


def _as_text(text: str) -> str:
    """Keeps matplotlib from reading a label as mathematics."""
    return text.replace("$", r"\$")


def _draw_panel(ax: Axes, entries: list[Entry], metric: str, log: bool, bounds: bool) -> None:
    lines, labels = [], []
    for (result, rows), (dash, colour) in zip(entries, itertools.cycle(STYLES)):
        if result[metric] is None:
            continue
        own, bound = rows["metric"] == metric, rows["metric"] == "bound"
        rounds, mean = rows["round"][own], rows["mean"][own]
        lines += ax.plot(rounds, mean, dash, color=colour, linewidth=1.5)
        labels.append(_as_text(result["learner"]))
        if result["t95"]:
            reach = result["t95"] * rows["stderr"][own]
            ax.fill_between(rounds, mean - reach, mean + reach, color=colour, alpha=0.15, lw=0)
        if bounds and bound.any() and METRICS[metric]["is_bounded"]:
            ax.plot(rows["round"][bound], rows["mean"][bound], ":", color=colour, linewidth=1)
    scale = "log" if log else "linear"
    point = entries[0][0]["sweep"]
    ax.set(xlabel="Round", ylabel=METRICS[metric]["title"], xscale=scale, yscale=scale)
    ax.set_title(_as_text(", ".join(f"{key} = {point[key]}" for key in point)), size=9, wrap=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.margins(x=0)
    ax.grid(alpha=0.2)
    ax.legend(lines, labels, frameon=False, fontsize=8)


def plot_curves(
    results: list[dict[str, Any]],
    regret: Columns,
    metric: str | None,
    sweep: dict[str, Any],
    log: bool,
    bounds: bool,
    ax: Axes | None,
) -> Figure:
    known = [name for name in METRICS if any(result.get(name) for result in results)]
    if metric is None and known:
        outcomes = [name for name in known[1:] if METRICS[name]["is_outcome"]]
        shown = known[:1] + (outcomes[:1] if ax is None else [])
    elif metric in known:
        shown = [metric]
    else:
        raise ValueError(f"these results have no metric {metric!r}; choose one of {known}")
    panels: dict[str, list[Entry]] = {}
    for result, rows in _entries(results, regret):
        if all(result["sweep"].get(key) == value for key, value in sweep.items()):
            panels.setdefault(json.dumps(result["sweep"]), []).append((result, rows))
    most = MOST_PANELS if ax is None else 1
    if not 1 <= len(panels) <= most:
        choices: dict[str, dict[str, Any]] = {key: {} for key in results[0]["sweep"]}
        for result in results:
            for key, value in result["sweep"].items():
                choices[key][json.dumps(value)] = value
        raise ValueError(
            f"sweep={sweep} leaves {len(panels)} points, and 1 to {most} can be drawn; "
            f"choose from { {key: list(values.values()) for key, values in choices.items()} }"
        )

    drawn = list(itertools.product(panels.values(), shown))
    if ax is None:
        across = len(shown) if len(shown) > 1 else min(len(drawn), 3)
        down = -(-len(drawn) // across)
        figure = plt.figure(figsize=(4.5 * across, 3.2 * down), dpi=150, layout="constrained")
        axes = [figure.add_subplot(down, across, index + 1) for index in range(len(drawn))]
    else:
        axes = [ax]
    for panel, (entries, name) in zip(axes, drawn, strict=True):
        _draw_panel(panel, entries, name, log, bounds)
    whole: Figure = axes[0].figure.figure  # The first may be a subfigure.
    return whole
