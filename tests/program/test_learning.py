"""What the learners achieve over long runs."""

import math

import pytest
from driver import PROGRAM, Folder, execute, run, write_config

pytestmark = pytest.mark.unsanitized


def test_bandit_learners_have_a_quarter_of_uniforms_regret():
    learners = ["uniform", "osmd_rank", "bandit_rank", "comb_band"]
    uniform, *others = run(learners=learners, rounds=1e5, repetitions=4).results
    for result in others:
        assert result["pseudo_regret"]["mean"] <= 0.25 * uniform["pseudo_regret"]["mean"]


def test_fair_coins_force_the_known_regret():
    environment = {"type": "bernoulli", "means": [0.5] * 20}
    (result,) = run(environment=environment, learners=["ogd"], rounds=2000, repetitions=100).results
    limit = 20 * 19 * math.sqrt(2000 / math.pi) / 4
    assert abs(result["regret"]["mean"] - limit) <= 4 * result["regret"]["stderr"]


@pytest.mark.parametrize(
    ("environment", "figures"),
    [
        (
            {"type": "bernoulli", "means": [0.5625, 0.4375] * 5},
            [(303, 14), (403, 11), (356, 7), (106, 6)],
        ),
        ({"type": "phased", "good": 5}, [(306, 14), (395, 13), (1172, 104), (305, 46)]),
    ],
)
def test_the_figures_of_zimmert_luo_and_weis_program(environment, figures):
    """Each figure is the mean and standard error of 30 runs."""
    ftrl = {"type": "semi_bandit_ftrl", "schedule": "inverse_sqrt"}
    learners = [ftrl | {"divergence": {"type": "hybrid", "gamma": 0.788}}, ftrl | {"eta": 0.5}]
    folder = run(
        environment=environment,
        polytope={"type": "top_k", "k": 5},
        learners=[*learners, "comb_ucb", "thompson"],
        rounds=1e4,
        repetitions=30,
    )
    for result, (mean, stderr) in zip(folder.results, figures, strict=True):
        assert abs(result["pseudo_regret"]["mean"] - mean) <= 4 * math.hypot(stderr, stderr)


def peak_kilobytes(*arguments):
    # A child's peak starts from its parent's, so GNU time stands between.
    return int(execute("time", "-f", "%M", PROGRAM, *arguments, "--quiet").stderr)


def test_a_tables_memory_grows_linearly(tmp_path):
    peaks = []
    for rows in (10**5, 10**6):
        (tmp_path / "table.csv").write_text("a,b,c,d\n" + "0.25,0.5,0.75,1\n" * rows)
        config = write_config(environment={"type": "csv", "path": "table.csv"}, rounds=None)
        peaks.append(peak_kilobytes("validate", config))
    assert peaks[0] < peaks[1] <= 10 * peaks[0]


def test_ten_million_rounds_stay_under_their_bounds_in_the_same_memory():
    config = write_config(
        polytope="simplex",
        environment="bernoulli",
        learners=["exp3", "tsallis_inf", "hedge"],
        repetitions=1,
    )
    short, long = (
        peak_kilobytes("run", config, "--set", f"rounds={rounds}", "--out", rounds)
        for rounds in (10**6, 10**7)
    )
    assert long <= 1.1 * short and long < 100_000
    for result in Folder(str(10**7)).results:
        assert 0 < result["pseudo_regret"]["mean"] <= result["bound"]


def test_exp3_learns_among_ten_thousand_arms():
    environment = {"type": "bernoulli", "items": 1e4, "low": 0, "high": 1}
    learners = ["exp3", "uniform"]
    exp3, uniform = run(
        polytope="simplex", environment=environment, learners=learners, rounds=3e4, repetitions=1
    ).results
    assert exp3["pseudo_regret"]["mean"] <= min(
        exp3["bound"], 0.95 * uniform["pseudo_regret"]["mean"]
    )


@pytest.mark.parametrize("items", [1, 2])
@pytest.mark.parametrize("row", ["3", "0"])
def test_every_learner_survives_a_game_with_nothing_to_learn(items, row, tmp_path):
    (tmp_path / "flat.csv").write_text((",".join([row] * items) + "\n") * 5)
    learners = "ftrl omd online_rank ftpl ftl uniform exp3 comb_ucb thompson osmd_rank bandit_rank"
    learners = [*learners.split(), "comb_band", "ada_hedge", "tsallis_inf"]
    folder = run(environment={"type": "csv", "path": "flat.csv"}, learners=learners, rounds=None)
    assert {result["regret"]["mean"] for result in folder.results} == {0}
