#pragma once

#include <cstddef>
#include <cstdint>

#include "permulearn/core/detail/by_size.hpp"
#include "permulearn/core/export.hpp"

namespace permulearn::detail {

struct Pick {
  std::size_t item;
  double expected;  ///< ⟨x, losses⟩.
};

struct SamplerKernels {
  /// Lays the lengths xᵢ − bottom end to end. Finds the item under `point`, or the last if they end
  /// before it.
  std::size_t (*pick_one)(const double* x, std::size_t count, double point, double bottom);
  /// The same for a bottom of 0.
  Pick (*pick_and_charge)(const double* x, std::size_t count, double point, const double* losses);
  /// Writes `top` for the picked item, and `bottom` for the others.
  void (*write_pick)(std::size_t picked, std::size_t count, double bottom, double top,
                     double* vertex);
  /// Copies x to `vertex`, unless that is null, and lists the ranks r with x[order[r]] ≠ c[r].
  std::size_t (*list_pooled)(const double* x, const std::uint32_t* order, const double* c,
                             std::size_t count, double* vertex, std::uint32_t* ranks);
};

/// Those of the SIMD target in use.
PERMULEARN_EXPORT extern const BySize<SamplerKernels>* sampler_kernels;

}  // namespace permulearn::detail
