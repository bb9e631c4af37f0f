"""The table for a paper, and markets whose wealth is known."""

import csv
import io
from pathlib import Path

from driver import call, run


def table_of(folder):
    return list(csv.DictReader(io.StringIO(call("table", folder.path, "--format", "csv").stdout)))


def marks_of(folder, metric):
    return [row[f"{metric}_mark"] for row in table_of(folder)]


def market(first, second, rounds, keys=(), **changes):
    """Each item keeps its ratio. `ftl` soon holds the first, and `uniform` half of each."""
    Path("t.csv").write_text("a,b\n" + f"{first},{second}\n" * rounds)
    environment = {"type": "market", "path": "t.csv", "values": "relatives"} | dict(keys)
    settings = {
        "polytope": "simplex",
        "rounds": rounds,
        "learners": ["uniform", "ftl", {"type": "ftl", "label": "twin"}],
    }
    return run(environment=environment, **settings | changes)
