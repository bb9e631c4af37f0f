"""Awkward tables are read rightly, or with a warning that names the key that settles them."""

import datetime
import json
import re

import pytest
from driver import assert_mentions, call, write_config
from pytest import approx
from tables import losses_of, refused, replay, save, warnings_of

ROWS = [[0.5, 0.1, 0.9], [0.4, 0.3, 0.7], [0.6, 0.2, 0.8], [0.1, 0.5, 0.6]]
NAMES = ["elm", "ash", "oak"]  # By their total loss.


def table(header="", label=None, repeats=1, delimiter=",", place=0):
    """ROWS, with label(i) in a column of its own."""
    rows = [list(map(str, row)) for row in ROWS * repeats]
    for index, row in enumerate(rows if label else []):
        row.insert(place, str(label(index)))
    return "".join(f"{line}\n" for line in [*header.splitlines(), *map(delimiter.join, rows)])


def day(i):
    return datetime.date(2031, 1, 30) + datetime.timedelta(i)


PLAIN = table("ash,elm,oak")
SILENT = {
    "row names": table("rownames,ash,elm,oak", lambda i: i + 1),
    "episodes": table("Episode,ash,elm,oak", lambda i: i),
    "ids": table("user_id,ash,elm,oak", [1043, 877, 2210, 5].__getitem__),
    "seconds": table("time,ash,elm,oak", lambda i: i / 2, 3),
    "years": table("year,ash,elm,oak", lambda i: 2030 + i // 2),
    "days, as month/day": table("Date,ash,elm,oak", lambda i: f"1/{i + 3}"),
    "quarters": table("when,ash,elm,oak", lambda i: f"2031Q{i + 1}"),
    "numbered days": table("when,ash,elm,oak", lambda i: f"Day {i + 8}"),
    "weeks of the year": table("when,ash,elm,oak", lambda i: f"2031-W{i + 8:02}"),
    "an index with holes": table("Unnamed: 0,ash,elm,oak", [0, 3, 4, 9].__getitem__),
    "dates last": table("ash,elm,oak,when", day, place=3),
    "three header rows": table("Price,Close,Close,Close\nTicker,ash,elm,oak\nDate,,,", day),
    "units": table("ash,elm,oak\nkg,kg,kg"),
    "write.table": table('"ash" "elm" "oak"', lambda i: f'"{i + 1}"', delimiter=" "),
    "write.table, names": table("ash\telm\toak", "wxyz".__getitem__, delimiter="\t"),
    "comments": table("# run 3\n# seed 42 horizon 4\n# ash elm oak", delimiter=" "),
    "comments between": PLAIN.replace("\n0.6", '\n# a "remark, 1\n#terse\n% more\n0.6'),
}
WARNED = {
    "a long counter": (table("k,ash,elm,oak", lambda i: i, 3), "columns"),
    "a counter last": (table("ash,elm,oak,k", lambda i: i, 3, place=3), "columns"),
    "months": (table("", lambda i: 203101 + i), "column 1"),
    "numeric dates": (table("x,ash,elm,oak", lambda i: f"{day(i):%Y%m%d}"), "columns"),
    "time stamps": (table("x,ash,elm,oak", lambda i: 1930000000000 + 60000 * i), "columns"),
    "weeks last": (table("ash,elm,oak,week", lambda i: i // 2 + 1, place=3), "week"),
    "fractions": (table("ash,x,elm,oak", lambda i: f"1/{i + 3}", place=1), '"1/3"'),
    "amounts": (table("x,ash,elm,oak", lambda i: f"{i + 9} ms"), '"9 ms"'),
    "arrays": (table("ash,x,elm,oak", lambda i: f"[{i * i}.5]", place=1), '"[0.5]"'),
    "tensors": (table("ash,elm,oak,x", lambda i: f"tensor({i * i}.5)", place=3), '"tensor(0.5)"'),
    "currencies": (table("x,ash,elm,oak", lambda i: f"USD {7 - i * i}"), '"USD 7"'),
    "digits further down": (
        table("x,ash,elm,oak", ["closed", "R$ 5", "R$ 3", "R$ 4"].__getitem__),
        "R$ 5",
    ),
    "a forecast named like a label": (
        table("last_week,ash,elm,oak", [98, 104, 91, 97].__getitem__),
        '"last_week"',
    ),
    "one as large as years": (
        table("last_year,ash,elm,oak", [1998, 2104, 1991, 2097].__getitem__),
        '"last_year"',
    ),
    "one that rises": (table("last_year,ash,elm,oak", lambda i: 50 + i * i, 4), '"last_year"'),
    "one with a word": (
        table("last_day,ash,elm,oak", [9.5, "shut", 3.5, 7.5].__getitem__),
        '"last_day"',
    ),
    "a footer": (PLAIN + "\nSource: a survey of 2031\n(4 rows),,\n", "footer from line 7"),
    "a second table": (PLAIN + "\nBy year\nash,elm,oak\n1,2,3\n", "second table"),
    "newest first": (table("Date,ash,elm,oak", lambda i: day(-i)), '"reverse"'),
    "newest first, d/m/y": (table(",ash,elm,oak", lambda i: f"{day(3 - i):%d/%m/%y}"), '"reverse"'),
    "newest first, words": (
        table("d,ash,elm,oak", lambda i: f'"{day(-i):%b %d, %Y}"'),
        '"reverse"',
    ),
}


@pytest.mark.parametrize("form", SILENT | WARNED)
def test_only_the_items_and_rounds_are_read(form):
    content, phrase = WARNED.get(form, (SILENT.get(form), None))
    folder = replay("csv", content)
    losses = losses_of(folder)
    assert losses == ROWS * (len(losses) // 4) and len(losses) in (4, 12, 16)
    assert folder.results[0]["best_ranking"] == NAMES or form == "months"
    assert phrase in warnings_of(folder) if phrase else warnings_of(folder) == ""


@pytest.mark.parametrize("name", ["T", "day", "year", "id"])
def test_an_item_is_not_left_out_for_its_name(name):
    after_dates = replay("csv", table(f"Date,{name},elm,oak", day))
    first = replay("csv", table(f"{name},elm,oak"))
    assert losses_of(after_dates) == losses_of(first) == ROWS
    assert warnings_of(after_dates) == "" and '"columns"' in warnings_of(first)
    assert len(losses_of(replay("csv", f"{name},b\n0,1\n1,1\n0,0\n1,0\n"))[0]) == 2


@pytest.mark.parametrize(
    "content",
    [
        "1,0,2\n2,1,0\n0,0,1\n",
        "1,2,3\n4,5,6\n7,8,9\n",
        "".join(f"{i},{i + 5}\n" for i in range(30)),
    ],
)
def test_small_whole_numbers_and_trends_are_losses(content):
    rows = [[float(cell) for cell in line.split(",")] for line in content.splitlines()]
    assert losses_of(replay("csv", content)) == rows


@pytest.mark.parametrize("corner", ["", "symbol"])
def test_numbers_above_dated_rows_are_names(corner):
    folder = replay("csv", table(f"{corner},20417,31885,77002", day))
    assert (losses_of(folder), folder.results[0]["best_ranking"][0]) == (ROWS, "31885")


LONG = [
    (name, day(t), row[i])
    for i, name in enumerate(["ash", "elm", "oak"])
    for t, row in enumerate(ROWS)
]
KEYS = {"round": "date", "item": "symbol", "value": "loss"}


def long_table(rows=LONG, spell=str):
    return "symbol,date,loss\n" + "".join(
        f"{name},{spell(when)},{loss}\n" for name, when, loss in rows
    )


@pytest.mark.parametrize(
    ("content", "phrases", "settled"),
    [
        (
            long_table(),
            ['"long": {"round": "date", "item": "symbol", "value": "loss"}'],
            {"long": KEYS},
        ),
        (
            "t,arm,loss\n" + "".join(f"{i // 3},{i % 3},0.{i}\n" for i in range(9)),
            ['"long"'],
            {"columns": ["loss"]},
        ),
        (table("a,b,c\n1,2,3"), ["line 2", "second row of the header"], {"header": True}),
        (table("7203,6758,9984"), ['"header"'], {"header": True}),
        ("1st,2nd,3rd\n2,1,3\n3,1,2\n", ['"ballots"'], {"columns": ["1st", "2nd"]}),
        (
            PLAIN.replace("0.3", "-99.99"),
            ["line 3", "-99.99", "missing_values"],
            {"missing_values": []},
        ),
        (table("x,ash,elm,oak", lambda i: f"[{i * i}]"), ['"x"', '"labels"'], {"labels": ["x"]}),
        (
            table("k,ash,elm,oak", lambda i: i),
            ['"k"', "read as an item"],
            {"columns": ["k", "ash"]},
        ),
    ],
)
def test_a_key_settles_each_doubt(content, phrases, settled):
    assert_mentions(warnings_of(replay("csv", content)), *phrases)
    assert warnings_of(replay("csv", content, **settled)) == ""


@pytest.mark.parametrize(
    "spell",
    [
        str,
        "{:%d.%m.%Y}".format,
        "{:%m/%d/%y 9:05 PM}".format,
        "{:%d-%b-%Y}".format,
        lambda when: (when - day(-8)).days,
    ],
)
def test_a_long_table_stands_in_the_order_of_its_keys(spell):
    folder = replay("csv", long_table(LONG[::-1], spell), long=KEYS, columns=["ash", "elm", "oak"])
    assert losses_of(folder) == ROWS


def advised_keys(said):
    return json.loads(re.search(r'"long": (\{.*?\})', said)[1])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("loss,t,arm", "{loss},{t},{i}"),
        ("Date,Ticker,Open,Close,Volume", "{when},{name},1.5,{loss},{t}{i}00"),
        ("a,b,c,d,e,value,day,who", "1.5,1.5,1.5,1.5,1.5,{loss},{when},{name}"),
    ],
)
def test_the_advice_for_a_long_table_works(header, row):
    lines = [
        row.format(t=t, when=day(t), i=i, name="xyz"[i], loss=losses[i])
        for t, losses in enumerate(ROWS)
        for i in range(3)
    ]
    content = "\n".join([header, *lines, ""])
    folder = replay("csv", content, long=advised_keys(warnings_of(replay("csv", content))))
    assert (losses_of(folder), warnings_of(folder)) == (ROWS, "")


def test_the_advice_allows_for_gaps_and_for_a_target():
    assert '"missing"' in warnings_of(replay("csv", long_table(LONG[:-1])))
    keys = advised_keys(refused("csv", long_table(), target="oak"))
    assert len(losses_of(replay("csv", long_table(), target="oak", long=keys))[0]) == 2
    series = "symbol,date,guess,y\n" + "".join(f"{a},{b},0.25,{c}\n" for a, b, c in LONG)
    said = warnings_of(replay("csv", series, target="y"))
    assert 'several series, one for each "symbol"' in said and '"long"' not in said


def test_a_long_table_may_have_its_target_in_a_column():
    content = "symbol,date,guess,y\n" + "".join(f"{a},{b},{c},-{b.day}.5\n" for a, b, c in LONG)
    keys = {"target": "y", "long": advised_keys(warnings_of(replay("csv", content, target="y")))}
    wanted = [approx([loss + day(t).day + 0.5 for loss in row]) for t, row in enumerate(ROWS)]
    assert losses_of(replay("csv", content, **keys)) == wanted
    assert_mentions(refused("csv", content[:-2] + "6\n", **keys), "line 13", "another row")


def test_a_refusal_brings_the_doubts_that_came_before_it():
    content = long_table([*LONG[:-1], (*LONG[-1][:2], "NA")])
    assert_mentions(refused("csv", content), "line 13", '"long": {')
    assert "repeat" not in warnings_of(replay("csv", long_table()))


def test_a_long_table_that_is_unclear_is_refused():
    assert_mentions(
        refused("csv", long_table(LONG + LONG[:1]), long=KEYS), "line 14", "second value"
    )
    assert_mentions(refused("csv", long_table(LONG[:-1]), long=KEYS), '"oak"', '"missing"')
    assert (
        losses_of(replay("csv", long_table(LONG[:-1]), long=KEYS, missing="skip_row")) == ROWS[:3]
    )
    dates = [("a", "01/02/2031", 1), ("a", "02/01/2031", 2)]
    assert "the day or the month" in refused("csv", long_table(dates), long=KEYS)
    assert "long.value: is missing" in refused(
        "csv", long_table(), long={"round": "a", "item": "b"}
    )


def test_gaps_are_filled_from_the_round_before_or_skipped():
    gaps = "a,b\n1,2\n,3\n4,NA\n-999,5\n6,7\n"
    codes = {"missing_values": [-999]}
    assert losses_of(replay("csv", gaps, missing="previous", **codes)) == [
        [1, 2],
        [1, 3],
        [4, 3],
        [4, 5],
        [6, 7],
    ]
    assert losses_of(replay("csv", gaps, missing="previous", order="reverse", **codes)) == [
        [6, 7],
        [6, 5],
        [4, 5],
        [4, 3],
        [1, 2],
    ]
    assert losses_of(replay("csv", gaps, missing="skip_row", **codes)) == [[1, 2], [6, 7]]
    assert_mentions(refused("csv", "a,b\n1,2\n-999,5\n", **codes), "line 3", "-999", '"missing"')
    assert "no previous" in refused("csv", "a,b\n1,\n2,3\n", missing="previous")
    assert '"x"' in refused("csv", "a,b\n1,2\n3,x\n", missing="previous")


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ("# NUMBER ALTERNATIVES: 3\n5: 2,1,3\n3: 1,2,3\n", '"preflib"'),
        ("2\n1,ash\n2,elm\n5,5,1\n5,1,2\n", '"preflib"'),
        ("rank1,rank2\nelm,ash\nash,elm\n", '"ballots"'),
        ("rank1,rank2\nelm,ash\nelm,\n", '"ballots"'),
        ("a,b,c\n1,2,3\nphase two\n4,5,6\n", "line 3"),
        ("a,b\n1,2\na,b\n3,4\n", "second table"),
        ("d,a,b\n2031-01-01,1,2\n2031-01-02\n", "line 3"),
    ],
)
def test_what_is_no_table_is_refused(content, phrase):
    assert phrase in refused("csv", content)


@pytest.mark.parametrize("delimiter", ";\t|")
@pytest.mark.parametrize("cell", ["1.202,40", "1,202.40", "1 202,40 €", "1'202,40", "12,5%"])
def test_a_comma_in_a_dressed_number_does_not_cut_the_row(cell, delimiter):
    lines = [["date", "a", "b"], *([str(day(i)), cell, cell] for i in range(5))]
    content = "".join(delimiter.join(line) + "\n" for line in lines)
    assert_mentions(refused("csv", content), "line 2", '"a"', cell, "thousands separator")


BALLOTS = "elm,ash,oak\nelm,oak,\nash,elm,oak\nelm,,\n"
POSITIONS = [[0, 0.5, 1], [0, 1, 0.5], [0.5, 0, 1], [0, 0.75, 0.75]]


@pytest.mark.parametrize(
    "content",
    [
        BALLOTS,
        "rank1,rank2,rank3\n" + BALLOTS,
        "Poll\n1st;2nd;3rd\n" + BALLOTS.replace(",", ";").replace(";;", ""),
        "voter,1st,2nd,3rd\n" + "".join(f"{i},{line}\n" for i, line in enumerate(BALLOTS.split())),
        BALLOTS.replace(",", " "),
    ],
)
def test_a_table_of_ballots(content):
    folder = replay("ballots", content)
    assert (losses_of(folder), folder.results[0]["best_ranking"]) == (POSITIONS, NAMES)
    assert losses_of(replay("ballots", content, order="reverse")) == POSITIONS[::-1]


def test_ballots_say_what_they_doubt():
    assert len(losses_of(replay("ballots", "x,y\na,b\nb,a\n", header=False))) == 3
    assert '"Elm"' in warnings_of(replay("ballots", BALLOTS + "Elm,ash\n"))
    assert '["oak."]' in warnings_of(replay("ballots", BALLOTS + "oak.,ash\n"))
    assert '"rank1"' in warnings_of(replay("ballots", "rank2,rank1,rank3\n" + BALLOTS))
    assert "no ballot" in refused("ballots", "rank1,rank2\n")
    assert "twice" in warnings_of(replay("ballots", BALLOTS + "elm,elm\n"))


def test_a_category_is_a_tie():
    head = "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 2\n"
    folder = replay("preflib", head + "1: 2,{1,3}\n1: {1,2},3\n1: {},{1,2,3}\n")
    assert losses_of(folder) == [[0.75, 0, 0.75], [0.25, 0.25, 1], approx([0.5] * 3)]
    assert "cut short" in refused("preflib", head + "1: 2,{1,3}\n1: {1,2}")


def test_a_cut_within_the_last_ballot_is_noticed():
    cut = "# DATA TYPE: soc\n# NUMBER ALTERNATIVES: 3\n2: 1,2,3\n1: 3,1"
    assert_mentions(refused("preflib", cut), "line 4", "cut short")
    for content in (cut + "\n", cut.replace("soc", "soi")):
        assert "line 4" in warnings_of(replay("preflib", content))
    assert warnings_of(replay("preflib", cut + ",2")) == ""


def test_validate_prints_what_it_read_and_what_it_left_out():
    save(table("Date,ash,elm,oak", day) + "Source: none\n")
    config = write_config(environment={"type": "csv", "path": "data"}, rounds=None)
    printed = call("validate", config, "--quiet").stdout
    assert_mentions(
        printed, "3 item(s) and 4 round(s)", "0.1 to 0.9: ash, elm, oak", '"Date"', "footer"
    )


def test_the_summary_says_what_was_read_and_left_out():
    content = table("Date,ash,elm,oak", day) + "Source: none\n"
    (reading,) = replay("csv", content, columns=["oak", "ash"]).json("summary.json")["readings"]
    assert (reading["rounds"], reading["items"], reading["item_names"]) == (4, 2, ["oak", "ash"])
    assert len(reading["warnings"]) == 1 and "footer" in reading["warnings"][0]
    assert_mentions(" ".join(reading["notes"]), '"Date", "elm"', '"2031-01-30" to "2031-02-02"')
