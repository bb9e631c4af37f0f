#pragma once

#include "permulearn/core/export.hpp"

namespace permulearn::detail {

/// A further base of an episode whose means are the same in every round.
struct PERMULEARN_EXPORT FixedMeans {};

}  // namespace permulearn::detail
