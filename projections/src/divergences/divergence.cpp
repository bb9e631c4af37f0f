// What a divergence gets for free from φ, ∇φ and its domain.
#include "permulearn/projections/divergence.hpp"

#include <cmath>

#include "numeric/double_double.hpp"

namespace permulearn {

double Divergence::inverse_gradient(double theta) const {
  const Domain ends = domain();
  double low = ends.lower;
  double high = ends.upper;
  for (double middle = detail::middle_double(low, high); low < middle && middle < high;
       middle = detail::middle_double(low, high)) {
    const double slope = gradient(middle);
    if (slope == theta || std::isnan(slope)) {
      return slope == theta ? middle : slope;
    }
    (slope < theta ? low : high) = middle;
  }
  return low == ends.lower ? low : high;
}

double Divergence::curvature(double /*u*/) const { return std::nan(""); }

bool Divergence::is_even() const {
  const Domain ends = domain();
  if (ends.lower != -ends.upper) {
    return false;
  }
  // 81 points: evenly inside a finite domain, or from 3·10⁻⁵ to 4·10⁴. The tolerance was chosen.
  for (int step = -40; step <= 40; ++step) {
    const double u = std::isinf(ends.upper) ? std::pow(1.3, step) : ends.upper * (step + 41) / 82;
    const double right = gradient(u);
    const double left = gradient(-u);
    if (right != -left && !(std::abs(right + left) <= 1e-9 * std::abs(right))) {
      return false;
    }
  }
  return true;
}

}  // namespace permulearn
