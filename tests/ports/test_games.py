"""One experiment of each kind of game, in another build, against this machine's own.

PERMULEARN_PORT is the command that starts the other build's program."""

import os
import shlex

import pytest
from driver import ROOT, Folder, execute, run, write_config
from pytest import approx

DATA = ROOT / "configs/data"
GAMES = {
    "linear": {
        "polytope": "dcg",
        "environment": {"type": "bernoulli", "items": 37},
        "learners": ["ftrl", "ogd", "ftl", {"type": "omd", "divergence": "tsallis"}],
    },
    "clicks": {
        "polytope": {"type": "top_k_ranking", "k": 2},
        "environment": {"type": "cascade", "attraction": [0.6, 0.45, 0.3, 0.2, 0.1]},
        "learners": ["cascade_ucb", "uniform"],
    },
    "forecasts": {
        "rounds": None,
        "polytope": "simplex",
        "environment": {"type": "forecasts", "path": str(DATA / "demand.csv"), "target": "demand"},
        "learners": ["ml_poly", "boa"],
    },
    "market": {
        "rounds": None,
        "polytope": {"type": "capped_simplex", "cap": 0.4},
        "environment": {"type": "market", "path": str(DATA / "prices.csv"), "values": "prices"},
        "learners": ["eg", "ogd"],
    },
}


@pytest.mark.parametrize("game", GAMES)
def test_it_gives_this_machines_results(game):
    config = write_config(**GAMES[game])
    own = run(config=config)
    execute(*shlex.split(os.environ["PERMULEARN_PORT"]), "run", config, "--out", "port")
    port = Folder("port")
    # One rounding can change a sampler's later draws, but no mean.
    drawn = ("regret", "pseudo_regret") if game == "linear" else ()
    for row, own_row in zip(port.rows("regret.csv"), own.rows("regret.csv"), strict=True):
        assert [*row.values()][:3] == [*own_row.values()][:3]
        if row["metric"] not in drawn:
            # A convex game's regret is certified only to 1e-6 of the loss.
            slack = 2e-6 * abs(own.results[0]["loss"]["mean"]) if row["metric"] == "regret" else 0
            assert float(row["mean"]) == approx(float(own_row["mean"]), rel=1e-9, abs=slack + 1e-9)
    if game == "linear":  # A seed's losses are the same everywhere.
        assert port.results[0]["best_fixed_loss"] == approx(own.results[0]["best_fixed_loss"])


def test_scalar_names_a_target():
    port = shlex.split(os.environ["PERMULEARN_PORT"])
    execute(*port, "run", write_config(), env=os.environ | {"PERMULEARN_SIMD": "scalar"})
