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

/// The least φ″ on [low, high]. Each built-in φ″ is convex there, or least at an end or at 0.
double least_curvature(const Divergence& phi, double low, double high) {
  const double at_ends = std::min(
      {phi.curvature(low), phi.curvature(high), phi.curvature(std::clamp(0.0, low, high))});
  for (int step = 0; step < 60; ++step) {
    const double third = (high - low) / 3;
    if (phi.curvature(low + third) < phi.curvature(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return std::min(at_ends, phi.curvature(low));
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

BoundTerms bound_terms(const Game& game, const Divergence& phi, const std::string& name) {
  const Polytope& polytope = game.polytope;
  const auto n = static_cast<double>(polytope.items());
  const double spread = game.losses.width() * game.losses.width() / 8;
  BoundTerms terms{diameter_of(polytope, phi, 0)};
  if (name == "entropy" || name == "kl") {
    terms.stability = (polytope.weight_sum() - n * phi.domain().lower) * spread;
  } else if (name == "euclidean") {
    terms.stability = n * spread;
  } else if (name == "binary_entropy" || name == "tsallis" || name == "log_barrier" ||
             name == "hybrid" || name == "p_norm") {
    terms.stability =
        n * spread / least_curvature(phi, polytope.weights().back(), polytope.weights().front());
  }
  terms.is_proved = polytope.distinct_weights() > 1 && is_positive(terms.diameter) &&
                    is_positive(terms.stability);
  if (!terms.is_proved) {
    terms.diameter = finite_diameter(game, phi);
    terms.stability = n * spread / typical_curvature(polytope, phi);
  }
  return terms;
}

}  // namespace permulearn::detail
