"""Errors say who and when, and give their cure in Python's words."""

import re
import sys

import numpy as np
import permulearn
import pytest
from driver import BASE, BUILD, execute, plugin, run, write_config


class Still(permulearn.ProjectingLearner):
    def __init__(self, game):
        self.scores, self.round = np.zeros(game.items), 0

    def theta(self):
        return self.scores

    def observe(self, observation):
        self.round += 1
        self.after_round()

    def after_round(self):
        pass


def failure_of(config, error, caplog):
    with pytest.raises(error) as caught:
        permulearn.run(BASE | config)
    return "\n".join([str(caught.value), *getattr(caught.value, "__notes__", [caplog.text])])


@pytest.mark.parametrize(
    ("members", "error", "message"),
    [
        (
            {"after_round": lambda self: self.scores.fill(np.nan if self.round == 3 else 0)},
            ValueError,
            '"mine", repetition 0 failed: in round 4, Odd.theta: entry 1 is nan',
        ),
        (
            {"after_round": lambda self: 1 / (self.round - 3)},
            ZeroDivisionError,
            '(?s)^division by zero\n.*"mine", repetition 0 failed in round 3$',
        ),
        ({"bound": lambda self, round: np.nan}, RuntimeError, '"mine".* failed: in round 1, bound'),
        ({"__init__": lambda self, game: [][0]}, IndexError, 'learners.1: "mine" failed before'),
    ],
)
def test_an_error_names_the_learner_and_the_round(members, error, message, caplog):
    odd = {"type": type("Odd", (Still,), members), "label": "mine"}
    assert re.search(message, failure_of({"learners": ["ftl", odd]}, error, caplog))


def test_so_does_a_plugins_in_python_and_in_the_program(caplog):
    config = {"learners": [{"type": "faulty", "fault": "throws"}], "repetitions": 8}
    permulearn.load_plugin(plugin("faulty")[1])
    message = r'"faulty\(fault=throws\)", repetition \d failed: in round 5, a fault on purpose'
    assert re.search(message, failure_of(config, RuntimeError, caplog))
    assert re.search(message, run(*plugin("faulty"), status=1, **config).done.stderr)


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


class Flat(permulearn.Environment):
    items = 2

    def losses(self, rng):
        return [0, 1]


class Users(permulearn.ClickModel):
    items = 2

    def click(self, shown, rng):
        return [0]


class Fixed(permulearn.Learner):
    def play(self, rng):
        return self.game.weights

    def observe(self, observation):
        pass


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *[(Flat, name) for name in ("means", "losses", "start", "react")],
        *[(Users, name) for name in ("click", "start", "reward", "best_reward")],
        *[(Fixed, name) for name in ("play", "mean", "bound", "bound_covers_reactions")],
        *[(Still, name) for name in ("theta", "observe")],
    ],
)
def test_an_attribute_that_hides_a_method_is_named(kind, name):
    def make(self, game=None):
        if game:
            kind.__init__(self, game)
        setattr(self, name, np.zeros(2))

    odd = type("Odd", (kind,), {"__init__": make})
    config = BASE | {"polytope": {"type": "top_k_ranking", "k": 1}, "learners": ["uniform"]}
    own = {"environment": odd} if kind in (Flat, Users) else {"learners": [odd]}
    with pytest.raises(TypeError, match=f"Odd.{name} is .* ndarray, which hides the method"):
        permulearn.run(config | own)


@pytest.mark.parametrize(
    ("kind", "members", "cure"),
    [
        (Fixed, {"play": lambda self, rng: None}, "Odd.play is None; return one number"),
        (Still, {"theta": lambda self: None}, "Odd.theta is None; return one number"),
        (Flat, {"losses": lambda self, rng: np.ma.masked_equal([0, 1], 1)}, "with numbers\n"),
        (Flat, {"high": 0.5}, "set `low` and `high`"),
    ],
)
def test_a_wrong_result_gets_its_cure(kind, members, cure, caplog):
    odd = type("Odd", (kind,), members)
    own = {"environment": odd} if kind is Flat else {"learners": [odd]}
    assert cure in failure_of(own, (ValueError, RuntimeError), caplog)


def test_two_classes_of_one_name_get_their_cure():
    twins = [{"type": type("Made", (Fixed,), {}), "label": label} for label in "ab"]
    with pytest.raises(ValueError, match='"py_made"; give each its own `__name__`'):
        permulearn.run(BASE | {"learners": twins})


def test_nan_is_ranked_last_with_one_warning():
    script = """
import numpy as np, permulearn
game = permulearn.Game(np.array([3.0, 2, 1]), 1, 0, 1)
print(*[game.rank([first, 0, 1]) for first in (-np.inf, @, @)])
"""
    for score, warnings in [("np.nan", 1), ("-1", 0)]:
        python = ["env", f"PYTHONPATH={BUILD / 'python'}", sys.executable]
        done = execute(*python, "-c", script.replace("@", score))
        assert done.stdout.count("[1. 2. 3.]") == 3
        assert done.stderr.count("semi-bandit") == warnings
