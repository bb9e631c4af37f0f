#pragma once

#include <cstdint>

#include "permulearn/core/polytope.hpp"

namespace permulearn {

/// Every loss of an environment lies in [low, high].
struct LossRange {
  double low = 0;
  double high = 1;

  double width() const { return high - low; }
};

/// What both sides know before the first round.
struct Game {
  Polytope polytope;
  std::int64_t rounds = 0;
  LossRange losses;
};

}  // namespace permulearn
