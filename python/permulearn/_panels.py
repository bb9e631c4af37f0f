"""What all plots share: styles, the choice of sweep points, and a grid of panels."""

import itertools
import json
import textwrap
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from ._types import Array, Columns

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
PANEL_INCHES = (4.5, 3.2)
TITLE_LETTERS = 52  # So many fit above a panel.
LEGEND_ROW_INCHES = 0.18
OUT_OF_RANGE = " (out of range)"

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


def describe_point(result: Result, without: str = "") -> str:
    labels = result["sweep_labels"].items()
    return ", ".join(f"{key} = {label}" for key, label in labels if key != without)


def _is_chosen(result: Result, key: str, wanted: object) -> bool:
    """A float32 may be chosen by the digits that are shown."""
    value = result["sweep"].get(key)
    return value == wanted or (
        type(value) is float and float(result["sweep_labels"][key]) == wanted
    )


def out_of_range(entry: Result, metric: str) -> str | None:
    """The text of a wealth that is too large or too small for a number."""
    text: str | None = entry.get("out_of_range", {}).get(metric, {}).get("text")
    return text


def heights(values: ArrayLike, as_powers: bool) -> Array:
    """No axis holds a wealth that is out of range, so its panel draws the powers of ten."""
    found = np.asarray(values, dtype=float)
    return np.log10(np.where(found > 0, found, np.nan)) if as_powers else found


def mark_far_wealth(ax: Axes, x: float, entry: Result, metric: str, colour: str) -> Line2D:
    """A dot, or for an upper bound a triangle that points down."""
    far = entry["out_of_range"][metric]
    marker = "o" if far["is_exact"] else "v"
    return ax.plot([x], [far["log10"]], marker, color=colour, markersize=4, clip_on=False)[0]


def y_axis(title: str, is_log: bool, as_powers: bool) -> dict[str, str]:
    return {
        "ylabel": f"{title} (log₁₀)" if as_powers else title,
        "yscale": "log" if is_log and not as_powers else "linear",
    }


def chosen_points(results: list[Result], sweep: dict[str, Any], most: int) -> list[list[Result]]:
    """The results of each sweep point that has the given values."""
    points: dict[str, list[Result]] = {}
    for result in results:
        if all(_is_chosen(result, key, value) for key, value in sweep.items()):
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
    figure = plt.figure(
        figsize=(PANEL_INCHES[0] * across, PANEL_INCHES[1] * down), dpi=150, layout="constrained"
    )
    return figure, [figure.add_subplot(down, across, index + 1) for index in range(count)]


def finish_panel(ax: Axes, title: str, lines: dict[str, Any], **axes: str) -> None:
    """`lines` are those of the legend, by label."""
    if not any((np.asarray(line.get_ydata()) > 0).any() for line in ax.lines):
        axes["yscale"] = "linear"
    ax.set(**{name: as_text(text) for name, text in axes.items()})
    ax.set_title(as_text(textwrap.fill(title, TITLE_LETTERS, max_lines=4)), size=9)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.2)
    # A legend that names wealths is too wide to find a free corner.
    is_wide = any(label.endswith(OUT_OF_RANGE) for label in lines)
    place: dict[str, Any] = (
        {"loc": "upper center", "bbox_to_anchor": (0.5, -0.25)} if is_wide else {}
    )
    ax.legend(list(lines.values()), list(map(as_text, lines)), frameon=False, fontsize=8, **place)


def fit_legends(figure: Figure) -> None:
    """Makes a figure taller by the legends that stand below its panels."""
    legends = [
        [text.get_text() for text in legend.get_texts()]
        for ax in figure.axes
        if (legend := ax.get_legend())
    ]
    rows = max(
        (len(texts) for texts in legends if any(text.endswith(OUT_OF_RANGE) for text in texts)),
        default=0,
    )
    figure.set_figheight(figure.get_figheight() * (1 + rows * LEGEND_ROW_INCHES / PANEL_INCHES[1]))
