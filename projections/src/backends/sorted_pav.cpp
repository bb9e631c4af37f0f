// `pav` (Lim and Wright 2016): a sort, then Pool Adjacent Violators.
#include "backends/built_in_backend.hpp"
#include "blocks/pav/pav.hpp"

namespace permulearn::detail {
namespace {

class SortedPav final : public RankingBackend {
public:
  SortedPav(const Polytope& polytope, const Divergence& divergence, bool warm_start)
      : RankingBackend(polytope, divergence, RankedItems::Plan::sorted, warm_start),
        pav_(pooling_, ranked_, blocks_) {}

  std::string method() const override { return "pav"; }

private:
  void find_blocks(Extent /*extent*/) override { pav_.solve(ranked_.all()); }

  Pav pav_;
};

}  // namespace

std::unique_ptr<Backend> make_pav(const Polytope& polytope, const Divergence& divergence,
                                  bool warm_start) {
  return std::make_unique<SortedPav>(polytope, divergence, warm_start);
}

}  // namespace permulearn::detail
