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
  if (mean.empty() || polytope_.is_signed() || !std::ranges::all_of(mean, fits_a_float) ||
      polytope_.contains(mean)) {
    return mean;
  }
  if (!projector_) {
    // It starts cold, so that a restored learner gets the same bits.
    projector_.emplace(polytope_, "euclidean", spec("pav", {{"warm_start", false}}));
  }
  // Masks keep the items that have the least weight there, so that a 0 is still never drawn.
  const double top = std::ranges::max(mean);
  const double least = polytope_.weights().back();
  nearest_.assign(mean.begin(), mean.end());
  std::ranges::replace_if(
      nearest_, [&](double entry) { return entry <= least && entry < top; }, -HUGE_VAL);
  projector_->project(nearest_, nearest_);
  double moved = 0;
  double size = 0;
  for (std::size_t i = 0; i < mean.size(); ++i) {
    moved += std::abs(nearest_[i] - mean[i]);
    size += std::abs(mean[i]);
  }
  // A point that was computed in float32, such as a softmax, carries several roundings.
  return moved <= 8 * float_rounding * size ? nearest_ : mean;
}

}  // namespace permulearn::detail
