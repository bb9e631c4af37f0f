// ScalingPAV (Ahuja and Orlin 2001): O(n log(U/ε)) after the sort. With few distinct weights it
// only groups the items, and takes O(n log(dU/ε)) in all.
//
// The first block's mean x is at least c̄ and the last block's at most c̄, so every y lies in
// [∇φ(c̄) − max θ, ∇φ(c̄) − min θ], of width U. BlockSplitter's cut at the middle of a run's interval
// tells each rank which half holds its y. After log₂(U/ε) halvings, each y is known to ε.
#include "backends/built_in_backend.hpp"
#include "blocks/block_splitter.hpp"

namespace permulearn::detail {
namespace {

class ScalingPav final : public RankingBackend {
public:
  ScalingPav(const Polytope& polytope, const Divergence& divergence, double tolerance,
             bool warm_start)
      : RankingBackend(
            polytope, divergence,
            is_grouping_cheaper(polytope) ? RankedItems::Plan::grouped : RankedItems::Plan::sorted,
            warm_start),
        tolerance_(tolerance),
        splitter_(pooling_, ranked_, blocks_) {}

  std::string method() const override { return "scaling_pav"; }

private:
  void find_blocks(Extent extent) override {
    const Range all = ranked_.all();
    refine(all, DoubleDouble::sum(pooling_.mean_level(all), -extent.greatest),
           extent.greatest - extent.least);
  }

  /// The run's y lie in [y, y + width]. Runs never interact, so each is taken to its end in turn.
  void refine(Range run, DoubleDouble y, double width) {
    while (width > tolerance_ && !pooling_.is_flat(run)) {
      width /= 2;
      const DoubleDouble raised_y = y + width;
      const std::size_t cut = splitter_.cut(run, raised_y);
      const Range kept{run.begin, cut};
      const Range raised{cut, run.end};
      if (kept.size() < raised.size()) {
        refine_unless_empty(kept, y, width);
        run = raised;
        y = raised_y;
      } else {
        refine_unless_empty(raised, raised_y, width);
        run = kept;
      }
    }
    // ε bounds the dual error only, so the run is solved again exactly.
    splitter_.solve(run, y + width / 2);
  }

  void refine_unless_empty(Range run, DoubleDouble y, double width) {
    if (!run.empty()) {
      refine(run, y, width);
    }
  }

  double tolerance_;
  BlockSplitter splitter_;
};

}  // namespace

std::unique_ptr<Backend> make_scaling_pav(const Polytope& polytope, const Divergence& divergence,
                                          double tolerance, bool warm_start) {
  return std::make_unique<ScalingPav>(polytope, divergence, tolerance, warm_start);
}

}  // namespace permulearn::detail
