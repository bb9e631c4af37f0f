#pragma once

#include <limits>
#include <memory>
#include <optional>

#include "permulearn/core/export.hpp"
#include "permulearn/core/game.hpp"

namespace permulearn {

/// The Bregman divergence of Σφ(xᵢ), for a strictly convex φ. `value`, `gradient` and `domain`
/// are enough. The others have defaults, and make projections faster or give learners a rate and a
/// bound. All must be safe on any thread.
class PERMULEARN_EXPORT Divergence {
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

  /// A number that Σ1/φ″(xᵢ) never exceeds on the polytope, such as n/σ if φ″ ≥ σ on [cₙ, c₁]. It
  /// gives `ftrl` and `omd` their regret bound, and the rate that makes it least.
  virtual std::optional<double> inverse_curvature_bound(const Polytope& /*polytope*/) const {
    return std::nullopt;
  }

  /// For `semi_bandit_ftrl`: whether round t should by default play η/√t, and not η.
  virtual bool prefers_falling_rate() const { return false; }
  /// Its default η. Without one, the learner estimates it from φ.
  virtual std::optional<double> semi_bandit_rate(const Game& /*game*/, bool /*falls*/) const {
    return std::nullopt;
  }
  /// A proved bound on its expected regret after `round` rounds of losses that ignore the plays.
  virtual std::optional<double> semi_bandit_bound(const Game& /*game*/, double /*eta*/,
                                                  bool /*falls*/, std::int64_t /*round*/) const {
    return std::nullopt;
  }
};

/// A divergence whose blocks pool in O(1), because a set B of items acts as one mean item: for a
/// level m(B) and every γ, the mean over B of g(θᵢ + γ) is g(m(B) + γ). One item's level is its θ.
class PERMULEARN_EXPORT IncrementalDivergence : public Divergence {
public:
  /// m(A ∪ B) − m(A), given gap = m(B) − m(A) ≤ 0 and share = |B| / |A ∪ B|.
  /// It is share · gap for u²/2, and ln(1 − share + share · e^gap) for u ln u.
  virtual double pool(double gap, double share) const = 0;
};

/// Makes a divergence, whose defaults may depend on the polytope:
/// `divergences().make("entropy", polytope)`.
using DivergenceRegistry = Registry<std::shared_ptr<const Divergence>, const Polytope&>;
PERMULEARN_EXPORT DivergenceRegistry& divergences();

}  // namespace permulearn
