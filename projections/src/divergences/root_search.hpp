#pragma once

#include "divergences/inverse_gradient.hpp"

namespace permulearn::detail {

/// F(γ) = Σg(θᵢ + γ) − Σcᵢ at one γ, with the sums that it came from.
struct Excess {
  double value = 0;
  PrimalSums sums;
};

/// Safeguarded Newton search for the root of a rising F:
///
///     while (!search.finish_or_step(F(search.at()))) {}
///
/// Each value of F moves one end of a bracket. A Newton step is taken if it stays inside and |F|
/// has halved within two steps; otherwise the bracket is bisected. So the search is quadratic near
/// the root, and ends from anywhere. It stops when |F| is within the rounding of its own terms.
class RootSearch {
public:
  /// The root lies in [low, high]. `is_smooth` says that g is not clamped. `scale` is the size of
  /// Σcᵢ. A `start` that is not inside moves to the nearer end, and a NaN to `high`.
  RootSearch(const InverseGradient& g, DoubleDouble low, DoubleDouble high, DoubleDouble start,
             bool is_smooth, double scale);

  /// Takes F at `at()`. Returns true once `at()` is the root. Throws ConvergenceError.
  bool finish_or_step(const Excess& excess);

  DoubleDouble at() const { return at_; }
  DoubleDouble low() const { return low_; }
  DoubleDouble high() const { return high_; }

private:
  double newton_step(const Excess& excess) const;
  DoubleDouble bisect();

  const InverseGradient& g_;
  DoubleDouble low_;
  DoubleDouble high_;
  DoubleDouble at_;
  bool is_smooth_;
  double scale_;
  bool has_tried_low_ = false;
  bool has_tried_high_ = false;
  int steps_ = 0;
  int bisections_ = 0;
  DoubleDouble last_at_;
  double last_value_ = infinity;
  double older_size_ = infinity;
};

}  // namespace permulearn::detail
