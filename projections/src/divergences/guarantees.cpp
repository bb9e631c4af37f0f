#include "divergences/guarantees.hpp"

#include <algorithm>
#include <cmath>

namespace permulearn::detail {

double items_over_least_curvature(const Divergence& phi, const Polytope& polytope) {
  double low = polytope.weights().back();
  double high = polytope.weights().front();
  const double at_ends = std::min(
      {phi.curvature(low), phi.curvature(high), phi.curvature(std::clamp(0.0, low, high))});
  for (int step = 0; step < 60; ++step) {
    const double third = (high - low) / 3;
    if (phi.curvature(low + third) < phi.curvature(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return static_cast<double>(polytope.items()) / std::min(at_ends, phi.curvature(low));
}

bool has_zero_one_weights(const Polytope& polytope) {
  return polytope.distinct_weights() == 2 && polytope.weights().front() == 1 &&
         polytope.weights().back() == 0;
}

double tsallis_inf_rate(const Game& game, bool falls) {
  const double rounds = falls ? 1 : static_cast<double>(game.rounds);
  return 2 / (game.losses.width() * std::sqrt(game.polytope.weights().front() * rounds));
}

}  // namespace permulearn::detail
