#pragma once

#include <bit>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>

namespace permulearn::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// A dual value γ as the unrounded sum of two doubles, with |low| at most half a unit in the last
/// place of `high`. θ + γ cancels when θ is huge, but (θ + high) + low is accurate for every θ.
struct DoubleDouble {
  double high = 0;
  double low = 0;

  /// a + b, exactly.
  static DoubleDouble sum(double a, double b) {
    const double rounded = a + b;
    const double b_part = rounded - a;
    return {rounded, std::isfinite(rounded) ? (a - (rounded - b_part)) + (b - b_part) : 0};
  }

  bool is_finite() const { return std::isfinite(high); }
  double mirror(double theta) const { return (theta + high) + low; }

  DoubleDouble operator+(double step) const {
    const DoubleDouble moved = sum(high, step);
    return sum(moved.high, moved.low + low);
  }
  DoubleDouble operator-() const { return {-high, -low}; }
  double operator-(const DoubleDouble& other) const {
    return (high - other.high) + (low - other.low);
  }
  /// Ordered by value, and unordered if NaN.
  std::partial_ordering operator<=>(const DoubleDouble& other) const {
    return high == other.high ? low <=> other.low : high <=> other.high;
  }
  bool operator==(const DoubleDouble&) const = default;
};

inline constexpr DoubleDouble unknown_value{std::numeric_limits<double>::quiet_NaN(), 0};

/// Integers that are ordered like the doubles they stand for; both zeros give 0.
inline std::int64_t ordered_bits(double value) {
  const auto size = std::bit_cast<std::int64_t>(std::abs(value));
  return value < 0 ? -size : size;
}

inline double from_ordered_bits(std::int64_t bits) {
  return bits < 0 ? -std::bit_cast<double>(-bits) : std::bit_cast<double>(bits);
}

/// The double with as many doubles between it and a as between it and b. Bisection by it ends
/// within 64 steps at any scale.
inline double middle_double(double a, double b) {
  const std::int64_t first = ordered_bits(a);
  const std::int64_t second = ordered_bits(b);
  return from_ordered_bits((first >> 1) + (second >> 1) + (first & second & 1));
}

inline double next_below(double value) { return from_ordered_bits(ordered_bits(value) - 1); }
inline double next_above(double value) { return from_ordered_bits(ordered_bits(value) + 1); }

}  // namespace permulearn::detail
