#include "bandit/bandit_estimator.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "permulearn/core/eigen.hpp"

namespace permulearn::detail {

struct BanditEstimator::Solver {
  explicit Solver(Eigen::Index n) : matrix(n, n), cholesky(n) {}

  Eigen::MatrixXd matrix;
  Eigen::LLT<Eigen::MatrixXd> cholesky;
};

std::vector<Parameter> bandit_parameters() {
  return {
      Parameter::number("eta", "the learning rate, on losses scaled to [-1, 1]").above(0).or_auto(),
      Parameter::number("gamma", "the chance of a uniform vertex")
          .at_least(1e-9)
          .at_most(1)
          .or_auto()};
}

double exploration_for(const Parameters& parameters, const Game& game, double eta, double share) {
  const auto others = static_cast<double>(game.polytope.items() - 1);
  return parameters.number_or("gamma", std::clamp(others * eta * share, 1e-9, 0.5));
}

BanditEstimator::BanditEstimator(const Game& game, double exploration)
    : polytope_(game.polytope), exploration_(exploration) {
  constexpr std::size_t most_items = 2000;
  const std::size_t n = polytope_.items();
  if (n > most_items) {
    throw InputError("a bandit learner takes O(n^3) a round, and at most " +
                     std::to_string(most_items) + " items, not " + std::to_string(n) +
                     "; use fewer, or a semi-bandit learner");
  }
  for (const double weight : polytope_.weights()) {
    const double centred = weight - polytope_.mean_weight();
    middle_ += weight * (game.losses.low + game.losses.high) / 2;
    half_range_ += std::abs(weight) * game.losses.width() / 2;
    uniform_variance_ += centred * centred / static_cast<double>(std::max<std::size_t>(n - 1, 1));
  }
  own_mean_.resize(n);
  own_covariance_.resize(n * n);
  mean_.resize(n);
  estimate_.resize(n);
  solver_ = std::make_unique<Solver>(static_cast<Eigen::Index>(n));
}

BanditEstimator::~BanditEstimator() = default;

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

ConstVector BanditEstimator::estimate(const Observation& observation) {
  if (half_range_ == 0 || polytope_.distinct_weights() == 1) {
    return estimate_;  // Nothing can be learned, and it stays 0.
  }
  const std::size_t n = mean_.size();
  const double gamma = exploration_;
  const double centre = polytope_.mean_weight();
  // Σ = (1 − γ) C + γ σ² (I − 11ᵀ/n) + γ (1 − γ) (x − c̄)(x − c̄)ᵀ has the null vector 1. Adding
  // σ² 11ᵀ/n makes it definite and changes no solution for v − μ, which is orthogonal to 1.
  const double along_ones = (1 - gamma) * uniform_variance_ / static_cast<double>(n);
  double* entries = solver_->matrix.data();
  for (std::size_t u = 0; u < n; ++u) {
    const double offset = gamma * (own_mean_[u] - centre);
    for (std::size_t v = 0; v < n; ++v) {
      entries[u * n + v] =
          (1 - gamma) * (own_covariance_[u * n + v] + offset * (own_mean_[v] - centre)) +
          along_ones;
    }
    entries[u * n + u] += gamma * uniform_variance_;
  }
  if (solver_->cholesky.compute(solver_->matrix).info() != Eigen::Success) {
    throw ConvergenceError("the play's covariance is singular; raise \"gamma\"");
  }
  const double scaled = (observation.paid() - middle_) / half_range_;
  auto estimate = as_eigen(Vector(estimate_));
  estimate = (scaled - baseline_) * (as_eigen(observation.vertex()) - as_eigen(mean()));
  solver_->cholesky.solveInPlace(estimate);
  baseline_ += (scaled - baseline_) / ++rounds_;
  return estimate_;
}

}  // namespace permulearn::detail
