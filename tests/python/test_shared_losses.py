"""An environment that ignores the plays makes its losses once for the runs of a repetition."""

import numpy as np
import permulearn
import pytest

ROUNDS, REPETITIONS = 150, 3
LEARNERS = ["hedge", "exp3", "tsallis_inf", "uniform"]


class Noise(permulearn.Environment):
    items = 5
    calls = 0

    def losses(self, rng):
        Noise.calls += 1
        return rng.random(5) * np.linspace(0.3, 1, 5)


class Promising(Noise):
    ignores_plays = True


class Reacting(Promising):
    """Inherits a promise that it does not keep."""

    last = np.zeros(5)

    def react(self, vertex):
        self.last = np.array(vertex)

    def losses(self, rng):
        return np.maximum(super().losses(rng), self.last)


def run(environment, learners=LEARNERS):
    """Returns each learner's final regret, and the number of times that losses were made."""
    Noise.calls = 0
    config = {"rounds": ROUNDS, "repetitions": REPETITIONS, "polytope": "simplex"}
    results = permulearn.run(config | {"environment": environment, "learners": learners})
    return [result["regret"]["mean"] for result in results.summary["results"]], Noise.calls


def test_a_promise_saves_the_calls_and_changes_no_number():
    (apart, calls_apart), (shared, calls_shared) = run(Noise), run(Promising)
    assert shared == pytest.approx(apart, abs=1e-9)
    assert calls_apart - calls_shared == (len(LEARNERS) - 1) * ROUNDS * REPETITIONS


def test_a_run_does_not_depend_on_those_that_share_its_losses():
    assert run(Promising)[0] == [run(Promising, [learner])[0][0] for learner in LEARNERS]


def test_a_class_that_reacts_is_not_held_to_an_inherited_promise():
    assert run(Reacting)[1] == run(Noise)[1]
