"""A frame's index is checked as a file's dates are, polars is read as pandas is, and an array's
columns have one name."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import permulearn
import polars
import pytest
from driver import BUILD, assert_mentions

DAYS = pd.date_range("2031-01-20", periods=30, name="Date")
VALUES = 50 * np.exp(np.random.default_rng(0).normal(0, 0.02, (30, 3)).cumsum(0))
FRAME = pd.DataFrame(VALUES, DAYS, ["a", "b", "y"])
INDEXES = {
    "dates": DAYS,
    "text": DAYS.strftime("%d/%m/%Y"),
    "unnamed text": pd.Index(DAYS.strftime("%b %d, %Y"), name=None).rename(None),
    "objects": pd.Index(DAYS.date),
    "zoned": DAYS.tz_localize("UTC"),
    "months": pd.period_range("2031-01", periods=30, freq="M"),
    "weeks": pd.period_range("2031-01-06", periods=30, freq="W"),
    "numbers": pd.Index(DAYS.strftime("%Y%m%d").astype(int)).rename(None),
    "second level": pd.MultiIndex.from_product([["shop"], DAYS]),
}


def play(table, **keys):
    environment = {"type": "forecasts", "path": table, "target": "y"} | keys
    game = {"polytope": "simplex", "learners": ["boa"], "repetitions": 1}
    return permulearn.run(game | {"environment": environment})


def said_of(table, **keys):
    return " ".join(play(table, **keys).summary["readings"][0]["warnings"])


def outcome_of(results):
    (result,) = results.summary["results"]
    return result["loss"]["mean"], result["tomorrow"]


@pytest.mark.parametrize("kind", INDEXES)
def test_an_index_of_dates_is_checked(kind):
    frame = FRAME.set_axis(INDEXES[kind])
    assert outcome_of(play(frame)) == outcome_of(play(FRAME.reset_index(drop=True)))
    assert said_of(frame) == said_of(frame[::-1], order="reverse") == ""
    assert "newest" in said_of(frame[::-1])
    assert "out of order" in said_of(frame.sort_values("a"))
    assert "repeat" in said_of(pd.concat([frame, frame[-1:]]))
    assert said_of(frame.sort_values("a"), labels=[]) == ""


def test_row_numbers_say_nothing_of_time():
    newest_first = FRAME[::-1].reset_index()
    assert said_of(newest_first.sort_values("Date")) == ""
    assert said_of(newest_first.drop(columns="Date")[::-1]) == ""


def test_forecasts_carry_the_index_and_a_column_may_share_its_name():
    for frame in (FRAME, FRAME.rename(columns={"a": "date"})):
        results = play(frame)
        assert list(results.forecasts["date"]) == list(DAYS.strftime("%Y-%m-%d"))
        assert results.summary["readings"][0]["item_names"] == list(frame.columns[:2])


@pytest.mark.parametrize("names", [["Date", "Ticker"], [None, None]])
def test_the_advice_for_a_stacked_frame_works(names):
    stacked = FRAME.stack().rename_axis(names).to_frame("Close")
    market = {"type": "market", "path": stacked, "values": "prices"}
    results = permulearn.run({"polytope": "simplex", "learners": ["boa"], "environment": market})
    said = " ".join(results.summary["readings"][0]["warnings"])
    long = json.loads(said.split('"long": ')[1].split("}")[0] + "}")
    assert outcome_of(play(stacked, long=long)) == outcome_of(play(FRAME))


@pytest.mark.parametrize("date_type", [polars.Date, polars.Datetime, polars.String, None])
def test_polars_is_read_as_pandas_is(date_type):
    gappy = FRAME.mask(np.arange(90).reshape(30, 3) % 21 == 3).round(0)
    columns = {name: [None if np.isnan(cell) else cell for cell in gappy[name]] for name in gappy}
    frame = polars.DataFrame(columns).cast({"b": polars.Int32})
    if date_type:
        frame = frame.insert_column(0, polars.Series("closed", list(DAYS.date)).cast(date_type))
        assert "newest" in said_of(frame.reverse(), missing="absent")
    assert outcome_of(play(frame, missing="absent")) == outcome_of(play(gappy, missing="absent"))


def test_columns_of_two_levels_a_mask_and_a_series():
    frame = pd.concat({"Close": FRAME, "Open": FRAME + 1}, axis=1)
    wanted = outcome_of(play(FRAME))[0]
    for spell in (tuple, " ".join, str):
        *columns, target = (spell(("Close", name)) for name in FRAME)
        assert outcome_of(play(frame, columns=columns, target=target))[0] == wanted
    is_gap = np.arange(90).reshape(30, 3) == 9
    masked = play(np.ma.array(VALUES, mask=is_gap), target="column 3", missing="absent")
    assert outcome_of(masked)[0] == outcome_of(play(FRAME.mask(is_gap), missing="absent"))[0]
    with pytest.raises(ValueError, match=r"shape \(30,\)"):
        play(FRAME["a"])


def test_neither_library_is_imported():
    code = (
        f"import sys; sys.path.insert(0, {str(BUILD / 'python')!r}); import permulearn\n"
        "permulearn.run({'polytope': 'simplex', 'learners': ['ftl']}, losses=[[0, 1]])\n"
        "assert not {'pandas', 'polars'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_an_arrays_columns_have_one_name_in_a_file_and_in_python(caplog):
    np.save("t.npy", VALUES)
    keys = {"target": "column 1", "columns": ["column 3", "column 2"]}
    assert outcome_of(play("t.npy", **keys)) == outcome_of(play(VALUES, **keys))
    in_file, in_python = (outcome_of(play(each, target="column 3")) for each in ("t.npy", VALUES))
    assert in_file == in_python and in_file[0] == outcome_of(play(FRAME))[0]
    assert caplog.text == ""
    for table, number in (("t.npy", "3"), (VALUES, "2")):
        caplog.clear()
        assert outcome_of(play(table, target=number))[0] == in_file[0]
        assert_mentions(caplog.text, "WARNING", '"column 3"')
