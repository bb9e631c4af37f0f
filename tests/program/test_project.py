"""permulearn project."""

import json
from pathlib import Path

import numpy as np
import pytest
from driver import ROOT, assert_mentions, call, refusal

SIMPLEX = ["--polytope", "simplex", "--divergence", "entropy"]


def parse(text):
    return np.array([[float(cell) for cell in line.split(",")] for line in text.splitlines()])


def test_rows_round_trip_and_stats_are_written():
    Path("k.json").write_text('{"type": "top_k", "k": 1}')
    flags = ["--polytope", "@k.json", "--divergence", "euclidean", "--stats", "stats.json"]
    done = call("project", "-", *flags, input="a,b,c\n0.1,0.1,0.1\n-inf,0.5,0.25\n")
    assert parse(done.stdout) == pytest.approx(
        np.array([[1 / 3] * 3, [0, 0.625, 0.375]]), abs=2e-16
    )
    stats = json.loads(Path("stats.json").read_text())
    assert stats.pop("projection_ns") > 0
    assert (
        stats.items() >= {"rows": 2, "items": 3, "backend": "auto", "method": "threshold"}.items()
    )


@pytest.mark.parametrize("backend", ["auto", "pav", "scaling_pav", "merge_and_pool"])
def test_hard_inputs_through_the_command_line(backend):
    for line in (ROOT / "tests/cases/hard_inputs.jsonl").read_text().splitlines():
        case = json.loads(line)
        polytope = {"type": "weights", "c": case["c"], "signed": case["signed"]}
        flags = ["--polytope", json.dumps(polytope), "--divergence", json.dumps(case["divergence"])]
        flags += ["--backend", backend] + ["--dual"] * case["dual"]
        done = call("project", "-", *flags, input=",".join(map(str, case["point"])))
        assert parse(done.stdout)[0] == pytest.approx(case["expected"], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("text", "flags", "phrases"),
    [
        ("1,2\n3,-4\n", SIMPLEX, ["standard input, line 2", "entry 2 is -4", "domain"]),
        ("1,inf\n", SIMPLEX, ["line 1", "column 2"]),
        ("0,0\n", SIMPLEX, ["every item is masked"]),
        ("1,2\n", [*SIMPLEX, "--backend", "pva"], ["--backend", 'mean "pav"']),
        ("1,2\n", ["--polytope", "l1_ball", *SIMPLEX[2:]], ["even"]),
        ("1,2\n", ["--polytope", '{"type":"capped_simplex","cap":0.4}', *SIMPLEX[2:]], ["1/n"]),
        ("1,2\n", ["--polytope", '{"type":"simplex","radius":-1}', *SIMPLEX[2:]], ["radius: -1"]),
        ("1,2\n", ["--polytope", "{type}", *SIMPLEX[2:]], ["--polytope", "not JSON"]),
    ],
)
def test_bad_input_names_its_cause(text, flags, phrases):
    assert_mentions(refusal("project", "-", *flags, input=text), *phrases)
