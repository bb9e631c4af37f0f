// MergeAndPool (Lim and Wright): O(n log d) for an incremental divergence, and with ε-Merge
// O(n log d · log(U/ε)) for any other.
#include <array>
#include <optional>

#include "backends/built_in_backend.hpp"
#include "blocks/block_splitter.hpp"
#include "blocks/interval_merger.hpp"

namespace permulearn::detail {
namespace {

using Plan = RankedItems::Plan;

/// With few runs, a Euclidean x is quicker to read off θ than to trace back through the selection.
constexpr std::size_t most_runs_to_read_off = 8;

Plan plan_for(const Polytope& polytope, const Divergence& divergence) {
  return inverse_gradient_of(divergence).kind == InverseGradient::Kind::linear &&
                 polytope.distinct_weights() <= most_runs_to_read_off
             ? Plan::grouped_values
             : Plan::grouped;
}

class MergeAndPool final : public RankingBackend {
public:
  MergeAndPool(const Polytope& polytope, const Divergence& divergence, double tolerance)
      : RankingBackend(polytope, divergence, plan_for(polytope, divergence), false),
        step_(std::ldexp(1.0, std::ilogb(tolerance))),
        merger_(pooling_, ranked_) {
    if (!pooling_.is_incremental()) {
      splitter_.emplace(pooling_, ranked_, blocks_);
    }
  }

  std::string method() const override { return "merge_and_pool"; }

  void solve(ConstVector theta, Extent extent, Vector x) override {
    if (ranked_.plan() == Plan::grouped) {
      RankingBackend::solve(theta, extent, x);
      return;
    }
    ranked_.arrange(theta, extent);
    merger_.reset();
    merge_in_passes([&](Range left, Range right) { merger_.merge(left, right); });
    read_off(theta, x);
  }
  bool mirror_image(ConstVector theta, Vector mirror) override {
    return ranked_.plan() == Plan::grouped && RankingBackend::mirror_image(theta, mirror);
  }

private:
  // x is a function of θ alone. Take a seam between two runs, with the weight w below it. If a
  // block of value γ lies across it, then x ≤ max(θ + γ, w) for every item: y ≤ γ up to the block's
  // end, and x ≤ w after it. If none does, x ≤ w for every θ below the seam. Each item meets one of
  // these bounds, or c₁: a block's items at its last seam, and a lone item at the seam above it.
  void read_off(ConstVector theta, Vector x) {
    const Order starts = ranked_.run_starts();
    const double* c = pooling_.weights();
    std::array<Step, most_runs_to_read_off> steps;
    std::size_t count = 0;
    for (std::size_t run = 1; run < starts.size(); ++run) {
      const std::size_t seam = starts[run];
      Range across;
      merger_.for_each_block([&](Range block, DoubleDouble) {
        across = block.begin < seam && seam < block.end ? block : across;
      });
      if (across.empty()) {
        steps[count++] = {ranked_.extent({starts[run - 1], seam}).least, {-infinity, 0}, c[seam]};
      } else if (c[seam] == c[across.end - 1]) {
        const MeanItem mean = pooling_.mean_item(ranked_.theta(), across);
        steps[count++] = {infinity, pooling_.pooled_value(mean, across), c[seam]};
      }
    }
    pooling_.work.evaluations += theta.size();
    pooling_.order.descend(theta.data(), theta.size(), c[0], std::span(steps).first(count),
                           x.data());
  }

  void find_blocks(Extent extent) override {
    const Range all = ranked_.all();
    merger_.reset();
    if (pooling_.is_incremental()) {
      merge_in_passes([&](Range left, Range right) { merger_.merge(left, right); });
      merger_.for_each_block([&](Range block, DoubleDouble) { blocks_.settle_incremental(block); });
      return;
    }
    // Every y lies in ScalingPAV's interval; the margin keeps them off its ends. It allows for the
    // lattice, and generously for the rounding of the level and of θ.
    const double level = pooling_.mean_level(all);
    const auto margin = [&](double theta) {
      return 4 * step_ + 1e-3 * std::abs(level) + 8 * epsilon * std::abs(theta);
    };
    const IntervalMerger::Lattice lattice{step_, level - extent.greatest - margin(extent.greatest),
                                          level - extent.least + margin(extent.least)};
    merge_in_passes(
        [&](Range left, Range right) { merger_.merge_on_lattice(left, right, lattice); });
    // ε bounds the dual error only, so each block is solved again exactly.
    merger_.for_each_block(
        [&](Range block, DoubleDouble value) { splitter_->solve(block, value + step_ / 2); });
  }

  /// Merges neighbouring intervals in pairs, in ⌈log₂ d⌉ passes.
  template <class Merge>
  void merge_in_passes(Merge merge) {
    const Order starts = ranked_.run_starts();
    for (std::size_t width = 1; width < starts.size(); width *= 2) {
      for (std::size_t seam = width; seam < starts.size(); seam += 2 * width) {
        const std::size_t end =
            seam + width < starts.size() ? starts[seam + width] : ranked_.all().end;
        merge(Range{starts[seam - width], starts[seam]}, Range{starts[seam], end});
      }
    }
  }

  double step_;
  IntervalMerger merger_;
  std::optional<BlockSplitter> splitter_;
};

}  // namespace

std::unique_ptr<Backend> make_merge_and_pool(const Polytope& polytope, const Divergence& divergence,
                                             double tolerance) {
  return std::make_unique<MergeAndPool>(polytope, divergence, tolerance);
}

}  // namespace permulearn::detail
