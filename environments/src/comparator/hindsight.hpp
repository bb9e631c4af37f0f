#pragma once

#include <functional>

#include "permulearn/environments/detail/convex_game.hpp"

namespace permulearn::detail {

/// Finds the best fixed point of the polytope at each checkpoint. Each is certified to 10⁻⁶ of its
/// loss, or to 10⁻⁹ of the uniform mix's Σ|loss| where that is more. Throws ConvergenceError.
Hindsight find_hindsight(const ConvexTable& table, const Polytope& polytope,
                         const std::vector<std::int64_t>& checkpoints,
                         const std::function<std::size_t()>& next_row);

}  // namespace permulearn::detail
