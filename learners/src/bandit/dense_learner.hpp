#pragma once

#include "bandit/dense_estimator.hpp"
#include "permulearn/core/learner.hpp"
#include "rates/rates.hpp"

namespace permulearn::detail {

/// A bandit learner that steps by η along a DenseEstimator's estimates, and whose γ follows from η.
class DenseLearner : public Learner {
public:
  Feedback feedback() const final { return Feedback::bandit; }
  ConstVector mean() const final { return estimator_.mean(); }
  Value::Object settled_parameters() const final {
    return {{"eta", eta_}, {"gamma", estimator_.exploration()}};
  }
  bool needs_horizon() const final { return is_tuned_to_horizon_; }

protected:
  /// `share` is as for `exploration_for`.
  DenseLearner(const Parameters& parameters, const Game& game, double default_eta, double share)
      : eta_(parameters.number_or("eta", default_eta)),
        estimator_(game, exploration_for(parameters, game, eta_, share)),
        is_tuned_to_horizon_(is_left_open(parameters, "eta")) {}

  double eta_;
  DenseEstimator estimator_;

private:
  bool is_tuned_to_horizon_;
};

}  // namespace permulearn::detail
