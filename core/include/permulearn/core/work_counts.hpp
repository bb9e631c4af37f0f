#pragma once

#include <cstdint>

namespace permulearn {

/// A back-end's work, in steps that do not depend on the machine.
struct WorkCounts {
  std::uint64_t pools = 0;        ///< Times that two blocks, or a block and an item, became one.
  std::uint64_t evaluations = 0;  ///< Evaluations of g = (∇φ)⁻¹, or of one item's pooled value.
  std::uint64_t visits = 0;       ///< Items or boundaries tested: to select, merge, filter or pool.
  std::uint64_t sorts = 0;        ///< Sorts from scratch.
  std::uint64_t warm_starts = 0;  ///< Projections that reused the last one's order or duals.

  WorkCounts& operator+=(const WorkCounts& other) {
    pools += other.pools;
    evaluations += other.evaluations;
    visits += other.visits;
    sorts += other.sorts;
    warm_starts += other.warm_starts;
    return *this;
  }
};

}  // namespace permulearn
