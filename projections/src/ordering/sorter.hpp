#pragma once

#include <hwy/contrib/sort/vqsort.h>

#include "numeric/buffer.hpp"
#include "ordering/order_kernels.hpp"
#include "permulearn/core/vector.hpp"
#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// Sorts finite values from the largest down, with ties by rising item. Every path gives that one
/// order, so results never depend on the path taken. O(n log n) at worst.
class Sorter {
public:
  /// With `warm_start`, each sort first tries to repair the order of the one before.
  Sorter(std::size_t capacity, bool warm_start);

  /// `order` and `sorted` are padded. For a warm start, `order` is as the last call left it.
  void sort(ConstVector values, Extent extent, std::uint32_t* order, double* sorted,
            WorkCounts& work);

  /// For a caller that has changed `order`.
  void forget_order() { last_count_ = 0; }
  bool warm_starts() const { return warm_start_; }

private:
  bool sort_from_last_order(ConstVector values, std::uint32_t* order, double* sorted);
  void sort_afresh(ConstVector values, Extent extent, std::uint32_t* order, double* sorted);
  bool sort_across_gap(ConstVector values, Extent extent, std::uint32_t* order, double* sorted);
  bool sort_by_coarse_keys(ConstVector values, Extent extent, std::uint32_t* order, double* sorted);
  bool radix_sort(std::size_t count, unsigned key_bits, std::uint32_t* order);
  bool repair(std::size_t count, std::uint32_t* order, double* sorted);
  void sort_by_words(ConstVector values, Extent extent, std::uint32_t* order);
  void sort_words(std::uint64_t* words, std::size_t count) const;

  const OrderKernels& kernels_ = order_kernels();
  bool warm_start_;
  std::size_t last_count_ = 0;
  Buffer<std::uint32_t> keys_;
  Buffer<std::uint32_t> spare_;
  Buffer<std::uint32_t> digit_counts_;
  Buffer<std::uint64_t> words_;
  Buffer<double> split_values_;
  Buffer<std::uint32_t> split_items_;
  hwy::Sorter vqsort_;
};

}  // namespace permulearn::detail
