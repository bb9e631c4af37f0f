#include "permulearn/projections/detail/tsallis_tile.hpp"

namespace permulearn::detail {

bool TsallisTile::suits(const WarmSimplex& warm) {
  return !warm.is_entropy && warm.count <= most_items_unrolled &&
         warm.changed != WarmSimplex::any_item && warm.top >= 1e-50 && warm.top <= 1e50 &&
         tsallis_tile_kernel() != nullptr;
}

void TsallisTile::take(const WarmSimplex& warm, ConstVector run_totals) {
  kernel = tsallis_tile_kernel();
  count = warm.count;
  top = warm.top;
  slope_per_eta = warm.slope_per_eta;
  const bool has_changed = warm.changed != WarmSimplex::no_item;
  // The first run also fills the lanes that stay idle, so that those converge.
  for (std::size_t lane = runs; lane < (runs == 0 ? tile_rounds : runs + 1); ++lane) {
    for (std::size_t item = 0; item < count; ++item) {
      totals[item * tile_rounds + lane] = run_totals[item];
      inverses[item * tile_rounds + lane] = warm.kept[item];
    }
    etas[lane] = warm.search.slope / slope_per_eta;
    slope[lane] = warm.search.slope;
    root[lane] = warm.search.root;
    anchor[lane] = warm.anchor;
    second[lane] = warm.search.sums.second;
    third[lane] = warm.search.sums.third;
    fourth[lane] = warm.search.sums.fourth;
    fifth[lane] = warm.search.sums.fifth;
    passes[lane] = 0;
    raise(lane, has_changed ? warm.changed : 0, has_changed ? 1 : 0, 0);
  }
  ++runs;
}

void TsallisTile::give_back(std::size_t lane, WarmSimplex& warm, Vector run_totals,
                            Vector run_x) const {
  for (std::size_t item = 0; item < count; ++item) {
    run_totals[item] = totals[item * tile_rounds + lane];
    warm.kept[item] = inverses[item * tile_rounds + lane];
    run_x[item] = x[item * tile_rounds + lane];
  }
  warm.search = {slope[lane], root[lane], {second[lane], third[lane], fourth[lane], fifth[lane]}};
  warm.per_slope = 1 / slope[lane];
  warm.anchor = anchor[lane];
  warm.changed = losses[lane] != 0 ? changed_places[lane] / tile_rounds : WarmSimplex::no_item;
  warm.work.warm_starts += projections;
  warm.work.evaluations += static_cast<std::uint64_t>(passes[lane]) * count;
}

}  // namespace permulearn::detail
