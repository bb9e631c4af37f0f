#include "ordering/order_kernels.hpp"

#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ordering/order_kernels.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

constexpr bool has_scatter_instruction = HWY_TARGET <= HWY_AVX3;

Extent extent(const double* values, std::size_t count) {
  assert(count > 0);
  struct Tally {
    Vec least;
    Vec greatest;
    Vec poison;  // 0 · v is NaN just where v is not finite.
    HWY_INLINE void add(Vec v) {
      least = hn::Min(least, v);
      greatest = hn::Max(greatest, v);
      poison = hn::MulAdd(v, splat(0), poison);
    }
  };
  Tally all{splat(values[0]), splat(values[0]), splat(0)};
  std::size_t i = 0;
  if (count >= 8 * lanes) {
    all.add(load(values));
    i = unaligned_head(values, count);
    Tally second = all;
    Tally third = all;
    for (; i + 3 * lanes <= count; i += 3 * lanes) {
      all.add(load(values + i));
      second.add(load(values + i + lanes));
      third.add(load(values + i + 2 * lanes));
    }
    all.add(hn::Min(second.least, third.least));
    all.add(hn::Max(second.greatest, third.greatest));
    all.poison = hn::Add(all.poison, hn::Add(second.poison, third.poison));
  }
  for (; i + lanes <= count; i += lanes) {
    all.add(load(values + i));
  }
  if (i < count) {
    all.add(load_first(values + i, count - i, values[0]));
  }
  if (!hn::AllFalse(Doubles(), hn::IsNaN(all.poison))) {
    return {std::nan(""), std::nan("")};
  }
  return {lane_min(all.least), lane_max(all.greatest)};
}

void rank_values(const double* values, std::size_t count, std::uint32_t* order, double* sorted) {
  constexpr std::size_t most = OrderKernels::most_ranked_values;
  assert(count <= most);
  std::array<std::int64_t, most> ranks;
  for (std::size_t i = 0; i < count; i += lanes) {
    const Vec own = load_first(values + i, std::min(lanes, count - i), 0);
    auto greater = hn::Zero(Longs());
    for (std::size_t j = 0; j < count; ++j) {
      greater = count_where(Longs(), greater, hn::Gt(splat(values[j]), own));
    }
    hn::StoreU(greater, Longs(), &ranks[i]);
  }
  std::array<std::uint8_t, most> ties{};
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto rank = static_cast<std::size_t>(ranks[i]);
    const std::size_t place = rank + ties[rank]++;
    order[place] = i;
    sorted[place] = values[i];
  }
}

/// ranks = how many of `doubled` are below each of `own`, for `abreast` vectors of those.
template <std::size_t abreast>
HWY_INLINE void count_lower_keys(const std::int16_t* own, const std::uint32_t* doubled,
                                 std::size_t count, std::int16_t* ranks) {
  const hn::ScalableTag<std::int16_t> d;
  std::array<hn::Vec<decltype(d)>, abreast> keys{};
  std::array<hn::Vec<decltype(d)>, abreast> lower{};
#pragma GCC unroll 4
  for (std::size_t v = 0; v < abreast; ++v) {
    keys[v] = hn::LoadU(d, own + v * hn::Lanes(d));
    lower[v] = hn::Zero(d);
  }
#pragma GCC unroll 4
  for (std::size_t j = 0; j < count; ++j) {
#if HWY_TARGET == HWY_SCALAR
    const auto other = hn::Set(d, static_cast<std::int16_t>(doubled[j]));
#else
    const auto other = hn::BitCast(d, hn::Set(hn::ScalableTag<std::uint32_t>(), doubled[j]));
#endif
#pragma GCC unroll 4
    for (std::size_t v = 0; v < abreast; ++v) {
      lower[v] = count_where(d, lower[v], hn::Lt(other, keys[v]));
    }
  }
#pragma GCC unroll 4
  for (std::size_t v = 0; v < abreast; ++v) {
    hn::StoreU(lower[v], d, ranks + v * hn::Lanes(d));
  }
}

void rank_keys(const std::uint32_t* keys, std::size_t count, std::uint32_t* order) {
  constexpr std::size_t most = OrderKernels::most_ranked_keys;
  constexpr std::size_t width = hn::MaxLanes(hn::ScalableTag<std::int16_t>());
  assert(count <= most &&
         std::all_of(keys, keys + count, [](auto key) { return key < 1U << 15U; }));
  std::array<std::int16_t, most> own;
  std::array<std::uint32_t, most> doubled;  // A load can broadcast 32 bits, but not 16.
  std::array<std::uint8_t, most> ties;
  // The keys are padded, and no rank is read past `count`.
  for (std::size_t i = 0; i < (count + width - 1) / width * width; ++i) {
    own[i] = static_cast<std::int16_t>(keys[i]);
    doubled[i] = keys[i] << 16U | keys[i];
  }
  const hn::ScalableTag<std::uint8_t> bytes;
  for (std::size_t i = 0; i < count; i += hn::Lanes(bytes)) {
    hn::StoreU(hn::Zero(bytes), bytes, &ties[i]);
  }
  std::array<std::int16_t, most> ranks;
  for (std::size_t i = 0; i < count; i += 4 * width) {
    const std::size_t rest = count - i;
    if (rest > 3 * width) {
      count_lower_keys<4>(&own[i], doubled.data(), count, &ranks[i]);
    } else if (rest > 2 * width) {
      count_lower_keys<3>(&own[i], doubled.data(), count, &ranks[i]);
    } else if (rest > width) {
      count_lower_keys<2>(&own[i], doubled.data(), count, &ranks[i]);
    } else {
      count_lower_keys<1>(&own[i], doubled.data(), count, &ranks[i]);
    }
  }
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto rank = static_cast<std::uint16_t>(ranks[i]);
    order[rank + ties[rank]++] = i;
  }
}

void quantize(const double* values, std::size_t count, double greatest, double scale,
              std::uint32_t* keys) {
  for (std::size_t i = 0; i < count; ++i) {
    keys[i] = static_cast<std::uint32_t>(static_cast<std::int32_t>((greatest - values[i]) * scale));
  }
}

std::size_t list_disorder(const double* sorted, const std::uint32_t* order, std::size_t count,
                          std::uint32_t* places) {
  return list_places(1, count, places, [&](std::size_t i) PERMULEARN_INLINED {
    const Vec left = load(sorted + i - 1);
    const Vec own = load(sorted + i);
    const Mask is_earlier_item =
        hn::RebindMask(Doubles(), hn::Lt(load_items(order + i), load_items(order + i - 1)));
    return hn::Or(hn::Gt(own, left), hn::And(hn::Eq(own, left), is_earlier_item));
  });
}

void gather(const double* values, const std::uint32_t* order, std::size_t count, double* to) {
  // Plain loads beat the gather instruction on most processors that have one.
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) {
    to[i] = values[order[i]];
  }
}

void scatter(const double* values, const std::uint32_t* order, std::size_t count, Extent range,
             double* to) {
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    const Vec clamped = clamp(load(values + i), splat(range.least), splat(range.greatest));
    if constexpr (has_scatter_instruction) {
      hn::ScatterIndex(clamped, Doubles(), to, load_items(order + i));
    } else {
      std::array<double, lanes> each;
      store(clamped, each.data());
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        to[order[i + lane]] = each[lane];
      }
    }
  }
  for (; i < count; ++i) {
    to[order[i]] = std::min(std::max(values[i], range.least), range.greatest);
  }
}

Filtered filter(const double* values, std::size_t count, Extent range, double* kept) {
  const Vec least = splat(range.least);
  const Vec greatest = splat(range.greatest);
  std::size_t size = 0;
  std::size_t reached = 0;
  const auto keep = [&](Vec v) PERMULEARN_INLINED {
    const Mask reaches = hn::Ge(v, least);
    const Mask is_within = hn::And(reaches, hn::Le(v, greatest));
    store_packed(v, is_within, kept + size);
    size += count_true(is_within);
    reached += count_true(reaches);
  };
  // In place, a whole vector of output would overwrite values that a partial one has not read.
  std::size_t i = kept == values ? 0 : unaligned_head(values, count);
  if (i > 0) {
    keep(load_first(values, i, std::nan("")));
  }
  for (; i + 4 * lanes <= count; i += 4 * lanes) {
    const Vec a = load(values + i);
    const Vec b = load(values + i + lanes);
    const Vec c = load(values + i + 2 * lanes);
    const Vec e = load(values + i + 3 * lanes);
    if (!hn::AllFalse(Doubles(), hn::Ge(hn::Max(hn::Max(a, b), hn::Max(c, e)), least))) {
      keep(a);
      keep(b);
      keep(c);
      keep(e);
    }
  }
  for (; i < count; i += lanes) {
    keep(load_first(values + i, std::min(lanes, count - i), std::nan("")));
  }
  return {size, reached - size};
}

std::size_t partition(const double* keys, double pivot, double* values, std::uint32_t* items,
                      std::size_t count, double* spare_values, std::uint32_t* spare_items) {
  std::size_t front = 0;
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    const Mask is_above = hn::Gt(load(keys + i), splat(pivot));
    const Vec v = load(values + i);
    const NarrowItems numbers = hn::LoadU(Narrow(), items + i);
    store_packed(v, is_above, values + front);
    store_packed(numbers, is_above, items + front);
    store_packed(v, hn::Not(is_above), spare_values + (i - front));
    store_packed(numbers, hn::Not(is_above), spare_items + (i - front));
    front += count_true(is_above);
  }
  for (; i < count; ++i) {
    const bool is_above = keys[i] > pivot;
    values[front] = spare_values[i - front] = values[i];
    items[front] = spare_items[i - front] = items[i];
    front += is_above ? 1 : 0;
  }
  std::copy_n(spare_values, count - front, values + front);
  std::copy_n(spare_items, count - front, items + front);
  return front;
}

// The others gather from the end of `spare` downward, so that one permutation serves both sides.
std::size_t partition_values(double pivot, double* values, std::size_t count, double* spare) {
  double* const end = spare + count;
  std::size_t front = 0;
  std::size_t i = 0;
#pragma GCC unroll 2
  for (; i + lanes <= count; i += lanes) {
    const Vec v = load(values + i);
    const Mask is_above = hn::Gt(v, splat(pivot));
    const Vec both = parted(v, is_above);
    store(both, values + front);
    store(both, end - (i - front) - lanes);
    front += count_true(is_above);
  }
  for (; i < count; ++i) {
    const double value = values[i];
    values[front] = *(end - (i - front) - 1) = value;
    front += value > pivot ? 1 : 0;
  }
  std::copy(spare + front, end, values + front);
  return front;
}

void descend(const double* theta, std::size_t count, double top, std::span<const Step> steps,
             double* x) {
  transform(theta, count, x, [&](Vec values) PERMULEARN_INLINED {
    Vec least = splat(top);
    for (const Step& step : steps) {
      const Vec moved = hn::Add(hn::Add(values, splat(step.shift.high)), splat(step.shift.low));
      const Vec bound = hn::IfThenElse(hn::Lt(values, splat(step.from)),
                                       hn::Max(moved, splat(step.floor)), splat(top));
      least = hn::Min(least, bound);
    }
    return least;
  });
}

}  // namespace

const OrderKernels* order_table() {
  constexpr std::size_t most_packed = lanes >= 8 ? 1U << 14U : 1U << 12U;
  static constexpr OrderKernels table{most_packed, extent,        rank_values,      rank_keys,
                                      quantize,    list_disorder, gather,           scatter,
                                      filter,      partition,     partition_values, descend};
  return &table;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(order_table);
const OrderKernels& order_kernels() { return *HWY_DYNAMIC_DISPATCH(order_table)(); }

}  // namespace permulearn::detail
#endif
