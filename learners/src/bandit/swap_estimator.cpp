#include "bandit/swap_estimator.hpp"

#include <algorithm>

#include "permulearn/core/detail/kernels.hpp"

namespace permulearn::detail {

SwapEstimator::SwapEstimator(const Game& game, double exploration)
    : BanditEstimator(game, exploration),
      covariance_(game.polytope),
      offsets_(game.polytope.items()),
      solved_offsets_(game.polytope.items()) {
  order_.reserve(game.polytope.items());
}

void SwapEstimator::set_own_mean(ConstVector x, Order order) {
  std::copy(x.begin(), x.end(), own_mean_.begin());
  order_.assign(order.begin(), order.end());
  covariance_.set_mean(x, order);
}

void SwapEstimator::keep_state(StateKeeper& state) {
  BanditEstimator::keep_state(state);
  state.keep("order", order_);
  if (state.is_restoring() && !order_.empty()) {
    covariance_.set_mean(own_mean_, order_);
  }
}

// Orthogonally to 1, Σ = (1 − γ)(A + γddᵀ), with d = x − c̄ and A = C + γσ²/(1 − γ) · I. By Sherman
// and Morrison, (A + γddᵀ)⁻¹r = A⁻¹r − A⁻¹d · γ⟨d, A⁻¹r⟩ / (1 + γ⟨d, A⁻¹d⟩).
void SwapEstimator::solve(Vector r) {
  const double gamma = exploration_;
  if (gamma == 1) {
    scale(r, 1 / uniform_variance_, r);
    return;
  }
  const double centre = polytope_.mean_weight();
  for (std::size_t i = 0; i < r.size(); ++i) {
    offsets_[i] = solved_offsets_[i] = own_mean_[i] - centre;
  }
  covariance_.solve(gamma * uniform_variance_ / (1 - gamma), r, solved_offsets_);
  add_scaled(r, -gamma * dot(offsets_, r) / (1 + gamma * dot(offsets_, solved_offsets_)),
             solved_offsets_);
  scale(r, 1 / (1 - gamma), r);
}

}  // namespace permulearn::detail
