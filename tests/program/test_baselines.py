"""The bandit baselines, against plain NumPy statements of their rules."""

import numpy as np
import pytest
from driver import assert_mentions, refusal, run, write_config
from pytest import approx
from rules import kl_bound
from scipy.optimize import brentq

ROUNDS, ITEMS = 300, 4
SCALED = np.random.default_rng(2).beta([1, 2, 3, 4], 2, size=(ROUNDS, ITEMS))


def replay(learner, repetitions=1, **changes):
    """On losses from -3 to 2, which the learner must scale."""
    np.save("losses.npy", 5 * SCALED - 3)
    table = {"type": "csv", "path": "losses.npy", "range": [-3, 2]}
    game = {"polytope": "simplex", "rounds": ROUNDS, "trace": repetitions == 1} | changes
    return run(environment=table, learners=[learner], repetitions=repetitions, **game)


def rounds_of(learner):
    """Each round's arm, and its mean's scaled loss."""
    for row in replay(learner).rows("trace.csv"):
        arm = [row[f"weight_{item + 1}"] for item in range(ITEMS)].index("1")
        yield arm, (float(row["expected_loss"]) + 3) / 5


def test_exp3_ix():
    eta, totals = np.sqrt(2 * np.log(ITEMS) / (ITEMS * ROUNDS)), np.zeros(ITEMS)
    for losses, (arm, expected) in zip(SCALED, rounds_of("exp3_ix"), strict=True):
        x = np.exp(-eta * totals) / np.exp(-eta * totals).sum()
        assert expected == approx(x @ losses)
        totals[arm] += losses[arm] / (x[arm] + eta / 2)


def test_tsallis_inf_with_reduced_variance():
    def weights(level, scores):
        return 4 / (scores + level) ** 2

    totals, used = np.zeros(ITEMS), set()
    learner = {"type": "tsallis_inf", "estimator": "reduced_variance"}
    for t, (arm, expected) in enumerate(rounds_of(learner), 1):
        eta = 4 / np.sqrt(t)
        scores = eta * (totals - totals.min())
        x = weights(
            brentq(lambda *given: weights(*given).sum() - 1, 1, 9, (scores,), 1e-14), scores
        )
        assert expected == approx(x @ SCALED[t - 1])
        baseline = np.where(x >= eta**2, 0.5, 0)
        used.add(tuple(baseline))
        totals += baseline
        totals[arm] += (SCALED[t - 1, arm] - baseline[arm]) / x[arm]
    assert len(used) > 1 and replay(learner).results[0]["bound"] is None


def test_kl_ucb():
    gains, counts = np.zeros((2, ITEMS))
    for t, (arm, _) in enumerate(rounds_of("kl_ucb"), 1):
        bounds = [
            kl_bound(*seen, np.log(t)) if seen[1] else 2 for seen in zip(gains, counts, strict=True)
        ]
        assert bounds[arm] >= max(bounds) - 2e-6
        gains[arm] += 1 - SCALED[t - 1, arm]
        counts[arm] += 1


def plain_ftpl_gr(size, eta, most, runs=1500):
    """The total scaled loss of each run."""
    random, totals, paid = np.random.default_rng(0), np.zeros((runs, ITEMS)), np.zeros(runs)

    def pick():
        noisy = random.exponential(size=totals.shape) - eta * totals
        return noisy >= np.sort(noisy)[:, [-size]]

    for losses in SCALED:
        waiting = picked = pick()
        counts = np.zeros(totals.shape)
        for _ in range(most):
            counts += waiting
            waiting = waiting & ~pick()
        totals += losses * counts
        paid += picked @ losses
    return paid


@pytest.mark.parametrize("size", [1, 2])
def test_ftpl_with_geometric_resampling(size):
    entropy = np.log(ITEMS / size) + 1
    eta = np.sqrt(entropy / (2 * ITEMS * ROUNDS))
    most = int(np.ceil(np.sqrt(ITEMS * ROUNDS / (2 * entropy)) / (np.e * size)))
    (result,) = replay("ftpl_gr", 400, polytope={"type": "top_k", "k": size}).results
    assert [result["parameters"][key] for key in ("eta", "resamples")] == approx([eta / 5, most])
    ours, error = (result["loss"]["mean"] + 3 * size * ROUNDS) / 5, result["loss"]["stderr"] / 5
    # The second shows that the comparison can tell a wrong estimate.
    assert abs(ours - plain_ftpl_gr(size, eta, most).mean()) <= 4.5 * error
    assert abs(ours - plain_ftpl_gr(size, eta, 2).mean()) > 4.5 * error


@pytest.mark.parametrize(
    ("learner", "phrases"),
    [
        ("ftpl_gr", ["sets of items", "top_k"]),
        (
            {"type": "exp3", "estimator": "reduced_variance"},
            ["learners.0.estimator", "tsallis_inf"],
        ),
    ],
)
def test_what_does_not_fit_is_refused(learner, phrases):
    assert_mentions(refusal("run", write_config(learners=[learner])), *phrases)
