#pragma once

#include <cstdint>

namespace permulearn::detail {

/// One step of the swap sampler: two items trade their weights, with some probability.
struct Swap {
  std::uint32_t leaving;  ///< It takes part in no later swap.
  std::uint32_t staying;
  double probability;
  double gap;  ///< Between the two items' mean weights, just before.
};

}  // namespace permulearn::detail
