// `auto`: the fastest exact method for the polytope, divergence and size.
#include "backends/built_in_backend.hpp"

namespace permulearn::detail {
namespace {

using Plan = RankedItems::Plan;

// The crossovers here and in `make_automatic` come from the benchmarks of that name.
constexpr std::size_t fewest_items_to_select = 512;
constexpr std::size_t fewest_items_for_large_block = 4000;
constexpr std::size_t fewest_items_for_entropy_large_block = 17'000;
constexpr std::size_t fewest_items_to_merge = 30'000;
constexpr std::size_t fewest_items_for_entropy_threshold = 160;
constexpr std::size_t most_items_for_plain_pav = 12;
constexpr std::size_t most_runs_to_group = 8;

/// Whether the first and the last run of equal weights hold most of the ranks.
bool is_mostly_ends(const Polytope& polytope) {
  const ConstVector c = polytope.weights();
  const auto ends = static_cast<std::size_t>(std::count(c.begin(), c.end(), c.front()) +
                                             std::count(c.begin(), c.end(), c.back()));
  return c.size() >= fewest_items_to_select && 4 * ends >= 3 * c.size();
}

}  // namespace

bool is_grouping_cheaper(const Polytope& polytope) {
  return polytope.items() >= fewest_items_to_select &&
         polytope.distinct_weights() <= most_runs_to_group;
}

std::unique_ptr<Backend> make_automatic(const Polytope& polytope, const Divergence& divergence,
                                        bool warm_start) {
  const std::size_t n = polytope.items();
  const std::size_t d = polytope.distinct_weights();
  const InverseGradient::Kind kind = inverse_gradient_of(divergence).kind;
  if (has_simplex_kernel(polytope, divergence)) {
    return make_threshold(polytope, divergence, warm_start);
  }
  if (suits_min_max(polytope, divergence)) {
    return make_min_max(polytope, divergence, warm_start);
  }
  // A softmax needs no search at all; any other threshold under entropy does. One gets here only if
  // its mass is beyond the kernel's range.
  const bool is_softmax = polytope.weights()[n > 1 ? 1 : 0] == divergence.domain().lower;
  if (is_box_slice(polytope) && (kind != InverseGradient::Kind::exponential || is_softmax ||
                                 n >= fewest_items_for_entropy_threshold)) {
    return make_threshold(polytope, divergence, warm_start);
  }
  const std::size_t most_runs_to_merge = n >= 500'000 ? 8 : (n >= fewest_items_to_merge ? 4 : 3);
  if (dynamic_cast<const IncrementalDivergence*>(&divergence) == nullptr) {
    // PAV takes the weights at the domain's lower end in one pool.
    const bool has_few_others =
        n <= most_items_for_plain_pav ||
        polytope.weights()[most_items_for_plain_pav] == divergence.domain().lower;
    if (has_few_others && n < fewest_items_to_select) {
      return make_pav(polytope, divergence, warm_start);
    }
    if (d <= most_runs_to_merge && !is_mostly_ends(polytope)) {
      return make_merge_and_pool(polytope, divergence, default_tolerance);
    }
    const Plan plan = is_mostly_ends(polytope)        ? Plan::trimmed
                      : is_grouping_cheaper(polytope) ? Plan::grouped
                                                      : Plan::sorted;
    return make_newton_split(polytope, divergence, plan, warm_start);
  }
  if (is_mostly_ends(polytope)) {
    return make_partial_sort(polytope, divergence);
  }
  // Under the Euclidean divergence, a large block saves more than selection does.
  if (kind != InverseGradient::Kind::linear && n >= fewest_items_to_merge &&
      d <= most_runs_to_merge) {
    return make_merge_and_pool(polytope, divergence, default_tolerance);
  }
  const bool seeks_large_block =
      n >= (kind == InverseGradient::Kind::linear ? fewest_items_for_large_block
                                                  : fewest_items_for_entropy_large_block);
  return seeks_large_block ? make_large_block_pav(polytope, divergence, warm_start)
                           : make_pav(polytope, divergence, warm_start);
}

}  // namespace permulearn::detail
