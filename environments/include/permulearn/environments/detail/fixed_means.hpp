#pragma once

#include "permulearn/core/export.hpp"

namespace permulearn::detail {

/// A further base of an episode whose means are the same in every round.
struct PERMULEARN_EXPORT FixedMeans {};

/// Of such an episode whose every round is `random.bernoulli(means(), losses)`, and no more.
struct PERMULEARN_EXPORT FixedCoinFlips : FixedMeans {};

}  // namespace permulearn::detail
