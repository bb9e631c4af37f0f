#pragma once

#include <memory>

#include "bandit/bandit_estimator.hpp"

namespace permulearn::detail {

/// For a learner that knows its play's covariance as a matrix. Solves by Cholesky, in O(n³).
class DenseEstimator final : public BanditEstimator {
public:
  /// Throws InputError for too many items.
  DenseEstimator(const Game& game, double exploration);
  ~DenseEstimator() override;

  /// n × n, for the learner to fill each round.
  Vector own_covariance() { return own_covariance_; }

  void keep_state(StateKeeper& state) override {
    BanditEstimator::keep_state(state);
    state.keep("own_covariance", own_covariance_);
  }

private:
  struct Solver;

  void solve(Vector r) override;

  std::vector<double> own_covariance_;
  std::unique_ptr<Solver> solver_;
};

}  // namespace permulearn::detail
