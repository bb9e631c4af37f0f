#pragma once

#include <cstddef>

#include "permulearn/core/export.hpp"
#include "permulearn/core/vector.hpp"

// Vector kernels for the work of a round, dispatched at run time to the widest SIMD target.
namespace permulearn::detail {

/// ⟨a, b⟩.
PERMULEARN_EXPORT double dot(ConstVector a, ConstVector b);

/// total += factor · values.
PERMULEARN_EXPORT void add_scaled(Vector total, double factor, ConstVector values);

/// result = factor · values.
PERMULEARN_EXPORT void scale(Vector result, double factor, ConstVector values);

/// The first index whose value is NaN or outside [low, high]; `values.size()` if there is none.
PERMULEARN_EXPORT std::size_t first_outside(ConstVector values, double low, double high);

}  // namespace permulearn::detail
