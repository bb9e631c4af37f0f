#pragma once

#include "blocks/block_list.hpp"
#include "blocks/suffix_search.hpp"

namespace permulearn::detail {

/// Solves ranks from the top down. For any γ, the ranks whose y exceeds γ are the suffix whose
/// sum of g(θᵢ + γ) − cᵢ is most negative, so every such cut falls between two blocks.
/// Works on sorted and on grouped ranks.
class BlockSplitter {
public:
  BlockSplitter(const Pooling& pooling, RankedItems& ranked, BlockList& blocks);

  /// The first rank of `range` whose y is above γ, or its end. O(size).
  std::size_t cut(Range range, DoubleDouble gamma) { return find_cut(range, gamma, false); }

  /// Solves `range` exactly: pools it whole, cuts it where that is infeasible, and recurses.
  /// `guess` is near its pooled value, or NaN.
  void solve(Range range, DoubleDouble guess) { solve(range, guess, false); }

private:
  void search_sorted(Range range, SuffixSearch& search) const;
  std::size_t find_cut(Range range, DoubleDouble gamma, bool is_pooled_value);
  void solve(Range range, DoubleDouble guess, bool cuts_at_guess);
  void solve_two_runs(Range range, std::size_t seam, DoubleDouble guess);
  bool is_all_single(Range range) const;
  DoubleDouble newton_guess(Range range, DoubleDouble gamma) const;

  const Pooling& pooling_;
  RankedItems& ranked_;
  BlockList& blocks_;
  Buffer<double> excess_;
  Buffer<double> slope_;
};

}  // namespace permulearn::detail
