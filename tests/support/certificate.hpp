#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "permulearn/projections/divergence.hpp"

namespace permulearn::testing {

/// The dual y = level − θ, kept in two parts so that a huge θ does not cancel.
struct DualValue {
  long double level;
  long double theta;

  bool is_above(const DualValue& other) const { return level - other.level > theta - other.theta; }
};

/// A rank's c − x, and the interval that its dual lies in if x is right to within δ.
struct CertifiedRank {
  long double slack;
  DualValue low;
  DualValue high;
};

/// For ranks that are known to be whole blocks. Under `is_open` they end a signed set, whose sum
/// may fall short where y = 0.
inline std::string stretch_fault(std::span<const CertifiedRank> ranks, double delta, bool is_open) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  long double total = 0;
  for (const CertifiedRank& rank : ranks) {
    total += rank.slack;
  }
  DualValue floor{-infinity, 0};
  DualValue ceiling{infinity, 0};
  long double prefix = 0;
  for (std::size_t done = 1; done <= ranks.size(); ++done) {
    const CertifiedRank& rank = ranks[done - 1];
    floor = rank.low.is_above(floor) ? rank.low : floor;
    ceiling = ceiling.is_above(rank.high) ? rank.high : ceiling;
    if (floor.is_above(ceiling)) {
      return "no rising dual fits";
    }
    // A prefix's slack is known from either end, each to δ for every rank on that side.
    prefix += rank.slack;
    const long double by_suffix = prefix - total;
    const double prefix_error = delta * static_cast<double>(done);
    const double suffix_error =
        is_open ? infinity : delta * static_cast<double>(ranks.size() - done);
    if (!(prefix >= -prefix_error && by_suffix >= -suffix_error)) {
      return "x is not in the polytope";
    }
    if (prefix <= prefix_error && by_suffix <= suffix_error) {
      ceiling = {infinity, 0};
    } else if (done == ranks.size() && !is_open) {
      return "the dual rises after a prefix that is not tight, or the sum falls short";
    }
  }
  const DualValue zero{0, 0};
  return is_open && (floor.is_above(zero) || zero.is_above(ceiling))
             ? "the last dual of a signed set is wrong"
             : "";
}

/// Why x is not the projection of θ, or "" if it is, to within δ = `tolerance` · max|c| an entry.
/// It uses ∇φ alone and none of the solvers' code.
///
/// x is optimal just when it is feasible and y = ∇φ(x) − θ has its least ⟨y, v⟩ at x: going down
/// θ, y never falls, and rises only after a prefix whose sum is that of c. Each xᵢ ± δ gives an
/// interval for yᵢ, which keeps the test sound where ∇φ is steep. Where one interval lies wholly
/// above the one before, a block surely ends. Sums start afresh there, so an error cannot hide
/// behind the allowance of a million other ranks.
inline std::string certificate_fault(const Polytope& polytope, const Divergence& phi,
                                     ConstVector theta, ConstVector x, double tolerance = 1e-12) {
  const ConstVector c = polytope.weights();
  const double delta = tolerance * std::max(std::abs(c.front()), std::abs(c.back()));
  if (x.size() != c.size()) {
    return "x has the wrong size";
  }
  std::vector<std::pair<double, double>> items;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double sign = polytope.is_signed() && theta[i] < 0 ? -1 : 1;
    items.emplace_back(sign * theta[i], sign * x[i]);
    if (std::isnan(theta[i]) || !(sign * x[i] <= c.front() + delta) ||
        !(sign * x[i] >= (polytope.is_signed() ? 0 : c.back()) - delta)) {
      return "entry " + std::to_string(i) + " is NaN, or beyond the weights";
    }
  }
  std::sort(items.rbegin(), items.rend());

  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Divergence::Domain domain = phi.domain();
  std::vector<CertifiedRank> stretch;
  for (std::size_t rank = 0; rank < items.size(); ++rank) {
    const auto [own_theta, own_x] = items[rank];
    const DualValue low{own_x - delta <= domain.lower ? -infinity : phi.gradient(own_x - delta),
                        own_theta};
    const DualValue high{own_x + delta >= domain.upper ? infinity : phi.gradient(own_x + delta),
                         own_theta};
    if (std::isnan(low.level) || std::isnan(high.level)) {
      return "NaN at rank " + std::to_string(rank);
    }
    if (!stretch.empty() && low.is_above(stretch.back().high)) {
      if (const std::string fault = stretch_fault(stretch, delta, false); !fault.empty()) {
        return fault + " before rank " + std::to_string(rank);
      }
      stretch.clear();
    }
    stretch.push_back({static_cast<long double>(c[rank]) - own_x, low, high});
  }
  return stretch_fault(stretch, delta, polytope.is_signed());
}

}  // namespace permulearn::testing
