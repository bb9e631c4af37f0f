// Whole projections onto a simplex, each in one call, for the divergences of Hedge, Exp3,
// Tsallis-INF and gradient descent. All work on z = θ − max θ, so that no sum overflows or cancels.
#include "backends/simplex_kernels.hpp"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "backends/simplex_kernels.simd.cpp"
#include <hwy/foreach_target.h>

#include "backends/tsallis-inl.hpp"
#include "permulearn/core/detail/exponential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

/// Returns false if some |θᵢ| is NaN or too large to subtract from another.
HWY_INLINE bool find_greatest(const double* theta, std::size_t count, Vec& greatest) {
  Vec even = splat(theta[0]);
  Vec odd = even;
  Mask is_moderate = first_lanes(lanes);
  const auto take = [&](Vec& into, Vec values) PERMULEARN_INLINED {
    into = hn::Max(into, values);
    is_moderate = hn::And(is_moderate, hn::Le(hn::Abs(values), splat(1e300)));
  };
  std::size_t i = 0;
  for (; i + 2 * lanes <= count; i += 2 * lanes) {
    take(even, load(theta + i));
    take(odd, load(theta + i + lanes));
  }
  for_each_vector(count - i, [&](std::size_t j, std::size_t size) PERMULEARN_INLINED {
    take(even, load_up_to(theta + i + j, size, theta[0]));
  });
  greatest = hn::MaxOfLanes(Doubles(), hn::Max(even, odd));
  return hn::AllTrue(Doubles(), is_moderate);
}

/// `level` is ∇φ(x) of the greatest θ.
HWY_INLINE void write_mirror(const double* theta, std::size_t count, Vec greatest, double level,
                             double* mirror) {
  transform(theta, count, mirror, [&](Vec values) PERMULEARN_INLINED {
    return hn::Add(hn::Sub(values, greatest), splat(level));
  });
}

// Under the Euclidean divergence, x − bottom = max(z + v, 0). Any set S of items bounds v from
// above by (mass − Σ_S z)/|S|, and the set of those with z + v > 0 attains it. That set is {j: zⱼ ≥
// zᵢ} for some i, so among few items all such sets are tried at once, with no branch.
HWY_INLINE Vec least_bound_of_all_sets(const double* z, std::size_t count, double mass) {
  Vec least = splat(mass);
  for_each_vector(count, [&](std::size_t i, std::size_t rest) PERMULEARN_INLINED {
    // Lanes past the end try the set of the greatest, which is as good a bound as any.
    const Vec own = hn::IfThenElseZero(first_lanes(rest), load(z + i));
    Vec sum = splat(mass);
    auto size = hn::BitCast(Longs(), splat(0x1p52));
#pragma GCC unroll 4
    for (std::size_t j = 0; j < count; ++j) {
      const Vec other = splat(z[j]);
      const Mask is_member = hn::Ge(other, own);
      sum = hn::Sub(sum, hn::IfThenElseZero(is_member, other));
      size = count_where(Longs(), size, is_member);
    }
    least = hn::Min(least, divide(sum, hn::Sub(hn::BitCast(Doubles(), size), splat(0x1p52))));
  });
  return hn::MinOfLanes(Doubles(), least);
}

// Michelot's (1986) passes: drop the items that the bound leaves at the bottom, and bound again.
HWY_INLINE Vec euclidean_level(SimplexTask& task, const double* theta, std::size_t count,
                               Vec greatest) {
  constexpr std::size_t few = 16;
  const double mass = task.top - task.bottom;
  double* z = task.scratch;
  task.work->evaluations += count;
  if (count <= few) {
    for_each_vector(count, [&](std::size_t i, std::size_t size) PERMULEARN_INLINED {
      store(hn::Max(hn::Sub(load_up_to(theta + i, size, 0), greatest), splat(-mass)), z + i);
    });
    return least_bound_of_all_sets(z, count, mass);
  }
  std::size_t kept = 0;
  Vec sum = splat(0);
  Vec cutoff = splat(-mass);
  const auto keep = [&](Vec values) PERMULEARN_INLINED {
    const Mask stays = hn::Gt(values, cutoff);
    store_packed(values, stays, z + kept);
    kept += count_true(stays);
    return hn::IfThenElseZero(stays, values);
  };
  for_each_vector(count, [&](std::size_t i, std::size_t size) PERMULEARN_INLINED {
    sum = hn::Add(sum, keep(hn::Sub(load_up_to(theta + i, size, -infinity), greatest)));
  });
  if (kept <= few) {
    return least_bound_of_all_sets(z, kept, mass);
  }
  // Most of the rest will stay, so they are counted where they are.
  store(splat(-infinity), z + kept);
  store(splat(-infinity), z + kept + lanes);
  for (std::size_t above = kept, before = count + 1; above < before;) {
    before = above;
    cutoff = divide(hn::Sub(hn::SumOfLanes(Doubles(), sum), splat(mass)),
                    splat(static_cast<double>(above)));
    std::array sums{splat(0), splat(0)};
    auto counts = hn::Zero(Longs());
    for (std::size_t i = 0; i < kept; i += 2 * lanes) {
      for (std::size_t half = 0; half < 2; ++half) {
        const Vec values = load(z + i + half * lanes);
        const Mask stays = hn::Gt(values, cutoff);
        sums[half] = hn::Add(sums[half], hn::IfThenElseZero(stays, values));
        counts = count_where(Longs(), counts, stays);
      }
    }
    sum = hn::Add(sums[0], sums[1]);
    above = static_cast<std::size_t>(hn::GetLane(hn::SumOfLanes(Longs(), counts)));
    task.work->evaluations += kept;
  }
  return hn::Neg(cutoff);
}

template <std::size_t fixed>
bool euclidean(SimplexTask& task, const double* theta, double* x, double* mirror) {
  const std::size_t count = known<fixed>(task.count);
  Vec greatest;
  if (!find_greatest(theta, count, greatest)) {
    return false;
  }
  const Vec level = euclidean_level(task, theta, count, greatest);
  const Vec bottom = splat(task.bottom);
  const Vec top = splat(task.top);
  transform(theta, count, x, [&](Vec values) PERMULEARN_INLINED {
    return clamp(hn::Add(hn::Add(hn::Sub(values, greatest), level), bottom), bottom, top);
  });
  if (mirror != nullptr) {
    transform(x, count, mirror, [](Vec values) PERMULEARN_INLINED { return values; });
  }
  return true;
}

// The softmax x − bottom = mass · eᶻ / Σeᶻ. A bandit changes one θ a round, so a warm start keeps
// the eᶻ whose z is the same. They are the very numbers that a cold one would find.
template <std::size_t fixed>
bool entropy(SimplexTask& task, const double* theta, double* x, double* mirror) {
  const std::size_t count = known<fixed>(task.count);
  Vec greatest;
  if (!find_greatest(theta, count, greatest)) {
    return false;
  }
  double* powers = task.scratch;
  double* last_theta = task.last_theta;
  const bool keeps = fixed == 0 && task.warm_start;
  const bool is_warm = keeps && hn::GetLane(greatest) == task.last_greatest;
  task.last_greatest = hn::GetLane(greatest);
  std::size_t reused = 0;
  Vec total = splat(0);
  for (std::size_t first = 0; first < count; first += piece) {
    Vec part = splat(0);
    for_each_vector(std::min(piece, count - first),
                    [&](std::size_t j, std::size_t size) PERMULEARN_INLINED {
                      const std::size_t i = first + j;
                      const Vec values = load_up_to(theta + i, size, -infinity);
                      if (is_warm && hn::AllTrue(Doubles(), hn::Eq(values, load(last_theta + i)))) {
                        part = hn::Add(part, load(powers + i));
                        reused += size;
                        return;
                      }
                      const Vec power = decay(hn::Sub(values, greatest));
                      part = hn::Add(part, power);
                      store(power, powers + i);
                      if (keeps) {
                        store(values, last_theta + i);
                      }
                    });
    total = hn::Add(total, part);
  }
  task.work->evaluations += count - reused;
  task.work->warm_starts += reused > 0 ? 1 : 0;

  total = hn::SumOfLanes(Doubles(), total);
  const Vec bottom = splat(task.bottom);
  const Vec top = splat(task.top);
  const Vec factor = divide(hn::Sub(top, bottom), total);
  for_each_vector(count, [&](std::size_t i, std::size_t size) PERMULEARN_INLINED {
    store_up_to(hn::Min(hn::MulAdd(load(powers + i), factor, bottom), top), x + i, size);
  });
  if (mirror != nullptr) {
    write_mirror(theta, count, greatest, task.top_level - std::log(hn::GetLane(total)), mirror);
  }
  return true;
}

// See tsallis-inl.hpp.
template <std::size_t fixed>
bool tsallis_half(SimplexTask& task, const double* theta, double* x, double* mirror) {
  const std::size_t count = known<fixed>(task.count);
  Vec greatest;
  if (!find_greatest(theta, count, greatest)) {
    return false;
  }
  const bool is_warm = task.warm_start && task.last_root >= 1;
  task.work->warm_starts += is_warm ? 1 : 0;
  TsallisSearch search{.slope = 1 / task.top_level, .root = is_warm ? task.last_root : 1};
  const std::optional<double> step =
      solve_tsallis(theta, count, greatest, search, task.scratch, *task.work, task.top, x);
  if (!step) {
    return false;  // The general search reports why.
  }
  task.last_root = std::max(1.0, search.root + *step);
  if (mirror != nullptr) {
    write_mirror(theta, count, greatest, task.top_level * task.last_root, mirror);
  }
  return true;
}

template <std::size_t fixed>
struct Sized {
  static constexpr SimplexKernels table{euclidean<fixed>, entropy<fixed>, tsallis_half<fixed>};
};

}  // namespace

const SimplexKernels* simplex_table(std::size_t items) { return &by_size<Sized>[items]; }

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(simplex_table);
const SimplexKernels& simplex_kernels(std::size_t items) {
  return *HWY_DYNAMIC_DISPATCH(simplex_table)(items);
}

}  // namespace permulearn::detail
#endif
