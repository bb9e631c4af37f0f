#pragma once

#include <array>
#include <cstddef>

namespace permulearn::detail {

/// Up to this many items, loops cost more than the work in them, so each count has kernels of its
/// own. They are the general ones, compiled with the count as a constant.
inline constexpr std::size_t most_items_unrolled = 16;

template <class Kernels>
struct BySize {
  /// The first serves any count.
  std::array<Kernels, most_items_unrolled + 1> tables;

  const Kernels& operator[](std::size_t count) const {
    return tables[count <= most_items_unrolled ? count : 0];
  }
};

}  // namespace permulearn::detail
