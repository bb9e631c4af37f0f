#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "numeric/double_double.hpp"

namespace permulearn::detail {

struct Extent {
  double least = 0;
  double greatest = 0;
};

struct Filtered {
  std::size_t kept = 0;
  std::size_t above = 0;
};

/// For θ below `from`, the bound max(θ + shift, floor).
struct Step {
  double from = 0;
  DoubleDouble shift;
  double floor = 0;
};

/// Kernels that compare and move values. Arrays that a kernel writes, other than the targets of
/// `scatter`, must be padded as a Buffer is. "Sorted" means falling, with ties by rising item.
struct OrderKernels {
  static constexpr std::size_t most_ranked_values = 32;
  static constexpr std::size_t most_ranked_keys = 256;

  /// Up to here a key and its item share a 32-bit word, which vqsort takes faster than a radix
  /// sort.
  std::size_t most_packed;

  /// NaN in both members unless all values are finite.
  Extent (*extent)(const double* values, std::size_t count);

  /// Sorts up to `most_ranked_values` by counting, for each, how many are greater.
  void (*rank_values)(const double* values, std::size_t count, std::uint32_t* order,
                      double* sorted);
  /// The same by rising key, for up to `most_ranked_keys` keys below 2¹⁵, in a padded array.
  void (*rank_keys)(const std::uint32_t* keys, std::size_t count, std::uint32_t* order);
  /// keys[i] = ⌊(greatest − values[i]) · scale⌋, which must be below 2³¹.
  void (*quantize)(const double* values, std::size_t count, double greatest, double scale,
                   std::uint32_t* keys);
  /// Lists the places whose entry belongs before the one on its left.
  std::size_t (*list_disorder)(const double* sorted, const std::uint32_t* order, std::size_t count,
                               std::uint32_t* places);

  /// to[i] = values[order[i]].
  void (*gather)(const double* values, const std::uint32_t* order, std::size_t count, double* to);
  /// to[order[i]] = values[i], clamped to `range`.
  void (*scatter)(const double* values, const std::uint32_t* order, std::size_t count, Extent range,
                  double* to);

  /// Copies the values within `range`, ends included, to `kept`, which may be `values`.
  Filtered (*filter)(const double* values, std::size_t count, Extent range, double* kept);
  /// Moves the entries whose key is above `pivot` to the front, in their order, and counts them.
  /// `keys` may be `values`. Touches nothing past `count`, except in the spare arrays.
  std::size_t (*partition)(const double* keys, double pivot, double* values, std::uint32_t* items,
                           std::size_t count, double* spare_values, std::uint32_t* spare_items);
  /// The same for values that are their own keys, and have no items. The others lose their order.
  std::size_t (*partition_values)(double pivot, double* values, std::size_t count, double* spare);
  /// xᵢ = the least of `top` and the steps' bounds at θᵢ. `x` need not be padded.
  void (*descend)(const double* theta, std::size_t count, double top, std::span<const Step> steps,
                  double* x);
};

/// The kernels of the SIMD target in use.
const OrderKernels& order_kernels();

}  // namespace permulearn::detail
