// The closed form that min_max.cpp derives, with the starts j in the lanes of a few vectors. Every
// loop unrolls, so that the vectors stay in registers.
#include "backends/min_max_kernels.hpp"

#include <numeric>

#include "numeric/double_double.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "backends/min_max_kernels.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/exponential-inl.hpp"

#undef PERMULEARN_UNROLLED
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
#define PERMULEARN_UNROLLED
#else
#define PERMULEARN_UNROLLED _Pragma("GCC unroll 16")
#endif

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

template <bool is_entropy, std::size_t vectors>
struct ClosedForm {
  static constexpr std::size_t size = vectors * lanes;
  using Vectors = std::array<Vec, vectors>;

  /// std::array::fill would become a memset, and leave the vectors in memory.
  template <class Any>
  HWY_INLINE static std::array<Any, vectors> copies_of(Any value) {
    std::array<Any, vectors> copies{};
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      copies[v] = value;
    }
    return copies;
  }

  /// The lanes of vector `v` that hold a place below `end`.
  HWY_INLINE static Mask below(std::size_t end, std::size_t v) {
    static constexpr auto places = [] {
      std::array<std::int64_t, size> numbers{};
      std::iota(numbers.begin(), numbers.end(), 0);
      return numbers;
    }();
    return hn::RebindMask(Doubles(),
                          hn::Lt(hn::LoadU(Longs(), &places[v * lanes]), hn::Set(Longs(), end)));
  }

  /// An item's rank is the number of greater items, and of equal ones before it.
  HWY_INLINE static void rank(MinMaxTask& task, const double* theta, const Vectors& own) {
    const std::size_t count = task.count;
    auto ranks = copies_of(hn::Zero(Longs()));
    PERMULEARN_UNROLLED
    for (std::size_t j = 0; j < size; ++j) {
      if (j < count) {
        const Vec other = splat(theta[j]);
        PERMULEARN_UNROLLED
        for (std::size_t v = 0; v < vectors; ++v) {
          const Mask wins = hn::Gt(other, own[v]);
          const Mask ties_or_wins = hn::Ge(other, own[v]);
          const Mask is_ahead = j < v * lanes ? ties_or_wins
                                : j + 1 >= (v + 1) * lanes
                                    ? wins
                                    : hn::Or(wins, hn::AndNot(below(j + 1, v), ties_or_wins));
          ranks[v] = count_where(Longs(), ranks[v], is_ahead);
        }
      }
    }
    std::array<std::int64_t, size> places;
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      hn::StoreU(ranks[v], Longs(), &places[v * lanes]);
    }
    PERMULEARN_UNROLLED
    for (std::uint32_t item = 0; item < size; ++item) {
      if (item < count) {
        task.order[static_cast<std::size_t>(places[item])] = item;
      }
    }
  }

  /// How far θ falls after each rank; 0 from the last on.
  HWY_INLINE static Vectors gaps_of(const MinMaxTask& task, const double* theta) {
    Vectors gaps{};
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      const std::uint32_t* items = &task.order[v * lanes];
      gaps[v] = hn::IfThenElseZero(below(task.count - 1, v),
                                   hn::Sub(load_by(theta, items), load_by(theta, items + 1)));
    }
    return gaps;
  }

  /// Whether test(v) holds at every rank but the last.
  template <class Test>
  HWY_INLINE static bool holds_throughout(std::size_t count, const Test& test) {
    Mask fails = first_lanes(0);
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      fails = hn::Or(fails, hn::AndNot(test(v), below(count - 1, v)));
    }
    return hn::AllFalse(Doubles(), fails);
  }

  HWY_INLINE static void take_suffix_sums(Vectors& terms) {
    Vec carried = splat(0);
    PERMULEARN_UNROLLED
    for (std::size_t back = 1; back <= vectors; ++back) {
      Vec& own = terms[vectors - back];
      own = sums_to_last_lane(own);
      const Vec total = splat(hn::GetLane(own));
      own = hn::Add(own, carried);
      carried = hn::Add(carried, total);
    }
  }

  /// The suffix sums of the terms c − θ or e^θ, with the gaps in θ narrowed.
  HWY_INLINE static Vectors sums_of(const MinMaxTask& task, Vectors terms) {
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      const Vec gap = hn::Min(terms[v], splat(task.widest_gap));
      terms[v] = is_entropy ? gap : hn::Sub(load(&task.level_drops[v * lanes]), gap);
    }
    take_suffix_sums(terms);
    const Vec top = splat(hn::GetLane(terms[0]));
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      terms[v] = hn::IfThenElseZero(
          below(task.count, v),
          is_entropy ? decay(hn::Min(hn::Sub(terms[v], top), splat(0))) : terms[v]);
    }
    take_suffix_sums(terms);
    return terms;
  }

  /// yₖ, given the suffix sums both in vectors and in memory.
  HWY_INLINE static Vectors duals_of(const MinMaxTask& task, const Vectors& sums,
                                     const double* stored_sums) {
    Vectors least = copies_of(splat(infinity));
    Vectors duals = copies_of(splat(1));
    PERMULEARN_UNROLLED
    for (std::size_t back = 1; back <= size; ++back) {
      const std::size_t k = size - back;
      const std::size_t last = k / lanes;
      if (k < task.count) {
        const Vec after = splat(stored_sums[k + 1]);
        PERMULEARN_UNROLLED
        for (std::size_t v = 0; v <= last; ++v) {
          least[v] = hn::Min(least[v],
                             hn::Mul(hn::Sub(sums[v], after), load(&task.factors[k][v * lanes])));
        }
        Vec greatest = hn::IfThenElse(below(k + 1, last), least[last], splat(-infinity));
        PERMULEARN_UNROLLED
        for (std::size_t v = 0; v < last; ++v) {
          greatest = hn::Max(greatest, least[v]);
        }
        duals[last] =
            hn::IfThenElse(below(k + 1, last), hn::MaxOfLanes(Doubles(), greatest), duals[last]);
      }
    }
    return duals;
  }

  HWY_INLINE static void scatter(const MinMaxTask& task, const double* by_rank, double* x) {
    const std::size_t count = task.count;
    PERMULEARN_UNROLLED
    for (std::size_t rank = 0; rank < size; ++rank) {
      if (rank < count) {
        x[task.order[rank]] = by_rank[rank];
      }
    }
  }

  HWY_INLINE static void solve(const MinMaxTask& task, const Vectors& gaps, double* x) {
    const Vectors sums = sums_of(task, gaps);
    std::array<double, size + 1> stored_sums;
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      store(sums[v], &stored_sums[v * lanes]);
    }
    stored_sums[size] = 0;
    // Early in a run, every two neighbours violate, and all are one block.
    const bool is_one_block = holds_throughout(task.count, [&](std::size_t v) PERMULEARN_INLINED {
      return hn::Lt(gaps[v], load(&task.level_drops[v * lanes]));
    });
    const Vectors duals = is_one_block
                              ? copies_of(splat(stored_sums[0] * task.factors[task.count - 1][0]))
                              : duals_of(task, sums, stored_sums.data());
    task.work->evaluations += is_one_block ? task.count : task.count * (task.count + 1) / 2;
    std::array<double, size> by_rank;
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      const Vec c = load(&task.weights[v * lanes]);
      const Vec factor = load(&task.own_factors[v * lanes]);
      const Vec alone = hn::Mul(hn::Sub(sums[v], load(&stored_sums[v * lanes + 1])), factor);
      const Vec shift = hn::Sub(duals[v], alone);
      const Vec moved = is_entropy ? hn::MulAdd(hn::Sub(c, splat(task.base)),
                                                divide(alone, duals[v]), splat(task.base))
                                   : hn::Add(c, shift);
      // Among ties, a shift within the sums' rounding would turn an exact 0 into 1e-17.
      const Vec rounding = hn::Abs(hn::Mul(hn::Mul(sums[v], factor), splat(2 * epsilon)));
      store(clamp(hn::IfThenElse(hn::Le(hn::Abs(shift), rounding), c, moved),
                  splat(task.weights[task.count - 1]), splat(task.weights[0])),
            &by_rank[v * lanes]);
    }
    scatter(task, by_rank.data(), x);
  }

  static bool project(MinMaxTask& task, const double* theta, double largest, double* x) {
    const std::size_t count = task.count;
    Vectors own{};
    Mask is_moderate = first_lanes(lanes);
    PERMULEARN_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      own[v] = v * lanes < count ? load_up_to(theta + v * lanes, count - v * lanes, 0) : splat(0);
      is_moderate = hn::And(is_moderate, hn::Le(hn::Abs(own[v]), splat(largest)));
    }
    if (!hn::AllTrue(Doubles(), is_moderate)) {
      return false;
    }
    Vectors gaps = copies_of(splat(0));
    if (task.is_warm) {
      gaps = gaps_of(task, theta);
    }
    if (task.is_warm && holds_throughout(count, [&](std::size_t v) PERMULEARN_INLINED {
          return hn::Gt(gaps[v], splat(0));
        })) {
      ++task.work->warm_starts;
    } else {
      rank(task, theta, own);
      gaps = gaps_of(task, theta);
      ++task.work->sorts;
    }
    // Late in a run, no two neighbours violate, and x is a vertex.
    if (holds_throughout(count, [&](std::size_t v) PERMULEARN_INLINED {
          return hn::Ge(gaps[v], load(&task.level_drops[v * lanes]));
        })) {
      scatter(task, task.weights.data(), x);
      task.work->evaluations += count;
    } else {
      solve(task, gaps, x);
    }
    return true;
  }
};

template <bool is_entropy>
MinMaxKernel kernel_for(std::size_t items) {
  // Narrow vectors would need many instances to fit each size, and gain little by it.
  constexpr std::size_t step = lanes < 4 ? 8 : lanes;
  constexpr auto vectors = [](std::size_t size) { return (size + step - 1) / step * step / lanes; };
  return items <= 8    ? ClosedForm<is_entropy, vectors(8)>::project
         : items <= 12 ? ClosedForm<is_entropy, vectors(12)>::project
                       : ClosedForm<is_entropy, vectors(MinMaxTask::most_items)>::project;
}

}  // namespace

MinMaxKernel min_max_table(bool is_entropy, std::size_t items) {
  return is_entropy ? kernel_for<true>(items) : kernel_for<false>(items);
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(min_max_table);
MinMaxKernel min_max_kernel(bool is_entropy, std::size_t items) {
  return HWY_DYNAMIC_DISPATCH(min_max_table)(is_entropy, items);
}

}  // namespace permulearn::detail
#endif
