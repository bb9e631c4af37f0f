#include "blocks/bucket_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "blocks/bucket_kernels.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/exponential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

/// Bounds the keys on the stack, and the terms whose rounding adds up in one sum.
constexpr std::size_t batch = 512;

void count_buckets(const double* theta, std::size_t items, Buckets buckets, std::uint32_t* counts) {
  const hn::Rebind<std::int32_t, Doubles> narrow;
  std::array<std::int32_t, batch> keys;
  for (std::size_t first = 0; first < items; first += batch) {
    const std::size_t count = std::min(batch, items - first);
    for (std::size_t i = 0; i < count; i += lanes) {
      const Vec depth = hn::Sub(splat(buckets.top), load_up_to(theta + first + i, count - i, 0));
      const Vec place = clamp(hn::Mul(depth, splat(buckets.scale)), splat(0), splat(buckets.last));
      hn::StoreU(hn::DemoteTo(narrow, place), narrow, &keys[i]);
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < count; ++i) {
      ++counts[keys[i]];
    }
  }
}

double set_aside(const double* theta, std::size_t items, Buckets buckets, std::size_t begin,
                 std::size_t end, bool sums_exponentials, std::uint32_t* others,
                 double* other_theta) {
  const Vec lowest = splat(static_cast<double>(begin));
  const Vec beyond = splat(static_cast<double>(end));
  NarrowItems numbers = hn::Iota(Narrow(), 0);
  Vec total = splat(0);
  std::size_t kept = 0;
  for (std::size_t first = 0; first < items; first += batch) {
    Vec part = splat(0);
    for (std::size_t i = first; i < std::min(items, first + batch); i += lanes) {
      // Padding falls outside, and is listed after the last item, where nothing reads it.
      const Vec values = load_up_to(theta + i, items - i, buckets.top);
      const Vec depth = hn::Sub(splat(buckets.top), values);
      const Vec place = hn::Mul(depth, splat(buckets.scale));
      const Mask is_inside = hn::And(hn::Ge(place, lowest), hn::Lt(place, beyond));
      const Vec height = hn::IfThenElseZero(is_inside, hn::Neg(depth));
      part = hn::Add(
          part, sums_exponentials ? hn::IfThenElseZero(is_inside, exponential(height)) : height);
      store_packed(values, hn::Not(is_inside), other_theta + kept);
      store_packed(numbers, hn::Not(is_inside), others + kept);
      kept += lanes - count_true(is_inside);
      numbers = hn::Add(numbers, hn::Set(Narrow(), lanes));
    }
    total = hn::Add(total, part);
  }
  return lane_sum(total);
}

}  // namespace

const BucketKernels* bucket_table() {
  static constexpr BucketKernels table{count_buckets, set_aside};
  return &table;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(bucket_table);
const BucketKernels& bucket_kernels() { return *HWY_DYNAMIC_DISPATCH(bucket_table)(); }

}  // namespace permulearn::detail
#endif
