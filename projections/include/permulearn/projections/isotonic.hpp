#pragma once

#include <functional>
#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/vector.hpp"

namespace permulearn {

/// Writes the rising x that minimises Σwᵢ(xᵢ − yᵢ)², in O(n). `weights` are positive, or empty for
/// equal ones. `x` may be `y`.
PERMULEARN_EXPORT void fit_isotonic(ConstVector y, ConstVector weights, Vector x);

/// fᵢ′(y), or any subgradient there.
using Derivative = std::function<double(std::size_t i, double y)>;

/// Minimises Σfᵢ(yᵢ) over lower ≤ y₀ ≤ … ≤ y_(count−1) ≤ upper, for any convex fᵢ, by ScalingPAV.
/// Each yᵢ is within `tolerance` of a minimiser, or as near as doubles allow. It calls
/// `derivative` count · ⌈log₂((upper − lower) / tolerance)⌉ times at most.
PERMULEARN_EXPORT std::vector<double> minimize_isotonic(const Derivative& derivative,
                                                        std::size_t count, double lower,
                                                        double upper, double tolerance = 1e-10);

}  // namespace permulearn
