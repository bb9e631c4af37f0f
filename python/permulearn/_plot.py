"""Curves over the rounds, for a paper."""

import itertools
from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import _native
from ._panels import (
    MOST_PANELS,
    OUT_OF_RANGE,
    Result,
    backend_label,
    chosen_points,
    describe_point,
    finish_panel,
    fit_legends,
    heights,
    make_panels,
    mark_far_wealth,
    out_of_range,
    rows_of,
    style_of,
    y_axis,
)
from ._types import Columns

Tables = Callable[[str], Columns]  # The columns of a CSV file, by its name.
METRICS = _native.metrics()


def known_metrics(entries: list[Result], wanted: str | None) -> list[str]:
    """Those that the results have. Raises ValueError unless `wanted` is among them."""
    known = [
        name
        for name in METRICS
        if any(entry.get(name) or out_of_range(entry, name) for entry in entries)
    ]
    if not known or wanted not in [None, *known]:
        raise ValueError(f"these results have no metric {wanted!r}; choose one of {known}")
    return known


def _draw_curves(
    ax: Axes, tables: Tables, entries: list[Result], metric: str, log: bool, bounds: bool
) -> None:
    point = entries[0]["sweep"]
    at_point = rows_of(tables("regret.csv"), point)
    listed: Result = next((entry["baselines"] for entry in entries if entry["baselines"]), {})
    baselines = {name: baseline for name, baseline in listed.items() if baseline}
    as_powers = any(out_of_range(entry, metric) for entry in [*entries, *baselines.values()])
    lines = {}

    def draw(label: str, entry: Result, rows: Columns, **style: Any) -> None:
        """A wealth that grew out of range has kept no curve, only its end."""
        if entry.get(metric) is not None:
            (line,) = ax.plot(rows["round"], heights(rows["mean"], as_powers), **style)
        if text := out_of_range(entry, metric):
            line = mark_far_wealth(ax, entries[0]["rounds"], entry, metric, style["color"])
            lines[f"{label}: {text}{OUT_OF_RANGE}"] = line
        elif entry.get(metric) is not None:
            lines[label] = line

    for index, entry in enumerate(entries):
        style = style_of(index)
        rows = rows_of(at_point, {}, learner=entry["learner"], metric=metric)
        draw(entry["learner"], entry, rows, linewidth=1.5, **style)
        if entry.get(metric) is None:
            continue
        if entry["t95"]:
            reach = entry["t95"] * rows["stderr"]
            low, high = (heights(rows["mean"] + side * reach, as_powers) for side in (-1, 1))
            ax.fill_between(rows["round"], low, high, color=style["color"], alpha=0.15, lw=0)
        if bounds and entry["bound"] is not None and METRICS[metric]["is_bounded"]:
            rows = rows_of(at_point, {}, learner=entry["learner"], metric="bound")
            ax.plot(rows["round"], rows["mean"], ":", color=style["color"], linewidth=1)
    for (name, baseline), dash in zip(baselines.items(), ("--", ":", "-"), strict=False):
        rows = rows_of(tables("baselines.csv"), point, baseline=name, metric=metric)
        draw(baseline["title"], baseline, rows, linestyle=dash, color="#6e7781", linewidth=1)
    if as_powers:
        ax.update_datalim([(1, 0)])  # Every wealth starts at 1.
    ax.margins(x=0)
    finish_panel(
        ax,
        describe_point(entries[0]),
        lines,
        xlabel="Round",
        xscale="log" if log else "linear",
        **y_axis(METRICS[metric]["title"], log or METRICS[metric]["is_logarithmic"], as_powers),
    )


def plot_curves(
    results: list[Result],
    tables: Tables,
    metric: str | None,
    sweep: dict[str, Any],
    log: bool,
    bounds: bool,
    ax: Axes | None,
) -> Figure:
    known = known_metrics(results, metric)
    outcomes = [name for name in known[1:] if METRICS[name]["is_outcome"] and ax is None]
    shown = [metric] if metric else known[:1] + outcomes[:1]
    points = chosen_points(results, sweep, MOST_PANELS if ax is None else 1)
    figure, axes = make_panels(len(points) * len(shown), ax, 2 if len(shown) == 2 else 3)
    for panel, (entries, name) in zip(axes, itertools.product(points, shown), strict=True):
        _draw_curves(panel, tables, entries, name, log, bounds)
    if ax is None:
        fit_legends(figure)
    return figure


def plot_cost(
    results: list[Result], times: Columns, sweep: dict[str, Any], ax: Axes | None
) -> Figure:
    points = chosen_points(results, sweep, MOST_PANELS if ax is None else 1)
    if not any(entry["projection"] for point in points for entry in point):
        raise ValueError("no learner of these results projects, so there is no cost to draw")
    has_quartiles = "p50_ns" in times
    figure, axes = make_panels(len(points), ax)
    for panel, entries in zip(axes, points, strict=True):
        at_point = rows_of(times, entries[0]["sweep"])
        lines, compared = {}, itertools.count()
        for index, entry in enumerate(entries):
            for name, cost in entry["projection"].items():
                is_driver = cost["is_driver"]
                style = style_of(index if is_driver else next(compared), is_learner=is_driver)
                rows = rows_of(at_point, {}, learner=entry["learner"], backend=name)
                label = f"{backend_label(entry, name)} ({'warm' if cost['warm_start'] else 'cold'})"
                (lines[label],) = panel.plot(
                    rows["round"], rows["p50_ns" if has_quartiles else "mean_ns"], **style
                )
                if has_quartiles:
                    panel.fill_between(
                        rows["round"],
                        rows["p25_ns"],
                        rows["p75_ns"],
                        color=style["color"],
                        alpha=0.15,
                        lw=0,
                    )
        panel.margins(x=0)
        finish_panel(
            panel,
            describe_point(entries[0]),
            lines,
            xlabel="Round",
            ylabel="Time per projection (ns)",
            yscale="log",
        )
    return figure


def plot_weights(
    results: list[Result],
    weights: Columns,
    learner: str | None,
    items: int,
    sweep: dict[str, Any],
    ax: Axes | None,
) -> Figure:
    points = chosen_points(results, sweep, MOST_PANELS)
    entries = [entry for point in points for entry in point if learner in (None, entry["learner"])]
    if not entries:
        labels = [entry["learner"] for entry in points[0]]
        raise ValueError(f"these results have no learner {learner!r}; choose one of {labels}")
    if not len(weights["round"]):
        raise ValueError(
            "these runs kept no weights over time; keep learners x sweep points to 200"
        )
    figure, axes = make_panels(len(entries), ax)
    for panel, entry in zip(axes, entries, strict=True):
        own = rows_of(weights, entry["sweep"], learner=entry["learner"])
        curves = {item: rows_of(own, {}, item=item) for item in dict.fromkeys(own["item"])}
        heaviest = sorted(curves, key=lambda item: -curves[item]["weight"].max())[:items]
        lines = {
            item: panel.plot(
                curves[item]["round"], curves[item]["weight"], **style_of(index, is_learner=False)
            )[0]
            for index, item in enumerate(item for item in curves if item in heaviest)
        }
        panel.margins(x=0)
        title = ", ".join(filter(None, [entry["learner"], describe_point(entry)]))
        finish_panel(panel, title, lines, xlabel="Round", ylabel="Weight")
    return figure
