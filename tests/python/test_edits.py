"""Which changes to a class make `resume=True` do its runs again."""

import sys
from pathlib import Path

import permulearn
import pytest
from driver import BASE, BUILD, execute

CONFIG = BASE | {"rounds": 2, "repetitions": 1}
STUDY = """
import array, collections, dataclasses, enum, fractions, functools, logging, threading, types
import configparser, itertools
import numpy as np, pandas as pd, permulearn, polars, scipy.sparse

@dataclasses.dataclass
class Box:
    held: object

class Slotted:
    __slots__ = ("held",)
    def __init__(self, held): self.held = held

def looped(held):
    held.append(held)
    return held

def dispatching(for_int):
    function = functools.singledispatch(lambda x: 0)
    function.register(int, for_int)
    return function

def tagged(tag):
    def function(): pass
    function.tag = tag
    return function

USED = {value}

class Own(permulearn.Learner):
    {member}
    def play(self, rng):
        USED
        return self.game.weights
    def observe(self, observation): {observe}
"""
VALUES = [
    "[0.5, @]",
    "{'a': [(@,)]}",
    "{@: 0}",
    "{'a', 'b', 'c', '@'}",
    "looped([@])",
    "np.float32(@)",
    "np.zeros(6).reshape(@, -1)",
    "np.array([[@], None], dtype=object)",
    "np.ma.masked_equal([1, 2], @)",
    "pd.DataFrame({'a': ['x'], 'b': [@]})",
    "pd.Series([0], index=[@])",
    "polars.DataFrame({'@': [0]})",
    "scipy.sparse.csr_array([[@]])",
    "collections.deque([@])",
    "array.array('d', [@])",
    "range(@)",
    "fractions.Fraction(@, 3)",
    "types.SimpleNamespace(a=@)",
    "enum.Enum('Choice', 'a b')(@)",
    "Box([@])",
    "Slotted(@)",
    "functools.partial(max, @)",
    "functools.cache(lambda: @)",
    "lambda *, a=[@]: a",
    "(lambda held: lambda: held)([@])",
    "[0, np.sin, np.tanh][@]",
    "np.vectorize(lambda x: @)",
    "np.frompyfunc(Box(@).__eq__, 1, 1)",
    "np.frompyfunc(lambda x: @, 1, 1)",
    "dispatching(lambda x: @)",
    "tagged(@)",
    "np.polynomial.Polynomial([@])",
    "configparser.ConfigParser({'a': '@'})",
    "collections.defaultdict(lambda: @)",
    "{'a': @}.get",
    "np.array([@]).dot",
    "itertools.repeat(@)",
    "permulearn.Projector(2, {'type': 'simplex', 'radius': @})",
    "permulearn.Player({'type': 'ftrl', 'eta': @}, 'simplex', items=2)",
]


def study(value="0", member="", observe="pass"):
    scope = {"__name__": "notebook"}
    exec(STUDY.format(value=value, member=member, observe=observe), scope)
    return scope


def is_run_again(learner):
    journal = Path("out/runs.bin")
    before = journal.exists() and journal.read_bytes()
    permulearn.run(CONFIG | {"learners": [learner]}, "out", resume=True)
    return journal.read_bytes() != before


@pytest.mark.parametrize("value", VALUES)
def test_an_edited_value_is_noticed_and_an_equal_one_is_not(value):
    for place in ("value", "member"):
        text = value if place == "value" else f"kept = {value}"
        runs = [is_run_again(study(**{place: text.replace("@", n)})["Own"]) for n in "112"]
        assert runs == [True, False, True]


@pytest.mark.parametrize(
    ("value", "observe"),
    [
        ("[]", "USED.append(observation)"),
        ("np.zeros(1)", "USED[0] += 1"),
        ("0", "globals()['USED'] += 1"),
        ("0", "Own.last = observation.paid"),
        ("np.random.default_rng()", "USED.random()"),
        ("[np.random.default_rng().random, np.random.rand]", "USED[0](), USED[1]()"),
        ("[].append", "USED(1)"),
        ("itertools.count()", "next(USED)"),
        ("dispatching(lambda x: 1)", "USED(1), USED('a')"),
        ("np.vectorize(lambda x: 1, otypes=[float])", "USED(1)"),
        ("tagged(0)", "USED.tag += 1"),
        ("permulearn.Player('ftrl', 'simplex', items=2)", "USED.play(), USED.observe([0, 1])"),
        ("[threading.Lock(), logging.getLogger('a'), (n for n in [1])]", "pass"),
    ],
)
def test_the_notes_of_a_run_or_a_check_are_no_edit(value, observe):
    own = study(value, observe=observe)["Own"]
    assert is_run_again(own)
    permulearn.check(CONFIG | {"learners": [own]})
    assert not is_run_again(own)
    assert not is_run_again(study(value, observe=observe)["Own"])


def test_an_edit_in_place_is_noticed_among_notes():
    scope = study("{'rate': 1, 'seen': []}", observe="USED['seen'].append(1)")
    assert is_run_again(scope["Own"])
    scope["USED"]["rate"] = 2
    assert [is_run_again(scope["Own"]) for _ in range(2)] == [True, False]


def test_a_global_is_not_used_by_an_attribute_of_its_name():
    scope = study()
    assert is_run_again(scope["Own"])
    scope["weights"] = [1]
    assert not is_run_again(scope["Own"])


def test_an_edit_of_a_class_that_is_an_argument_is_noticed():
    class Outer(study()["Own"]):
        def __init__(self, game, inner: str):
            self.game = game

    runs = [is_run_again({"type": Outer, "inner": study(value)["Own"]}) for value in "112"]
    assert runs == [True, False, True]


def test_another_process_sees_the_same_class_but_an_edit_in_its_other_file():
    values = ", ".join(VALUES).replace("@", "1")
    Path("main.py").write_text(
        "import settings"
        + STUDY.format(value=f"[{values}]", member="", observe="settings.RATES")
        + f"permulearn.run({CONFIG} | {{'learners': [Own]}}, 'out', resume=True)"
    )
    warned = []
    for hash_seed, rate in enumerate("112"):
        Path("settings.py").write_text(f"RATES = [{rate}]")
        options = [f"PYTHONHASHSEED={hash_seed}", f"PYTHONPATH={BUILD / 'python'}"]
        done = execute("env", *options, sys.executable, "-B", "main.py")
        warned.append("has changed" in done.stderr)
    assert warned == [False, False, True]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("eta=0.5", "default is now 0.5"),
        ("eta=np.inf", "default is now another"),
        ("", "constructor no longer takes"),
    ],
)
def test_an_edited_default_is_named_as_the_cause(arguments, cause):
    def taking(arguments):
        return study(member=f"def __init__(self, game, {arguments}): self.game = game")["Own"]

    assert is_run_again(taking("eta=0.1"))
    with pytest.raises(ValueError, match=f'"py_own" the argument eta = 0.1, .*{cause}.*overwrite'):
        is_run_again(taking(arguments))
    with pytest.raises(ValueError, match="the config changed"):
        is_run_again({"type": taking("eta=0.1"), "eta": 0.2})
    assert not is_run_again(taking("eta=0.1"))


@pytest.mark.parametrize(
    "observe",
    [
        "from tuning.late import rate; rate()",
        "import tuning.late; tuning.late.rate()",
        "from tuning import late; late.rate()",
    ],
)
def test_an_edit_of_what_a_method_imports_is_noticed(observe, monkeypatch):
    Path("tuning").mkdir()
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    runs = []
    for rate in "112":
        Path("tuning/late.py").write_text(f"def rate(): return {rate}")
        runs += [is_run_again(study(observe=observe)["Own"]) for _ in range(2)]
        del sys.modules["tuning"], sys.modules["tuning.late"]
    assert runs == [True, False, False, False, True, False]
