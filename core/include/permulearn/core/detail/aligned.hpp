#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace permulearn::detail {

template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t line{64};

  CacheLineAllocator() = default;
  template <class Other>
  explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(operator new(count * sizeof(T), line)); }
  void deallocate(T* values, std::size_t /*count*/) { operator delete(values, line); }
  bool operator==(const CacheLineAllocator&) const = default;
};

/// For the vectors of a round. A SIMD vector that straddles two cache lines moves at half speed.
using AlignedDoubles = std::vector<double, CacheLineAllocator<double>>;

}  // namespace permulearn::detail
