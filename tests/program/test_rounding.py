"""Rounding decides no winner, no best setting and no exponent."""

import csv
import io
import json
from pathlib import Path

import pytest
from driver import call, run

# One algorithm in two forms, and a learner that differs from it in the sixth digit of its rate.
TWINS = [
    {"type": "hedge", "eta": 0.05},
    {"type": "ftrl", "eta": 0.05},
    {"type": "ftrl", "eta": 0.04999995},
]


def table_of(folder):
    return list(csv.DictReader(io.StringIO(call("table", folder.path, "--format", "csv").stdout)))


def marks_of(folder, metric):
    return [row[f"{metric}_mark"] for row in table_of(folder)]


@pytest.mark.parametrize("repetitions", [1, 10])
def test_a_gap_of_rounding_is_a_tie_and_a_small_true_gap_is_not(repetitions):
    folder = run(learners=TWINS, polytope="simplex", rounds=2000, repetitions=repetitions)
    first, second, _ = (result["expected_regret"]["mean"] for result in folder.results)
    assert 0 < abs(first - second) < 1e-11
    assert marks_of(folder, "expected_regret") == ["best", "tie", ""]
    gap = folder.results[1]["difference_from_best"]["expected_regret"]
    assert gap["mean"] == 0 and gap["is_tie"]


def test_an_older_summarys_gap_of_rounding_is_a_tie_too():
    folder = run(learners=TWINS, polytope="simplex")
    summary = folder.json("summary.json")
    for result, mean in zip(summary["results"], [0, 2e-13, 1e-6], strict=True):
        gap = result["difference_from_best"]["expected_regret"]
        del gap["is_tie"]
        gap.update(mean=mean, stderr=mean / 100)
    (folder.path / "summary.json").write_text(json.dumps(summary))
    assert marks_of(folder, "expected_regret") == ["best", "tie", ""]


@pytest.mark.parametrize("rates", [[100, 1000], [1000, 0.01, 100], [0.01, 100, 1000]])
def test_settings_that_tie_are_named_and_none_is_at_the_edge(rates):
    certain = {"type": "bernoulli", "means": [0, 1, 1]}
    folder = run(
        environment=certain, polytope="simplex", learners=["ogd"], sweep={"learners.eta": rates}
    )
    (best,) = folder.json("summary.json")["best_settings"]
    assert [each["learners.eta"] for each in [best["setting"], *best["ties"]]] == [
        rate for rate in rates if rate > 1
    ]
    assert best["at_edge"] == [] and "edge" not in folder.done.stdout + folder.done.stderr
    assert "It ties with learners.eta = 100" in folder.done.stdout


def test_settings_tie_where_their_regrets_differ_by_rounding():
    Path("t.csv").write_text("a,b,c\n" + "1.01,1.01,1.01\n0.99,0.99,0.99\n" * 100)
    alike = {"type": "csv", "path": "t.csv"}
    folder = run(
        environment=alike, polytope="dcg", learners=["ftrl"], sweep={"learners.eta": [0.1, 1, 10]}
    )
    (best,) = folder.json("summary.json")["best_settings"]
    assert len(best["ties"]) == 2 and best["at_edge"] == []
