#pragma once

#include <limits>
#include <memory>

#include "permulearn/core/polytope.hpp"

namespace permulearn {

/// The Bregman divergence of Σφ(xᵢ), for a strictly convex φ. `value`, `gradient` and `domain`
/// are enough; each further function makes projections faster. All must be safe on any thread.
class Divergence {
public:
  /// The closure of φ's domain. Next to a finite end, ∇φ must tend to infinity.
  struct Domain {
    double lower = -std::numeric_limits<double>::infinity();
    double upper = std::numeric_limits<double>::infinity();
  };

  virtual ~Divergence() = default;

  /// φ(u); at the domain's ends its limit, which may be +∞.
  virtual double value(double u) const = 0;
  /// ∇φ(u); −∞ and +∞ at the domain's ends.
  virtual double gradient(double u) const = 0;
  virtual Domain domain() const = 0;

  /// g(θ) = (∇φ)⁻¹(θ), taken as the domain's end past the range of ∇φ. By default a root search.
  virtual double inverse_gradient(double theta) const;
  /// φ″(u), or NaN (the default) if it is not known.
  virtual double curvature(double u) const;
  /// Whether φ(−u) = φ(u), which signed polytopes need. By default it is tested at many points.
  virtual bool is_even() const;
};

/// A divergence whose blocks pool in O(1), because a set B of items acts as one mean item: for a
/// level m(B) and every γ, the mean over B of g(θᵢ + γ) is g(m(B) + γ). One item's level is its θ.
class IncrementalDivergence : public Divergence {
public:
  /// m(A ∪ B) − m(A), given gap = m(B) − m(A) ≤ 0 and share = |B| / |A ∪ B|.
  /// It is share · gap for u²/2, and ln(1 − share + share · e^gap) for u ln u.
  virtual double pool(double gap, double share) const = 0;
};

/// Makes a divergence, whose defaults may depend on the polytope:
/// `divergences().make("entropy", polytope)`.
using DivergenceRegistry = Registry<std::shared_ptr<const Divergence>, const Polytope&>;
DivergenceRegistry& divergences();

}  // namespace permulearn
