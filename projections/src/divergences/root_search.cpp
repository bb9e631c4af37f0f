#include "divergences/root_search.hpp"

#include <algorithm>
#include <cassert>

#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/error.hpp"

namespace permulearn::detail {
namespace {

/// Every second step bisects in the end, and every second bisection halves the count of doubles. So
/// the 2 · 64 bits of a γ take about half of these.
constexpr int most_root_steps = 1000;

[[noreturn]] void fail_to_pool(double excess) {
  throw ConvergenceError("the projection did not converge: a pooled block's sum is still off by " +
                         format_number(excess) +
                         ". Check that the divergence's gradient rises and is continuous, and that "
                         "the weights' gradients fit in a double");
}

}  // namespace

RootSearch::RootSearch(const InverseGradient& g, DoubleDouble low, DoubleDouble high,
                       DoubleDouble start, bool is_smooth, double scale)
    : g_(g),
      low_(low),
      high_(high),
      at_(start < low ? low : (start < high ? start : high)),
      is_smooth_(is_smooth && g.kind != InverseGradient::Kind::signed_power &&
                 g.kind != InverseGradient::Kind::custom),
      scale_(scale) {
  assert(!(high < low));
}

// Where F is a sum of exponentials or of inverse powers, step on ln F or on the inverse power of
// F instead, which is linear if all θ are equal. Near the root the ratio would lose its digits, and
// the plain step is as good.
double RootSearch::newton_step(const Excess& excess) const {
  const PrimalSums& sums = excess.sums;
  if (std::isnan(sums.slope)) {
    return -excess.value * (at_ - last_at_) / (excess.value - last_value_);
  }
  const bool is_exponential = g_.kind == InverseGradient::Kind::exponential;
  const double wanted = sums.tail - excess.value;
  if ((is_exponential || g_.is_inverse_power()) && wanted > 0 &&
      std::abs(excess.value) > 1e-9 * sums.tail) {
    const double ratio = sums.tail / wanted;
    if (is_exponential) {
      return -std::log(ratio);
    }
    const double power = g_.kind == InverseGradient::Kind::inverse ? ratio
                         : g_.kind == InverseGradient::Kind::inverse_square
                             ? std::sqrt(ratio)
                             : std::pow(ratio, g_.parameter);
    return (1 - power) * sums.tail / (g_.parameter * sums.slope);
  }
  return -excess.value / sums.slope;
}

// Halves the bracket's width, and later by turns its count of doubles, which suits any scale.
DoubleDouble RootSearch::bisect() {
  const bool by_width = ++bisections_ <= 6 || bisections_ % 2 == 0;
  if (low_.high == high_.high) {
    return {low_.high,
            by_width ? low_.low / 2 + high_.low / 2 : middle_double(low_.low, high_.low)};
  }
  const DoubleDouble by_count{middle_double(low_.high, high_.high), 0};
  if (!by_width && low_ < by_count && by_count < high_) {
    return by_count;
  }
  if (!by_width && low_ < DoubleDouble{high_.high, 0} && DoubleDouble{high_.high, 0} < high_) {
    return {high_.high, 0};
  }
  return DoubleDouble::sum(low_.high / 2, high_.high / 2) + (low_.low / 2 + high_.low / 2);
}

bool RootSearch::finish_or_step(const Excess& excess) {
  const double size = std::abs(excess.value);
  if (std::isnan(size) || ++steps_ > most_root_steps) {
    fail_to_pool(excess.value);
  }
  const double magnitude = std::isfinite(size) ? excess.sums.magnitude : 0;
  const bool has_stalled = size >= std::abs(last_value_) / 2;
  // F is 0 to within the rounding of its terms, or of subnormal ones. Once it has stopped falling,
  // a sum that has gathered more rounding will do.
  if (size <= (has_stalled ? 64 : 2) * epsilon * magnitude + 1e-320) {
    return true;
  }
  (excess.value < 0 ? low_ : high_) = at_;
  // Rounding can put the root just beyond an end. The bracket then closes on that end.
  has_tried_low_ = has_tried_low_ || at_ == low_;
  has_tried_high_ = has_tried_high_ || at_ == high_;

  const double step = newton_step(excess);
  // The error after a Newton step is the square of the one before; for exponentials there is none.
  const bool is_exact = g_.kind == InverseGradient::Kind::exponential && std::abs(step) < 30 &&
                        size < 8 * std::min(scale_, magnitude);
  if (is_smooth_ && std::isfinite(step) && step != 0 && (size <= 1e-9 * magnitude || is_exact)) {
    at_ = at_ + step;
    return true;
  }

  DoubleDouble next = at_ + step;
  const bool makes_progress = size <= older_size_ / 2 && (steps_ < 16 || steps_ % 2 == 0);
  older_size_ = std::abs(last_value_);
  last_value_ = excess.value;
  last_at_ = at_;
  if (next <= low_ && !has_tried_low_ && next.is_finite()) {
    next = low_;
  } else if (next >= high_ && !has_tried_high_ && next.is_finite()) {
    next = high_;
  } else if (!(makes_progress && low_ < next && next < high_)) {
    next = bisect();
    if (!(low_ < next && next < high_)) {
      next = bisect();
    }
    if (!(low_ < next && next < high_)) {
      // No number is left between the ends. An excess beyond this chosen margin is a jump in g.
      if (size <= 1e-11 * (magnitude + scale_)) {
        return true;
      }
      if (has_tried_low_ && has_tried_high_) {
        fail_to_pool(excess.value);
      }
      next = has_tried_low_ ? high_ : low_;
    }
  }
  at_ = next;
  return false;
}

}  // namespace permulearn::detail
