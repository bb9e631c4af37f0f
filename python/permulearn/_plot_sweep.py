"""Results at the last round, against a swept key."""

import itertools
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._panels import (
    MOST_PANELS,
    Result,
    as_text,
    backend_label,
    chosen_points,
    describe_point,
    finish_panel,
    heights,
    make_panels,
    out_of_range,
    style_of,
    y_axis,
)
from ._plot import METRICS, known_metrics

AT_MOST = ", at most"


class Reading(NamedTuple):
    line: str
    learner: int | None  # None for a compared back-end.
    value: float
    low: float
    high: float


def _readings(point: list[Result], metric: str, key: str, as_powers: bool) -> Iterator[Reading]:
    for index, entry in enumerate(point):
        for name, cost in entry["projection"].items() if metric == "cost" else ():
            line = (
                entry["learner"]
                if cost["is_driver"] and key.endswith(".backend")
                else backend_label(entry, name)
            )
            median = cost["p50_ns"]
            yield Reading(
                line,
                index if cost["is_driver"] else None,
                median,
                cost.get("p25_ns", median),
                cost.get("p75_ns", median),
            )
        if out_of_range(entry, metric):
            far = entry["out_of_range"][metric]
            line = entry["learner"] + ("" if far["is_exact"] else AT_MOST)
            yield Reading(line, index, far["log10"], far["log10"], far["log10"])
        elif estimate := entry.get(metric):
            mean, reach = estimate["mean"], (estimate["stderr"] or 0) * (entry["t95"] or 0)
            yield Reading(
                entry["learner"], index, *heights([mean, mean - reach, mean + reach], as_powers)
            )


def _draw_panel(ax: Axes, points: list[list[Result]], key: str, metric: str, log: bool) -> None:
    values = [point[0]["sweep"][key] for point in points]
    is_numeric = all(type(value) in (int, float) for value in values)
    as_powers = any(out_of_range(entry, metric) for point in points for entry in point)
    series: dict[str, list[tuple[float, Reading]]] = {}
    for place, point in enumerate(points):
        for reading in _readings(point, metric, key, as_powers):
            series.setdefault(reading.line, []).append(
                (values[place] if is_numeric else place, reading)
            )
    lines = {}
    compared = itertools.count()
    for label, line in series.items():
        places, readings = zip(*sorted(line, key=lambda each: each[0]), strict=True)
        _, learners, middles, lows, highs = zip(*readings, strict=True)
        style = (
            style_of(next(compared), is_learner=False)
            if learners[0] is None
            else style_of(learners[0])
        )
        marker = "v" if label.endswith(AT_MOST) else "o"
        (lines[label],) = ax.plot(places, middles, marker=marker, markersize=3, **style)
        ax.fill_between(places, lows, highs, color=style["color"], alpha=0.15, lw=0)
    is_wide = is_numeric and min(values) > 0 and (log or max(values) >= 50 * min(values))
    is_cost = metric == "cost"
    finish_panel(
        ax,
        describe_point(points[0][0], without=key),
        lines,
        xlabel=key,
        xscale="log" if is_wide else "linear",
        **y_axis(
            "Time per projection (ns)" if is_cost else METRICS[metric]["title"],
            log or is_cost or METRICS[metric]["is_logarithmic"],
            as_powers,
        ),
    )
    if not is_numeric:
        ax.set_xticks(
            range(len(values)),
            [as_text(point[0]["sweep_labels"][key]) for point in points],
            rotation=30,
            ha="right",
        )


def plot_sweep(
    results: list[Result],
    key: str | None,
    metric: str | None,
    sweep: dict[str, Any],
    log: bool,
    ax: Axes | None,
) -> Figure:
    keys = [name for name in results[0]["sweep"] if name not in sweep]
    if not keys or key not in [None, *keys]:
        raise ValueError(f"there is no swept key {key!r} to plot against; choose one of {keys}")
    key = key or keys[0]
    if metric != "cost":
        known = known_metrics(results, metric)
        metric = metric or known[0]
    elif not any(result["projection"] for result in results):
        raise ValueError("no learner of these results projects, so there is no cost to draw")
    panels: dict[str, list[list[Result]]] = {}
    for point in chosen_points(results, sweep, len(results)):
        panels.setdefault(json.dumps(point[0]["sweep"] | {key: None}), []).append(point)
    if len(panels) > MOST_PANELS:
        raise ValueError(f"that would be {len(panels)} panels; fix some of {keys} with sweep=")
    figure, axes = make_panels(len(panels), ax)
    for panel, points in zip(axes, panels.values(), strict=True):
        _draw_panel(panel, points, key, metric, log)
    return figure
