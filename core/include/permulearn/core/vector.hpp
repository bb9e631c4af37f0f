#pragma once

#include <cstdint>
#include <span>

namespace permulearn {

/// Views of one number per item. `std::vector<double>` converts to both; for Eigen, see eigen.hpp.
using Vector = std::span<double>;
using ConstVector = std::span<const double>;

/// Item numbers, from the item with the largest value to the one with the smallest.
using Order = std::span<const std::uint32_t>;

}  // namespace permulearn
