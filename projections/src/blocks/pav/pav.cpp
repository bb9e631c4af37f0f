#include "blocks/pav/pav.hpp"

#include <cassert>

#include "blocks/pav/pool_stack.hpp"

namespace permulearn::detail {
namespace {

constexpr std::uint64_t no_budget = ~std::uint64_t{0};

/// Pooling for any divergence: in O(1) if it is incremental, else by a root search.
struct GeneralModel {
  using Piece = Pav::Piece;
  const Pooling& pooling;
  const RankedItems& ranked;
  std::uint64_t last_evaluation;

  bool is_over_budget() const { return pooling.work.evaluations > last_evaluation; }

  Piece single(std::size_t rank) const {
    const double theta = ranked.theta()[rank];
    return {rank, rank + 1, pooling.single_value(rank, theta), {{theta, 0}, 1}};
  }
  /// Ranks that are known to pool.
  Piece pooled(Range range, DoubleDouble guess) const {
    const double* theta = ranked.theta();
    if (pooling.is_incremental()) {
      const MeanItem mean = pooling.mean_item(theta, range);
      return {range.begin, range.end, pooling.pooled_value(mean, range), mean};
    }
    const DoubleDouble value = pooling.pooled_value(theta, range, ranked.extent(range), guess);
    return {range.begin, range.end, value, {}};
  }
  bool violates(const Piece& left, const Piece& right) const {
    return left.value > right.value && !is_over_budget();
  }
  Piece pool(const Piece& left, const Piece& right) const {
    const Range range{left.begin, right.end};
    if (!pooling.is_incremental()) {
      const double share =
          static_cast<double>(right.end - right.begin) / static_cast<double>(range.size());
      return pooled(range, left.value + share * (right.value - left.value));
    }
    ++pooling.work.evaluations;
    const MeanItem mean = pooling.pool(left.mean, right.mean);
    return {range.begin, range.end, pooling.pooled_value(mean, range), mean};
  }
};

bool fits_kernels(const Pooling& pooling) {
  const auto is_moderate = [](double size) {
    return size >= 1 / PavKernels::widest_weight && size <= PavKernels::widest_weight;
  };
  const double* c = pooling.weights();
  const InverseGradient& g = pooling.g();
  if (g.kind == InverseGradient::Kind::linear) {
    return is_moderate(std::max(std::abs(c[0]), std::abs(c[pooling.items() - 1])));
  }
  return g.kind == InverseGradient::Kind::exponential && is_moderate(c[0] - g.base) &&
         is_moderate(c[pooling.interior().end - 1] - g.base);
}

}  // namespace

Pav::Pav(const Pooling& pooling, RankedItems& ranked, BlockList& blocks)
    : pooling_(pooling), ranked_(ranked), blocks_(blocks), has_kernel_(fits_kernels(pooling)) {
  const std::size_t most_pieces = pooling.items() / 2 + 2;
  const bool is_linear = pooling.g().kind == InverseGradient::Kind::linear;
  if (has_kernel_) {
    ratio_pieces_ = Buffer<RatioPiece>(most_pieces);
    z_ = Buffer<double>(is_linear ? 0 : pooling.items());
  }
  if (!has_kernel_ || !is_linear) {
    violations_ = Buffer<std::uint32_t>(pooling.items());
    pieces_.resize(std::min(most_pieces, pooling.distinct_weights() + 2));
  }
}

void Pav::solve(Range range) {
  assert(!range.empty() && ranked_.is_sorted(range));
  if (pooling_.is_flat(range)) {
    return;
  }
  if (!has_kernel_) {
    solve_by_stack(range, list_violations(range), no_budget);
  } else if (pooling_.g().kind == InverseGradient::Kind::linear) {
    solve_by_kernel(range);
  } else {
    solve_entropy(range);
  }
}

// The budget keeps a failed try at O(n). Its factor, and the share of violations, were chosen.
bool Pav::solve_if_cheap(Range range) {
  const std::size_t violations = list_violations(range);
  return violations <= range.size() / 16 + 2 &&
         solve_by_stack(range, violations, 4 * range.size() + 32);
}

// The kernel scales e^θ once, so it takes only ranges of moderate span.
void Pav::solve_entropy(Range range) {
  const auto fits_kernel = [&](Range part) {
    const double* theta = ranked_.theta();
    const std::size_t last = std::min(part.end, pooling_.interior().end) - 1;
    return theta[part.begin] - theta[last] <= PavKernels::widest_entropy_span;
  };
  if (fits_kernel(range)) {
    solve_by_kernel(range);
    return;
  }
  ranked_.for_each_part(range, [&](Range part) {
    if (fits_kernel(part)) {
      solve_by_kernel(part);
    } else {
      solve_by_stack(part, list_violations(part), no_budget);
    }
  });
}

void Pav::solve_by_kernel(Range range) {
  const PavTask task{ranked_.theta(),      pooling_.weights(), pooling_.levels(),
                     range.begin,          range.end,          blocks_.x(),
                     ratio_pieces_.data(), &pooling_.work,     pooling_.interior().end,
                     pooling_.g().base,    z_.data()};
  const bool is_linear = pooling_.g().kind == InverseGradient::Kind::linear;
  const std::size_t count = is_linear ? kernels_.euclidean(task) : kernels_.entropy(task);
  for (const RatioPiece& piece : std::span(ratio_pieces_.data(), count)) {
    assert(range.begin <= piece.begin && piece.begin + 1 < piece.end && piece.end <= range.end);
    blocks_.all().push_back({{piece.begin, piece.end}, unknown_value});
  }
}

std::size_t Pav::list_violations(Range range) {
  pooling_.work.evaluations += range.size();
  return kernels_.list_violations(ranked_.theta(), pooling_.levels(), range.begin, range.end,
                                  violations_.data());
}

bool Pav::solve_by_stack(Range range, std::size_t violations, std::uint64_t most_evaluations) {
  const std::uint64_t spent = pooling_.work.evaluations;
  const GeneralModel model{pooling_, ranked_,
                           spent + std::min(most_evaluations, no_budget - spent)};
  PoolStack stack(model, pieces_.data(), range.begin);
  for (std::size_t next = 0; next < violations && !model.is_over_budget();) {
    // A chain of falling values pools as a whole.
    Range chain{violations_[next] - std::size_t{1}, violations_[next]};
    for (; next < violations && violations_[next] == chain.end; ++next) {
      ++chain.end;
    }
    stack.work.pools += chain.size() - 1;
    stack.add(model.pooled(chain, unknown_value),
              next < violations ? violations_[next] - 1 : range.end);
  }
  pooling_.work.pools += stack.work.pools;
  pooling_.work.visits += stack.work.visits;
  if (model.is_over_budget()) {
    return false;
  }
  for (const Piece& piece : stack) {
    const Range block{piece.begin, piece.end};
    if (pooling_.is_incremental()) {
      blocks_.settle_incremental(block);
    } else {
      blocks_.settle(block, piece.value);
    }
  }
  return true;
}

}  // namespace permulearn::detail
