#include "rates/kl_bound.hpp"

#include <cmath>
#include <numbers>

namespace permulearn::detail {

// In y = −ln(1 − q), kl is convex, with the slope 1 − p/q. So from any q above p, Newton's first
// step lands beyond the root and the later ones descend to it. kl ≥ (1 − p)y − ln 2 gives a start.
double kl_upper_bound(double successes, double trials, double budget, double last) {
  constexpr double tolerance = 1e-6;
  if (successes >= trials) {
    return 1;
  }
  const double p = successes / trials;
  const double allowed = budget / trials;
  if (p == 0 || allowed == 0) {
    return p - std::expm1(-allowed);
  }
  const bool is_warm = last > p + tolerance && last < 1;
  double y = is_warm ? -std::log1p(-last) : (allowed + std::numbers::ln2) / (1 - p);
  double q = is_warm ? last : -std::expm1(-y);
  const double log_failure = std::log1p(-p);
  for (double before = 2; std::abs(q - before) > tolerance && q > p;) {
    before = q;
    y -= (p * std::log(p / q) + (1 - p) * (log_failure + y) - allowed) * q / (q - p);
    q = -std::expm1(-y);
  }
  return q;
}

}  // namespace permulearn::detail
