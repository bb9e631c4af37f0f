"""Tables of forecasts and markets, played through the built program."""

from pathlib import Path

import numpy as np
from driver import run

RANDOM = np.random.default_rng(1)
TARGET = 100 + 10 * RANDOM.normal(size=40)
FORECASTS = TARGET[:, None] + RANDOM.normal([1, -2, 0, 3], [1, 2, 3, 2], size=(40, 4))
RATIOS = np.exp(RANDOM.normal(0, [0.05, 0.1, 0.2, 0.15], size=(40, 4)))
LOSSES = {
    "square": (lambda e: e**2, lambda e: 2 * e),
    "absolute": (np.abs, np.sign),
    "pinball": (lambda e: ((e > 0) - 0.8) * e, lambda e: (e > 0) - 0.8),
}


def write_table(rows, header="a,b,c,d"):
    lines = (",".join("" if np.isnan(cell) else repr(float(cell)) for cell in row) for row in rows)
    Path("t.csv").write_text("\n".join([header, *lines]) + "\n")


def forecasts(loss="square", rows=FORECASTS, target=TARGET, **keys):
    write_table(np.column_stack([rows, target]), "a,b,c,d,y")
    keys |= {"quantile": 0.8} if loss == "pinball" else {}
    return {"type": "forecasts", "path": "t.csv", "target": "y", "loss": loss} | keys


def market(rows=RATIOS, values="relatives", **keys):
    write_table(rows)
    return {"type": "market", "path": "t.csv", "values": values} | keys


def mix(environment, learners=("ml_poly",), *flags, **changes):
    game = {"polytope": "simplex", "rounds": None, "repetitions": 1} | changes
    return run(*flags, environment=environment, learners=list(learners), **game)


def columns(folder, name, prefix, **cells):
    rows = [row for row in folder.rows(name) if cells.items() <= row.items()]
    return np.array([[float(row[key]) for key in row if key.startswith(prefix)] for row in rows])
