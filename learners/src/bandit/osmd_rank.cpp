// After OSMDRank (Ailon, Hatano and Takimoto 2014): mirror descent under binary entropy on
// [cₙ, c₁]. With BanditEstimator's ŝ, each round projects the dual point
//
//     ∇φ(x) − (c₁ − cₙ) η ŝ,
//
// and plays a vertex with that mean by swaps, or with probability γ a uniform one.
#include <algorithm>
#include <numbers>

#include "bandit/swap_estimator.hpp"
#include "built_in.hpp"
#include "permulearn/core/detail/aligned.hpp"
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/learners/projecting_learner.hpp"
#include "rates/rates.hpp"

namespace permulearn::detail {
namespace {

Spec entropy_between_weights(const Polytope& polytope) {
  const ConstVector c = polytope.weights();
  return c.front() == c.back()
             ? Spec("euclidean")
             : spec("binary_entropy", {{"lower", c.back()}, {"upper", c.front()}});
}

// The worst case asks for the two roots alone. The factors on γ and η were found by trial;
// see benchmarks/rates.py.
double osmd_exploration(const Game& game) {
  const auto n = static_cast<double>(game.polytope.items());
  return 0.25 * std::min(0.5, std::cbrt(1.5 * std::numbers::ln2 * n * n /
                                        static_cast<double>(game.rounds)));
}

double osmd_eta(const Game& game, double gamma) {
  return (game.polytope.distinct_weights() <= 2 ? 16 : 8) *
         std::sqrt(2 * gamma * std::numbers::ln2 / (3 * static_cast<double>(game.rounds)));
}

class OsmdRank final : public ProjectingLearner {
public:
  OsmdRank(const Parameters& parameters, const Game& game)
      : ProjectingLearner(parameters, game, entropy_between_weights(game.polytope)),
        estimator_(game, parameters.number_or("gamma", osmd_exploration(game))),
        eta_(parameters.number_or("eta", osmd_eta(game, estimator_.exploration()))),
        is_tuned_to_horizon_(is_left_open(parameters, "eta") || is_left_open(parameters, "gamma")),
        weight_span_(game.polytope.weights().front() - game.polytope.weights().back()),
        swaps_(game.polytope, Sampler::Method::swaps),
        theta_(game.polytope.items()) {}

  Feedback feedback() const override { return Feedback::bandit; }

  void play(Random& random, Vector vertex) override {
    project(theta_, theta_);
    const Order ranked = order();
    estimator_.set_own_mean(point(), ranked);
    if (!estimator_.explores(random, vertex)) {
      swaps_.draw(point(), random, vertex, ranked);
    }
  }

  ConstVector mean() const override { return estimator_.mean(); }
  void observe(const Observation& observation) override {
    add_scaled(theta_, -weight_span_ * eta_, estimator_.estimate(observation));
  }
  Value::Object settled_parameters() const override {
    return {{"eta", eta_}, {"gamma", estimator_.exploration()}};
  }

  bool needs_horizon() const override { return is_tuned_to_horizon_; }
  bool keep_state(StateKeeper& state) override {
    state.keep("theta", theta_);
    estimator_.keep_state(state);
    swaps_.keep_state(state, "swaps");
    return true;
  }

private:
  SwapEstimator estimator_;
  double eta_;
  bool is_tuned_to_horizon_;
  double weight_span_;
  Sampler swaps_;
  AlignedDoubles theta_;
};

}  // namespace

LearnerComponent osmd_rank_component() {
  return {"osmd_rank", "mirror descent under binary entropy; bandit",
          parameters_with_fixed_divergence(bandit_parameters()), make_learner<OsmdRank>};
}

}  // namespace permulearn::detail
