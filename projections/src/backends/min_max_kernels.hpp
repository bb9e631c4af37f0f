#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// What the closed form needs of the weights, by rank, and the order that it last found.
struct MinMaxTask {
  static constexpr std::size_t most_items = 16;
  using Row = std::array<double, most_items>;

  /// factors[k][j] turns the sum of the terms on the ranks [j, k] into their pooled value.
  alignas(64) std::array<Row, most_items> factors{};
  Row own_factors{};  ///< factors[k][k].
  Row weights{};
  Row level_drops{};  ///< From each rank to the next.
  /// Entries past `count` are 0.
  std::array<std::uint32_t, most_items + 1> order{};
  double widest_gap = 0;  ///< No block spans a wider gap in θ.
  double base = 0;        ///< The end of entropy's domain.
  std::size_t count = 0;
  /// Whether to try `order` before ranking afresh.
  bool is_warm = false;
  WorkCounts* work = nullptr;
};

/// Returns false, having written nothing, if some |θᵢ| is NaN or above `largest`.
using MinMaxKernel = bool (*)(MinMaxTask& task, const double* theta, double largest, double* x);

/// For up to `items` items, on the SIMD target in use.
MinMaxKernel min_max_kernel(bool is_entropy, std::size_t items);

}  // namespace permulearn::detail
