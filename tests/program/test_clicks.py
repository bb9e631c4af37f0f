"""The game of clicks: its books, its rules as NumPy states them, and its refusals."""

import itertools
from collections import Counter

import numpy as np
import pytest
from driver import ROOT, Folder, assert_mentions, call, refusal, run, write_config
from pytest import approx
from rules import kl_bound

THETA = [0.6, 0.45, 0.3, 0.15, 0.05]
KAPPA = np.array([0.9, 0.6, 0.3])
BY_POSITION = {"type": "position_based", "attraction": THETA, "examination": list(KAPPA)}
CASCADE = {"type": "cascade", "attraction": THETA}
GAME = {"polytope": {"type": "top_k_ranking", "k": 3}, "environment": BY_POSITION}
ALL = ["top_rank", "grab", "pbm_ucb", "pbm_thompson", "pbm_ftrl"]
ALL += ["cascade_ucb", "cascade_kl_ucb", "cascade_thompson", "uniform"]


def rounds_of(learner, rounds=400, **changes):
    """Each round's list and clicks, from the trace."""
    folder = run(**GAME | changes, learners=[learner], rounds=rounds, repetitions=1, trace=True)
    for row in folder.rows("trace.csv"):
        shown = np.argsort([-float(row[f"weight_{item}"]) for item in range(1, 6)])[:3]
        assert sum(row[f"loss_{item}"] == "" for item in range(1, 6)) == 2
        clicks = np.array([-float(row[f"loss_{item + 1}"]) for item in shown])
        assert float(row["loss"]) == -clicks.sum() and row["expected_loss"] == ""
        yield shown, clicks


def assert_ranked_by(scores, shown, slack=1e-12):
    assert scores[shown] == approx(np.sort(scores)[::-1][:3], abs=slack)


def test_pbm_ucb_follows_its_rule():
    clicked, showings, looks = np.zeros((3, 5))
    for t, (shown, clicks) in enumerate(rounds_of({"type": "pbm_ucb", "epsilon": 0.5}), 1):
        bound = (clicked + np.sqrt(showings * 1.5 * np.log(t) / 2)) / np.maximum(looks, 1e-9)
        assert_ranked_by(np.where(showings == 0, np.inf, bound), shown)
        clicked[shown] += clicks
        showings[shown] += 1
        looks[shown] += KAPPA


@pytest.mark.parametrize("environment", [CASCADE, BY_POSITION])
@pytest.mark.parametrize("learner", ["cascade_ucb", "cascade_kl_ucb"])
def test_the_cascade_bounds_follow_their_rules(learner, environment):
    def score(clicked, looks, t):
        if looks == 0:
            return np.inf
        if learner == "cascade_ucb":
            return clicked / looks + np.sqrt(1.5 * np.log(t) / looks)
        return kl_bound(clicked, looks, np.log(t) + 3 * np.log(max(1, np.log(t))))

    clicked, looks = np.zeros((2, 5))
    for t, (shown, clicks) in enumerate(rounds_of(learner, environment=environment), 1):
        scores = np.array([score(*counts, t) for counts in zip(clicked, looks, strict=True)])
        assert_ranked_by(scores, shown, 2e-6)
        seen = clicks.argmax() + 1 if clicks.any() else 3
        looks[shown[:seen]] += 1
        clicked[shown[:seen]] += clicks[:seen]
        assert environment is BY_POSITION or clicks.sum() <= 1


def test_top_rank_shows_its_blocks_in_order():
    wins, beats = np.zeros((5, 5)), np.zeros((5, 5), bool)
    for shown, clicks in rounds_of({"type": "top_rank", "delta": 0.5}, 1500):
        block = np.zeros(5)
        for _ in range(5):
            block = np.where(beats, block[:, None] + 1, 0).max(axis=0)
        assert list(block[shown]) == sorted(block)[:3]
        is_clicked = np.isin(range(5), shown[clicks == 1])
        wins += np.outer(is_clicked, ~is_clicked) & (block[:, None] == block)
        met = np.maximum(wins + wins.T, 1)
        beats |= wins - wins.T >= np.sqrt(2 * met * np.log(3.43 * np.sqrt(met) / 0.5))
    assert beats.sum() >= 6


def test_grab_shows_its_leader_or_the_best_neighbour():
    lists = np.array(list(itertools.permutations(range(5), 3)))
    clicked, showings = np.zeros((2, 5, 3))
    bounds, slots = np.ones((5, 3)), np.arange(3)
    verdicts = Counter()
    for shown, clicks in rounds_of("grab", 1000):
        rates = clicked / np.maximum(showings, 1)
        sums = rates[lists, slots].sum(axis=1)
        if np.sum(sums > sums.max() - 1e-8) == 1:  # Otherwise its jitter decides.
            leader = lists[sums.argmax()]
            order = np.argsort(-rates[leader, slots], kind="stable")
            near = np.tile(leader, (5, 1))
            for row, pair in zip(near[1:3], itertools.pairwise(order), strict=True):
                row[list(pair)] = row[list(pair[::-1])]
            near[3:, order[-1]] = np.setdiff1d(range(5), leader)
            is_best = bounds[shown, slots].sum() >= bounds[near, slots].sum(axis=1).max() - 1e-5
            assert list(shown) in near.tolist()
            verdicts["best" if is_best else "leader" if (shown == leader).all() else "wrong"] += 1
        clicked[shown, slots] += clicks
        showings[shown, slots] += 1
        for place in zip(shown, slots, strict=True):
            bounds[place] = kl_bound(clicked[place], showings[place], np.log(1000))
    assert verdicts["wrong"] == 0 and verdicts["best"] > 600 and 50 < verdicts["leader"] < 230


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    ("config", "figures"),
    [  # From plain statements of the rules, over 1000 runs.
        ("five_items", [268.2, 198.2, 102.9, 33.4, 45.1, 2400]),
        ("ten_items", [412.0, 216.9, 358.9, 68.7, 97.8, 2782.5]),
        ("cascade", [440.3, 209.7, 718.1, 258.1, 115.9, 2270.6]),
    ],
)
def test_the_shipped_settings_give_the_known_pseudo_regrets(config, figures):
    folder = run("--set", "repetitions=40", config=ROOT / f"configs/clicks_{config}.json")
    for result, figure in zip(folder.results, figures, strict=True):
        regret = result["pseudo_regret"]
        assert abs(regret["mean"] - figure) <= 4 * regret["stderr"], result["learner"]


def test_results_have_pseudo_regret_and_clicks_and_nothing_undefined():
    folder = run(**GAME, learners=["pbm_thompson", "uniform"], rounds=2000, repetitions=20)
    for result in folder.results:
        undefined = ["regret", "best_fixed_loss", "expected_loss", "expected_regret"]
        assert [result[key] for key in [*undefined, "segment_regret", "bound"]] == [None] * 6
        clicks = result["clicks_per_round"]
        assert clicks["mean"] == approx(-result["loss"]["mean"] / 2000)
        lost = result["pseudo_regret"]["mean"] / 2000
        assert abs(clicks["mean"] - (KAPPA @ THETA[:3] - lost)) <= 4 * clicks["stderr"]
        best = {gap["best"] for gap in result["difference_from_best"].values()}
        assert best == {"pbm_thompson"}
    assert_mentions(folder.done.stdout, "pseudo-regret", "clicks per round")
    assert "with clicks" in call("validate", "test.json").stdout


@pytest.mark.parametrize("environment", [CASCADE, BY_POSITION])
def test_learners_of_a_repetition_meet_the_same_users(environment):
    first, second = (rounds_of(name, environment=environment) for name in ("grab", "cascade_ucb"))
    alike = [
        (a[1] == b[1]).all() for a, b in zip(first, second, strict=True) if (a[0] == b[0]).all()
    ]
    assert len(alike) > 5 and all(alike)


def test_sweeps_shards_and_resume_give_the_same_files():
    learners = [*ALL, {"type": "pbm_ftrl", "eta": 2, "compare_backends": ["pav", "merge_and_pool"]}]
    sweep = {"environment.examination": [[1, 1, 1], list(KAPPA)]}
    whole = run(**GAME, learners=learners, sweep=sweep, trace=True, rounds=60)
    assert whole.results[-1]["projection"]["pav"]["max_difference"] < 1e-9
    for shard in range(2):
        call("run", "test.json", "--shard", f"{shard}/2", "--out", f"shard{shard}")
    call("merge", "shard0", "shard1", "--out", "merged")
    assert Folder("merged").rows("trace.csv") == whole.rows("trace.csv")
    journal = whole.path / "runs.bin"
    journal.write_bytes(journal.read_bytes()[:20_000])
    call("run", "test.json", "--out", whole.path, "--resume")
    assert Folder("merged").regret == whole.regret


@pytest.mark.parametrize(("items", "slots"), [(1000, 10), (1, 1), (3, 3), (50, 40)])
def test_every_learner_runs_at_any_size_and_on_sure_clicks(items, slots):
    environment = BY_POSITION | {
        "attraction": list(np.linspace(1, 0, items)),
        "examination": list(np.linspace(1, 0.1, slots)),
    }
    polytope = {"type": "top_k_ranking", "k": slots}
    folder = run(polytope=polytope, environment=environment, learners=ALL, rounds=50, repetitions=1)
    assert all(result["pseudo_regret"]["mean"] >= 0 for result in folder.results)


@pytest.mark.parametrize(
    ("changes", "phrases"),
    [
        ({"environment": CASCADE | {"attraction": [0.5, 1.5, 0]}}, ["attraction", "1.5"]),
        ({"environment": CASCADE | {"attraction": []}}, ["attraction", "no item"]),
        ({"environment": CASCADE | {"attraction": [0.5, 0.5]}}, ["polytope.k", "at most 2"]),
        ({"environment": BY_POSITION | {"attraction": [0.5]}}, ["3 slots", "an item for each"]),
        ({"environment": BY_POSITION | {"examination": [1, 0.5, 0]}}, ["examination", "above 0"]),
        ({"environment": BY_POSITION | {"examination": [1, 0.2, 0.5]}}, ["slot 3 has 0.5"]),
        ({"environment": BY_POSITION | {"examination": [1, 0.5]}}, ["examination", "k = 3"]),
        ({"environment": BY_POSITION | {"examination": []}}, ["examination", "at least one"]),
        ({"polytope": {"type": "dcg", "k": 3}}, ['polytope: "dcg"', "top_k_ranking"]),
        ({"polytope": "permutahedron"}, ['"permutahedron"', "top_k_ranking"]),
        ({"environment": CASCADE, "learners": ["pbm_ftrl"]}, ["learners.0", "position_based"]),
        ({"environment": "bernoulli"}, ["learners.0", "learns from clicks", "cascade"]),
        ({"environment": "bernoulli", "polytope": "dcg"}, ["learns from clicks", "top_k_ranking"]),
        ({"learners": ["grab", "exp3"]}, ["learners.1", "learns from losses", "top_rank"]),
        ({"learners": ["osmd_rank"]}, ["learns from losses"]),
        ({"learners": [{"type": "top_rank", "delta": 2}]}, ["learners.0.delta", "at most 1"]),
    ],
)
def test_bad_input_is_refused_before_any_work(changes, phrases, tmp_path):
    config = write_config(**GAME | {"learners": ["top_rank"]} | changes)
    assert_mentions(refusal("run", config, "--out", "out"), "test.json", *phrases)
    assert not (tmp_path / "out").exists()
