#pragma once

#include <cstddef>

#include "permulearn/core/vector.hpp"

// Vector kernels for the work of a round, dispatched at run time to the widest SIMD target.
namespace permulearn::detail {

/// ⟨a, b⟩.
double dot(ConstVector a, ConstVector b);

/// total += factor · values.
void add_scaled(Vector total, double factor, ConstVector values);

/// result = factor · values.
void scale(Vector result, double factor, ConstVector values);

/// The first index whose value is NaN or outside [low, high]; `values.size()` if there is none.
std::size_t first_outside(ConstVector values, double low, double high);

}  // namespace permulearn::detail
