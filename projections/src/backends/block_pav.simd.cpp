// Pool Adjacent Violators for eight rounds at once, with no stack and no branch on the data.
//
// Within a pool, x follows θ from one rank to the next by a *step*: it falls by the gap in θ under
// the Euclidean divergence, and shrinks by e^−gap under entropy. Two neighbouring pools violate the
// order of their multipliers exactly if the upper one, continued by one step, would give the lower
// one's first rank more than that has. Violators may be pooled in any order.
//
// So sweep down the ranks with one running pool, which swallows each next pool that it violates. It
// may then violate the pool before it, so sweep up in the same way, and so on. A sweep has a pool's
// sums when it leaves it, which is just where the opposite sweep will meet it. It writes there what
// that sweep must compare with, or an infinity that joins the two ranks for good. Once a sweep down
// joins nothing new, the x that it wrote on its way is the projection. Mostly that is the second. A
// pool that needs yet another turn has moved by less than in the turn before, so rounding soon ends
// even a hostile chain.
#include "permulearn/projections/detail/block_pav.hpp"

#include <numeric>

#include "numeric/double_double.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "backends/block_pav.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/exponential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

// A running pool gives the rank at which it stands x = top() / bottom(). `step_down` moves on to
// the next rank; `take` then adds that rank where it joins, and else starts anew with it.

struct EuclideanPool {
  Vec sum;
  Vec size;

  static HWY_INLINE EuclideanPool of(Vec weight) { return {weight, splat(1)}; }
  /// No pool spans a gap wider than the weights do, and the limit keeps the sums finite.
  static HWY_INLINE Vec step_of(Vec gap) { return hn::Min(gap, splat(1e200)); }
  static HWY_INLINE Vec after(Vec x, Vec step) { return hn::Sub(x, step); }

  HWY_INLINE Vec top() const { return sum; }
  HWY_INLINE Vec bottom() const { return size; }
  HWY_INLINE void step_down(Vec step) { sum = hn::NegMulAdd(size, step, sum); }
  HWY_INLINE void take(Mask joins, Vec weight) {
    sum = hn::Add(hn::IfThenElseZero(joins, sum), weight);
    size = hn::Add(hn::IfThenElseZero(joins, size), splat(1));
  }
  HWY_INLINE void take_above(Mask joins, Vec step, Vec weight) {
    sum = hn::MulAdd(size, step, sum);
    take(joins, weight);
  }
};

/// Powers e^θ are relative to that of the pool's first rank, so none overflows.
struct EntropyPool {
  Vec weights;
  Vec powers;
  Vec own_power;

  static HWY_INLINE EntropyPool of(Vec weight) { return {weight, splat(1), splat(1)}; }
  static HWY_INLINE Vec step_of(Vec gap) { return decay(hn::Neg(gap)); }
  static HWY_INLINE Vec after(Vec x, Vec step) { return hn::Mul(x, step); }

  HWY_INLINE Vec top() const { return hn::Mul(weights, own_power); }
  HWY_INLINE Vec bottom() const { return powers; }
  HWY_INLINE void step_down(Vec step) { own_power = hn::Mul(own_power, step); }
  HWY_INLINE void take(Mask joins, Vec weight) {
    weights = hn::Add(hn::IfThenElseZero(joins, weights), weight);
    powers = hn::IfThenElse(joins, hn::Add(powers, own_power), splat(1));
    own_power = hn::IfThenElse(joins, own_power, splat(1));
  }
  HWY_INLINE void take_above(Mask joins, Vec step, Vec weight) {
    weights = hn::Add(hn::IfThenElseZero(joins, weights), weight);
    powers = hn::IfThenElse(joins, hn::MulAdd(powers, step, splat(1)), splat(1));
  }
};

/// Writes the gaps in θ to `steps`, and c to x. Returns whether c is not yet the projection.
HWY_INLINE bool find_gaps(BlockPav& pav, const double* totals, const double* etas, double* x) {
  const ConstVector c = pav.polytope.weights();
  Mask violates = first_lanes(0);
  for_each_part([&](std::size_t part) PERMULEARN_INLINED {
    const Vec eta = load(etas + part * lanes);
    Vec before = load(totals + part * lanes);
    for (std::size_t rank = 0; rank < c.size(); ++rank) {
      const std::size_t place = rank * tile_rounds + part * lanes;
      const Vec total = load(totals + place);
      // Only a round whose order is in doubt has a gap below 0.
      const Vec gap = hn::Max(hn::Mul(eta, hn::Sub(total, before)), splat(0));
      violates = hn::Or(violates, hn::Lt(gap, splat(pav.level_drops[rank])));
      store(gap, &pav.steps[place]);
      store(splat(c[rank]), x + place);
      before = total;
    }
  });
  return !hn::AllFalse(Doubles(), violates);
}

/// A border holds the x of the pool that begins at its rank, or −∞ if none does; `firsts` may stand
/// in for them. Leaves there what the pool above would give that rank, or ∞. Returns whether it
/// joined anything new, and counts each round's joins.
template <class Pool>
HWY_INLINE bool sweep_down(BlockPav& pav, const double* firsts, double* x,
                           ByRound<std::int64_t>& joined) {
  const ConstVector c = pav.polytope.weights();
  const double* steps = pav.steps.data();
  double* borders = pav.borders.data();
  Pool pools[tile_parts]{};  // GCC would copy a std::array through memory.
  Vec last_x[tile_parts];
  Mask has_grown = first_lanes(0);
  hn::Vec<Longs> joins_so_far[tile_parts];
  for_each_part([&](std::size_t part) PERMULEARN_INLINED {
    pools[part] = Pool::of(splat(c[0]));
    last_x[part] = load(firsts + part * lanes);
    joins_so_far[part] = hn::Zero(Longs());
    store(last_x[part], x + part * lanes);
  });
  for (std::size_t rank = 1; rank < c.size(); ++rank) {
    for_each_part([&](std::size_t part) PERMULEARN_INLINED {
      const std::size_t place = rank * tile_rounds + part * lanes;
      Pool& pool = pools[part];
      const Vec step = load(steps + place);
      const Vec first = load(firsts + place);
      const Mask was_joined = hn::Eq(first, splat(-infinity));
      last_x[part] = hn::IfThenElse(was_joined, Pool::after(last_x[part], step), first);
      store(last_x[part], x + place);

      pool.step_down(step);
      const Mask joins = hn::Gt(pool.top(), hn::Mul(first, pool.bottom()));
      store(hn::IfThenElse(joins, splat(infinity), divide(pool.top(), pool.bottom())),
            borders + place);
      pool.take(joins, splat(c[rank]));
      has_grown = hn::Or(has_grown, hn::AndNot(was_joined, joins));
      joins_so_far[part] = count_where(Longs(), joins_so_far[part], joins);
    });
  }
  for_each_part([&](std::size_t part) PERMULEARN_INLINED {
    hn::StoreU(joins_so_far[part], Longs(), &joined[part * lanes]);
  });
  return !hn::AllFalse(Doubles(), has_grown);
}

/// Turns the borders that `sweep_down` left into those that it takes.
template <class Pool>
HWY_INLINE void sweep_up(BlockPav& pav) {
  const ConstVector c = pav.polytope.weights();
  const double* steps = pav.steps.data();
  double* borders = pav.borders.data();
  Pool pools[tile_parts]{};
  for_each_part([&](std::size_t part)
                    PERMULEARN_INLINED { pools[part] = Pool::of(splat(c.back())); });
  for (std::size_t rank = c.size() - 1; rank > 0; --rank) {
    for_each_part([&](std::size_t part) PERMULEARN_INLINED {
      const std::size_t place = rank * tile_rounds + part * lanes;
      Pool& pool = pools[part];
      const Mask joins = hn::Gt(hn::Mul(load(borders + place), pool.bottom()), pool.top());
      store(hn::IfThenElse(joins, splat(-infinity), divide(pool.top(), pool.bottom())),
            borders + place);
      pool.take_above(joins, load(steps + place), splat(c[rank - 1]));
    });
  }
  for_each_part([&](std::size_t part) PERMULEARN_INLINED {
    store(divide(pools[part].top(), pools[part].bottom()), borders + part * lanes);
  });
}

template <class Pool>
void project_tile(BlockPav& pav, const double* totals, const double* etas, std::size_t rounds,
                  double* x) {
  const std::size_t count = pav.polytope.items();
  pav.work.visits += rounds * count;
  if (!find_gaps(pav, totals, etas, x)) {
    return;
  }
  transform(pav.steps.data(), count * tile_rounds, pav.steps.data(),
            [](Vec gap) PERMULEARN_INLINED { return Pool::step_of(gap); });
  pav.work.evaluations += rounds * count;
  for (int sweeps = 1;; ++sweeps) {
    ByRound<std::int64_t> joined{};
    if (!sweep_down<Pool>(pav, sweeps == 1 ? x : pav.borders.data(), x, joined)) {
      pav.work.visits += (2 * sweeps - 1) * rounds * count;
      pav.work.pools += std::accumulate(joined.data(), joined.data() + rounds, std::int64_t{0});
      return;
    }
    sweep_up<Pool>(pav);
  }
}

}  // namespace

BlockPav::Kernel block_pav_table(bool is_entropy) {
  return is_entropy ? project_tile<EntropyPool> : project_tile<EuclideanPool>;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(block_pav_table);
BlockPav::Kernel block_pav_kernel(bool is_entropy) {
  return HWY_DYNAMIC_DISPATCH(block_pav_table)(is_entropy);
}

}  // namespace permulearn::detail
#endif
