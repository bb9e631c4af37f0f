"""A seed's losses never change."""

import hashlib
import json
from pathlib import Path

import pytest
from driver import ROOT, run

RECORDED = json.loads((ROOT / "tests/released/losses.json").read_text())


def hash_of_losses(environment, seed):
    # 70 rounds of 37 items cross many batches of random words, at every offset within a vector.
    Path("table.csv").write_text("a,b\n" + "".join(f"{i / 8},{i % 3}\n" for i in range(70)))
    Path("votes.soi").write_text("# NUMBER ALTERNATIVES: 3\n40: 1,2\n25: 3,1,2\n5: 2\n")
    folder = run(
        environment=environment, seed=seed, rounds=70, repetitions=2, learners=["ftl"], trace=True
    )
    rows = folder.rows("trace.csv")
    losses = [[float(row[key]) for key in row if key.startswith("loss_")] for row in rows]
    return hashlib.sha256(json.dumps(losses).encode()).hexdigest()


@pytest.mark.parametrize("simd", ["", "scalar"])
@pytest.mark.parametrize("kind", dict.fromkeys(case["environment"]["type"] for case in RECORDED))
def test_the_losses_are_those_of_the_release(kind, simd, monkeypatch):
    monkeypatch.setenv("PERMULEARN_SIMD", simd)
    cases = [case for case in RECORDED if case["environment"]["type"] == kind]
    assert [hash_of_losses(case["environment"], case["seed"]) for case in cases] == [
        case["sha256"] for case in cases
    ]
