"""Forecasts and markets from Python: frames, classes and plots."""

from pathlib import Path

import numpy as np
import pandas as pd
import permulearn
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

RANDOM = np.random.default_rng(3)
TARGET = RANDOM.normal(50, 5, 30)
FRAME = pd.DataFrame(
    {
        "high": TARGET + RANDOM.normal(1, 2, 30),
        "low": TARGET - RANDOM.normal(1, 1, 30),
        "y": TARGET,
    },
    index=pd.date_range("2030-01-01", periods=30),
)


def mix(learners=("boa",), frame=FRAME, **keys):
    environment = {"type": "forecasts", "path": frame, "target": "y"} | keys
    return permulearn.run(
        {"polytope": "simplex", "repetitions": 1, "environment": environment, "learners": learners}
    )


class Eg(permulearn.ProjectingLearner):
    def __init__(self, game):
        self.rates = iter([0.01] * game.rounds)
        self.totals = np.zeros(game.items)

    def theta(self):
        return -next(self.rates) * self.totals

    def observe(self, observation):
        self.totals += observation.losses


class Outside(permulearn.Learner):
    def play(self, rng):
        return [1, 0]

    def mean(self):
        return [0.7, 0.7]

    def observe(self, observation):
        pass


class Elastic(permulearn.ConvexLoss):
    def __init__(self, kink=1.0, tilt=1.0):
        self.kink, self.tilt = kink, tilt

    def value(self, forecast, target):
        return np.logaddexp(forecast - target, target - forecast) + self.kink * np.abs(
            forecast - target
        )

    def slope(self, forecast, target):
        return self.tilt * np.tanh(forecast - target) + self.kink * np.sign(forecast - target)


def test_a_frame_gives_tomorrows_forecast_and_plots():
    results = mix(frame=FRAME.assign(y=np.r_[TARGET[:-1], np.nan]))
    (result,) = results.summary["results"]
    tomorrow = pd.DataFrame(results.forecasts).iloc[-1]
    assert np.isnan(tomorrow.target) and tomorrow["round"] == 30
    assert tomorrow.forecast == approx(
        FRAME.iloc[-1][:2] @ pd.Series(result["tomorrow"]["weights"])
    )
    outcome = results.plot().axes[1]
    wanted = [each["rmse"]["mean"] for each in [result, *result["baselines"].values()]]
    assert [line.get_ydata()[-1] for line in outcome.lines] == wanted
    lines = results.plot_weights().axes[0].lines
    assert [line.get_ydata()[-1] for line in lines] == [
        result["final_weights"][item] for item in ("high", "low")
    ]


def test_results_with_no_regret_are_drawn_and_tabled():
    results = mix(frame=FRAME.assign(low=FRAME.low.where(TARGET > 48)), missing="absent")
    (outcome,) = results.plot().axes
    assert len(outcome.lines) == 3
    for text in (repr(results), results.table(), results.table("latex"), results._repr_html_()):
        assert "uniform mix" in text and "RMSE" in text.upper() and "fixed mix" not in text


def test_wealth_is_drawn_on_a_log_axis():
    market = {"type": "market", "path": FRAME, "values": "prices"}
    results = permulearn.run({"polytope": "simplex", "environment": market, "learners": ["eg"]})
    assert [ax.get_yscale() for ax in results.plot().axes] == ["linear", "log"]


def test_a_python_learner_runs_unchanged_even_if_it_ends_with_its_horizon():
    own, built_in = mix([Eg, {"type": "eg", "eta": 0.01}]).summary["results"]
    assert own["loss"]["mean"] == approx(built_in["loss"]["mean"])
    assert own["tomorrow"] is None and built_in["tomorrow"]
    with pytest.raises(RuntimeError, match=r"round 1.*\[0.7, 0.7\] are outside"):
        mix([Outside])


@pytest.mark.parametrize("kink", [0, 1])
def test_a_python_loss_gets_its_comparator(kink):
    (result,) = mix(loss={"type": Elastic, "kink": kink}).summary["results"]
    wanted = minimize_scalar(
        lambda x: Elastic(kink).value(x * FRAME.high + (1 - x) * FRAME.low, TARGET).sum(),
        bounds=(0, 1),
        options={"xatol": 1e-10},
    )
    assert result["best_fixed_loss"]["mean"] == approx(wanted.fun, rel=1e-6)


def test_a_wrong_slope_is_refused():
    with pytest.raises(ValueError, match="line .*tangent .* must be convex"):
        mix(loss={"type": Elastic, "tilt": 3})


def test_a_users_files_keep_the_names_that_results_share():
    FRAME.to_csv("forecasts.csv")
    FRAME.to_csv("weights.csv")
    before = Path("forecasts.csv").read_bytes()
    environment = {"type": "forecasts", "path": "forecasts.csv", "target": "y"}
    config = {"polytope": "simplex", "environment": environment, "learners": ["boa"]}
    for flags in ({}, {"resume": True}, {"overwrite": True}):
        results = permulearn.run(config, ".", **flags)
        assert Path("forecasts.csv").read_bytes() == Path("weights.csv").read_bytes() == before
        assert (
            list(results.forecasts["target"]) == list(TARGET) and len(results.weights["item"]) == 60
        )
    assert '<div hidden id="forecasts.csv">learner,round' in Path("report.html").read_text()
    assert not list(Path().glob("*kept*"))


def test_a_class_keeps_an_array_that_it_calls_path():
    class Walk(permulearn.Environment):
        def __init__(self, path: np.ndarray):
            self.path, self.items = path, len(path)

        def losses(self, rng):
            return self.path

    config = {"rounds": 4, "polytope": "simplex", "learners": ["ftl"]}
    results = permulearn.run(config | {"environment": {"type": Walk, "path": np.array([0.5, 1])}})
    assert results.summary["results"][0]["loss"]["mean"] == 2
