#include "permulearn/core/detail/kernels.hpp"

#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

double dot(ConstVector a, ConstVector b) {
  const hn::ScalableTag<double> d;
  const std::size_t lanes = hn::Lanes(d);
  auto even = hn::Zero(d);
  auto odd = hn::Zero(d);
  std::size_t i = 0;
  for (; i + 2 * lanes <= a.size(); i += 2 * lanes) {
    even = hn::MulAdd(hn::LoadU(d, &a[i]), hn::LoadU(d, &b[i]), even);
    odd = hn::MulAdd(hn::LoadU(d, &a[i + lanes]), hn::LoadU(d, &b[i + lanes]), odd);
  }
  double sum = i == 0 ? 0 : hn::GetLane(hn::SumOfLanes(d, hn::Add(even, odd)));
  for (; i < a.size(); ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

void add_scaled(Vector total, double factor, ConstVector values) {
  for (std::size_t i = 0; i < total.size(); ++i) {
    total[i] += factor * values[i];
  }
}

void scale(Vector result, double factor, ConstVector values) {
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = factor * values[i];
  }
}

std::size_t first_outside(ConstVector values, double low, double high) {
  const hn::ScalableTag<double> d;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= values.size(); i += hn::Lanes(d)) {
    const auto v = hn::LoadU(d, &values[i]);
    if (!hn::AllTrue(d, hn::And(hn::Ge(v, hn::Set(d, low)), hn::Le(v, hn::Set(d, high))))) {
      break;
    }
  }
  while (i < values.size() && values[i] >= low && values[i] <= high) {
    ++i;
  }
  return i;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(dot);
HWY_EXPORT(add_scaled);
HWY_EXPORT(scale);
HWY_EXPORT(first_outside);

double dot(ConstVector a, ConstVector b) {
  assert(a.size() == b.size());
  return HWY_DYNAMIC_DISPATCH(dot)(a, b);
}

void add_scaled(Vector total, double factor, ConstVector values) {
  assert(total.size() == values.size());
  HWY_DYNAMIC_DISPATCH(add_scaled)(total, factor, values);
}

void scale(Vector result, double factor, ConstVector values) {
  assert(result.size() == values.size());
  HWY_DYNAMIC_DISPATCH(scale)(result, factor, values);
}

std::size_t first_outside(ConstVector values, double low, double high) {
  return HWY_DYNAMIC_DISPATCH(first_outside)(values, low, high);
}

}  // namespace permulearn::detail
#endif
