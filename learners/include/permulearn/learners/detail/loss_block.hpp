#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "permulearn/core/vector.hpp"

namespace permulearn::detail {

struct RankedRounds;

/// The losses of consecutive rounds, all of them within their range.
struct LossBlock {
  static constexpr std::size_t most_rounds = 64;

  std::int64_t first_round = 1;
  std::size_t rounds = 0;
  std::size_t items = 0;
  std::size_t stride = 0;  ///< From one round's losses to the next one's.
  const double* losses = nullptr;
  /// Each round's mean losses. Null from the first round on in which they were not known.
  std::array<const double*, most_rounds> means{};
  /// The same by rank. The first learner that needs it makes it, and brings it up to date.
  std::shared_ptr<RankedRounds> ranked;

  ConstVector losses_of(std::size_t row) const { return {losses + row * stride, items}; }
};

}  // namespace permulearn::detail
