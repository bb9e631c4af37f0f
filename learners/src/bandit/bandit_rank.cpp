// After BanditRank (Ailon, Hatano and Takimoto 2014). With BanditEstimator's ŝ, it keeps the scores
//
//     s ← s − ηŝ,
//
// and plays a Plackett–Luce ranking of them, or with probability γ a uniform one.
#include <numbers>

#include "bandit/dense_learner.hpp"
#include "built_in.hpp"
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/ranking.hpp"
#include "sampling/plackett_luce.hpp"

namespace permulearn::detail {
namespace {

// The worst case asks for the root alone and γ = (n − 1)η, which hardly learn. The factors 8 and
// 1/32 were found by trial; see benchmarks/rates.py.
double bandit_rank_eta(const Game& game) {
  return 8 * std::sqrt(static_cast<double>(game.polytope.items()) * std::numbers::ln2 /
                       (2 * (std::numbers::e - 1) * static_cast<double>(game.rounds)));
}

class BanditRank final : public DenseLearner {
public:
  BanditRank(const Parameters& parameters, const Game& game)
      : DenseLearner(parameters, game, bandit_rank_eta(game), 1.0 / 32),
        ranker_(game.polytope),
        scores_(game.polytope.items()),
        noisy_(scores_.size()),
        scratch_(2 * scores_.size() * scores_.size()) {
    if (!is_permutahedron(game.polytope)) {
      throw InputError(
          "bandit_rank knows its play's covariance on the permutahedron only; use that polytope, "
          "or osmd_rank or comb_band");
    }
  }

  void play(Random& random, Vector vertex) override {
    plackett_luce_mean(scores_, estimator_.own_mean());
    plackett_luce_covariance(scores_, scratch_, estimator_.own_covariance());
    if (!estimator_.explores(random, vertex)) {
      draw_plackett_luce(scores_, random, ranker_, noisy_, vertex);
    }
  }

  void observe(const Observation& observation) override {
    add_scaled(scores_, -eta_, estimator_.estimate(observation));
  }
  bool keep_state(StateKeeper& state) override {
    state.keep("scores", scores_);
    estimator_.keep_state(state);
    return true;
  }

private:
  Ranker ranker_;
  std::vector<double> scores_;
  std::vector<double> noisy_;
  std::vector<double> scratch_;
};

}  // namespace

LearnerComponent bandit_rank_component() {
  return {"bandit_rank", "Plackett-Luce on the permutahedron; bandit", bandit_parameters(),
          make_learner<BanditRank>};
}

}  // namespace permulearn::detail
