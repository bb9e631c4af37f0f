#pragma once

#include <cstddef>

#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// Projections onto {x: xᵢ ≥ bottom, Σ(xᵢ − bottom) = top − bottom}, and what they keep between
/// calls. The buffers are padded.
struct SimplexTask {
  std::size_t count;
  double bottom;
  double top;
  double top_level;  ///< ∇φ(top).
  bool warm_start;
  double* last_theta;
  double* scratch;
  WorkCounts* work;

  /// NaN before the first projection.
  double last_greatest;
  double last_root;
};

/// Writes x, and ∇φ(x) unless `mirror` is null; `mirror` may be `theta`. Returns false, having
/// written neither, if θ is not finite or is huge.
using SimplexKernel = bool (*)(SimplexTask& task, const double* theta, double* x, double* mirror);

struct SimplexKernels {
  /// Beyond this, the general search's two-part γ is needed to keep Σx accurate.
  static constexpr std::size_t most_euclidean_items = 256;
  /// Below this, a branch on which exponentials have changed costs more than they do.
  static constexpr std::size_t fewest_items_to_keep_powers = 48;

  SimplexKernel euclidean;
  /// `bottom` must be the lower end of the domain for these two.
  SimplexKernel entropy;
  SimplexKernel tsallis_half;
};

/// The kernels of the SIMD target in use.
const SimplexKernels& simplex_kernels(std::size_t items);

}  // namespace permulearn::detail
