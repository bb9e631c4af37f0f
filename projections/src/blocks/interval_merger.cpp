#include "blocks/interval_merger.hpp"

#include <algorithm>
#include <cassert>

#include "permulearn/core/error.hpp"

namespace permulearn::detail {
namespace {

/// The greatest multiple of `step` that is a double and not above `value`.
double round_down(double value, double step) {
  return std::abs(value) < 0x1p52 * step ? std::floor(value / step) * step : value;
}

double lattice_below(double value, double step) { return round_down(next_below(value), step); }
double lattice_above(double value, double step) { return -lattice_below(-value, step); }

}  // namespace

IntervalMerger::IntervalMerger(const Pooling& pooling, RankedItems& ranked)
    : pooling_(pooling), ranked_(ranked), block_of_(pooling.items()) {
  blocks_.reserve(pooling.distinct_weights() + 2);
}

void IntervalMerger::reset() {
  std::fill_n(block_of_.data(), ranked_.all().end, no_block);
  blocks_.clear();
}

void IntervalMerger::adopt(Range range, DoubleDouble value) {
  std::fill_n(&block_of_[range.begin], range.size(), static_cast<std::uint32_t>(blocks_.size()));
  blocks_.push_back({range, value});
}

// The ranks around `rank` with its weight and in no block. Blocks take a run's ends, never its
// middle.
Range IntervalMerger::lone_run(std::size_t rank, Range within) const {
  const Range run = pooling_.run_of(rank, within);
  if (run.size() == 1) {
    return run;
  }
  const std::uint32_t* ids = block_of_.data();
  const auto is_lone = [](std::uint32_t id) { return id == no_block; };
  return {static_cast<std::size_t>(
              std::partition_point(ids + run.begin, ids + rank, std::not_fn(is_lone)) - ids),
          static_cast<std::size_t>(std::partition_point(ids + rank, ids + run.end, is_lone) - ids)};
}

// The greatest y of the range, or the least.
DoubleDouble IntervalMerger::end_value(Range range, bool is_last) const {
  const std::size_t rank = is_last ? range.end - 1 : range.begin;
  if (block_of_[rank] != no_block) {
    return blocks_[block_of_[rank]].value;
  }
  const Extent extent = ranked_.extent(lone_run(rank, range));
  return pooling_.single_value(rank, is_last ? extent.least : extent.greatest);
}

DoubleDouble IntervalMerger::median_value(Range range) {
  const std::size_t rank = range.begin + range.size() / 2;
  if (block_of_[rank] != no_block) {
    return blocks_[block_of_[rank]].value;
  }
  return pooling_.single_value(rank, ranked_.theta_at(lone_run(rank, range), rank));
}

// Brings the ranks with y < γ, or with y ≤ γ, to the front, and returns their end.
std::size_t IntervalMerger::split(Range range, DoubleDouble gamma, bool takes_equal) {
  const auto is_taken = [&](DoubleDouble value) {
    return takes_equal ? value <= gamma : value < gamma;
  };
  while (!range.empty()) {
    const std::size_t rank = range.begin + range.size() / 2;
    const bool is_lone = block_of_[rank] == no_block;
    const Range piece = is_lone ? lone_run(rank, range) : blocks_[block_of_[rank]].range;
    std::size_t end = 0;
    if (!is_lone) {
      end = is_taken(blocks_[block_of_[rank]].value) ? piece.end : piece.begin;
    } else if (piece.size() == 1 || !gamma.is_finite() || std::isinf(pooling_.levels()[rank])) {
      end = is_taken(pooling_.single_value(rank, ranked_.theta()[rank])) ? piece.end : piece.begin;
    } else {
      end = ranked_.split_by_level(piece, gamma, pooling_.levels()[rank], takes_equal);
    }
    ++pooling_.work.visits;
    if (end == piece.end) {
      range.begin = std::min(piece.end, range.end);
    } else if (end == piece.begin) {
      range.end = std::max(piece.begin, range.begin);
    } else {
      return end;
    }
  }
  return range.begin;
}

// `left` and `right` shrink to the undecided ranks; those between them are in, and `inside` is
// their mean item.
void IntervalMerger::merge(Range left, Range right) {
  assert(!left.empty() && left.end == right.begin && !right.empty());
  const DoubleDouble highest = end_value(left, true);
  const DoubleDouble lowest = end_value(right, false);
  if (highest <= lowest) {
    return;
  }
  left.begin = split(left, lowest, true);
  right.end = split(right, highest, false);
  const double* theta = ranked_.theta();
  MeanItem inside;
  while (!left.empty() || !right.empty()) {
    const bool is_from_left = left.size() > right.size();
    const DoubleDouble gamma = median_value(is_from_left ? left : right);
    // Ranks with y = γ add nothing to the sum at γ but rounding, which could swamp tiny weights.
    const Range from_left{split(left, gamma, true), left.end};
    const Range from_right{right.begin, split(right, gamma, false)};
    const MeanItem right_mean = pooling_.mean_item(theta, from_right);
    const MeanItem with_left = pooling_.pool(pooling_.mean_item(theta, from_left), inside);
    const bool is_too_low = gamma.high == -infinity ||
                            gamma < pooling_.pooled_value(pooling_.pool(with_left, right_mean),
                                                          {from_left.begin, from_right.end});
    const std::size_t undecided = left.size() + right.size();
    if (is_too_low) {
      left.begin = from_left.begin;
      right.begin = is_from_left ? from_right.end : split({from_right.end, right.end}, gamma, true);
      inside = pooling_.pool(pooling_.pool(inside, right_mean),
                             pooling_.mean_item(theta, {from_right.end, right.begin}));
    } else {
      left.end =
          is_from_left ? split({left.begin, from_left.begin}, gamma, false) : from_left.begin;
      right.end = from_right.end;
      inside = pooling_.pool(with_left, pooling_.mean_item(theta, {left.end, from_left.begin}));
    }
    if (left.size() + right.size() == undecided) {
      throw ConvergenceError("the projection did not converge: a merge made no progress");
    }
  }
  const Range pooled{left.end, right.begin};
  if (pooled.size() > 1) {
    ++pooling_.work.pools;
    adopt(pooled, pooling_.pooled_value(inside, pooled));
  }
}

// The set {i: yᵢ ≥ γ} of an interval is exact for every lattice point γ, before and after the
// merge. So the blocks that this leaves are unions of true blocks.
void IntervalMerger::merge_on_lattice(Range left, Range right, const Lattice& lattice) {
  const DoubleDouble highest = end_value(left, true);
  const DoubleDouble lowest = end_value(right, false);
  const bool is_rounded = block_of_[left.end - 1] != no_block;
  if ((is_rounded ? DoubleDouble{lattice_above(highest.high, lattice.step), 0} : highest) <=
      lowest) {
    return;
  }
  const auto within = [&](double value) { return std::clamp(value, lattice.low, lattice.high); };
  double low = lattice_below(within(lowest.high), lattice.step);
  double high = lattice_above(lattice_above(within(highest.high), lattice.step), lattice.step);
  const std::size_t seam = left.end;
  left.begin = split(left, {low, 0}, false);
  right.end = split(right, {high, 0}, false);
  // The block is [left.begin, right.end) once the bracket is one step wide.
  for (;;) {
    const double middle = round_down(low / 2 + high / 2, lattice.step);
    const double gamma = middle > low ? middle : lattice_above(low, lattice.step);
    if (gamma >= high) {
      break;
    }
    const Range members{split(left, {gamma, 0}, false), split(right, {gamma, 0}, false)};
    // With one side empty the sign is known, even where the sum underflows.
    const bool reaches =
        members.end == seam ||
        (members.begin < seam && pooling_.excess(ranked_.theta(), members, {gamma, 0}).value <= 0);
    if (reaches) {
      low = gamma;
      left.begin = members.begin;
      right.begin = members.end;
    } else {
      high = gamma;
      left.end = members.begin;
      right.end = members.end;
    }
  }
  if (left.begin < right.end) {
    ++pooling_.work.pools;
    adopt({left.begin, right.end}, {low, 0});
  }
}

}  // namespace permulearn::detail
