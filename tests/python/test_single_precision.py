"""Results in float32 that are off by a rounding are taken, and larger misses are not."""

import numpy as np
import permulearn
import pytest
from driver import BASE
from permulearn import Player

SINGLE = np.float32
EDGES = SINGLE([0.7, 1.1])  # The first rounds down and the second up.
SEEN = []


class Softmax(permulearn.Learner):
    """Hedge on the simplex."""

    def __init__(self, game, dtype="float32", excess=0.0):
        self.game, self.scores, self.excess = game, np.zeros(game.items, dtype), excess

    def play(self, rng):
        return self.game.rank(self.scores + rng.gumbel(size=self.game.items))

    def mean(self):
        weights = np.exp(self.scores - self.scores.max())
        return weights / weights.sum() * (1 + self.excess)

    def observe(self, observation):
        SEEN.append(observation)
        self.scores -= (0.1 * observation.losses).astype(self.scores.dtype)


class Leader(Softmax):
    mean = permulearn.Learner.mean

    def play(self, rng):
        return (self.game.rank(self.scores) * (1 + self.excess)).astype(self.scores.dtype)


def test_a_loss_at_the_edge_is_taken_as_the_edge():
    player = Player(Leader, "simplex", items=2, loss_range=(0.7, 1.1))
    player.play()
    for wrong in (EDGES + SINGLE([0, 5e-7]), [0.7, 1.1 + 1e-9], SINGLE([np.nan, 1])):
        with pytest.raises(ValueError, match="loss range"):
            player.observe(wrong)
    player.observe(EDGES.tolist())
    assert SEEN[-1].losses.tolist() == [0.7, 1.1]


def test_a_wide_range_forgives_no_more_at_zero():
    player = Player("ftl", "simplex", items=2, loss_range=(0, 1e30))
    player.play()
    with pytest.raises(ValueError, match="is -0.5"):
        player.observe([-0.5, 1])


@pytest.mark.parametrize("items", [2, 3, 7, 50, 1000])
def test_a_bandit_may_add_up_in_single_precision(items):
    player = Player("osmd_rank", "dcg", items=items, rounds=9, loss_range=(0.7, 1.1))
    for edge in EDGES:
        paid = player.play().astype(SINGLE) @ np.full(items, edge)
        with pytest.raises(ValueError, match="cannot cost"):
            player.observe(paid * SINGLE(1 + (edge - 1) / 1000))
        player.observe(paid)


def test_a_play_is_taken_as_its_vertex():
    exact = Player({"type": Leader, "dtype": "float64"}, "dcg", items=5).play()
    assert Player(Leader, "dcg", items=5).play().tolist() == exact.tolist()
    with pytest.raises(RuntimeError, match='"py_leader" played .* no vertex'):
        Player({"type": Leader, "excess": 1e-6}, "dcg", items=5).play()
    own, built_in = permulearn.run(
        BASE | {"polytope": "dcg", "rounds": 2, "learners": [Leader, "ftl"]}
    ).summary["results"]
    assert own["loss"] == built_in["loss"]


def test_a_mean_is_taken_into_the_polytope():
    ratios = 1 + np.random.default_rng(0).normal(size=(100, 7)) / 10
    market = {"type": "market", "path": ratios, "values": "relatives"}
    config = {"polytope": "simplex", "environment": market, "repetitions": 1}
    learners = [Softmax, {"type": Softmax, "dtype": "float64"}]
    single, double = permulearn.run(config | {"learners": learners}).summary["results"]
    assert single["wealth"]["mean"] == pytest.approx(double["wealth"]["mean"], rel=1e-5)
    with pytest.raises(RuntimeError, match="outside the polytope"):
        permulearn.run(config | {"learners": [{"type": Softmax, "excess": 1e-4}]})
    player = Player(Softmax, "simplex", items=7)
    player.play()
    player.observe(np.zeros(7))
    assert abs(player.mean.sum() - 1) < 1e-15 and SEEN[-1].mean[0] == SINGLE(1 / 7)


def test_theta_may_be_single():
    class Scores(permulearn.ProjectingLearner):
        observe = None

        def theta(self):
            return np.log(SINGLE([0.1, 0.9]))

    player = Player(Scores, "simplex", items=2)
    player.play()
    assert player.mean == pytest.approx([0.1, 0.9], rel=1e-6)


def test_an_environments_loss_at_the_edge_is_taken_as_the_edge():
    class Edges(permulearn.Environment):
        items, low, high = 2, 0.7, 1.1

        def losses(self, rng):
            return EDGES

    permulearn.run(BASE | {"environment": Edges, "learners": [Leader]})
    assert SEEN[-1].losses.tolist() == [0.7, 1.1]


def test_a_click_models_reward_may_round_above_its_best():
    class Users(permulearn.ClickModel):
        items = 2

        def click(self, shown, rng):
            return rng.random(1) < 0.1

        def reward(self, shown):
            return SINGLE(0.1)

        def best_reward(self):
            return 0.1

    lists = {"polytope": {"type": "top_k_ranking", "k": 1}, "learners": ["uniform"]}
    verdicts = permulearn.check(BASE | lists | {"environment": Users})
    assert ("py_users", "knows its best reward", "holds", "") in verdicts


def test_the_weights_of_a_mix_are_scaled_to_sum_to_one():
    def wealth(weights):
        flat = {"type": "market", "path": np.ones((200, 3)), "values": "relatives"}
        config = BASE | {"environment": flat, "polytope": {"type": "weights", "c": weights}}
        return permulearn.run(config).summary["results"][0]["wealth"]["mean"]

    assert abs(wealth(SINGLE([0.6, 0.3, 0.1])) - 1) < 1e-12
    with pytest.raises(ValueError, match="sum to 1.00001"):
        wealth(SINGLE([0.6, 0.3, 0.100011]))


def test_a_swept_number_is_shown_in_its_own_digits_and_run_as_it_is():
    rates = SINGLE([0.01, 0.1])
    results = permulearn.run(BASE | {"sweep": {"learners.eta": rates}})
    assert [each["parameters"]["eta"] for each in results.summary["results"]] == rates.tolist()
    assert "| 0.01 |" in results.table() and "| 0.1 |" in results.table()
    assert "0.00999" not in repr(results) and "0.10000" not in repr(results)
