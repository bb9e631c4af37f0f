"""A result folder, read."""

import csv
import json
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._types import Columns, PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Results:
    """A finished experiment. `regret` and `cost` are ready for `pandas.DataFrame`."""

    folder: Path
    summary: dict[str, Any]

    @cached_property
    def config(self) -> dict[str, Any]:
        """The config, with its defaults filled in."""
        return dict(json.loads((self.folder / "config.json").read_text(encoding="utf-8")))

    @cached_property
    def regret(self) -> Columns:
        """The columns of regret.csv."""
        return self._read_columns("regret.csv")

    @cached_property
    def cost(self) -> Columns:
        """The columns of cost.csv."""
        return self._read_columns("cost.csv")

    def plot(
        self,
        metric: str = "regret",
        *,
        sweep: dict[str, Any] | None = None,
        log: bool = False,
        bounds: bool = True,
        ax: "Axes | None" = None,
    ) -> "Figure":
        """Each learner's curve with its 95% band, in one panel for each sweep point.

        `sweep` keeps only the points with the given values. With `ax`, one point must be left.
        """
        from ._plot import plot_curves  # matplotlib is slow to import.

        return plot_curves(
            self.summary["results"], self.regret, metric, sweep or {}, log, bounds, ax
        )

    def __repr__(self) -> str:
        return _native.summary_table(self.summary)

    def _read_columns(self, name: str) -> Columns:
        with (self.folder / name).open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        results = self.summary["results"]
        columns: Columns = {}
        for index, title in enumerate(header):
            # An apostrophe keeps spreadsheets from running a cell.
            cells = [row[index].removeprefix("'") for row in rows]
            if index < len(results[0]["sweep"]):
                kinds = {type(result["sweep"][title]) for result in results}
            else:
                is_text = title in ("learner", "metric", "backend")
                kinds = {str if is_text else int if title == "round" else float}
            if kinds == {int}:
                columns[title] = np.array(cells, dtype=np.int64)
            elif kinds <= {int, float}:
                columns[title] = np.array([cell or "nan" for cell in cells], dtype=np.float64)
            else:
                columns[title] = np.array(cells, dtype=object)
        return columns


def load(folder: PathLike) -> Results:
    """Reads the folder of a finished run. Raises ValueError if it is none."""
    return Results(Path(folder).resolve(), _native.read_summary(os.fspath(folder)))
