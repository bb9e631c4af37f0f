#include "rates/rates.hpp"

#include <algorithm>

#include "permulearn/core/detail/sum.hpp"

namespace permulearn::detail {
namespace {

/// Σφ(cᵢ) − nφ(c̄), with each cᵢ first moved `shrink` of the way to c̄.
double diameter_of(const Polytope& polytope, const Divergence& phi, double shrink) {
  const double mean = polytope.mean_weight();
  const double at_mean = phi.value(mean);
  CompensatedSum sum;
  for (const double weight : polytope.weights()) {
    sum += phi.value(weight + shrink * (mean - weight)) - at_mean;
  }
  return sum.value();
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
  const double diameter = diameter_of(game.polytope, phi, 0);
  return std::isfinite(diameter)
             ? diameter
             : diameter_of(game.polytope, phi, 1 / (static_cast<double>(game.rounds) + 1));
}

double typical_curvature(const Polytope& polytope, const Divergence& phi) {
  const double mean = polytope.mean_weight();
  const double reach =
      std::min(mean - polytope.weights().back(), polytope.weights().front() - mean) / 2;
  return (phi.gradient(mean + reach) - phi.gradient(mean - reach)) / (2 * reach);
}

// Let F be Σφ on the polytope and F* its conjugate, so that x = ∇F*(θ). Both learners have regret
// at most Δ/η + Σ D(θ − ηℓ, θ)/η, with D the Bregman divergence of F*. The Hessian of F* is at most
// diag(1/φ″(xᵢ)), and a constant added to ℓ changes no D. So take |ℓᵢ| ≤ w/2, and each D is at most
// η²w²/8 · max Σ1/φ″(xᵢ) = η²K.
BoundTerms bound_terms(const Game& game, const Divergence& phi) {
  const Polytope& polytope = game.polytope;
  const auto n = static_cast<double>(polytope.items());
  const double spread = game.losses.width() * game.losses.width() / 8;
  BoundTerms terms{diameter_of(polytope, phi, 0),
                   phi.inverse_curvature_bound(polytope).value_or(0) * spread};
  terms.is_proved = polytope.distinct_weights() > 1 && is_positive(terms.diameter) &&
                    is_positive(terms.stability);
  if (!terms.is_proved) {
    terms.diameter = finite_diameter(game, phi);
    terms.stability = n * spread / typical_curvature(polytope, phi);
  }
  return terms;
}

}  // namespace permulearn::detail
