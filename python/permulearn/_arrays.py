"""Losses in an array become a table on disk, so that config.json repeats the experiment."""

import csv
import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._types import as_doubles


def with_stored_losses(environment: Any, folder: Path) -> Any:
    """The environment, with an array (alone, or under "losses") replaced by a CSV replay."""
    if not isinstance(environment, Mapping):
        is_array = isinstance(environment, list) or hasattr(environment, "__array__")
        return with_stored_losses({"losses": environment}, folder) if is_array else environment
    if "losses" not in environment or environment.get("type", "csv") != "csv":
        return environment
    others = dict(environment)
    given = others.pop("losses")
    losses = as_doubles(given, "losses")
    if losses.ndim != 2 or losses.size == 0:
        raise ValueError(
            f"losses has the shape {losses.shape}; give a row a round and a column an item"
        )
    if len(bad := np.argwhere(~np.isfinite(losses))):
        row, column = bad[0]
        raise ValueError(f"losses[{row}, {column}] is {losses[row, column]}; give finite numbers")
    names = [str(name) for name in getattr(given, "columns", range(losses.shape[1]))]

    # Named by its contents, it never replaces the losses of an earlier run.
    digest = hashlib.sha256(repr(names).encode())
    digest.update(losses.data)
    path = folder / f"losses-{digest.hexdigest()[:16]}.csv"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f".{path.name}.{os.getpid()}"
        with draft.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(names)
            writer.writerows(row.tolist() for row in losses)
        draft.replace(path)
    # Naming the columns keeps a first item called "t" or "id" from being taken for an index.
    items = [name for name in names if name != others.get("target")]
    columns = {"columns": items} if hasattr(given, "columns") else {}
    return {"type": "csv", "path": path.resolve(), "header": True} | columns | others
