#pragma once

#include <algorithm>

#include "divergences/curve.hpp"

namespace permulearn::detail {

/// F(γ) = Σg(θᵢ + γ) − Σcᵢ at one γ, with the sums that it came from.
struct Excess {
  double value = 0;
  CurveSums sums;
};

/// Safeguarded Newton search for the root of a rising F:
///
///     while (!search.finish_or_step(F(search.at()))) {}
class RootSearch {
public:
  /// The root lies in [low, high]. `is_smooth` says that g is not clamped. `scale` is the size of
  /// Σcᵢ. A `start` that is not inside moves to the nearer end, and a NaN to `high`.
  RootSearch(const Curve& curve, Dual low, Dual high, Dual start, bool is_smooth, double scale);

  /// Takes F at `at()`. Returns true once `at()` is the root. Throws ConvergenceError.
  bool finish_or_step(const Excess& excess);

  Dual at() const { return at_; }
  Dual low() const { return low_; }
  Dual high() const { return high_; }

private:
  double newton_step(const Excess& excess) const;
  Dual bisect();

  const Curve& curve_;
  Dual low_;
  Dual high_;
  Dual at_;
  bool is_smooth_;
  double scale_;
  bool has_tried_low_ = false;
  bool has_tried_high_ = false;
  int steps_ = 0;
  int bisections_ = 0;
  Dual last_at_;
  double last_value_ = infinity;
  double older_size_ = infinity;
};

}  // namespace permulearn::detail
