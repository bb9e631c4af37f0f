#include "bandit/bandit_estimator.hpp"

#include <algorithm>

namespace permulearn::detail {

/// Only exploration keeps Σ invertible, with eigenvalues of at least γσ². The limit was chosen.
constexpr double least_exploration = 1e-9;

std::vector<Parameter> bandit_parameters() {
  return {
      Parameter::number("eta", "the learning rate, on losses scaled to [-1, 1]").above(0).or_auto(),
      Parameter::number("gamma", "the probability of a uniform vertex")
          .at_least(least_exploration)
          .at_most(1)
          .or_auto()};
}

double exploration_for(const Parameters& parameters, const Game& game, double eta, double share) {
  const auto others = static_cast<double>(game.polytope.items() - 1);
  return parameters.number_or("gamma", std::clamp(others * eta * share, least_exploration, 0.5));
}

BanditEstimator::BanditEstimator(const Game& game, double exploration)
    : polytope_(game.polytope), exploration_(exploration) {
  const std::size_t n = polytope_.items();
  for (const double weight : polytope_.weights()) {
    const double centred = weight - polytope_.mean_weight();
    middle_ += weight * (game.losses.low + game.losses.high) / 2;
    half_range_ += std::abs(weight) * game.losses.width() / 2;
    uniform_variance_ += centred * centred / static_cast<double>(std::max<std::size_t>(n - 1, 1));
  }
  own_mean_.resize(n);
  mean_.resize(n);
  estimate_.resize(n);
}

bool BanditEstimator::explores(Random& random, Vector vertex) {
  for (std::size_t i = 0; i < mean_.size(); ++i) {
    mean_[i] = own_mean_[i] + exploration_ * (polytope_.mean_weight() - own_mean_[i]);
  }
  if (!random.bernoulli(exploration_)) {
    return false;
  }
  std::copy(polytope_.weights().begin(), polytope_.weights().end(), vertex.begin());
  random.shuffle(vertex);
  return true;
}

void BanditEstimator::keep_state(StateKeeper& state) {
  state.keep("baseline", baseline_);
  state.keep("rounds", rounds_);
  state.keep("own_mean", own_mean_);
  state.keep("mean", mean_);
}

ConstVector BanditEstimator::estimate(const Observation& observation) {
  if (half_range_ == 0 || polytope_.distinct_weights() == 1) {
    return estimate_;  // Nothing can be learned, and it stays 0.
  }
  const double scaled = (observation.paid() - middle_) / half_range_;
  const ConstVector vertex = observation.vertex();
  for (std::size_t i = 0; i < estimate_.size(); ++i) {
    estimate_[i] = (scaled - baseline_) * (vertex[i] - mean_[i]);
  }
  solve(estimate_);
  baseline_ += (scaled - baseline_) / ++rounds_;
  return estimate_;
}

}  // namespace permulearn::detail
