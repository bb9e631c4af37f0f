"""No label, key or bound says what is not so."""

import pytest
from driver import run


@pytest.mark.parametrize(
    ("name", "key", "values", "label"),
    [
        ("ogd", "divergence", ["euclidean", "entropy"], "ogd(divergence swept)"),
        ("ada_hedge", "schedule", ["constant"], "ada_hedge(schedule swept)"),
        ("tsallis_inf", "divergence.alpha", [0.3], "tsallis_inf(tsallis)"),
        ("ogd", "divergence", ["euclidean"], "ogd"),
        ("ogd", "eta", [0.1, 0.2], "ogd"),
    ],
)
def test_a_swept_short_form_keeps_its_bare_name_only_if_it_is_that_learner(
    name, key, values, label
):
    folder = run(learners=[name], sweep={f"learners.{key}": values})
    assert {result["learner"] for result in folder.results} == {label}
    assert ("warning" in folder.done.stderr) == ("swept" in label)
