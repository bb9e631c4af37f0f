"""A table that is not the market that its config says gets advice, and the advice works."""

import json
import re
import subprocess

import numpy as np
import pytest
from driver import PROGRAM, assert_mentions, write_config
from mixing import RATIOS, market, mix, write_table
from pytest import approx
from tables import warnings_of

KINDS = {
    "relatives": lambda ratios: ratios,
    "prices": lambda ratios: 30 * np.vstack([np.ones(ratios.shape[1]), ratios.cumprod(axis=0)]),
    "returns": lambda ratios: ratios - 1,
    "percent": lambda ratios: 100 * (ratios - 1),
}


def daily(seed, rows):
    return np.exp(np.random.default_rng(seed).normal(0.0005, 0.015, (rows, 4)))


def said_of(environment):
    """The warnings, or the refusal."""
    config = write_config(environment=environment, polytope="simplex", rounds=None)
    done = subprocess.run([PROGRAM, "validate", config, "--quiet"], capture_output=True, text=True)
    assert done.returncode in (0, 2)
    return done.stderr


def follow(environment):
    """The wealth after setting each key that the program spells out, as often as it does."""
    for _ in range(2):
        said = said_of(environment).split("and if not")[0]
        for key, value in re.findall(r'"(\w+)"(?::| to) ("\w+"|\[.*?\])', said):
            environment = environment | {key: json.loads(value)}
    folder = mix(environment, ["uniform"])
    assert warnings_of(folder) == ""
    return folder.results[0]["wealth"]["mean"]


@pytest.mark.parametrize("said", KINDS)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_quiet_as_itself_and_is_recognised_as_another(kind, said):
    ratios = daily(0, 60)
    environment = market(KINDS[kind](ratios), said)
    assert (said_of(environment) == "") == (kind == said)
    assert follow(environment) == approx(ratios.mean(axis=1).prod())


@pytest.mark.parametrize("rows", [15, 60, 500])
@pytest.mark.parametrize("seed", range(3))
def test_growth_since_the_start_is_no_table_of_changes(seed, rows):
    growth = daily(seed, rows).cumprod(axis=0)
    assert '"values": "prices"' in said_of(market(growth))
    assert "add 1," in said_of(market(growth - 1, "returns"))
    assert said_of(market(np.vstack([np.ones(4), daily(seed, rows)]))) == ""


@pytest.mark.parametrize("code", [-99.99, -999])
@pytest.mark.parametrize("said", ["returns", "percent"])
def test_a_code_among_percentages_is_not_to_be_divided(said, code):
    ratios = daily(1, 30)
    ratios[:7, 0], ratios[20, 2] = np.nan, 0.05
    environment = market(np.nan_to_num(100 * (ratios - 1), nan=code), said)
    assert "divide" not in said_of(environment)
    assert follow(environment) == approx(np.nanmean(ratios, axis=1).prod())


@pytest.mark.parametrize("missing", ["absent", "skip_row"])
@pytest.mark.parametrize("listed", [[-999], [-99.99]])
def test_a_code_in_single_precision_or_not_listed(listed, missing):
    percent = KINDS["percent"](daily(1, 30)).astype(np.float32)
    percent[:7, 0] = -99.99
    environment = market(percent, "percent", missing=missing, missing_values=listed)
    assert (said_of(environment) == "") == (missing == "absent" and listed == [-99.99])
    percent = np.where(percent < -99, np.nan, percent).astype(float)
    assert follow(environment) == approx(np.prod(1 + np.nanmean(percent, axis=1) / 100))


def test_high_low_and_close_are_known_in_any_language():
    rng = np.random.default_rng(0)
    close = KINDS["prices"](daily(2, 60))[:, :1]
    environment = market(values="prices")
    write_table(close * (1 + rng.random((61, 3)) * [0.02, -0.02, 0]), "wysoki,niski,koniec")
    assert "prices of one asset" in said_of(environment)
    write_table(KINDS["prices"](daily(2, 60))[:, :3] * [9, 1, 3], "a,b,c")
    assert said_of(environment) == ""


def test_changes_beside_prices_are_to_be_left_out():
    ratios = daily(3, 30)
    environment = market(np.c_[KINDS["prices"](ratios)[1:, :2], ratios[:, :2] - 1], "prices")
    assert '"columns"' in said_of(environment) and "percent" not in said_of(environment)


def test_a_move_that_an_absent_asset_loses_gets_a_warning():
    prices = KINDS["prices"](daily(3, 30))
    prices[:5, 0] = prices[25:, 1] = np.nan
    assert said_of(market(prices, "prices", missing="absent")) == ""
    prices[10, 2] = np.nan
    assert_mentions(
        said_of(market(prices, "prices", missing="absent")), '"c"', "line 13", "previous"
    )


def test_a_code_that_was_divided_by_100_and_a_total_loss():
    returns = daily(1, 30) - 1
    returns[3, 1] = -99.99 / 100
    assert_mentions(said_of(market(returns, "returns")), "line 5", "missing_values")
    assert "missing_values" in said_of(market(returns + 1))
    returns[3, 1] = -1
    assert "percentages" not in said_of(market(returns, "returns"))


@pytest.mark.parametrize(
    ("header", "spread", "phrases"),
    [
        ("a,b,c,Volume", 0.01, ['"Volume"']),
        ("a,b,c,Stück", 0.4, ['"Stück"']),
        ("Open,High,Low,Close", 0.01, ['"Close", "Open"']),
        ("Close X,Close Y,Adj Close X,Adj Close Y", 0.01, ['"Adj Close X"']),
        ("LOW,OPEN,HD,VOL", 0.01, []),
        ("Close X,Close Y,Close Z,Close W", 0.03, []),
    ],
)
def test_a_column_that_is_no_asset(header, spread, phrases):
    prices = KINDS["prices"](daily(2, 30))
    prices[:, 3] *= np.random.default_rng(0).lognormal(0, spread, 31)
    environment = market(prices, "prices")
    write_table(prices, header)
    said = said_of(environment)
    assert_mentions(said, *phrases)
    assert ('"columns"' in said) == bool(phrases)
    assert said_of(environment | {"columns": header.split(",")}) == ""


def test_a_gap_in_changes_is_not_filled_or_skipped_in_silence():
    gappy = np.where(np.arange(160).reshape(40, 4) == 41, np.nan, RATIOS)
    assert "previous" not in said_of(market(gappy))
    assert_mentions(said_of(market(gappy, missing="previous")), "line 12", "again", '"absent"')
    assert_mentions(said_of(market(gappy, missing="skip_row")), "line 12", '"absent"')
    prices = KINDS["prices"](RATIOS)
    prices[10, 1] = np.nan
    assert said_of(market(prices, "prices", missing="previous")) == ""
