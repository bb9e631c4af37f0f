#pragma once

#include <vector>

#include "permulearn/core/detail/aligned.hpp"
#include "permulearn/core/detail/tile.hpp"
#include "permulearn/core/export.hpp"
#include "permulearn/core/vector.hpp"
#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// The total losses before each round of a block, by rising total and then by item. That is the
/// order of θ = −η · totals for every η and divergence, so one sort serves all.
class PERMULEARN_EXPORT RankedTotals {
public:
  explicit RankedTotals(std::size_t item_count);

  /// Goes on to the next block, of 1 to 64 rounds whose losses lie `stride` apart.
  void advance(const double* losses, std::size_t block_rounds, std::size_t stride);
  /// By item.
  ConstVector after_block() const {
    return ConstVector(rows_).subspan(tile_rounds * row_length_, count);
  }

  const std::size_t count;
  std::size_t rounds = 0;
  /// Both are tile after tile. The rounds that fill up the last tile repeat one another.
  AlignedDoubles totals;
  std::vector<std::uint32_t> items;
  /// A bit for each round with two totals so near, though unequal, that its order is in doubt.
  std::uint64_t doubtful = 0;
  WorkCounts work;  ///< For this block.

private:
  void sort_tile(std::size_t size, std::uint32_t* sorted);

  std::size_t row_length_;
  AlignedDoubles rows_;  ///< The totals by item, before each round of a tile and after the last.
  AlignedDoubles keys_;
  std::vector<std::uint32_t> last_order_;
  std::vector<double> one_round_;
};

}  // namespace permulearn::detail
