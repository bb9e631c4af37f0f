#include "permulearn/projections/detail/block_pav.hpp"

#include "backends/built_in_backend.hpp"

namespace permulearn::detail {

std::unique_ptr<BlockPav> BlockPav::make(const Polytope& polytope, const Divergence& divergence) {
  constexpr std::size_t most_items = 16'384;  // Their tiles take 10 MB.
  const InverseGradient g = inverse_gradient_of(divergence);
  const ConstVector c = polytope.weights();
  const bool is_entropy = g.kind == InverseGradient::Kind::exponential && g.base == 0;
  // The kernel does not rescale, so the weights must stay far from overflow and underflow.
  const double size = std::max(c.front(), -c.back());
  if (!(is_entropy || g.kind == InverseGradient::Kind::linear) || c.size() > most_items ||
      c.front() == c.back() || size < 1e-100 || size > 1e100) {
    return nullptr;
  }
  std::vector<double> drops(c.size());
  for (std::size_t rank = 1; rank < c.size(); ++rank) {
    const bool is_flat = c[rank - 1] == c[rank];
    drops[rank] = is_flat ? 0 : divergence.gradient(c[rank - 1]) - divergence.gradient(c[rank]);
  }
  const AlignedDoubles tile(c.size() * tile_rounds);
  return std::make_unique<BlockPav>(
      BlockPav{block_pav_kernel(is_entropy), polytope, drops, tile, tile});
}

void BlockPav::project(const RankedTotals& ranked, const double* etas, double* x) {
  work += ranked.work;
  for (std::size_t first = 0; first < ranked.rounds; first += tile_rounds) {
    const std::size_t place = first * ranked.count;
    kernel(*this, &ranked.totals[place], etas + first, std::min(tile_rounds, ranked.rounds - first),
           x + place);
  }
}

}  // namespace permulearn::detail
