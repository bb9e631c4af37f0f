#pragma once

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <cstddef>
#include <new>

namespace permulearn::detail {

/// Zeroed, aligned scratch memory, padded so that kernels may read and write whole vectors past
/// its last entry.
template <class T>
class Buffer {
public:
  static constexpr std::size_t padding = 64;

  Buffer() = default;
  explicit Buffer(std::size_t size) : values_(hwy::AllocateAligned<T>(size + padding)) {
    if (!values_) {
      throw std::bad_alloc();
    }
    std::fill_n(values_.get(), size + padding, T{});
  }

  T* data() const { return values_.get(); }
  T& operator[](std::size_t i) const { return values_[i]; }

private:
  hwy::AlignedFreeUniquePtr<T[]> values_;
};

}  // namespace permulearn::detail
