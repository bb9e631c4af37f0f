// PAV on the sorted ranks between the first and the last run of equal weights. Those two runs are
// only selected, and then merged in unsorted, so k ranked items of n cost O(n + k log k).
#include "backends/built_in_backend.hpp"
#include "blocks/interval_merger.hpp"
#include "blocks/pav/pav.hpp"

namespace permulearn::detail {
namespace {

class PartialSort final : public RankingBackend {
public:
  PartialSort(const Polytope& polytope, const Divergence& divergence)
      : RankingBackend(polytope, divergence, RankedItems::Plan::trimmed, false),
        pav_(pooling_, ranked_, blocks_),
        merger_(pooling_, ranked_) {}

  std::string method() const override { return "partial_sort"; }

private:
  void find_blocks(Extent /*extent*/) override {
    const Range all = ranked_.all();
    const Range middle = ranked_.sorted();
    merger_.reset();
    if (!middle.empty()) {
      pav_.solve(middle);
      for (const Block& block : blocks_.all()) {
        merger_.adopt(block.range, blocks_.value_of(block));
      }
      blocks_.all().clear();
    }
    if (middle.begin > 0 && !middle.empty()) {
      merger_.merge({0, middle.begin}, middle);
    }
    if (middle.end < all.end) {
      merger_.merge({0, middle.end}, {middle.end, all.end});
    }
    merger_.for_each_block([&](Range block, DoubleDouble) { blocks_.settle_incremental(block); });
  }

  Pav pav_;
  IntervalMerger merger_;
};

}  // namespace

std::unique_ptr<Backend> make_partial_sort(const Polytope& polytope, const Divergence& divergence) {
  return std::make_unique<PartialSort>(polytope, divergence);
}

}  // namespace permulearn::detail
