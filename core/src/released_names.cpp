// The built-in names of the first release. This list never grows: a plug-in written since then may
// hold any other name.
#include <map>

#include "permulearn/core/registry.hpp"

namespace permulearn::detail {

void close_built_ins(Catalog& catalog) {
  std::map<std::string_view, std::vector<std::string_view>> released{
      {"polytope",
       {"permutahedron", "truncated_permutahedron", "top_k_ranking", "top_k", "simplex",
        "capped_simplex", "dcg", "reciprocal_rank", "weights", "l1_ball"}},
      {"divergence",
       {"euclidean", "entropy", "kl", "binary_entropy", "tsallis", "log_barrier", "hybrid",
        "p_norm"}},
      {"backend", {"auto", "pav", "scaling_pav", "merge_and_pool"}},
      {"environment",
       {"bernoulli", "phased", "switching", "drifting", "mallows", "plackett_luce", "single_item",
        "adversary", "preflib", "csv"}},
      {"learner",
       {"ftrl", "omd", "online_rank", "ftpl", "ftl", "uniform", "semi_bandit_ftrl", "comb_ucb",
        "thompson", "osmd_rank", "bandit_rank", "comb_band", "hedge", "ada_hedge", "ogd",
        "permutahed_learn", "exp3", "tsallis_inf"}}};
  catalog.displaceable_ = catalog.names();
  for (const std::string_view name : released[catalog.kind()]) {
    std::erase(catalog.displaceable_, name);
  }
}

}  // namespace permulearn::detail
