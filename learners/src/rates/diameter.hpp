#pragma once

#include "permulearn/projections/divergence.hpp"

namespace permulearn::detail {

/// φ less its tangent at c̄. Its sum over a point of the polytope is that of φ less a constant, and
/// it keeps its digits under a large shift or nearly flat weights, where differences of φ lose them
/// all.
class CentredDivergence {
public:
  CentredDivergence(const Polytope& polytope, const Divergence& phi);

  /// D(u, c̄), or NaN if rounding leaves nothing of it.
  double value(double u) const;
  /// φ(a) − φ(b), up to a multiple of a − b.
  double difference(double a, double b) const {
    return cancels_ ? value(a) - value(b) : phi_.value(a) - phi_.value(b);
  }
  /// Δ = Σφ(cᵢ) − nφ(c̄), with each cᵢ first moved `shrink` of the way to c̄.
  double diameter(double shrink = 0) const;

private:
  Polytope polytope_;
  const Divergence& phi_;
  double mean_;
  double value_at_mean_;
  double slope_at_mean_;
  bool cancels_ = false;
};

}  // namespace permulearn::detail
