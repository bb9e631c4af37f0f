// For divergences that are not incremental: Newton pooling from the top down, or PAV where few
// neighbours violate.
#include <optional>

#include "backends/built_in_backend.hpp"
#include "blocks/block_splitter.hpp"
#include "blocks/pav/pav.hpp"

namespace permulearn::detail {
namespace {

class NewtonSplit final : public RankingBackend {
public:
  NewtonSplit(const Polytope& polytope, const Divergence& divergence, RankedItems::Plan plan,
              bool warm_start)
      : RankingBackend(polytope, divergence, plan, warm_start),
        splitter_(pooling_, ranked_, blocks_) {
    // A violation between long runs of equal weights is never a cheap one.
    if (plan == RankedItems::Plan::sorted && 4 * polytope.distinct_weights() > polytope.items()) {
      pav_.emplace(pooling_, ranked_, blocks_);
    }
  }

  std::string method() const override { return ran_.name("newton_split"); }

private:
  void find_blocks(Extent /*extent*/) override {
    const Range all = ranked_.all();
    pooling_.keep_powers({});
    if (pav_ && pav_->solve_if_cheap(all)) {
      ran_.has_run_pav = true;
      return;
    }
    ran_.has_run_own = true;
    if (!ranked_.is_sorted(all)) {
      splitter_.solve(all, unknown_value);
    } else {
      pooling_.keep_powers({ranked_.theta(), all.size()});
      ranked_.for_each_part(all, [&](Range part) { splitter_.solve(part, unknown_value); });
    }
  }

  BlockSplitter splitter_;
  std::optional<Pav> pav_;
  MethodOrPav ran_;
};

}  // namespace

std::unique_ptr<Backend> make_newton_split(const Polytope& polytope, const Divergence& divergence,
                                           RankedItems::Plan plan, bool warm_start) {
  return std::make_unique<NewtonSplit>(polytope, divergence, plan, warm_start);
}

}  // namespace permulearn::detail
