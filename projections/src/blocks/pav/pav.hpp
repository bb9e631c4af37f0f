#pragma once

#include <vector>

#include "blocks/block_list.hpp"
#include "blocks/pav/pav_kernels.hpp"

namespace permulearn::detail {

/// Pool Adjacent Violators on sorted ranks: O(n) for an incremental divergence, and up to O(n²)
/// evaluations of g for any other.
class Pav {
public:
  Pav(const Pooling& pooling, RankedItems& ranked, BlockList& blocks);

  /// Solves `range` as if no other rank existed. θ must be sorted there.
  void solve(Range range);

  /// For a divergence that is not incremental: solves `range` if that looks cheap and takes few
  /// evaluations. Otherwise returns false, having settled nothing.
  bool solve_if_cheap(Range range);

  /// Whether the vector kernels serve this divergence and these weights.
  bool has_kernel() const { return has_kernel_; }

  struct Piece {
    std::size_t begin = 0;
    std::size_t end = 0;
    DoubleDouble value;
    MeanItem mean;  ///< Kept if the divergence is incremental.
  };

private:
  void solve_entropy(Range range);
  void solve_by_kernel(Range range);
  std::size_t list_violations(Range range);
  bool solve_by_stack(Range range, std::size_t violations, std::uint64_t most_evaluations);

  const Pooling& pooling_;
  RankedItems& ranked_;
  BlockList& blocks_;
  const PavKernels& kernels_ = pav_kernels();
  bool has_kernel_ = false;
  Buffer<RatioPiece> ratio_pieces_;
  Buffer<double> z_;
  Buffer<std::uint32_t> violations_;
  std::vector<Piece> pieces_;
};

}  // namespace permulearn::detail
