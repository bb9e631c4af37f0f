#pragma once

#include <vector>

#include "blocks/block_list.hpp"

namespace permulearn::detail {

/// The merge step of MergeAndPool: joins the solutions of two neighbouring intervals L and R by
/// finding the γ that is the pooled value of {i ∈ L: yᵢ ≥ γ} ∪ {i ∈ R: yᵢ ≤ γ}.
///
/// Each interval is solved already, so only ranks at the seam can change: y becomes min(y, γ) on L
/// and max(y, γ) on R. Call the set above B(γ). The sum of fᵢ′(γ) over B(γ) rises with γ, and is
/// negative just when γ < PoolV(B(γ)), so one comparison tells on which side the answer lies. A
/// trial at the median y of the larger side settles half of that side as in or out for good. Those
/// that are in are kept as one mean item, so the trials cost O(size) in all.
///
/// y rises with rank, so B(γ) is the ranks around the seam, and a median of y is found by selection
/// in θ.
class IntervalMerger {
public:
  IntervalMerger(const Pooling& pooling, RankedItems& ranked);

  /// Begins a projection with every rank on its own.
  void reset();
  /// Takes over a block that was found elsewhere.
  void adopt(Range range, DoubleDouble value);

  /// For an incremental divergence: exact, in O(size).
  void merge(Range left, Range right);

  /// ε-Merge, for any divergence: finds γ rounded down to a multiple of `step`, a power of two,
  /// within [low, high]. Ranks of one block then share that rounded value only.
  struct Lattice {
    double step;
    double low;
    double high;
  };
  void merge_on_lattice(Range left, Range right, const Lattice& lattice);

  /// Calls visit(range, value) for each block that is left.
  template <class Visit>
  void for_each_block(Visit visit) const {
    // A later block swallows the earlier ones that it touches.
    for (std::uint32_t id = 0; id < blocks_.size(); ++id) {
      if (block_of_[blocks_[id].range.begin] == id) {
        visit(blocks_[id].range, blocks_[id].value);
      }
    }
  }

private:
  static constexpr std::uint32_t no_block = ~std::uint32_t{0};

  Range lone_run(std::size_t rank, Range within) const;
  DoubleDouble end_value(Range range, bool is_last) const;
  DoubleDouble median_value(Range range);
  std::size_t split(Range range, DoubleDouble gamma, bool takes_equal);

  const Pooling& pooling_;
  RankedItems& ranked_;
  Buffer<std::uint32_t> block_of_;
  std::vector<Block> blocks_;
};

}  // namespace permulearn::detail
