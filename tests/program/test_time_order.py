"""Rows that do not follow time get one warning, whose advice works."""

import datetime
from pathlib import Path

import numpy as np
import pytest
from driver import assert_mentions, run
from tables import losses_of, refused, replay, warnings_of

DAYS = [datetime.date(2024, 1, 10) + datetime.timedelta(i) for i in range(40)]
VALUES = (100 * np.exp(np.random.default_rng(2).normal(0.004, 0.01, (40, 2)).cumsum(0))).round(2)
ROWS = list(zip(DAYS, VALUES.tolist(), strict=True))
LONG = {"round": "date", "item": "item", "value": "value"}
SPELLINGS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%y",
    "%d.%m.%y",
    "%d-%b-%Y",
    "%Y%m%d",
    "%s",
    "%Y-%m-%d 16:00:00-05:00",
    "%Y%m%d 09:30:00 EST",
    "%Y年%m月%d日",
]


def wide(rows, spelling="%Y-%m-%d"):
    return "date,a,b\n" + "".join(f"{day:{spelling}},{a},{b}\n" for day, (a, b) in rows)


def long(rows, spelling="%Y-%m-%d"):
    return "date,item,value\n" + "".join(
        f"{day:{spelling}},a,{a}\n{day:{spelling}},b,{b}\n" for day, (a, b) in rows
    )


def said_of(content, **keys):
    return warnings_of(replay("csv", content, **keys))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_fault_is_named_in_each_spelling(spelling):
    assert said_of(wide(ROWS, spelling)) == ""
    assert_mentions(said_of(wide(ROWS[::-1], spelling)), "newest to the oldest", '"reverse"')
    assert said_of(wide(ROWS[::-1], spelling), order="reverse") == ""
    assert 'leave "order" out' in said_of(wide(ROWS, spelling), order="reverse")
    assert_mentions(said_of(wide(ROWS[30:] + ROWS[:30], spelling)), "out of order", "line 12")
    assert_mentions(said_of(wide(ROWS[:9] + ROWS[8:], spelling)), "repeat", "line 10", "line 11")


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%d/%m/%y", "%d-%b-%y", "%d-%b"])
def test_dates_that_were_sorted_as_text(spelling):
    assert "order" in said_of(wide(sorted(ROWS, key=lambda row: f"{row[0]:{spelling}}"), spelling))


@pytest.mark.parametrize("spelling", ["%y-%m-%d", "%d-%b"])
def test_a_day_that_could_be_a_year(spelling):
    assert "could be the year" in said_of(wide(ROWS, spelling))
    assert "which number is the year" in said_of(long(ROWS, spelling), long=LONG)


def test_years_of_two_digits_may_lie_before_1969():
    rows = [(datetime.date(1960 + i, 7, 23), values) for i, (_, values) in enumerate(ROWS[:20])]
    assert said_of(wide(rows, "%m/%d/%y")) == ""
    assert "century" in said_of(long(rows, "%m/%d/%y"), long=LONG)


def test_a_long_table_is_checked_as_it_is_played():
    for spelling in ("%Y-%m-%d", "%d.%m.%y"):
        assert said_of(long(ROWS[::-1], spelling), long=LONG) == ""
    assert "backwards" in said_of(long(ROWS[::-1]), long=LONG, order="reverse")


@pytest.mark.parametrize("order", ["shuffle", "resample"])
def test_a_random_order_is_checked_where_it_matters(order):
    assert said_of(wide(ROWS[::-1]), order=order) == ""
    assert "newest" in said_of(wide(ROWS[::-1]), order=order, missing="previous")
    assert "repeat" in said_of(wide(ROWS + ROWS), order=order)
    Path("prices.csv").write_text(wide(ROWS[::-1]))
    market = {"type": "market", "path": "prices.csv", "values": "prices", "order": order}
    said = warnings_of(run(environment=market, polytope="simplex", rounds=None))
    assert_mentions(said, "newest", "sort the rows")


def test_labels_settle_it():
    assert said_of(wide(ROWS[::-1] + ROWS), labels=[]) == ""
    assert losses_of(replay("csv", wide(ROWS), labels=["b"])) == VALUES[:, :1].tolist()
    assert "choose one" in refused("csv", wide(ROWS), labels=["b"], columns=["b"])
    assert '"labels" names the column "c"' in refused("csv", wide(ROWS), labels=["c"])


@pytest.mark.parametrize(("name", "hours"), [("hour", range(1, 25)), ("time", ["09:30", "16:00"])])
def test_a_date_may_repeat_beside_its_hours(name, hours):
    lines = [f"{day},{hour},{a},{b}\n" for day, (a, b) in ROWS for hour in hours]
    assert said_of("".join([f"date,{name},a,b\n", *lines])) == ""
    assert "repeat" in said_of("".join([f"date,{name},a,b\n", *lines, lines[-1]]))


def test_windows_of_a_back_test_may_share_their_cutoff_but_not_their_dates():
    def windows(step):
        return "cutoff,ds,a,b\n" + "".join(
            f"{DAYS[start]},{day},{a},{b}\n"
            for start in range(0, 30, step)
            for day, (a, b) in ROWS[start + 1 : start + 6]
        )

    assert said_of(windows(5)) == ""
    assert_mentions(said_of(windows(2)), '"ds"', "repeat")


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (wide(ROWS).replace("\n", "\n,10,20\n", 1), '"" on line 2'),
        (wide(ROWS).replace("\n", "\nMultiplier,1,1\n", 1), '"Multiplier" on line 2'),
        (wide(ROWS) + "Std. dev.,3.5,2.5\n", '"Std. dev." on line 42'),
        (",cost,cost\n,10,20\n0,0.5,1.5\n1,2.5,0.5\n2,1.5,1.5\n", '"" on line 2'),
        ("date,a\n13/02/2031,1.5\n02/14/2031,2.5\n", "several forms"),
    ],
    ids=range(5),
)
def test_a_row_whose_label_is_unlike_the_others(content, phrase):
    assert phrase in said_of(content)
