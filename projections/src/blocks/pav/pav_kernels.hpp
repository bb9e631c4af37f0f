#pragma once

#include <cstddef>
#include <cstdint>

#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// A piece whose pooled value rises with numerator / denominator.
struct RatioPiece {
  std::uint32_t begin;
  std::uint32_t end;
  double anchor;
  double numerator;
  double denominator;
};

/// Sorted ranks [begin, end) to pool. Arrays are indexed by rank, and all but `c` are padded.
struct PavTask {
  const double* theta;
  const double* c;
  const double* levels;
  std::size_t begin;
  std::size_t end;
  double* x;           ///< Holds c, and gets the pooled ranks' x.
  RatioPiece* pieces;  ///< Gets the blocks.
  WorkCounts* work;

  // For entropy only.
  std::size_t interior_end;  ///< From here on, c is at the domain's end.
  double base;               ///< The domain's end.
  double* z;                 ///< Scratch.
};

struct PavKernels {
  /// Entropy's kernel needs θ to span no more than this over the interior ranks, so that e^θ and
  /// its products with weights stay normal numbers.
  static constexpr double widest_entropy_span = 400;
  /// Both need the weights, measured from the domain's end if it has one, to be within this factor
  /// of 1.
  static constexpr double widest_weight = 1e100;

  /// Each returns the number of blocks.
  std::size_t (*euclidean)(const PavTask& task);
  std::size_t (*entropy)(const PavTask& task);
  /// Lists the ranks in (begin, end) whose single value is below that of the rank before, or at
  /// the same infinity.
  std::size_t (*list_violations)(const double* theta, const double* levels, std::size_t begin,
                                 std::size_t end, std::uint32_t* ranks);
};

/// The kernels of the SIMD target in use.
const PavKernels& pav_kernels();

}  // namespace permulearn::detail
