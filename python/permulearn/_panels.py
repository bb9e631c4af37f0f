"""What all plots share: styles, the choice of sweep points, and a grid of panels."""

import itertools
import json
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ._types import Columns

# Okabe and Ito's colour-blind-safe palette, as in the report. Dashes tell repeats apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
STYLES = list(itertools.product(("-", "--", "-."), COLOURS))
# Paul Tol's muted palette, for items and compared back-ends, so that none passes for a learner.
OTHER_COLOURS = (
    "#332288",
    "#88ccee",
    "#44aa99",
    "#117733",
    "#999933",
    "#ddcc77",
    "#cc6677",
    "#882255",
    "#aa4499",
)
OTHER_STYLES = list(itertools.product(("-", "--", "-."), OTHER_COLOURS))
MOST_PANELS = 36

Result = dict[str, Any]


def style_of(index: int, *, is_learner: bool = True) -> dict[str, Any]:
    styles = STYLES if is_learner else OTHER_STYLES
    dash, colour = styles[index % len(styles)]
    return {"linestyle": dash, "color": colour}


def backend_label(result: Result, name: str) -> str:
    return f"{result['learner']} · {name}"


def as_text(text: str) -> str:
    """Keeps matplotlib from reading a label as mathematics."""
    return text.replace("$", r"\$")


def describe_point(point: dict[str, Any]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in point.items())


def out_of_range(entry: Result, metric: str) -> str | None:
    """The text of a wealth that is too large or too small for a number."""
    text: str | None = entry.get("out_of_range", {}).get(metric, {}).get("text")
    return text


def legend_notes(texts: dict[str, str | None]) -> dict[str, Any]:
    """Entries for what a panel cannot draw, so that no other line passes for the richest."""
    return {
        f"{label}: {text} (out of range)": Line2D([], [], linestyle="none")
        for label, text in texts.items()
        if text
    }


def chosen_points(results: list[Result], sweep: dict[str, Any], most: int) -> list[list[Result]]:
    """The results of each sweep point that has the given values."""
    points: dict[str, list[Result]] = {}
    for result in results:
        if all(result["sweep"].get(key) == value for key, value in sweep.items()):
            points.setdefault(json.dumps(result["sweep"]), []).append(result)
    if not 1 <= len(points) <= most:
        choices: dict[str, dict[str, Any]] = {key: {} for key in results[0]["sweep"]}
        for result in results:
            for key, value in result["sweep"].items():
                choices[key][json.dumps(value)] = value
        raise ValueError(
            f"sweep={sweep} leaves {len(points)} points, and 1 to {most} can be drawn; "
            f"choose from { {key: list(values.values()) for key, values in choices.items()} }"
        )
    return list(points.values())


def rows_of(columns: Columns, point: dict[str, Any], **cells: object) -> Columns:
    """The rows of a file at a sweep point that have the given cells."""
    is_kept = np.ones(len(columns["round"]), bool)
    for name, cell in cells.items():
        is_kept &= columns[name] == cell
    for key, value in point.items():
        column = columns[key]
        if column.dtype == object:
            spellings = {cell for cell in set(column[is_kept]) if _spells(cell, value)}
            is_kept[is_kept] = [cell in spellings for cell in column[is_kept]]
        else:
            is_kept &= column == value
    return {name: column[is_kept] for name, column in columns.items()}


def _spells(cell: str, value: object) -> bool:
    try:
        return cell == value if isinstance(value, str) else bool(json.loads(cell) == value)
    except ValueError:
        return False


def make_panels(count: int, ax: Axes | None, across: int = 3) -> tuple[Figure, list[Axes]]:
    # Conferences reject matplotlib's Type 3 fonts, and it reads these only when a file is saved.
    matplotlib.rcParams["pdf.fonttype"] = matplotlib.rcParams["ps.fonttype"] = 42
    if ax is not None:
        if count != 1:
            raise ValueError(f"ax takes one panel, but there are {count}; choose fewer")
        whole: Figure = ax.figure.figure  # The first may be a subfigure.
        return whole, [ax]
    across = min(count, across)
    down = -(-count // across)
    figure = plt.figure(figsize=(4.5 * across, 3.2 * down), dpi=150, layout="constrained")
    return figure, [figure.add_subplot(down, across, index + 1) for index in range(count)]


def finish_panel(ax: Axes, title: str, lines: dict[str, Any], **axes: str) -> None:
    """`lines` are those of the legend, by label."""
    ax.set(**{name: as_text(text) for name, text in axes.items()})
    ax.set_title(as_text(title), size=9, wrap=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.2)
    ax.legend(list(lines.values()), list(map(as_text, lines)), frameon=False, fontsize=8)
