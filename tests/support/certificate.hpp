#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <string>
#include <vector>

#include "permulearn/projections/divergence.hpp"

namespace permulearn::testing {

/// Why x is not the projection of θ, or "" if it is, to within `tolerance` · max|c| an entry. It
/// uses ∇φ alone and none of the solvers' code.
///
/// x is optimal just when it is feasible and y = ∇φ(x) − θ has its least ⟨y, v⟩ at x: going down
/// θ, y never falls, and rises only after a prefix whose sum is that of c. Each xᵢ ± tolerance
/// gives an interval for yᵢ, which keeps the test sound where ∇φ is steep.
inline std::string certificate_fault(const Polytope& polytope, const Divergence& phi,
                                     ConstVector theta, ConstVector x, double tolerance = 1e-12) {
  if (!polytope.contains(x, tolerance)) {
    return "x is not in the polytope";
  }
  const ConstVector c = polytope.weights();
  const double delta = tolerance * std::max(std::abs(c.front()), std::abs(c.back()));
  std::vector<std::pair<double, double>> items;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double sign = polytope.is_signed() && theta[i] < 0 ? -1 : 1;
    items.emplace_back(sign * theta[i], sign * x[i]);
  }
  std::sort(items.rbegin(), items.rend());

  struct Y {
    long double level;
    long double theta;
    bool is_above(const Y& other) const { return level - other.level > theta - other.theta; }
  };
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Divergence::Domain domain = phi.domain();
  Y floor{-infinity, 0};
  Y ceiling{infinity, 0};
  long double slack = 0;
  for (std::size_t rank = 0; rank < items.size(); ++rank) {
    const auto [own_theta, own_x] = items[rank];
    const Y low{own_x - delta <= domain.lower ? -infinity : phi.gradient(own_x - delta), own_theta};
    const Y high{own_x + delta >= domain.upper ? infinity : phi.gradient(own_x + delta), own_theta};
    if (std::isnan(low.level) || std::isnan(high.level) || std::isnan(own_theta)) {
      return "NaN at rank " + std::to_string(rank);
    }
    floor = low.is_above(floor) ? low : floor;
    ceiling = ceiling.is_above(high) ? high : ceiling;
    if (floor.is_above(ceiling)) {
      return "no rising dual fits at rank " + std::to_string(rank);
    }
    slack += static_cast<long double>(c[rank]) - own_x;
    if (slack <= delta * static_cast<double>(rank + 1)) {
      ceiling = {infinity, 0};
    }
  }
  // A signed set has y ≤ 0, and y = 0 after its last tight prefix.
  if (polytope.is_signed() && (floor.is_above({0, 0}) || Y{0, 0}.is_above(ceiling))) {
    return "the last dual of a signed set is wrong";
  }
  return "";
}

}  // namespace permulearn::testing
