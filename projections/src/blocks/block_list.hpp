#pragma once

#include <vector>

#include "blocks/ranked_items.hpp"

namespace permulearn::detail {

/// Ranks that share one dual value. Ranks in no block have x = c.
struct Block {
  Range range;
  /// NaN if it was not needed: then it is ∇φ(x) − θ of the block's first rank.
  DoubleDouble value;
};

/// The answer that solvers build for one layout of the items: its blocks, and x by rank.
class BlockList {
public:
  BlockList(const Pooling& pooling, const RankedItems& ranked);

  /// Starts with no blocks, and x = c.
  void reset();
  /// The same, but x stays unset in a gap of ranks that the caller writes out itself.
  void reset_around(Range gap);

  /// Records a block and writes its x.
  void settle(Range range, DoubleDouble value);
  /// The same under an incremental divergence. Sums taken afresh carry none of the rounding of a
  /// long line of pools.
  void settle_incremental(Range range) {
    settle(range, pooling_.pooled_value(pooling_.mean_item(ranked_.theta(), range), range));
  }

  /// For a kernel that writes both itself.
  std::vector<Block>& all() { return blocks_; }
  double* x() const { return x_.data(); }

  DoubleDouble value_of(const Block& block) const;

  /// Results in the items' own order.
  void write_x(Vector x, Range range) const;
  void write_mirror(Vector mirror);

private:
  const Pooling& pooling_;
  const RankedItems& ranked_;
  Buffer<double> x_;
  std::vector<Block> blocks_;
};

}  // namespace permulearn::detail
