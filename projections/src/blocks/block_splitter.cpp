#include "blocks/block_splitter.hpp"

#include "permulearn/core/error.hpp"

namespace permulearn::detail {

BlockSplitter::BlockSplitter(const Pooling& pooling, RankedItems& ranked, BlockList& blocks)
    : pooling_(pooling),
      ranked_(ranked),
      blocks_(blocks),
      excess_(pooling.items()),
      slope_(pooling.items()) {}

// Excesses change slowly along sorted ranks, so most stretches are settled by their sums alone.
void BlockSplitter::search_sorted(Range range, SuffixSearch& search) const {
  constexpr std::size_t stride = 96;  // Chosen for speed.
  while (!range.empty()) {
    const Range part{range.end - std::min(stride, range.size()), range.end};
    range.end = part.begin;
    if (part.size() >= stride / 3) {
      const SignedSums sums = pooling_.kernels.signed_sums(&excess_[part.begin], part.size());
      if (sums.negatives == part.size() || search.sum + sums.negative >= 0) {
        search.add(part.begin, sums.total());
        continue;
      }
    }
    SuffixSearch local = search;
    for (std::size_t rank = part.end; rank-- > part.begin;) {
      local.add(rank, excess_[rank]);
    }
    search = local;
  }
}

// At the range's pooled value the whole sum is 0 but for rounding, so the whole is no candidate.
std::size_t BlockSplitter::find_cut(Range range, DoubleDouble gamma, bool is_pooled_value) {
  double* excess = excess_.data();
  pooling_.excesses(ranked_.theta(), range, gamma, excess, slope_.data());
  // Weights at the domain's upper end never stand apart from the rank after them.
  const std::size_t last_joined = std::max(range.begin, pooling_.interior().begin);
  const std::size_t lowest = is_pooled_value ? last_joined + 1 : range.begin;
  const Range sorted = ranked_.sorted();
  SuffixSearch search{range.end};
  Range cut_run;
  for (std::size_t end = range.end; end > lowest;) {
    if (sorted.begin < end && end <= sorted.end) {
      const std::size_t before = search.start;
      const Range stretch{std::max(lowest, sorted.begin), end};
      search_sorted(stretch, search);
      end = stretch.begin;
      cut_run = search.start == before ? cut_run : Range{};
      continue;
    }
    // Within a run the excess rises with θ, so the best cut there takes just its negative terms.
    const Range run = pooling_.run_of(end - 1, {range.begin, end});
    const SignedSums sums =
        run.size() == 1
            ? SignedSums{std::min(excess[run.begin], 0.0), std::max(excess[run.begin], 0.0),
                         excess[run.begin] < 0 ? 1U : 0U}
            : pooling_.kernels.signed_sums(excess + run.begin, run.size());
    if (end - sums.negatives >= lowest && search.add(end - sums.negatives, sums.negative)) {
      cut_run = run;
    }
    search.sum += sums.rest;
    end = run.begin;
  }
  if (std::isnan(search.sum)) {
    throw ConvergenceError("the projection did not converge: the divergence gave NaN");
  }
  if (cut_run.begin < search.start && search.start < cut_run.end) {
    ranked_.partition(cut_run, excess, next_below(0));
  }
  return search.start <= last_joined && search.start < range.end ? range.begin : search.start;
}

bool BlockSplitter::is_all_single(Range range) const {
  if (pooling_.is_flat(range) || !ranked_.is_sorted(range)) {
    return pooling_.is_flat(range);
  }
  const double* theta = ranked_.theta();
  const double* levels = pooling_.levels();
  std::size_t rank = range.begin + 1;
  while (rank < range.end && levels[rank - 1] - levels[rank] <= theta[rank - 1] - theta[rank]) {
    ++rank;
  }
  return rank == range.end;
}

// One Newton step towards the range's pooled value, from the terms of the last cut. A run that
// the cut partitioned has its terms out of place, which costs a guess some accuracy only.
DoubleDouble BlockSplitter::newton_guess(Range range, DoubleDouble gamma) const {
  const auto total = [&](const Buffer<double>& terms) {
    return pooling_.kernels.signed_sums(&terms[range.begin], range.size()).total();
  };
  return gamma + -total(excess_) / total(slope_);
}

// With two weights, x is g(θ + γ) clamped to them, and the block is what is not clamped. One search
// finds it, where cuts would peel the lone ranks off a few at a time.
void BlockSplitter::solve_two_runs(Range range, std::size_t seam, DoubleDouble guess) {
  const double* theta = ranked_.theta();
  const Window window{pooling_.levels()[seam], pooling_.levels()[range.begin]};
  const Extent left = ranked_.extent({range.begin, seam});
  const Extent right = ranked_.extent({seam, range.end});
  DoubleDouble low = pooling_.single_value(seam, right.greatest);
  DoubleDouble high = pooling_.single_value(range.begin, left.least);
  if (high <= low) {
    return;
  }
  if (!low.is_finite() || !high.is_finite()) {
    const double level = pooling_.mean_level(range);
    low = std::max(low, DoubleDouble::sum(level, -left.greatest));
    high = std::max(low, std::min(high, DoubleDouble::sum(level, -right.least)));
  }
  const double* c = pooling_.weights();
  const double scale =
      static_cast<double>(seam - range.begin) * (c[range.begin] - c[seam]) + std::abs(c[seam]);
  const bool is_inside = low < guess && guess < high;
  RootSearch search(pooling_.g(), low, high, is_inside ? guess : low + (high - low) / 2, false,
                    scale);
  const ConstVector values(theta + range.begin, range.size());
  while (!search.finish_or_step(pooling_.clamped_excess(
      pooling_.sums(values, search.at(), window), range.size(), 0, range, seam - range.begin))) {
  }
  const DoubleDouble gamma = search.at();
  const Range block{ranked_.split_by_level({range.begin, seam}, gamma, window.ceiling),
                    ranked_.split_by_level({seam, range.end}, gamma, window.floor)};
  if (block.size() > 1) {
    blocks_.settle(block, gamma);
    pooling_.work.pools += block.size() - 1;
  }
}

void BlockSplitter::solve(Range range, DoubleDouble guess, bool cuts_at_guess) {
  int lopsided_cuts = 0;
  while (!is_all_single(range)) {
    if (const std::size_t seam = pooling_.run_of(range.begin, range).end;
        range.size() > 2 && pooling_.is_flat({seam, range.end})) {
      solve_two_runs(range, seam, guess);
      return;
    }
    // Any γ gives a true cut, so a guess is tried before the pooled value is sought.
    std::size_t cut = range.begin;
    DoubleDouble gamma = guess;
    if (lopsided_cuts >= 2) {
      const std::size_t middle = range.begin + range.size() / 2;
      gamma = pooling_.single_value(middle, ranked_.theta()[middle]);
      lopsided_cuts = 0;
    }
    const auto is_proper = [&] { return range.begin < cut && cut < range.end; };
    if (cuts_at_guess && gamma.is_finite() && range.size() > 4) {
      cut = find_cut(range, gamma, false);
      guess = is_proper() ? guess : newton_guess(range, gamma);
    }
    if (!is_proper()) {
      gamma = pooling_.pooled_value(ranked_.theta(), range, ranked_.extent(range), guess);
      cut = find_cut(range, gamma, true);
      if (!is_proper()) {
        blocks_.settle(range, gamma);
        pooling_.work.pools += range.size() - 1;
        return;
      }
    }
    Range smaller{range.begin, cut};
    Range larger{cut, range.end};
    if (smaller.size() > larger.size()) {
      std::swap(smaller, larger);
    }
    lopsided_cuts = smaller.size() * 16 < range.size() ? lopsided_cuts + 1 : 0;
    guess = newton_guess(larger, gamma);
    if (smaller.size() > 1) {
      solve(smaller, newton_guess(smaller, gamma), true);
    }
    range = larger;
    cuts_at_guess = true;
  }
}

}  // namespace permulearn::detail
