#pragma once

#include "blocks/block_list.hpp"
#include "blocks/suffix_search.hpp"

namespace permulearn::detail {

/// Solves ranks from the top down. Works on sorted and on grouped ranks.
///
/// For a rising y, Σfᵢ(yᵢ) is a constant plus the integral over γ of Σ fᵢ′(γ) on the suffix
/// {i: yᵢ > γ}. Each γ can take its best suffix on its own, and as fᵢ′ rises those suffixes nest.
/// So for any γ, the ranks whose y exceeds γ are the suffix whose sum of g(θᵢ + γ) − cᵢ is most
/// negative. That cut falls between two blocks, and its two sides are independent problems.
///
/// At the range's own pooled value the whole sum is 0. If no suffix is negative there, y = γ is
/// optimal and the range is one block; otherwise the cut is proper. So `solve` finds that value by
/// Newton steps, cuts, and recurses, at O(size) per step. Each side starts one Newton step from its
/// parent's γ. After two lopsided cuts it cuts at the middle rank's own value instead.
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
