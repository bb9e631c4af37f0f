"""Losses in an array or a DataFrame become a table on disk, so that config.json repeats the
experiment. The program then reads that table as it would any other."""

import csv
import hashlib
import logging
import uuid
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._types import Array, as_doubles

REPLAYS = ("csv", "ballots", "forecasts", "market")


def _store(
    folder: Path, names: list[str], contents: bytes | memoryview, rows: Iterable[Sequence[object]]
) -> Path:
    # Named by its contents, it never replaces the losses of an earlier run.
    digest = hashlib.sha256(repr(names).encode())
    digest.update(contents)
    path = folder / f"losses-{digest.hexdigest()[:16]}.csv"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f".{path.name}.{uuid.uuid4().hex}"
        with draft.open("w", encoding="utf-8", newline="") as file:
            # Quotes keep a name such as "# a" from passing for a comment.
            csv.writer(
                file,
                quoting=csv.QUOTE_ALL
                if names[0].startswith(("# ", "##", "%", "//"))
                else csv.QUOTE_MINIMAL,
            ).writerow(names)
            csv.writer(file).writerows(rows)
        draft.replace(path)
    return path.resolve()


def _store_numbers(losses: Array, names: list[str], takes_gaps: bool, folder: Path) -> Path:
    if len(bad := np.argwhere(np.isinf(losses) if takes_gaps else ~np.isfinite(losses))):
        row, column = bad[0]
        raise ValueError(
            f"losses[{row}, {column}] is {losses[row, column]}; give finite numbers, or for NaN "
            'set the environment\'s "missing" to "previous" or "skip_row"'
        )
    return _store(folder, names, losses.data, (row.tolist() for row in losses))


def _takes_gaps(keys: dict[str, Any]) -> bool:
    return "missing" in keys or keys["type"] == "forecasts"


def _store_frame(frame: Any, keys: dict[str, Any], folder: Path) -> Path:
    """Its index labels the rows, unless the keys name it."""
    wanted = dict(keys.get("long") or {}).values()
    if levels := [
        name for name in frame.index.names if name in wanted and name not in frame.columns
    ]:
        frame = frame.reset_index(levels)
    dates = frame.index.get_level_values(0)
    is_dated = dates.dtype.kind == "M" or hasattr(dates, "to_timestamp")
    if (
        is_dated
        and dates[0] > dates[-1]
        and dates.is_monotonic_decreasing
        and keys.get("order", "file") == "file"
        and not wanted
    ):
        logging.getLogger("permulearn").warning(
            "the DataFrame's index runs from the newest to the oldest, so the rounds are replayed "
            'backwards; set "order": "reverse" to begin with the oldest'
        )
    names = [str(name) for name in frame.columns]
    if (
        all(dtype.kind in "biuf" for dtype in frame.dtypes)
        and not wanted
        and keys["type"] != "ballots"
    ):
        losses = as_doubles(frame.to_numpy(dtype=np.float64, na_value=np.nan), "losses")
        return _store_numbers(losses, names, _takes_gaps(keys) or "columns" in keys, folder)
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [[str(int(cell) if isinstance(cell, bool) else cell) for cell in row] for row in cells]
    return _store(folder, names, repr(rows).encode(), rows)


def with_stored_losses(environment: Any, folder: Path) -> Any:
    """The environment, with an array (alone, or under "losses" or "path") replaced by a file."""
    if not isinstance(environment, Mapping):
        is_array = isinstance(environment, list) or hasattr(environment, "__array__")
        return with_stored_losses({"losses": environment}, folder) if is_array else environment
    kind = environment.get("type", "csv")
    # A plug-in may be called "market" too, but none of its parameters is a table.
    tables = [key for key in ("losses", "path") if getattr(environment.get(key), "ndim", 0) > 1]
    if kind in ("csv", "ballots") and "losses" in environment:
        tables = ["losses"]
    if kind not in REPLAYS or not tables:
        return environment
    keys = {"type": "csv", **environment}
    given = keys.pop(tables[0])
    is_frame = hasattr(given, "columns") and hasattr(given, "notna")
    losses = given if is_frame else as_doubles(given, "losses")
    if losses.ndim != 2 or losses.size == 0:
        raise ValueError(
            f"losses has the shape {losses.shape}; give a row per round and a column per item"
        )
    if is_frame:
        path = _store_frame(given, keys, folder)
    else:
        names = [str(name) for name in getattr(given, "columns", range(losses.shape[1]))]
        path = _store_numbers(losses, names, _takes_gaps(keys), folder)
        # An array has no labels, so even a column that counts up is an item.
        if keys["type"] != "ballots" and not hasattr(given, "columns") and "long" not in keys:
            keys.setdefault("columns", [name for name in names if name != keys.get("target")])
    return {"path": path, "header": True} | keys
