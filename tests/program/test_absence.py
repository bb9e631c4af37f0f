"""Items that come and go, against NumPy statements of the rule."""

import numpy as np
import pytest
from driver import assert_mentions, refusal, write_config
from mixing import FORECASTS, LOSSES, RATIOS, TARGET, columns, forecasts, market, mix
from pytest import approx
from tables import warnings_of

IS_PRESENT = np.random.default_rng(4).random((40, 4)) < 0.6
IS_PRESENT[:15, 3] = False
IS_PRESENT[~IS_PRESENT.any(axis=1), 0] = True


def with_gaps(rows):
    return np.where(IS_PRESENT, rows, np.nan)


def play_of(x, here):
    return here * x / (x @ here) if x @ here > 0 else here / here.sum()


def forecasts_of(learner, slope):
    x = np.full(4, 0.25)
    totals, squares, largest = np.zeros(4), np.zeros(4), 0
    for here, row, target in zip(IS_PRESENT, FORECASTS, TARGET, strict=True):
        mixed = play_of(x, here) @ row
        yield mixed
        regrets = here * slope(mixed - target) * (mixed - row)
        squares += regrets**2
        if learner == "ml_poly":
            totals += regrets
            largest = max(largest, *regrets**2)
            x = np.maximum(totals, 0) / (squares + largest) if totals.max() > 0 else np.ones(4)
        elif learner == "boa":
            moves = squares > 0
            eta = 1 / np.sqrt(2.2 * squares[moves])
            totals[moves] += regrets[moves] - eta * regrets[moves] ** 2
            shares = eta * np.exp(eta * totals[moves])
            x[moves] = shares / shares.sum() * moves.mean()
        else:
            x = x * np.exp(0.05 * regrets)


@pytest.mark.parametrize("loss", LOSSES)
def test_learners_and_baselines_follow_the_rule(loss):
    value, slope = LOSSES[loss]
    learners = ["ml_poly", "boa", {"type": "eg", "eta": 0.05, "label": "eg"}]
    target = np.r_[TARGET[:39], np.nan]
    folder = mix(forecasts(loss, with_gaps(FORECASTS), target, missing="absent"), learners)
    assert warnings_of(folder) == ""
    for result in folder.results:
        wanted = np.array([*forecasts_of(result["learner"], slope)])
        made = columns(folder, "forecasts.csv", "forecast", learner=result["learner"])[:, 0]
        assert made == approx(wanted, rel=1e-9)
        assert result["loss"]["mean"] == approx(value(wanted - TARGET)[:39].sum())
        assert [result[key] for key in ("regret", "bound", "best_fixed_loss")] == [None] * 3
    even = np.nanmean(with_gaps(FORECASTS), axis=1)
    singles = value(np.where(IS_PRESENT, FORECASTS, even[:, None]) - TARGET[:, None])[:39].sum(0)
    baselines = folder.results[0]["baselines"]
    assert baselines["uniform_mix"]["loss"]["mean"] == approx(value(even - TARGET)[:39].sum())
    assert baselines["best_item"]["item"] == "abcd"[singles.argmin()]
    assert baselines["best_item"]["loss"]["mean"] == approx(singles.min())
    assert "while absent" in baselines["best_item"]["title"]
    tomorrow = folder.results[-1]["tomorrow"]
    weights, play = ([tomorrow[key].get(item, 0) for item in "abcd"] for key in ("weights", "play"))
    assert play == approx(play_of(np.array(weights), IS_PRESENT[-1]))
    assert baselines["best_fixed_mix"] is None


def test_a_market_pays_fees_on_what_it_really_holds():
    plays = IS_PRESENT / IS_PRESENT.sum(axis=1, keepdims=True)
    growth = (plays * RATIOS).sum(axis=1)
    turnover = np.abs(plays[1:] - (plays * RATIOS / growth[:, None])[:-1]).sum(axis=1)
    environment = market(with_gaps(100 * (RATIOS - 1)), "percent", missing="absent", fee=0.01)
    (result,) = mix(environment, ["uniform"]).results
    assert result["wealth"]["mean"] == approx(growth.prod())
    assert result["wealth_after_fees"]["mean"] == approx(
        growth.prod() * (1 - turnover / 100).prod()
    )


def test_an_asset_needs_a_price_at_both_ends_of_a_round():
    nan = np.nan
    prices = [[10, 20, nan, 5], [11, 22, 30, nan], [nan] * 4, [22, nan, 33, 5]]
    (result,) = mix(market(np.array(prices), "prices", missing="absent"), ["uniform"]).results
    assert (result["rounds"], result["wealth"]["mean"]) == (2, approx(1.1 * 1.55))


@pytest.mark.parametrize(
    ("missing", "rounds", "phrase"),
    [("absent", 37, "left out"), ("previous", 40, "never observed")],
)
def test_a_row_with_no_target_gets_a_warning(missing, rounds, phrase):
    folder = mix(forecasts(target=np.r_[TARGET[:5], [np.nan] * 3, TARGET[8:]], missing=missing))
    assert folder.results[0]["rounds"] == rounds
    assert_mentions(warnings_of(folder), ": 3 ", "line 7", phrase)


def test_only_a_mix_on_the_simplex_takes_it():
    game = {"environment": market(missing="absent"), "rounds": None}
    capped = write_config(**game, polytope={"type": "capped_simplex", "cap": 0.5})
    assert_mentions(refusal("run", capped), "cap", '"absent"', '"simplex"')
    table = {"type": "csv", "path": "t.csv", "missing": "absent"}
    assert "skip_row" in refusal("run", write_config(environment=table))
