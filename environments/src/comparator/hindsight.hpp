#pragma once

#include <functional>

#include "permulearn/environments/detail/convex_game.hpp"

namespace permulearn::detail {

/// Finds the best fixed point of the polytope at each checkpoint. Each is certified to 10⁻⁶ of its
/// loss, or to 10⁻⁹ of Σ|loss| at the uniform mix or the best item, whichever is less, where that
/// is more. Throws ConvergenceError for a loss that proves not to be convex.
Hindsight find_hindsight(const ConvexTable& table, const Polytope& polytope,
                         const std::vector<std::int64_t>& checkpoints,
                         const std::function<std::size_t()>& next_row);

}  // namespace permulearn::detail
