// The search of tsallis-inl.hpp, from the root that warm_simplex.simd.cpp foretells, with a run in
// each lane. A bandit amplifies rounding, so every operation here is the one that stands there, in
// the same order. Branches become masks: a lane that has converged keeps its root, and finds the
// same sums again.
#include "permulearn/projections/detail/tsallis_tile.hpp"

#include "permulearn/core/error.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "backends/tsallis_tile.simd.cpp"
#include <hwy/foreach_target.h>

#include "backends/tsallis-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

struct LaneSums {
  Vec second;
  Vec third;
  Vec fourth;
  Vec fifth;

  HWY_INLINE LaneSums operator+(const LaneSums& other) const {
    return {second + other.second, third + other.third, fourth + other.fourth, fifth + other.fifth};
  }
};

HWY_INLINE SeriesStep<Vec> step_in_lanes(const LaneSums& sums, Vec mass) {
  return step_by_series(sums, mass, [](double value) PERMULEARN_INLINED { return splat(value); });
}

HWY_INLINE Vec foretell_roots(TsallisTile& tile, std::size_t lane, Vec least, Vec slope) {
  const Vec last_slope = load(&tile.slope[lane]);
  const Vec last_root = load(&tile.root[lane]);
  const Vec anchor = load(&tile.anchor[lane]);
  const Mask is_same = hn::Eq(load(&tile.losses[lane]), splat(0));
  const Vec total = load_by(tile.totals.data(), &tile.changed_places[lane]);
  const Vec before = load_by(tile.inverses.data(), &tile.changed_places[lane]);
  const Vec after =
      hn::IfThenElse(is_same, before, splat(1) / (last_root + last_slope * (total - anchor)));
  LaneSums sums{load(&tile.second[lane]), load(&tile.third[lane]), load(&tile.fourth[lane]),
                load(&tile.fifth[lane])};
  patch_sums(sums, before, after);
  const Vec growth = slope * (splat(1) / last_slope);
  const auto step = step_in_lanes(sums, growth * growth);
  const Vec root = growth * (last_root + step.whole) + slope * (least - anchor);
  return hn::IfThenElse(hn::Le(hn::Abs(step.first_order), splat(reach_of_series) * last_root),
                        hn::Max(splat(1), root), last_root);
}

HWY_INLINE void project_lanes(TsallisTile& tile, std::size_t lane) {
  const auto place_of = [&](std::size_t item) { return item * tile_rounds + lane; };
  Vec least = load(&tile.totals[lane]);
  for (std::size_t item = 1; item < tile.count; ++item) {
    least = hn::Min(least, load(&tile.totals[place_of(item)]));
  }
  const Vec slope = load(&tile.etas[lane]) * splat(tile.slope_per_eta);
  Vec root = foretell_roots(tile, lane, least, slope);
  const auto add_item = [&](const LaneSums& sums, std::size_t item) PERMULEARN_INLINED {
    const Vec r = splat(1) / hn::MulAdd(load(&tile.totals[place_of(item)]) - least, slope, root);
    store(r, &tile.inverses[place_of(item)]);
    const Vec square = r * r;
    const Vec cube = square * r;
    return LaneSums{sums.second + square, sums.third + cube,
                    hn::MulAdd(square, square, sums.fourth), hn::MulAdd(square, cube, sums.fifth)};
  };
  Vec passes = load(&tile.passes[lane]) + splat(1);
  for (int pass = 0; pass <= most_passes; ++pass) {
    const LaneSums sums =
        add_as_lanes_do(tile.count, LaneSums{splat(0), splat(0), splat(0), splat(0)}, add_item);
    const auto step = step_in_lanes(sums, splat(1));
    const Mask needs_one_term =
        hn::Le(hn::Abs(sums.second - splat(1)), splat(reach_of_one_term) * sums.third * root);
    const Vec distance = hn::Abs(step.first_order);
    const Mask is_near =
        hn::Or(needs_one_term, hn::Le(distance, splat(reach_of_three_terms) * root));
    if (!hn::AllTrue(Doubles(), is_near)) {
      const Vec newton = (hn::Sqrt(sums.second) - splat(1)) * sums.second / sums.third;
      const Mask is_far = hn::Gt(distance, splat(reach_of_series) * root);
      root = hn::IfThenElse(is_near, root,
                            hn::Max(splat(1), root + hn::IfThenElse(is_far, newton, step.whole)));
      passes = passes + hn::IfThenZeroElse(is_near, splat(1));
      continue;
    }
    const Vec last_step = hn::IfThenElse(needs_one_term, step.first_order, step.whole);
    const auto series = [&](Vec t) PERMULEARN_INLINED {
      return hn::IfThenElse(needs_one_term, splat(-2), three_terms(t));
    };
    for (std::size_t item = 0; item < tile.count; ++item) {
      store(moved_share(load(&tile.inverses[place_of(item)]), last_step, splat(tile.top), series),
            &tile.x[place_of(item)]);
    }
    store(slope, &tile.slope[lane]);
    store(root, &tile.root[lane]);
    store(least, &tile.anchor[lane]);
    store(sums.second, &tile.second[lane]);
    store(sums.third, &tile.third[lane]);
    store(sums.fourth, &tile.fourth[lane]);
    store(sums.fifth, &tile.fifth[lane]);
    store(passes, &tile.passes[lane]);
    store(splat(0), &tile.losses[lane]);
    return;
  }
  throw ConvergenceError("the projection did not converge");
}

void project_tile(TsallisTile& tile) {
  ++tile.projections;
  for (std::size_t lane = 0; lane < tile.runs; lane += lanes) {
    project_lanes(tile, lane);
  }
}

}  // namespace

TsallisTile::Kernel tsallis_tile_table() { return lanes >= 4 ? project_tile : nullptr; }

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(tsallis_tile_table);
TsallisTile::Kernel tsallis_tile_kernel() { return HWY_DYNAMIC_DISPATCH(tsallis_tile_table)(); }

}  // namespace permulearn::detail
#endif
