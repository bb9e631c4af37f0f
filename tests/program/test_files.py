"""Tables, points and ballots as people save them."""

import collections
import json
import re
from pathlib import Path

import pytest
from driver import assert_mentions, call, refusal, run
from pytest import approx
from tables import PROJECT, losses_of, refused, replay, save

TABLE = "café,b,c\n0.5,0.25,1\n0.75,0,0.125\n1,0.5,0.25\n"
NAMES = "# ALTERNATIVE NAME 1: Zoë\n# ALTERNATIVE NAME 2: B: {x}\n# ALTERNATIVE NAME 3: C\n"
BALLOTS = f"# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 13\n{NAMES}"
BALLOTS += "10: 2,1,3\n2: {1,3},2\n1: 3\n"
OLD_BALLOTS = "3\n1,Zoë\n2,B: {x}\n3,C\n13,13,3\n10,2,1,3\n2,{1,3},2\n1,3\n"


def each_line(change):
    return lambda text: "".join(change(i, line) + "\n" for i, line in enumerate(text.splitlines()))


def first_column(header, label):
    return each_line(lambda i, line: f"{label(i) if i else header},{line}")


ANY_FORMAT = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": lambda text: text.rstrip(),
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "quotes": each_line(lambda _, line: ",".join(f'"{cell}"' for cell in line.split(","))),
    "spaces": each_line(lambda _, line: " " + line.replace(",", " ,\u00a0") + " \t"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n,,\n"),
    "empty last column": each_line(lambda _, line: line + ","),
    "title": lambda text: "Results of 2026\n\n" + text,
    "padded title": lambda text: "Results,,\n" + text,
    "no-break spaces": lambda text: text.replace("E N", "E\u00a0 N"),
    "upper case": lambda text: text.upper(),
    "lower case": lambda text: text.lower(),
    "exponents": lambda text: re.sub(r"\n10\b", "\n1e1", text).replace("0.25", "+2.5E-1"),
}
TABLES_ONLY = {
    "no header": lambda text: text.split("\n", 1)[1],
    "NumPy": lambda text: "# " + text.replace(",", " "),
    "delimiter line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "quoted decimal commas": lambda text: re.sub(r"(\d)\.(\d+)", r'"\1,\2"', text),
    "index": first_column("", str),
    "named index": first_column("Index", str),
    "date": first_column("Date", lambda i: 20260100 + i),
    "words": first_column("city", lambda i: f'"Town, {i}"'),
    "dates, no header": lambda text: first_column("", lambda i: f"1/{i}/2026")(text).split("\n", 1)[
        1
    ],
    "numbers for names": lambda text: first_column("", str)(text.replace("café,b,c", "0,1,2")),
}


@pytest.mark.parametrize("form", ANY_FORMAT | TABLES_ONLY)
def test_a_table_in_any_form(form):
    folder = replay("csv", (ANY_FORMAT | TABLES_ONLY)[form](TABLE))
    assert losses_of(folder) == [[0.5, 0.25, 1], [0.75, 0, 0.125], [1, 0.5, 0.25]]
    if form in ANY_FORMAT:
        assert [name.lower() for name in folder.results[0]["best_ranking"]] == ["b", "c", "café"]
    points = call(*PROJECT).stdout
    save(TABLE)
    assert points == call(*PROJECT).stdout


@pytest.mark.parametrize("clean", [BALLOTS, OLD_BALLOTS], ids=["current", "old"])
@pytest.mark.parametrize("form", ANY_FORMAT)
def test_ballots_in_any_form(form, clean):
    folder = replay("preflib", ANY_FORMAT[form](clean))
    assert losses_of(folder) == [[0.5, 0, 1]] * 10 + [[0.25, 1, 0.25]] * 2 + [[0.75, 0.75, 0]]
    assert [name.lower() for name in folder.results[0]["best_ranking"]] == ["b: {x}", "zoë", "c"]


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        ("a,b,c\n1,2,3\n4,,6\n", ["line 3", 'column 2 ("b")', "empty"]),
        ("a,b,c\n1,2,3\n4,5,\n", ["line 3", "column 3", "empty"]),
        ("a,b,c\n1,2,3\n4,5\n", ["line 3", "column 3"]),
        ("a,b,c\n1,2,3\n4,5,6,7\n", ["line 3", "4 cells"]),
        ("a,b,c\n1,O.5,3\n4,5,6\n", ["line 2", "column 2", '"O.5"']),
        ("a,b,c\n1,x,3\n", ["line 2", "column 2", '"x"']),
        ("1,x,3\n4,5,6\n", ["line 1", "column 2", '"x"']),
        ("x,2,3\n4,5,6\n", ["line 1", "column 1", '"x"']),
        (",2,7\n4,5,6\n", ["line 1", "column 1", "empty"]),
        ("1,2,\n4,5,6\n7,8,9\n", ["line 1", "column 3", "empty"]),
        ("x,2,3\n", ["line 1", "column 1"]),
        ("a,b,c\nNA,NA,NA\n4,5,6\n", ["line 2", '"NA"']),
        ("a,b,c\n1,,3\n4,,6\n", ["line 2", "column 2", "empty"]),
        ("a,b,c\n1,5%,3\n4,6%,6\n", ["line 2", '"5%"', "percent"]),
        ("a,b\n1,nan\n2,3\n", ["line 2", '"nan"']),
        ("a,b\n1,-1e999\n2,3\n", ["line 2", '"-1e999"']),
        ("a,b\n0,1,2\n1,3,4\n", ["line 2", "3 cells"]),
        ("loss\n0,5\n0,25\n", ["line 2", "decimal commas"]),
        ("a\tb\n1,234\t5\n6\t7\n", ["line 2", '"1,234"', "thousands"]),
        ("a;b\n1.234;5\n6;7\n", ["line 2", '"1.234"', "thousands"]),
        ("a;b\n0,5;0.5\n", ['"0,5"', '"0.5"']),
        ("day,a,b\nMon,1,2\nTotal,1,2\n", ["line 3", "Total"]),
        ('a,b\n1,2\n"3,4\n', ["line 3", "quote"]),
        ("a,b\n", ["no row of numbers"]),
        ("", ["empty"]),
        (b"PK\x03\x04", ["workbook"]),
        (b"a,b\n1,\x002\n", ["line 2", "zero byte"]),
    ],
)
def test_a_bad_table_is_reported_with_its_place(content, phrases):
    assert_mentions(refused("csv", content), "data", *phrases)
    assert_mentions(refusal(*PROJECT), "data", *phrases)


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        (BALLOTS.replace("2,1,3", "2,4,3"), ["line 7", "entry 2", '"4"']),
        (BALLOTS.replace("2,1,3", "2,,3"), ["line 7", "entry 2", "empty"]),
        (BALLOTS.replace("2,1,3", "2\t\t3"), ["line 7", "entry 2", "empty"]),
        (BALLOTS.replace("{1,3}", "{1,3"), ["line 8", "brace"]),
        (BALLOTS.replace("10:", "1O:"), ["line 7", '"1O"']),
        (BALLOTS.replace("10:", "1,000:"), ["line 7", "thousands"]),
        (BALLOTS.replace("1: 3\n", ""), ["13 voters", "count 12"]),
        (BALLOTS.replace("toi", "wmd"), ["line 1", "wmd"]),
        (BALLOTS.replace("NAME 3", "NAME 2"), ["line 6", "twice"]),
        ("10: 2,1,3\n", ["header is missing"]),
        (each_line(lambda i, line: f"{i},{line}")(OLD_BALLOTS), ["header is missing"]),
        ("3\n1,a\n", ["incomplete"]),
    ],
)
def test_bad_ballots_are_reported_with_their_place(content, phrases):
    assert_mentions(refused("preflib", content), "data", *phrases)


def test_a_repeated_item_keeps_its_first_place_and_items_keep_the_headers_order():
    folder = replay("preflib", "4\n7,a\n0,b\n2,c\n1,d\n1,1,1\n1,0,{},0,7\n")
    assert losses_of(folder) == [approx([1 / 3, 0, 5 / 6, 5 / 6])]
    assert_mentions(folder.done.stderr, "warning", "line 7", "twice")


def test_an_empty_last_column_with_no_header_gets_a_warning():
    assert_mentions(replay("csv", "1,2,\n4,5,\n").done.stderr, "warning", "column 3 is empty")


def test_counts_stay_unexpanded():
    save(NAMES + "1e14: 1,2,3\n1e14: 3,2,1\n")
    assert run(environment={"type": "preflib", "path": "data"}).results[0]["rounds"] == 200


def test_a_shuffle_deals_every_ballot_once_and_resampling_goes_on():
    in_order = losses_of(replay("preflib", BALLOTS))
    shuffled = losses_of(replay("preflib", BALLOTS, order="shuffle"))
    assert shuffled != in_order and sorted(shuffled) == sorted(in_order)
    assert_mentions(refused("preflib", BALLOTS, rounds=14), "13 rounds", "resample")
    environment = {"type": "preflib", "path": "data", "order": "resample"}
    folder = run(
        environment=environment, rounds=13000, repetitions=1, trace=True, learners=["uniform"]
    )
    counts = collections.Counter(row[0] for row in losses_of(folder))
    assert counts == approx({0.5: 10000, 0.25: 2000, 0.75: 1000}, abs=200)
    assert folder.results[0]["pseudo_regret"]["mean"] == approx(13000 * 7.75 / 13, rel=0.05)


def test_gains_targets_columns_and_ranges():
    table = "date,load,x,y\n2026-01-01,10,12,7\n2026-01-02,20,20,21\n"
    folder = replay("csv", table, target="Load")
    assert losses_of(folder) == [[2, 3], [0, 1]]
    assert_mentions(folder.done.stderr, '"date"', "labels the rows")
    assert losses_of(replay("csv", table, columns=["y", "x"], values="gains")) == [
        [-7, -12],
        [-21, -20],
    ]
    wide = replay("csv", table, target="load", range=[0, 6])
    assert wide.results[0]["bound"] == approx(2 * folder.results[0]["bound"])
    assert_mentions(refused("csv", table, target="load", range=[1, 3]), "line 3", "round 2", '"x"')
    assert 'did you mean "load"' in refused("csv", table, target="laod")
    assert losses_of(replay("csv", "2025,2026\n1,2\n", header=True)) == [[1, 2]]


def test_text_never_becomes_a_formula():
    labels = ["=1+1", "+x", "-x", "@x", " =x", "'x", 'a,"b"\nc', "../x"]
    backend = {"type": "pav", "label": "=cmd"}
    learners = [{"type": "ftrl", "label": label, "backend": backend} for label in labels]
    folder = run(learners=learners, trace=True, rounds=2)
    for name in ("regret.csv", "cost.csv", "trace.csv"):
        cells = list(dict.fromkeys(row["learner"] for row in folder.rows(name)))
        assert cells == ["'" + label for label in labels[:6]] + labels[6:]
    assert folder.rows("cost.csv")[0]["backend"] == "'=cmd"
    assert [result["learner"] for result in folder.results] == labels
    assert sorted(path.name for path in Path().iterdir()) == ["out0", "test.json"]
    assert json.loads(Path("out0/config.json").read_text())["learners"][0]["label"] == "=1+1"
