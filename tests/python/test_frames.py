"""A DataFrame is read as its file would be."""

import logging
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import permulearn
import pytest

GAME = {"polytope": "simplex", "learners": ["ftl"], "repetitions": 1}
FRAME = pd.DataFrame({"T": [0.5, 0.25, 0.75], "b": [0.125, 0.5, 0.25]})
DATES = pd.date_range("2031-01-01", periods=3, name="date")


def reading_of(losses, **keys):
    (result,) = permulearn.run(GAME | {"environment": {"losses": losses} | keys}).summary["results"]
    return result["items"], result["rounds"], result["best_fixed_loss"]["mean"]


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.convert_dtypes(),
        FRAME.astype(object),
        FRAME.astype({"T": "float32"}),
        FRAME.reset_index(),
        FRAME.set_index(DATES),
        FRAME.set_index(DATES).reset_index(),
        FRAME.assign(city=["x", "y", "z"]),
        FRAME.rename(columns={"T": "# a"}),
    ],
)
def test_labels_are_left_out_and_every_real_column_is_an_item(frame):
    assert reading_of(frame) == (2, 3, 0.875)


def test_long_frames_gaps_and_ballots():
    long = FRAME.set_index(DATES).stack().rename("loss").rename_axis(["date", "arm"]).to_frame()
    assert reading_of(long[::-1], long={"round": "date", "item": "arm", "value": "loss"}) == (
        2,
        3,
        0.875,
    )
    gappy = FRAME.convert_dtypes().mask(FRAME == 0.25)
    assert reading_of(gappy, missing="previous") == (2, 3, 1.125)
    with pytest.raises(ValueError, match=r'losses\[1, 0\].*"missing"'):
        reading_of(gappy)
    ballots = pd.DataFrame({"first": ["elm", "ash", "elm"], "second": ["ash", "elm", None]})
    assert reading_of(ballots, type="ballots") == (2, 3, 1)


def test_every_column_of_a_plain_array_is_an_item():
    assert reading_of(np.column_stack([np.arange(20), np.full(20, 0.5)])) == (2, 20, 10)


def test_the_log_goes_through_logging(caplog, capfd):
    caplog.set_level(logging.INFO, "permulearn")
    reading_of(FRAME.set_index(DATES)[::-1])
    reading_of(FRAME.set_index(DATES).reset_index()[::-1])
    levels = [record.levelname for record in caplog.records if "newest" in record.message]
    assert levels == ["WARNING"] * 2 and "runs to do" in caplog.text
    assert capfd.readouterr().err == ""
    caplog.clear()
    permulearn.run(GAME, losses=np.eye(2), quiet=True)
    assert caplog.text == ""


def test_threads_may_store_the_same_array_and_its_folder_may_move():
    losses = np.random.default_rng(0).random((3000, 30))
    with ThreadPoolExecutor(4) as pool:
        assert len({*pool.map(reading_of, [losses] * 4)}) == 1
    first = permulearn.run(GAME, "here", losses=losses)
    os.rename("here", "there")
    for again in (
        permulearn.run(GAME, "there", losses=losses, resume=True),
        permulearn.run("there/config.json"),
    ):
        assert list(again.regret["mean"]) == list(first.regret["mean"])
