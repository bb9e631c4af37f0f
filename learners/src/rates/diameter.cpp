#include "rates/diameter.hpp"

#include <cmath>

#include "permulearn/core/detail/sum.hpp"

namespace permulearn::detail {
namespace {

/// A difference smaller than this share of its terms has fewer than ten digits left.
constexpr double least_safe_share = 1e-6;

/// The mean of f over [0, 1], by three-point Gauss–Legendre quadrature.
template <class Function>
double mean_over_unit_interval(Function f) {
  const double reach = std::sqrt(0.15);
  return (5 * f(0.5 - reach) + 8 * f(0.5) + 5 * f(0.5 + reach)) / 18;
}

}  // namespace

CentredDivergence::CentredDivergence(const Polytope& polytope, const Divergence& phi)
    : polytope_(polytope),
      phi_(phi),
      mean_(polytope.mean_weight()),
      value_at_mean_(phi.value(mean_)),
      slope_at_mean_(phi.gradient(mean_)) {
  // The second term is what the rounding of c̄ does to φ(c̄).
  const double size = std::abs(value_at_mean_) + std::abs(slope_at_mean_ * mean_);
  cancels_ = diameter() < least_safe_share * size * static_cast<double>(polytope.items());
}

// With h = u − c̄, D(u, c̄) = h² ∫₀¹ (1 − s) φ″(c̄ + sh) ds = h ∫₀¹ (∇φ(c̄ + sh) − ∇φ(c̄)) ds. The plain
// difference cancels only where h is tiny beside the scale on which φ″ changes, and there a few
// points integrate it exactly.
double CentredDivergence::value(double u) const {
  const double h = u - mean_;
  const double at_u = phi_.value(u);
  const double plain = (at_u - value_at_mean_) - slope_at_mean_ * h;
  const double size = std::abs(at_u) + std::abs(value_at_mean_) + std::abs(slope_at_mean_ * h);
  if (h == 0 || plain >= least_safe_share * size) {
    return plain;
  }
  const double by_curvature = h * h * mean_over_unit_interval([&](double s) {
                                return (1 - s) * phi_.curvature(mean_ + s * h);
                              });
  if (!std::isnan(by_curvature)) {
    return by_curvature;
  }
  const double rise = mean_over_unit_interval(
      [&](double s) { return phi_.gradient(mean_ + s * h) - slope_at_mean_; });
  // A rise below 10⁻¹³ of the slope has under three digits. That matters little for a u so near c̄
  // that its term is about a millionth of that of c₁.
  const bool is_at_mean = std::abs(h) <= 1e-3 * (polytope_.weights().front() - mean_);
  return is_at_mean || std::abs(rise) >= 1e-13 * std::abs(slope_at_mean_) ? std::abs(h * rise)
                                                                          : std::nan("");
}

double CentredDivergence::diameter(double shrink) const {
  CompensatedSum sum;
  for (const double weight : polytope_.weights()) {
    const double moved = weight + shrink * (mean_ - weight);
    sum += cancels_ ? value(moved) : phi_.value(moved) - value_at_mean_;
  }
  return sum.value();
}

}  // namespace permulearn::detail
