"""Rounding decides no winner, no best setting and no exponent."""

import csv
import io
import json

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
