#include "ordering/tile_order_kernels.hpp"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ordering/tile_order_kernels.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

HWY_INLINE Vec item_bits(std::size_t count) {
  return splat(std::bit_cast<double>(std::uint64_t{std::bit_ceil(count)} - 1));
}

void accumulate(double* rows, std::size_t row_length, const double* losses, std::size_t stride,
                std::size_t rounds, std::size_t count) {
  for_each_vector(count, [&](std::size_t i, std::size_t size) PERMULEARN_INLINED {
    Vec total = load(rows + tile_rounds * row_length + i);
    for (std::size_t round = 0; round < tile_rounds; ++round) {
      store(total, rows + round * row_length + i);
      total =
          round < rounds ? hn::Add(total, load_up_to(losses + round * stride + i, size, 0)) : total;
    }
    store(total, rows + tile_rounds * row_length + i);
  });
}

// The totals are moved to lie near [span, 2 span]. Then every key is positive, and gives up the
// same small share of the span to its item.
void make_keys(const double* rows, std::size_t row_length, const std::uint32_t* order,
               std::size_t count, double* keys) {
  ByRound<std::uint32_t> starts{};
  Vec least = splat(rows[0]);
  Vec greatest = least;
  for (std::size_t round = 0; round < tile_rounds; ++round) {
    starts[round] = static_cast<std::uint32_t>(round * row_length);
  }
  for (std::size_t rank = 0; rank < count; ++rank) {
    for_each_part([&](std::size_t part) PERMULEARN_INLINED {
      const Vec totals = load_by(rows + order[rank], &starts[part * lanes]);
      least = hn::Min(least, totals);
      greatest = hn::Max(greatest, totals);
      store(totals, keys + rank * tile_rounds + part * lanes);
    });
  }
  least = hn::MinOfLanes(Doubles(), least);
  const Vec span = hn::Max(hn::Sub(hn::MaxOfLanes(Doubles(), greatest), least), splat(1e-290));
  const Vec mask = item_bits(count);
  for (std::size_t rank = 0; rank < count; ++rank) {
    const Vec item = hn::BitCast(Doubles(), hn::Set(Longs(), order[rank]));
    for_each_part([&](std::size_t part) PERMULEARN_INLINED {
      double* place = keys + rank * tile_rounds + part * lanes;
      store(hn::Or(hn::AndNot(mask, hn::Add(hn::Sub(load(place), least), span)), item), place);
    });
  }
}

// A key sinks as long as any round needs it to. In the other rounds, min and max change nothing.
bool repair(double* keys, std::size_t count) {
  // A sort from scratch costs about as much as so many steps for each rank.
  constexpr std::size_t most_steps_per_rank = 64;
  std::size_t steps = 0;
  for (std::size_t rank = 1; rank < count; ++rank) {
    double* place = keys + rank * tile_rounds;
    Vec sinking[tile_parts];  // GCC would copy a std::array through memory.
    for_each_part([&](std::size_t part)
                      PERMULEARN_INLINED { sinking[part] = load(place + part * lanes); });
    for (bool sinks = true; sinks; place -= tile_rounds, ++steps) {
      Mask any = first_lanes(0);
      for_each_part([&](std::size_t part) PERMULEARN_INLINED {
        const Vec before = load(place - tile_rounds + part * lanes);
        any = hn::Or(any, hn::Gt(before, sinking[part]));
        store(hn::Max(before, sinking[part]), place + part * lanes);
        sinking[part] = hn::Min(before, sinking[part]);
      });
      sinks = !hn::AllFalse(Doubles(), any);
    }
    if (steps > most_steps_per_rank * rank) {
      return false;
    }
  }
  return true;
}

void read_items(const double* keys, std::size_t count, std::uint32_t* items) {
  const auto mask = static_cast<std::uint32_t>(std::bit_ceil(count) - 1);
  for (std::size_t place = 0; place < count * tile_rounds; ++place) {
    items[place] = static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(keys[place])) & mask;
  }
}

// A gap of a few roundings could vanish from θ, as could a tiny one by underflow.
std::uint64_t find_doubtful(const double* totals, std::size_t count) {
  std::uint64_t found = 0;
  for_each_part([&](std::size_t part) PERMULEARN_INLINED {
    Mask is_clear = first_lanes(lanes);
    Vec before = load(totals + part * lanes);
    for (std::size_t rank = 1; rank < count; ++rank) {
      const Vec total = load(totals + rank * tile_rounds + part * lanes);
      const Vec least_gap = hn::MulAdd(hn::Abs(total), splat(1e-15), splat(1e-200));
      is_clear = hn::And(is_clear,
                         hn::Or(hn::Eq(total, before), hn::Gt(hn::Sub(total, before), least_gap)));
      before = total;
    }
    found |= mask_bits(hn::Not(is_clear)) << part * lanes;
  });
  return found;
}

}  // namespace

const TileOrderKernels* tile_order_table() {
  static constexpr TileOrderKernels table{accumulate, make_keys, repair, read_items, find_doubtful};
  return &table;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(tile_order_table);
const TileOrderKernels& tile_order_kernels() { return *HWY_DYNAMIC_DISPATCH(tile_order_table)(); }

}  // namespace permulearn::detail
#endif
