// `auto`: the fastest exact method for the polytope, divergence and size.
#include <optional>

#include "merger.hpp"
#include "methods.hpp"
#include "pav.hpp"
#include "splitter.hpp"

namespace permulearn::detail {
namespace {

using Plan = Arrangement::Plan;

// The crossovers below come from the `crossover` benchmarks.
constexpr std::size_t fewest_items_to_select = 512;
constexpr std::size_t most_runs_to_group = 8;
constexpr std::size_t most_runs_to_merge = 3;

/// Whether the first and the last run of equal weights hold most of the ranks.
bool is_mostly_ends(const Polytope& polytope) {
  const ConstVector c = polytope.weights();
  const auto ends = static_cast<std::size_t>(std::count(c.begin(), c.end(), c.front()) +
                                             std::count(c.begin(), c.end(), c.back()));
  return c.size() >= fewest_items_to_select && 4 * ends >= 3 * c.size();
}

/// PAV between the first and the last run, which are merged in unsorted.
class PartialSort final : public ArrangingMethod {
public:
  PartialSort(const Polytope& polytope, const Divergence& divergence)
      : ArrangingMethod(polytope, divergence, Plan::trimmed, false),
        pav_(problem_, arrangement_),
        merger_(problem_, arrangement_) {}

  std::string method() const override { return "partial_sort"; }

private:
  void find_blocks(Extent /*extent*/) override {
    const Range all = arrangement_.all();
    const Range middle = arrangement_.sorted();
    merger_.reset();
    if (!middle.empty()) {
      pav_.solve(middle);
      for (const Block& block : arrangement_.blocks()) {
        merger_.adopt(block.range, arrangement_.value_of(block));
      }
      arrangement_.blocks().clear();
    }
    if (middle.begin > 0 && !middle.empty()) {
      merger_.merge({0, middle.begin}, middle);
    }
    if (middle.end < all.end) {
      merger_.merge({0, middle.end}, {middle.end, all.end});
    }
    merger_.for_each_block([&](Range block, Dual) { arrangement_.settle_incremental(block); });
  }

  Pav pav_;
  Merger merger_;
};

/// For divergences that are not incremental: Newton pooling from the top down, or PAV where few
/// neighbours violate.
class NewtonSplit final : public ArrangingMethod {
public:
  NewtonSplit(const Polytope& polytope, const Divergence& divergence, Plan plan, bool warm_start)
      : ArrangingMethod(polytope, divergence, plan, warm_start), splitter_(problem_, arrangement_) {
    if (plan == Plan::sorted) {
      pav_.emplace(problem_, arrangement_);
    }
  }

  std::string method() const override { return "newton_split"; }

private:
  void find_blocks(Extent /*extent*/) override {
    if (!pav_ || !pav_->solve_if_cheap(arrangement_.all())) {
      splitter_.solve(arrangement_.all(), unknown_value);
    }
  }

  Splitter splitter_;
  std::optional<Pav> pav_;
};

}  // namespace

bool is_grouping_cheaper(const Polytope& polytope) {
  return polytope.items() >= fewest_items_to_select &&
         polytope.distinct_weights() <= most_runs_to_group;
}

std::unique_ptr<Backend> make_automatic(const Polytope& polytope, const Divergence& divergence,
                                        bool warm_start) {
  if (is_box_slice(polytope)) {
    return make_threshold(polytope, divergence, warm_start);
  }
  if (dynamic_cast<const IncrementalDivergence*>(&divergence) == nullptr) {
    const Plan plan = is_mostly_ends(polytope)        ? Plan::trimmed
                      : is_grouping_cheaper(polytope) ? Plan::grouped
                                                      : Plan::sorted;
    return std::make_unique<NewtonSplit>(polytope, divergence, plan, warm_start);
  }
  if (is_mostly_ends(polytope)) {
    return std::make_unique<PartialSort>(polytope, divergence);
  }
  if (is_grouping_cheaper(polytope) && polytope.distinct_weights() <= most_runs_to_merge) {
    return make_merge_and_pool(polytope, divergence, 1);
  }
  return make_pav(polytope, divergence, warm_start);
}

}  // namespace permulearn::detail
