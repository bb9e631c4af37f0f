#pragma once

#include <algorithm>

#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/game.hpp"
#include "permulearn/core/observation.hpp"

namespace permulearn::detail {

inline void require_no_negative_weight(const Polytope& polytope) {
  if (const double least = polytope.weights().back(); least < 0) {
    throw InputError("a semi-bandit learner needs weights of at least 0, but the polytope has " +
                     format_number(least) + "; shift the weights, or choose another learner");
  }
}

/// Adds (ℓᵢ − low) · vᵢ / xᵢ to each total: an unbiased estimate of ℓᵢ − low, if x is the mean of
/// v.
inline void add_loss_estimate(Vector totals, const Observation& observation, ConstVector x,
                              double low) {
  const ConstVector vertex = observation.vertex();
  const ConstVector losses = observation.losses();
  for (std::size_t i = 0; i < vertex.size(); ++i) {
    if (vertex[i] != 0) {
      // Only rounding can play an item whose x has underflowed.
      totals[i] += (losses[i] - low) * vertex[i] / std::max(x[i], 1e-100 * vertex[i]);
    }
  }
}

}  // namespace permulearn::detail
