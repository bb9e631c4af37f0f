"""Forecasts and markets, against NumPy statements of their rules and against SciPy's solvers."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from driver import Folder, assert_mentions, call, plugin, refusal, write_config
from mixing import FORECASTS, LOSSES, RATIOS, TARGET, columns, forecasts, market, mix, write_table
from pytest import approx
from scipy.optimize import linprog, minimize

POLYTOPES = {
    "simplex": ("simplex", [1, 0, 0, 0]),
    "capped": ({"type": "capped_simplex", "cap": 0.3}, [0.3, 0.3, 0.3, 0.1]),
    "weights": ({"type": "weights", "c": [0.5, 0.3, 0.15, 0.05]}, [0.5, 0.3, 0.15, 0.05]),
}
FULL_INFORMATION = [
    "ml_poly",
    "boa",
    "eg",
    "ftrl",
    "ogd",
    "ada_hedge",
    "ftl",
    "ftpl",
    "online_rank",
]


def least_loss(loss, rows, target, weights):
    """Over the mixtures of all vertices."""
    images = rows @ np.array(list(set(itertools.permutations(weights)))).T
    count, size = images.shape
    if loss in ("absolute", "pinball"):
        over, under = (1, 1) if loss == "absolute" else (0.2, 0.8)
        costs = np.r_[np.zeros(size), np.full(count, over), np.full(count, under)]
        rules = np.block(
            [[images, -np.eye(count), np.eye(count)], [np.ones(size), np.zeros(2 * count)]]
        )
        return linprog(costs, A_eq=rules, b_eq=np.r_[target, 1]).fun
    errors = images - target[:, None]
    return minimize(
        (lambda x: -np.log(images @ x).sum())
        if loss == "log"
        else (lambda x: np.sum((errors @ x) ** 2)),
        np.full(size, 1 / size),
        method="SLSQP",
        bounds=[(0, 1)] * size,
        constraints={"type": "eq", "fun": lambda x: x.sum() - 1},
        options={"ftol": 1e-13, "maxiter": 500},
    ).fun


@pytest.mark.parametrize("polytope", POLYTOPES)
@pytest.mark.parametrize("loss", [*LOSSES, "log"])
def test_the_comparator_is_scipys_at_the_checkpoints(loss, polytope):
    named, weights = POLYTOPES[polytope]
    rows = RATIOS if loss == "log" else FORECASTS
    folder = mix(market() if loss == "log" else forecasts(loss), ["eg"], polytope=named, trace=True)
    paid = np.cumsum([float(row["loss"]) for row in folder.rows("trace.csv")])
    best = paid - columns(folder, "regret.csv", "mean", metric="regret")[:, 0]
    for t in (1, 2, 3, 7, 20, 40):
        assert best[t - 1] == approx(
            least_loss(loss, rows[:t], TARGET[:t], weights), rel=1e-6, abs=1e-8
        )
    found = folder.results[0]["baselines"]["best_fixed_mix"]
    x = np.array([found["weights"].get(item, 0) for item in "abcd"])
    assert np.all(np.sort(x)[::-1].cumsum() <= np.cumsum(weights) + 1e-12) and x.sum() == approx(1)
    own = -np.log(rows @ x) if loss == "log" else LOSSES[loss][0](rows @ x - TARGET)
    assert [own.sum(), found["loss"]["mean"]] == approx([best[-1]] * 2)
    assert 0 <= found["gap"] <= 1e-6 * abs(best[-1])


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("kind", ["whole", "twins", "high", "exact", "scaled", "flat"])
def test_the_comparator_copes_with_degenerate_tables(kind, loss):
    scales = 10.0 ** (np.arange(40) % 7 - 3)
    rows, target = {
        "whole": (FORECASTS.round(), TARGET.round()),
        "twins": (FORECASTS[:, [0, 0, 1, 1]], TARGET),
        "high": (FORECASTS + 2.0**30, TARGET + 2.0**30),
        "exact": (FORECASTS, FORECASTS @ [0.1, 0.2, 0.3, 0.4]),
        "scaled": (FORECASTS * scales[:, None], TARGET * scales),
        "flat": (np.tile(TARGET[:, None], 4), TARGET),
    }[kind]
    (result,) = mix(forecasts(loss, rows, target, columns=list("abcd"))).results
    errors = rows - target[:, None]
    unit = max(1, np.abs(errors).max())
    wanted = least_loss(loss, errors / unit, np.zeros(40), [1, 0, 0, 0])
    assert result["best_fixed_loss"]["mean"] / unit ** (1 + (loss == "square")) == approx(
        wanted, rel=1e-6, abs=1e-8
    )


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("item", [0, 3])
@pytest.mark.parametrize(
    "error",
    [
        1.8 ** np.arange(40),
        (-3.0) ** np.arange(40),
        1e20 * (np.arange(40) == 20),
        np.full(40, -1e9),
    ],
    ids=["growing", "swinging", "one cell", "level"],
)
def test_a_runaway_forecast_does_not_spoil_the_best_mix(error, item, loss):
    rows = FORECASTS.copy()
    rows[:, item] += error
    folder = mix(forecasts(loss, rows, missing_values=[]))
    baselines = folder.results[0]["baselines"]
    found = baselines["best_fixed_mix"]
    without = least_loss(loss, np.delete(rows, item, axis=1), TARGET, [1, 0, 0])
    assert found["loss"]["mean"] <= without * (1 + 1e-6) < baselines["best_item"]["loss"]["mean"]
    assert f'"{"abcd"[item]}" can miss' in folder.done.stderr
    assert found["is_certified"] == ("certified" not in folder.done.stderr)
    assert found["gap"] <= 1e-6 * found["loss"]["mean"] or not found["is_certified"]


def test_a_best_mix_with_no_certificate_gets_a_warning():
    # Only weights that agree to 30 digits would cancel these two.
    rows = FORECASTS + 10.0 ** np.arange(40)[:, None] * [1, -1, 0, 0]
    folder = mix(forecasts("absolute", rows))
    assert not folder.results[0]["baselines"]["best_fixed_mix"]["is_certified"]
    assert_mentions(folder.done.stderr, "warning", "could not be certified", '"columns"')


@pytest.mark.parametrize("order", ["shuffle", "resample"])
def test_a_random_order_has_the_comparator_of_its_own_rows(order):
    for seed in (1, 2):
        folder = mix(forecasts("absolute", order=order), rounds=25, seed=seed)
        rows = [int(row["line"]) - 2 for row in folder.rows("forecasts.csv")]
        wanted = least_loss("absolute", FORECASTS[rows], TARGET[rows], [1, 0, 0, 0])
        assert folder.results[0]["best_fixed_loss"]["mean"] == approx(wanted, rel=1e-6)
    assert (
        mix(forecasts(order=order), rounds=25, repetitions=3).results[0]["best_fixed_loss"][
            "stderr"
        ]
        > 0.1
    )


def plain_weights(learner, gradient, rounds):
    x = np.full(4, 0.25)
    totals, squares, largest = np.zeros(4), np.zeros(4), 0
    for t in range(rounds):
        yield x
        regrets = x @ gradient(t, x) - gradient(t, x)
        squares += regrets**2
        if learner == "ml_poly":
            totals += regrets
            largest = max(largest, *regrets**2)
            x = np.maximum(totals, 0) / (squares + largest)
        elif learner == "boa":
            eta = 1 / np.sqrt(2.2 * squares)
            totals += regrets - eta * regrets**2
            x = eta * np.exp(eta * totals)
        else:
            x = x * np.exp(0.05 * regrets)
        x = x / x.sum()
    yield x


@pytest.mark.parametrize("loss", LOSSES)
def test_weights_forecasts_and_tomorrow_follow_the_rules(loss):
    value, slope = LOSSES[loss]
    learners = ["ml_poly", "boa", {"type": "eg", "eta": 0.05, "label": "eg"}]
    folder = mix(forecasts(loss, target=np.r_[TARGET[:38], np.nan, np.nan]), learners, trace=True)
    outcome, root = ("rmse", 0.5) if loss == "square" else ("mean_loss", 1)
    for result in folder.results:
        name = result["learner"]
        *played, last = plain_weights(
            name, lambda t, x: slope(FORECASTS[t] @ x - TARGET[t]) * FORECASTS[t], 38
        )
        combined = np.sum(FORECASTS * [*played, last, last], axis=1)
        assert columns(folder, "trace.csv", "weight_", learner=name) == approx(np.array(played))
        assert (
            approx(np.array(played))
            == columns(folder, "weights.csv", "weight", learner=name).reshape(4, 38).T
        )
        assert columns(folder, "forecasts.csv", "forecast", learner=name)[:, 0] == approx(combined)
        assert result["tomorrow"]["forecasts"] == approx(combined[38:])
        assert [result["tomorrow"]["weights"].get(item, 0) for item in "abcd"] == approx(last)
        assert result[outcome]["mean"] == approx(value(combined - TARGET)[:38].mean() ** root)
    singles = value(FORECASTS[:38] - TARGET[:38, None]).sum(axis=0)
    best, uniform, _ = folder.results[0]["baselines"].values()
    assert (best["item"], best["loss"]["mean"]) == ("abcd"[singles.argmin()], approx(singles.min()))
    assert uniform["loss"]["mean"] == approx(value(FORECASTS.mean(axis=1) - TARGET)[:38].sum())
    assert [row["target"] for row in folder.rows("forecasts.csv")[37:40]] == [
        repr(float(TARGET[37])),
        "",
        "",
    ]
    assert_mentions(
        folder.done.stdout,
        "best single item",
        "uniform mix",
        "best fixed mix",
        "Next, boa forecasts",
    )


@pytest.mark.parametrize("game", ["forecasts", "market"])
def test_no_weight_depends_on_its_own_round_or_a_later_one(game):
    def weights(changed_from, learners, **keys):
        factors = np.where(np.arange(40)[:, None] >= changed_from, [1.1, 0.9, 1, 1.05], 1)
        made = (
            forecasts(rows=FORECASTS * factors, target=TARGET * factors[:, 0], **keys)
            if game == "forecasts"
            else market(RATIOS * factors, **keys)
        )
        return columns(mix(made, learners, trace=True), "trace.csv", "weight_").reshape(-1, 40, 4)

    # A default rate takes its scale from the range, so that is given.
    for learners, keys in [(["ml_poly", "boa"], {}), (FULL_INFORMATION, {"range": [-1e4, 1e4]})]:
        whole = weights(40, learners, **keys)
        for row in (0, 17):
            changed = weights(row, learners, **keys)
            assert np.array_equal(changed[:, : row + 1], whole[:, : row + 1])
            assert not np.array_equal(changed[0, row + 1], whole[0, row + 1])


def test_a_mean_keeps_its_bound_and_a_vertex_has_none():
    results = mix(market(), [*FULL_INFORMATION, "uniform"], repetitions=2).results
    bounded = [result for result in results if result["bound"]]
    assert [result["learner"] for result in bounded] == ["eg", "ftrl", "ogd"]
    assert all(result["regret"]["mean"] <= result["bound"] for result in bounded)
    assert [result["learner"] for result in results if result["loss"]["stderr"]] == [
        "ftpl",
        "online_rank",
    ]


def test_prices_returns_and_ratios_give_one_wealth_and_fees_lower_it():
    prices = 50 * np.vstack([np.ones(4), RATIOS.cumprod(axis=0)])
    growth = RATIOS.mean(axis=1)
    turnover = np.abs(0.25 - 0.25 * RATIOS / growth[:, None]).sum(axis=1)[:-1]
    for rows, values in [(RATIOS, "relatives"), (prices, "prices"), (RATIOS - 1, "returns")]:
        folder = mix(market(rows, values, fee=0.01), ["uniform"])
        (result,) = folder.results
        assert (
            result["wealth"]["mean"] == approx(growth.prod())
            and "warning" not in folder.done.stderr
        )
        assert result["wealth_after_fees"]["mean"] == approx(
            growth.prod() * np.prod(1 - 0.01 * turnover)
        )
        held = result["baselines"]["best_item"]
        assert [held["wealth"]["mean"], held["wealth_after_fees"]["mean"]] == approx(
            [RATIOS.prod(axis=0).max()] * 2
        )


def test_covers_market_is_no_mistake_and_its_huge_wealth_no_failure():
    rows = np.tile([[1, 2, 1, 1], [1, 0.5, 1, 1]], (3500, 1))
    folder = mix(market(rows), ["uniform"])
    assert folder.results[0]["best_fixed_loss"]["mean"] == approx(-3500 * np.log(9 / 8))
    assert "wealth" not in folder.results[0]["baselines"]["best_fixed_mix"]
    assert "warning" not in folder.done.stderr


@pytest.mark.parametrize(
    ("rows", "values", "phrase"),
    [
        (RATIOS, "prices", '"values": "relatives"'),
        (RATIOS, "returns", '"values": "relatives"'),
        (np.clip(5 * (RATIOS - 1), -0.9, None), "returns", "divide them by 100"),
        (1.5 * RATIOS.cumprod(axis=0) ** 0.1, "relatives", '"values": "prices"'),
    ],
)
def test_values_that_look_like_another_kind_get_a_warning(rows, values, phrase):
    assert_mentions(mix(market(rows, values)).done.stderr, "warning", "t.csv", phrase)


def test_gaps_long_tables_and_reversed_ones_are_read_as_elsewhere():
    open_ended = np.r_[TARGET[:39], np.nan]
    wanted = mix(forecasts(target=open_ended)).results[0]["tomorrow"]
    assert (
        mix(forecasts(rows=FORECASTS[::-1], target=open_ended[::-1], order="reverse")).results[0][
            "tomorrow"
        ]
        == wanted
    )
    assert mix(forecasts(target=open_ended, missing="previous")).results[0]["tomorrow"] == wanted
    assert mix(forecasts(target=open_ended), rounds=30).results[0]["tomorrow"]["forecasts"] == []
    skipping = mix(forecasts(target=np.r_[np.nan, open_ended[1:]], missing="skip_row")).results[0]
    assert (skipping["rounds"], len(skipping["tomorrow"]["forecasts"])) == (38, 1)
    cells = [
        (t, *cell)
        for t in range(40)
        for cell in zip("abcdy", [*FORECASTS[t], TARGET[t]], strict=True)
    ]
    Path("l.csv").write_text("t,who,v\n" + "".join(f"{t},{who},{v}\n" for t, who, v in cells[:-1]))
    keys = {"path": "l.csv", "long": {"round": "t", "item": "who", "value": "v"}}
    assert mix(forecasts() | keys).results[0]["tomorrow"] == wanted


def test_forecasts_carry_their_dates_and_tomorrow_names_every_item():
    Path("t.csv").write_text("day,a,b,y\n2031-01-03,4,9,\n2031-01-02,2,8,2\n2031-01-01,1,7,1\n")
    folder = mix({"type": "forecasts", "path": "t.csv", "target": "y", "order": "reverse"})
    assert [(row["date"], row["target"]) for row in folder.rows("forecasts.csv")] == [
        ("2031-01-01", "1"),
        ("2031-01-02", "2"),
        ("2031-01-03", ""),
    ]
    assert folder.results[0]["tomorrow"]["weights"] == {"a": 1, "b": 0}


@pytest.mark.parametrize(("rounds", "kept"), [(500, 500), (100_001, 100_000)])
def test_resampled_forecasts_are_kept_or_else_warned_of(rounds, kept):
    folder = mix(forecasts(order="resample"), rounds=rounds)
    assert len(folder.rows("forecasts.csv")) == kept
    assert ("only the first 100000" in folder.done.stderr) == (kept < rounds)


def test_shards_and_overwriting_give_the_same_files():
    whole = mix(
        forecasts(order="shuffle"),
        ["boa", "ftpl"],
        repetitions=3,
        sweep={"environment.loss": ["square", "absolute"]},
    )
    for shard in range(2):
        call("run", "test.json", "--shard", f"{shard}/2", "--out", f"shard{shard}")
    call("merge", "shard0", "shard1", "--out", "merged")
    for name in ("regret.csv", "weights.csv", "baselines.csv", "forecasts.csv"):
        assert Folder("merged").rows(name) == whole.rows(name) != []
    assert "warning" not in call("run", write_config(), "--out", "merged", "--overwrite").stderr
    assert not Path("merged/forecasts.csv").exists()


def test_a_plugins_loss_gets_its_comparator():
    (result,) = mix(
        forecasts({"type": "tolerant", "margin": 0.5}), ["boa"], *plugin("components")
    ).results
    rules = np.block([[FORECASTS, -np.eye(40)], [-FORECASTS, -np.eye(40)]])
    is_weight = np.r_[np.ones(4), np.zeros(40)]
    wanted = linprog(1 - is_weight, rules, np.r_[TARGET, -TARGET] + 0.5, [is_weight], [1]).fun
    assert result["best_fixed_loss"]["mean"] == approx(wanted, rel=1e-6)


def test_the_bounds_of_an_interval_are_doubted():
    environment = forecasts()
    write_table(np.c_[FORECASTS, TARGET], "a,b,a-lo-90,a-hi-90,y")
    assert '"a-lo-90", "a-hi-90" may be the bounds' in mix(environment).done.stderr


def test_csv_with_a_target_points_to_forecasts():
    forecasts()
    assert '"forecasts"' in mix({"type": "csv", "path": "t.csv", "target": "y"}).done.stderr


def test_thousands_separators_in_every_row_are_named():
    environment = forecasts()
    rows = [f'2030-01-0{day},"1,235.0","1,253.5"' for day in range(1, 4)]
    Path("t.csv").write_text("\n".join(["date,a,y", *rows, '2030-01-04,"1,235.0",']))
    config = write_config(environment=environment, polytope="simplex", rounds=None)
    assert_mentions(refusal("run", config), "line 2", "thousands separator")


def with_cell(rows, value):
    changed = rows.copy()
    changed[5, 1] = value
    return changed


@pytest.mark.parametrize(
    ("environment", "changes", "phrases"),
    [
        (lambda: forecasts() | {"target": "z"}, {}, ["t.csv", '"z"', "target"]),
        (lambda: forecasts(target=np.r_[1, np.nan, TARGET[2:]]), {}, ["line 3", '"y"', "missing"]),
        (lambda: forecasts(target=TARGET * np.nan), {}, ['"y" has no value']),
        (lambda: forecasts(rows=with_cell(FORECASTS, 1e100)), {}, ["line 7", "rescale"]),
        (lambda: forecasts(quantile=0.5), {}, ["environment.quantile", "pinball"]),
        (lambda: forecasts() | {"loss": "pinball"}, {}, ['needs the key "quantile"']),
        (lambda: forecasts("squared"), {}, ["environment.loss", 'did you mean "square"']),
        (lambda: forecasts(range=[0, 1]), {}, ["environment.range", "widen"]),
        (lambda: market(with_cell(RATIOS, 0), "prices"), {}, ["line 7", 'price of "b" is 0']),
        (lambda: market(RATIOS - 1), {}, ["line 2", '"values": "returns"']),
        (lambda: market(100 * (RATIOS - 1), "returns"), {}, ["divide them by 100"]),
        (lambda: market(50 * RATIOS.cumprod(axis=0)), {}, ["t.csv", '"values": "prices"']),
        (lambda: market(RATIOS[:1], "prices"), {}, ["at least two"]),
        (lambda: {"type": "market", "path": "t.csv"}, {}, ["environment.values", "relatives"]),
        (market, {"polytope": "permutahedron"}, ['"permutahedron" sum to 10', "capped_simplex"]),
        (market, {"polytope": {"type": "weights", "c": [2, 0, 0, -1]}}, ["down to -1"]),
        (market, {"learners": ["eg", "exp3"]}, ["learners.1", "partial feedback", "ml_poly"]),
        (market, {"polytope": POLYTOPES["capped"][0], "learners": ["boa"]}, ["ada_hedge"]),
    ],
)
def test_bad_input_names_the_cause_and_the_cure(environment, changes, phrases):
    game = {"environment": environment(), "polytope": "simplex", "rounds": None} | changes
    assert_mentions(refusal("run", write_config(**game)), *phrases)
