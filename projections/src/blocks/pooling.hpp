#pragma once

#include <vector>

#include "divergences/root_search.hpp"
#include "numeric/buffer.hpp"
#include "ordering/order_kernels.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// The ranks begin, …, end − 1.
struct Range {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - begin; }
  bool empty() const { return begin == end; }
};

/// Items of an incremental divergence, as the one mean item that they act like.
struct MeanItem {
  DoubleDouble theta;
  double count = 0;
};

/// What stays the same from one projection to the next, and the arithmetic of pooling. Arrays of θ
/// are indexed by rank, so that θ[i] goes with the weight c[i].
///
/// The reduction (Lim and Wright 2016). The projection keeps θ's order, so with θ sorted downward
/// PH(c) asks only that no prefix of x sum to more than that of c, and that the totals agree. Give
/// prefix k the multiplier λₖ ≥ 0. Then ∇φ(xᵢ) = θᵢ + yᵢ, where yᵢ is a constant less Σ_{k ≥ i} λₖ:
/// y rises with rank, and only after a tight prefix. So the ranks fall into blocks B of one value
/// γ = PoolV(B), the root of Σ_B g(θᵢ + γ) = Σ_B cᵢ with g = (∇φ)⁻¹, and the values rise from each
/// block to the next. That is isotonic regression for the terms fᵢ′(γ) = g(θᵢ + γ) − cᵢ, and every
/// back-end is a way to find its blocks.
class Pooling {
public:
  Pooling(const Polytope& polytope, const Divergence& divergence, WorkCounts& counts);

  const double* weights() const { return polytope_.weights().data(); }
  std::size_t items() const { return polytope_.items(); }
  std::size_t distinct_weights() const { return polytope_.distinct_weights(); }
  /// ∇φ(cᵢ), padded; infinite for a weight at an end of the domain.
  const double* levels() const { return levels_.data(); }
  /// The ranks whose level is finite.
  Range interior() const { return interior_; }
  const InverseGradient& g() const { return g_; }
  const Divergence& divergence() const { return divergence_; }
  bool is_incremental() const { return incremental_ != nullptr; }

  bool is_flat(Range range) const { return weights()[range.begin] == weights()[range.end - 1]; }
  /// The ranks of `within` that have the weight of `rank`.
  Range run_of(std::size_t rank, Range within) const;
  /// PoolV({rank}).
  DoubleDouble single_value(std::size_t rank, double theta) const {
    return DoubleDouble::sum(levels_[rank], -theta);
  }
  /// Σ(cᵢ − base) over the range.
  CompensatedSum weight_sum(Range range) const;
  /// ∇φ of the range's mean weight.
  double mean_level(Range range) const;

  /// Under binary entropy, each trial γ costs an exponential an item. This takes e^θ once for the
  /// sorted `theta`, which must not change until the next call, and leaves a division. An empty
  /// `theta` ends that.
  void keep_powers(ConstVector theta);

  /// excess = g(θ + γ) − c and slope = g′(θ + γ), over the range.
  void excesses(const double* theta, Range range, DoubleDouble gamma, double* excess,
                double* slope) const;
  PrimalSums sums(ConstVector theta, DoubleDouble gamma, Window window = {}) const;
  /// Σ(g(θᵢ + γ) − cᵢ) over the range.
  Excess excess(const double* theta, Range range, DoubleDouble gamma) const;
  /// The same for weights with at most one between the greatest and the least, and x clamped to
  /// those two. `found` are the sums over `count` of the range's items, within a window;
  /// `at_ceiling` more are known to be at the greatest weight, and the rest at the least.
  Excess clamped_excess(const PrimalSums& found, std::size_t count, std::size_t at_ceiling,
                        Range range, std::size_t top_count) const;
  /// PoolV by a root search. `extent` is that of the range's θ; `guess` may be NaN.
  DoubleDouble pooled_value(const double* theta, Range range, Extent extent,
                            DoubleDouble guess) const;
  /// xᵢ = g(θᵢ + γ) over the range.
  void write_block(const double* theta, Range range, DoubleDouble gamma, double* x) const;

  /// For incremental divergences: O(size), O(1) and O(1).
  MeanItem mean_item(const double* theta, Range range) const;
  MeanItem pool(const MeanItem& a, const MeanItem& b) const;
  DoubleDouble pooled_value(const MeanItem& item, Range range) const {
    return -item.theta + mean_level(range);
  }

  const OrderKernels& order = order_kernels();
  const InverseGradientKernels& kernels = inverse_gradient_kernels();
  WorkCounts& work;

private:
  /// The arguments of a kernel that evaluates g(θ + γ).
  struct Arguments {
    const InverseGradient& g;
    const double* theta;
    DoubleDouble gamma;
  };
  Arguments cheapest(ConstVector theta, DoubleDouble gamma) const;

  Polytope polytope_;
  const Divergence& divergence_;
  const IncrementalDivergence* incremental_;
  Divergence::Domain domain_;
  InverseGradient g_;
  InverseGradient g_of_odds_;
  ConstVector theta_of_powers_;
  Buffer<double> powers_;
  Buffer<double> levels_;
  Range interior_;
  /// From the smallest weight up, so that sums of small weights keep their digits.
  std::vector<CompensatedSum> suffix_sums_;
};

}  // namespace permulearn::detail
