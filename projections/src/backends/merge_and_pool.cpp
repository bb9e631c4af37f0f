// MergeAndPool (Lim and Wright): O(n log d) for an incremental divergence, and with ε-Merge
// O(n log d · log(U/ε)) for any other.
#include <optional>

#include "backends/built_in_backend.hpp"
#include "blocks/block_splitter.hpp"
#include "blocks/interval_merger.hpp"

namespace permulearn::detail {
namespace {

class MergeAndPool final : public RankingBackend {
public:
  MergeAndPool(const Polytope& polytope, const Divergence& divergence, double tolerance)
      : RankingBackend(polytope, divergence, RankedItems::Plan::grouped, false),
        step_(std::ldexp(1.0, std::ilogb(tolerance))),
        merger_(pooling_, ranked_) {
    if (!pooling_.is_incremental()) {
      splitter_.emplace(pooling_, ranked_, blocks_);
    }
  }

  std::string method() const override { return "merge_and_pool"; }

private:
  void find_blocks(Extent extent) override {
    const Range all = ranked_.all();
    merger_.reset();
    if (pooling_.is_incremental()) {
      merge_in_passes([&](Range left, Range right) { merger_.merge(left, right); });
      merger_.for_each_block([&](Range block, DoubleDouble) { blocks_.settle_incremental(block); });
      return;
    }
    // Every y lies in ScalingPAV's interval; the margin keeps them off its ends.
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
