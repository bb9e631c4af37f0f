#pragma once

#include <string>

#include "permulearn/core/game.hpp"

namespace permulearn::detail {

/// How a learner of these parameters now differs from the one that made the runs in a result folder
/// of format 1; empty if it does not.
PERMULEARN_EXPORT std::string correction_since_format_1(const Parameters& parameters,
                                                        const Game& game);

}  // namespace permulearn::detail
