#pragma once

#include "bandit/bandit_estimator.hpp"
#include "sampling/swap_covariance.hpp"

namespace permulearn::detail {

/// For a learner that plays by the swap sampler. Solves exactly, in O(n) time and memory.
class SwapEstimator final : public BanditEstimator {
public:
  SwapEstimator(const Game& game, double exploration);

  /// Fills `own_mean`. `order` is as for Sampler::draw.
  void set_own_mean(ConstVector x, Order order);

  void keep_state(StateKeeper& state) override;

private:
  void solve(Vector r) override;

  SwapCovariance covariance_;
  std::vector<std::uint32_t> order_;
  std::vector<double> offsets_;
  std::vector<double> solved_offsets_;
};

}  // namespace permulearn::detail
