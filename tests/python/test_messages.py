"""Errors say who and when, and give their cure in Python's words."""

import re
import sys

import permulearn
import pytest
from driver import BASE, BUILD, execute, write_config


@pytest.mark.parametrize(
    ("changes", "options", "cure"),
    [
        ({}, {"out": "out"}, "another out=, or add resume=True .* or overwrite=True"),
        ({"seed": 1}, {"out": "out", "resume": True}, "Undo the change, or choose another out="),
        ({}, {"resume": True}, "resume=True needs .* as out=, and no overwrite=True"),
        ({}, {"out": "out/config.json"}, "cannot make the folder .* another out="),
        (
            {"environment": {"type": "bernoulli", "items": 10**8}, "repetitions": 4096},
            {"threads": 4096},
            "back-ends or threads",
        ),
    ],
)
def test_an_error_advises_arguments_and_no_flags(changes, options, cure):
    permulearn.run(BASE, "out")
    with pytest.raises(ValueError, match=cure) as caught:
        permulearn.run(BASE | changes, **options)
    assert not re.search(r" --\w", str(caught.value))


def test_a_warning_does_too(monkeypatch, caplog):
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "2")
    permulearn.run(BASE)
    assert "an out= of its own" in caplog.text and " --" not in caplog.text


def test_the_program_in_the_package_advises_flags():
    permulearn.run(BASE, "out")
    program = ["env", f"PYTHONPATH={BUILD / 'python'}", sys.executable, "-m", "permulearn"]
    assert (
        "--overwrite" in execute(*program, "run", write_config(), "--out", "out", status=2).stderr
    )
