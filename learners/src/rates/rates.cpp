#include "rates/rates.hpp"

#include <algorithm>

#include "rates/diameter.hpp"

namespace permulearn::detail {
namespace {

/// Whether a step of ηw moves a dual point by far more than its rounding. Otherwise a learner
/// cannot follow its own rule, and keeps no bound.
bool resolves_steps(const Game& game, const Divergence& phi, double eta) {
  const double mean = game.polytope.mean_weight();
  const double lower = phi.domain().lower;
  const double height = std::abs(mean) + (std::isinf(lower) ? 0 : std::abs(lower));
  const double size = std::abs(phi.gradient(mean)) + height * typical_curvature(game.polytope, phi);
  return eta * game.losses.width() > 100 * std::numeric_limits<double>::epsilon() * size;
}

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

}  // namespace

Parameter eta_parameter() {
  return Parameter::number("eta", "the learning rate").above(0).or_auto();
}

std::optional<double> BoundTerms::bound(Rate rate, std::int64_t round) const {
  const auto t = static_cast<double>(round);
  if (!is_proved) {
    return std::nullopt;
  }
  return rate.falls ? (diameter / rate.eta + 2 * rate.eta * stability) * std::sqrt(t)
                    : diameter / rate.eta + rate.eta * stability * t;
}

double finite_diameter(const Game& game, const Divergence& phi) {
  const CentredDivergence centred(game.polytope, phi);
  const double diameter = centred.diameter();
  return std::isfinite(diameter) ? diameter
                                 : centred.diameter(1 / (static_cast<double>(game.rounds) + 1));
}

double typical_curvature(const Polytope& polytope, const Divergence& phi) {
  const double mean = polytope.mean_weight();
  const double reach =
      std::min(mean - polytope.weights().back(), polytope.weights().front() - mean) / 2;
  const double rise = phi.gradient(mean + reach) - phi.gradient(mean - reach);
  // Below a millionth of its terms, a difference has fewer than ten digits left.
  const bool cancels = rise < 1e-6 * std::abs(phi.gradient(mean)) || reach < 1e-6 * std::abs(mean);
  return cancels && !std::isnan(phi.curvature(mean)) ? phi.curvature(mean) : rise / (2 * reach);
}

// Let F be Σφ on the polytope and F* its conjugate, so that x = ∇F*(θ). Both learners have regret
// at most Δ/η + Σ D(θ − ηℓ, θ)/η, with D the Bregman divergence of F*. The Hessian of F* is at most
// diag(1/φ″(xᵢ)), and a constant added to ℓ changes no D. So take |ℓᵢ| ≤ w/2, and each D is at most
// η²w²/8 · max Σ1/φ″(xᵢ) = η²K.
BoundTerms bound_terms(const Game& game, const Divergence& phi) {
  const Polytope& polytope = game.polytope;
  const auto n = static_cast<double>(polytope.items());
  const double spread = game.losses.width() * game.losses.width() / 8;
  BoundTerms terms{CentredDivergence(polytope, phi).diameter(),
                   phi.inverse_curvature_bound(polytope).value_or(0) * spread};
  terms.is_proved = polytope.distinct_weights() > 1 && is_positive(terms.diameter) &&
                    is_positive(terms.stability);
  if (!terms.is_proved) {
    terms.is_cut_off = !std::isfinite(terms.diameter);
    terms.diameter = finite_diameter(game, phi);
    terms.stability = n * spread / typical_curvature(polytope, phi);
  }
  terms.is_proved =
      terms.is_proved && resolves_steps(game, phi, terms.best_eta(game.rounds, false));
  return terms;
}

}  // namespace permulearn::detail
