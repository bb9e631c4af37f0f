#include "divergences/guarantees.hpp"

#include <algorithm>
#include <cmath>

namespace permulearn::detail {

double plain_or_sharp_bound(const Divergence& phi, const Polytope& polytope, double sharp) {
  double low = polytope.weights().back();
  double high = polytope.weights().front();
  const double at_ends = std::min(
      {phi.curvature(low), phi.curvature(high), phi.curvature(std::clamp(0.0, low, high))});
  // Ternary search, down to (⅔)⁶⁰ = 3·10⁻¹¹ of the interval.
  for (int step = 0; step < 60; ++step) {
    const double third = (high - low) / 3;
    if (phi.curvature(low + third) < phi.curvature(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  const double plain =
      static_cast<double>(polytope.items()) / std::min(at_ends, phi.curvature(low));
  return sharp < plain / 4 ? sharp : plain;
}

double inverse_curvature_at_vertex(const Divergence& phi, const Polytope& polytope) {
  double sum = 0;
  for (const double weight : polytope.weights()) {
    sum += 1 / phi.curvature(weight);
  }
  return sum;
}

double inverse_curvature_at_centre(const Divergence& phi, const Polytope& polytope) {
  return static_cast<double>(polytope.items()) / phi.curvature(polytope.mean_weight());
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
