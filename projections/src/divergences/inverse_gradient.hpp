#pragma once

#include <cstddef>

#include "numeric/double_double.hpp"
#include "permulearn/projections/divergence.hpp"

namespace permulearn::detail {

/// The function g = (∇φ)⁻¹ of a divergence, in a form that vector kernels can evaluate.
struct InverseGradient {
  enum class Kind {
    linear,       ///< m
    exponential,  ///< lower + e^(m − parameter)
    logistic,     ///< lower + (upper − lower) / (1 + e^−m)
    of_odds,  ///< The same, of e^m. `sums` and `excesses` take e^θ, and e^γ as γ's high part.
    inverse,  ///< −1 / m
    inverse_square,  ///< 4 / m²
    inverse_power,   ///< (−parameter · m)^(−1 / parameter)
    hybrid,          ///< the root u of −1 / (2√u) − parameter · (ln(1 − u) + 1) = m
    signed_power,    ///< sign(m) |m|^parameter
    custom,          ///< divergence->inverse_gradient(m)
  };

  Kind kind = Kind::custom;
  double parameter = 0;
  double base = 0;  ///< The domain's lower end, or 0 if it has none.
  double upper = infinity;
  /// An unbounded g stops at ±limit, far past any weight, so that sums stay finite.
  double limit = infinity;
  const Divergence* divergence = nullptr;

  bool is_inverse_power() const {
    return kind == Kind::inverse || kind == Kind::inverse_square || kind == Kind::inverse_power;
  }
};

/// Sums over items of x = g(θ + γ). Each x is split into an end of the domain and a tail, so that
/// a tail of 1e-30 is not lost beside a saturated neighbour.
struct PrimalSums {
  double tail = 0;
  double magnitude = 0;   ///< Σ|tail|: the scale of the rounding error.
  double slope = 0;       ///< Σg′; NaN if it is not known.
  double from_upper = 0;  ///< How many tails are measured from the upper end, not from `base`.
  double at_floor = 0;    ///< How many items were at or below the floor; they are in no other sum.
  double at_ceiling = 0;
};

/// Limits on θ + γ.
struct Window {
  double floor = -infinity;
  double ceiling = infinity;
};

struct SignedSums {
  double negative = 0;
  double rest = 0;
  std::size_t negatives = 0;

  double total() const { return negative + rest; }
};

/// None of these touches memory past `count`.
struct InverseGradientKernels {
  PrimalSums (*sums)(const InverseGradient& g, const double* theta, std::size_t count,
                     DoubleDouble gamma, Window window);
  /// x = g(θ + γ), clamped to [least, greatest].
  void (*values)(const InverseGradient& g, const double* theta, std::size_t count,
                 DoubleDouble gamma, double least, double greatest, double* x);
  /// excess = g(θ + γ) − c and slope = g′(θ + γ).
  void (*excesses)(const InverseGradient& g, const double* theta, const double* c,
                   std::size_t count, DoubleDouble gamma, double* excess, double* slope);
  SignedSums (*signed_sums)(const double* values, std::size_t count);
  /// θ = ∇φ(z) for an exponential g; −∞ at the domain's end and NaN outside it.
  void (*logarithms)(const InverseGradient& g, const double* z, std::size_t count, double* theta);
};

/// The kernels of the SIMD target in use.
const InverseGradientKernels& inverse_gradient_kernels();

/// A built-in divergence's own g, else a custom one that calls it.
InverseGradient inverse_gradient_of(const Divergence& divergence);

}  // namespace permulearn::detail
