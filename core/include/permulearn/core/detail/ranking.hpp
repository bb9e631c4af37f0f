#pragma once

#include "permulearn/core/export.hpp"
#include "permulearn/core/polytope.hpp"

namespace permulearn::detail {

/// Sorts upward. No value may be NaN.
PERMULEARN_EXPORT void sort_values(Vector values);

/// Writes the items by falling value, with ties by rising number. No value may be NaN.
PERMULEARN_EXPORT void sort_items(ConstVector values, std::span<std::uint32_t> order);

/// Throws InputError unless x is, to 10⁻⁹, a mean of the vertices of an unsigned polytope.
PERMULEARN_EXPORT void require_mean(const Polytope& polytope, ConstVector x);

/// Whether c = (n, …, 1).
PERMULEARN_EXPORT bool is_permutahedron(const Polytope& polytope);

}  // namespace permulearn::detail
