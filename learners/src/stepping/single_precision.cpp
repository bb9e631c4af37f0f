#include "permulearn/learners/detail/single_precision.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace permulearn::detail {
namespace {

constexpr double float_rounding = std::numeric_limits<float>::epsilon();

bool fits_a_float(double value) {
  return std::abs(value) <= std::numeric_limits<float>::max() && static_cast<float>(value) == value;
}

}  // namespace

double snap_to_range(double value, LossRange range, double roundings) {
  const double end = std::clamp(value, range.low, range.high);
  // An end at 0 is missed by a difference such as 1 − p, whose rounding is that of 1.
  const double scale = std::max(std::abs(end), std::min(range.width(), 1.0));
  return std::abs(value - end) <= roundings * float_rounding * scale && fits_a_float(value) ? end
                                                                                            : value;
}

void snap_to_vertex(const Polytope& polytope, Vector play) {
  if (!std::ranges::all_of(play, fits_a_float) || polytope.is_vertex(play)) {
    return;
  }
  std::vector<double> losses(play.size());
  std::ranges::transform(play, losses.begin(), std::negate<>());
  std::vector<double> vertex(play.size());
  polytope.best_vertex(losses, vertex);
  if (std::ranges::equal(play, vertex, [](double given, double weight) {
        return std::abs(given - weight) <= float_rounding * std::abs(weight);
      })) {
    std::ranges::copy(vertex, play.begin());
  }
}

ConstVector MeanSnapper::snap(ConstVector mean) {
  if (mean.empty() || !std::ranges::all_of(mean, fits_a_float) || polytope_.contains(mean)) {
    return mean;
  }
  if (!projector_) {
    // It starts cold, so that a restored learner gets the same bits.
    projector_.emplace(polytope_, "euclidean", spec("pav", {{"warm_start", false}}));
  }
  nearest_.resize(mean.size());
  projector_->project(mean, nearest_);
  // Scaling to a given sum rounds in the terms, the sum, the quotient and the product.
  const ConstVector c = polytope_.weights();
  const double reach = 4 * float_rounding * std::max(c.front(), -c.back());
  const auto is_near = [&](double a, double b) { return std::abs(a - b) <= reach; };
  return std::ranges::equal(mean, nearest_, is_near) ? nearest_ : mean;
}

}  // namespace permulearn::detail
