// Helpers for the SIMD kernels. Highway includes this once for each target, hence the guard.
#if defined(PERMULEARN_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMULEARN_LANES_INL
#undef PERMULEARN_LANES_INL
#else
#define PERMULEARN_LANES_INL
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <utility>

#include "permulearn/core/detail/by_size.hpp"
#include "permulearn/core/detail/tile.hpp"

#ifndef PERMULEARN_INLINED
/// For lambdas in inner loops.
#define PERMULEARN_INLINED __attribute__((always_inline)) HWY_ATTR
#endif

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::ScalableTag<double>;
using Longs = hn::RebindToSigned<Doubles>;
using Narrow = hn::Rebind<std::uint32_t, Doubles>;
using NarrowItems = hn::Vec<Narrow>;
using Vec = hn::Vec<Doubles>;
using Mask = hn::Mask<Doubles>;
inline constexpr std::size_t lanes = hn::MaxLanes(Doubles());

HWY_INLINE Vec splat(double value) { return hn::Set(Doubles(), value); }
HWY_INLINE Vec load(const double* from) { return hn::LoadU(Doubles(), from); }
HWY_INLINE void store(Vec values, double* to) { hn::StoreU(values, Doubles(), to); }
HWY_INLINE Mask first_lanes(std::size_t count) { return hn::FirstN(Doubles(), count); }
HWY_INLINE std::size_t count_true(Mask mask) { return hn::CountTrue(Doubles(), mask); }
HWY_INLINE double lane_min(Vec values) { return hn::GetLane(hn::MinOfLanes(Doubles(), values)); }
HWY_INLINE double lane_max(Vec values) { return hn::GetLane(hn::MaxOfLanes(Doubles(), values)); }
HWY_INLINE Vec clamp(Vec values, Vec low, Vec high) { return hn::Min(hn::Max(values, low), high); }

/// Adds the upper half to the lower, and so on. Highway leaves its own order open.
template <class D = Doubles>
HWY_INLINE double lane_sum(hn::Vec<D> values) {
  if constexpr (hn::MaxLanes(D()) <= 2) {
    return hn::GetLane(hn::SumOfLanes(D(), values));
  } else {
#if HWY_TARGET != HWY_SCALAR
    const hn::Half<D> half;
    return lane_sum<hn::Half<D>>(hn::Add(hn::LowerHalf(half, values), hn::UpperHalf(half, values)));
#endif
  }
}

/// Folds in the items with add(sum, item), in the order of one pass over vectors and a `lane_sum`.
/// So a kernel with a run in each lane can round as one with an item in each lane does.
template <std::size_t step = 1, class Sum, class Add>
HWY_INLINE Sum add_as_lanes_do(std::size_t count, Sum sum, const Add& add, std::size_t first = 0) {
  if constexpr (step < lanes) {
    return add_as_lanes_do<2 * step>(count, sum, add, first) +
           add_as_lanes_do<2 * step>(count, sum, add, first + step);
  } else {
    for (std::size_t item = first; item < count; item += lanes) {
      sum = add(sum, item);
    }
    return sum;
  }
}

/// Highway's emulated vectors give 0 for a division by 0, where the kernels count on ±∞.
HWY_INLINE Vec divide(Vec a, Vec b) {
#if HWY_TARGET == HWY_EMU128
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    a.raw[lane] /= b.raw[lane];
  }
  return a;
#else
  return hn::Div(a, b);
#endif
}

// On AVX2, a part of a vector moves in pieces of two and one values. Going through memory would
// stall, since a wide load cannot take its bytes from several narrow stores that are still pending.

/// Reads 1 to `lanes` values, and no memory past them. The other lanes get `fill`.
HWY_INLINE Vec load_first(const double* from, std::size_t count, double fill) {
#if HWY_TARGET == HWY_AVX2
  if (count >= lanes) {
    return load(from);
  }
  const __m128d fills = _mm_set1_pd(fill);
  const __m128d lower = count == 1 ? _mm_loadl_pd(fills, from) : _mm_loadu_pd(from);
  return Vec{_mm256_set_m128d(count == 3 ? _mm_loadl_pd(fills, from + 2) : fills, lower)};
#elif HWY_MEM_OPS_MIGHT_FAULT
  std::array<double, lanes> padded{};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    padded[lane] = lane < count ? from[lane] : fill;
  }
  return load(padded.data());
#else
  const Mask wanted = first_lanes(count);
  return hn::IfThenElse(wanted, hn::MaskedLoad(wanted, Doubles(), from), splat(fill));
#endif
}

/// The same for any count of at least 1.
HWY_INLINE Vec load_up_to(const double* from, std::size_t count, double fill) {
  return HWY_LIKELY(count >= lanes) ? load(from) : load_first(from, count, fill);
}

/// Writes the first `count` lanes, which is at least 1, or all if there are no more.
HWY_INLINE void store_up_to(Vec values, double* to, std::size_t count) {
  if (HWY_LIKELY(count >= lanes)) {
    store(values, to);
    return;
  }
#if HWY_TARGET == HWY_AVX2
  const __m128d lower = _mm256_castpd256_pd128(values.raw);
  count == 1 ? _mm_store_sd(to, lower) : _mm_storeu_pd(to, lower);
  if (count == 3) {
    _mm_store_sd(to + 2, _mm256_extractf128_pd(values.raw, 1));
  }
#elif HWY_MEM_OPS_MIGHT_FAULT
  std::array<double, lanes> padded{};
  store(values, padded.data());
  std::copy_n(padded.begin(), count, to);
#else
  hn::BlendedStore(values, first_lanes(count), Doubles(), to);
#endif
}

/// Calls step(i, size) for each vector of `count` values. Only the last size may be below `lanes`.
template <class Step>
HWY_INLINE void for_each_vector(std::size_t count, const Step& step) {
  std::size_t i = 0;
  if (__builtin_constant_p(count)) {
#pragma GCC unroll 4
    for (; i + lanes <= count; i += lanes) {
      step(i, lanes);
    }
  }
  for (; i + lanes <= count; i += lanes) {
    step(i, lanes);
  }
  if (const std::size_t rest = count % lanes; rest > 0) {
    step(i, rest);
  }
}

/// One rank of a tile takes so many vectors.
inline constexpr std::size_t tile_parts = tile_rounds / lanes;

/// Calls step(part) for each of them.
template <class Step>
HWY_INLINE void for_each_part(const Step& step) {
#pragma GCC unroll 8
  for (std::size_t part = 0; part < tile_parts; ++part) {
    step(part);
  }
}

/// To keep builds short, narrow targets get the general kernels alone, and a build that checks
/// assertions gets one more size to check.
constexpr bool has_own_kernels(std::size_t count) {
#ifdef NDEBUG
  return lanes >= 4 && count > 1;
#else
  return lanes >= 4 && count == 5;
#endif
}

/// Collects Sized<count>::table for each count. Static, or GCC 12 would merge the tables of
/// different files.
template <template <std::size_t> class Sized, std::size_t... counts>
static constexpr auto tables_by_size(std::index_sequence<counts...> /*counts*/) {
  return BySize<std::decay_t<decltype(Sized<0>::table)>>{
      {Sized<(has_own_kernels(counts) ? counts : 0)>::table...}};
}
template <template <std::size_t> class Sized>
static constexpr auto by_size =
    tables_by_size<Sized>(std::make_index_sequence<most_items_unrolled + 1>());

/// `count`, in a form that the compiler knows if `fixed` is not 0.
template <std::size_t fixed>
constexpr std::size_t known(std::size_t count) {
  return fixed > 0 ? fixed : count;
}

/// to[i] = function(from[i]).
template <class Function>
HWY_INLINE void transform(const double* from, std::size_t count, double* to,
                          const Function& function) {
  for_each_vector(count, [&](std::size_t i, std::size_t size) PERMULEARN_INLINED {
    store_up_to(function(load_up_to(from + i, size, from[i])), to + i, size);
  });
}

HWY_INLINE double sum_of_products(const double* a, const double* b, std::size_t count) {
  Vec sum = splat(0);
  std::size_t i = 0;
  if (count >= 8 * lanes) {  // In four chains, so that no step waits for the one before.
    std::array<Vec, 4> parts{sum, sum, sum, sum};
    for (; i + 4 * lanes <= count; i += 4 * lanes) {
#pragma GCC unroll 4
      for (std::size_t part = 0; part < 4; ++part) {
        parts[part] =
            hn::MulAdd(load(a + i + part * lanes), load(b + i + part * lanes), parts[part]);
      }
    }
    sum = hn::Add(hn::Add(parts[0], parts[1]), hn::Add(parts[2], parts[3]));
  }
  for_each_vector(count - i, [&](std::size_t j, std::size_t size) PERMULEARN_INLINED {
    sum = hn::MulAdd(load_up_to(a + i + j, size, 0), load_up_to(b + i + j, size, 0), sum);
  });
  return lane_sum(sum);
}

/// How many values precede the first that is aligned for a vector, at most `count`. A vector that
/// straddles two cache lines takes twice as long to move.
HWY_INLINE std::size_t unaligned_head(const double* values, std::size_t count) {
  const std::size_t place = reinterpret_cast<std::uintptr_t>(values) / sizeof(double);
  return std::min(count, (lanes - place % lanes) % lanes);
}

/// Adds 1 to the lanes that `mask` sets.
template <class D, class M>
HWY_INLINE hn::Vec<D> count_where(D d, hn::Vec<D> counts, M mask) {
#if HWY_TARGET <= HWY_AVX3
  const auto raw = hn::RebindMask(d, mask).raw;
  if constexpr (sizeof(hn::TFromD<D>) == 2) {
    return {_mm512_mask_sub_epi16(counts.raw, raw, counts.raw, hn::Set(d, -1).raw)};
  } else {
    return {_mm512_mask_sub_epi64(counts.raw, raw, counts.raw, hn::Set(d, -1).raw)};
  }
#else
  return hn::Sub(counts, hn::VecFromMask(d, hn::RebindMask(d, mask)));
#endif
}

/// Each lane gets the sum of itself and the lanes after it.
HWY_INLINE Vec sums_to_last_lane(Vec values) {
#if HWY_TARGET == HWY_AVX2
  const __m256d next = _mm256_blend_pd(_mm256_permute4x64_pd(values.raw, 0xF9), splat(0).raw, 8);
  const __m256d pairs = _mm256_add_pd(values.raw, next);
  return Vec{_mm256_add_pd(pairs, _mm256_permute2f128_pd(pairs, pairs, 0x81))};
#else
  for (std::size_t step = 1; step < lanes; step *= 2) {
    const auto from = hn::And(hn::Iota(Longs(), step), hn::Set(Longs(), lanes - 1));
    const Vec later = hn::TableLookupLanes(values, hn::IndicesFromVec(Doubles(), from));
    values = hn::Add(values, hn::IfThenElseZero(first_lanes(lanes - step), later));
  }
  return values;
#endif
}

/// Item numbers, widened so that they share masks with doubles.
HWY_INLINE hn::Vec<Longs> load_items(const std::uint32_t* from) {
  const hn::RebindToUnsigned<Doubles> wide;
  return hn::BitCast(Longs(), hn::PromoteTo(wide, hn::LoadU(Narrow(), from)));
}

/// value(0), value(1), …. Plain loads beat the gather instruction on most processors that have one.
template <class Value>
HWY_INLINE Vec make_lanes(const Value& value) {
#if HWY_TARGET <= HWY_AVX3
  return Vec{_mm512_setr_pd(value(0), value(1), value(2), value(3), value(4), value(5), value(6),
                            value(7))};
#elif HWY_TARGET == HWY_AVX2
  return Vec{_mm256_setr_pd(value(0), value(1), value(2), value(3))};
#elif HWY_TARGET == HWY_SCALAR
  return splat(value(0));
#else
  static_assert(lanes == 2);
  return hn::InterleaveLower(Doubles(), splat(value(0)), splat(value(1)));
#endif
}

HWY_INLINE Vec load_by(const double* values, const std::uint32_t* places) {
  return make_lanes([&](std::size_t lane) PERMULEARN_INLINED { return values[places[lane]]; });
}

/// Bit i is lane i.
HWY_INLINE std::uint64_t mask_bits(Mask mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(Doubles(), mask, bytes.data());
  return bytes[0];
}

// Highway 1.0's Compress makes GCC copy its table to the stack on every call, which costs ten
// times the work itself.
#if HWY_TARGET <= HWY_AVX3

/// The lanes that `mask` sets, and then the others.
HWY_INLINE Vec parted(Vec values, Mask mask) {
  const __m512d others = _mm512_maskz_compress_pd(hn::Not(mask).raw, values.raw);
  return Vec{_mm512_mask_expand_pd(_mm512_maskz_compress_pd(mask.raw, values.raw),
                                   hn::Not(first_lanes(count_true(mask))).raw, others)};
}

/// Stores the lanes that `mask` sets, side by side. Writes a whole vector.
HWY_INLINE void store_packed(Vec values, Mask mask, double* to) {
  store(Vec{_mm512_maskz_compress_pd(mask.raw, values.raw)}, to);
}

HWY_INLINE void store_packed(NarrowItems items, Mask mask, std::uint32_t* to) {
  hn::StoreU(NarrowItems{_mm256_maskz_compress_epi32(mask.raw, items.raw)}, Narrow(), to);
}

#else

/// For each mask, the 32-bit parts of its set lanes and then of the others, where a lane has
/// `parts` of them.
template <std::size_t parts>
static constexpr auto packing_table = [] {
  std::array<std::array<std::int32_t, parts * lanes>, std::size_t{1} << lanes> table{};
  for (std::size_t bits = 0; bits < table.size(); ++bits) {
    std::size_t next = 0;
    for (const std::size_t wanted : {1U, 0U}) {
      for (std::size_t part = 0; part < parts * lanes; ++part) {
        if ((bits >> (part / parts) & 1U) == wanted) {
          table[bits][next++] = static_cast<std::int32_t>(part);
        }
      }
    }
  }
  return table;
}();

HWY_INLINE Vec parted(Vec values, [[maybe_unused]] Mask mask) {
#if HWY_TARGET != HWY_SCALAR
  const hn::Repartition<std::uint32_t, Doubles> halves;
  const auto from = hn::SetTableIndices(halves, packing_table<2>[mask_bits(mask)].data());
  values = hn::BitCast(Doubles(), hn::TableLookupLanes(hn::BitCast(halves, values), from));
#endif
  return values;
}

HWY_INLINE void store_packed(Vec values, Mask mask, double* to) { store(parted(values, mask), to); }

HWY_INLINE void store_packed(NarrowItems items, Mask mask, std::uint32_t* to) {
  const auto from = hn::SetTableIndices(Narrow(), packing_table<1>[mask_bits(mask)].data());
  hn::StoreU(hn::TableLookupLanes(items, from), Narrow(), to);
}

#endif

/// Lists the places in [begin, end) at which test(place) sets a lane. It may test up to
/// `lanes` − 1 places past the end, so its arrays must be padded.
template <class Test>
HWY_INLINE std::size_t list_places(std::size_t begin, std::size_t end, std::uint32_t* places,
                                   const Test& test) {
  std::size_t found = 0;
  for (std::size_t base = begin; base < end; base += 64) {
    const std::size_t count = std::min<std::size_t>(64, end - base);
    std::uint64_t bits = 0;
    std::size_t i = 0;
    for (; i + 3 * lanes < count; i += 4 * lanes) {
      const auto part = [&](std::size_t which) PERMULEARN_INLINED {
        return mask_bits(test(base + i + which * lanes)) << which * lanes;
      };
      bits |= (part(0) | part(1) | part(2) | part(3)) << i;
    }
    for (; i < count; i += lanes) {
      bits |= mask_bits(test(base + i)) << i;
    }
    for (bits &= ~std::uint64_t{0} >> (64 - count); bits != 0; bits &= bits - 1) {
      places[found++] = static_cast<std::uint32_t>(base + std::countr_zero(bits));
    }
  }
  return found;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
