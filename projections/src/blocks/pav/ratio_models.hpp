#pragma once

#include "blocks/pav/pav_kernels.hpp"

// PoolStack models that compare pooled values by cross-multiplying, with no division or logarithm.
namespace permulearn::detail {

/// PoolV = Σ(cᵢ − (θᵢ − anchor)) / size − anchor.
struct EuclideanModel {
  using Piece = RatioPiece;
  const double* theta;
  const double* c;

  Piece single(std::size_t rank) const {
    const auto begin = static_cast<std::uint32_t>(rank);
    return {begin, begin + 1, theta[rank], c[rank], 1};
  }
  static double numerator_at(const Piece& piece, double anchor) {
    return piece.numerator + (anchor - piece.anchor) * piece.denominator;
  }
  static bool violates(const Piece& left, const Piece& right) {
    return left.numerator * right.denominator > numerator_at(right, left.anchor) * left.denominator;
  }
  static Piece pool(const Piece& left, const Piece& right) {
    return {left.begin, right.end, left.anchor, left.numerator + numerator_at(right, left.anchor),
            left.denominator + right.denominator};
  }
};

/// PoolV = ln(Σ(cᵢ − base) / Σzᵢ), less a constant.
struct EntropyModel {
  using Piece = RatioPiece;
  const double* z;
  const double* c;
  double base;

  Piece single(std::size_t rank) const {
    const auto begin = static_cast<std::uint32_t>(rank);
    return {begin, begin + 1, 0, c[rank] - base, z[rank]};
  }
  static bool violates(const Piece& left, const Piece& right) {
    return left.numerator * right.denominator > right.numerator * left.denominator;
  }
  static Piece pool(const Piece& left, const Piece& right) {
    return {left.begin, right.end, 0, left.numerator + right.numerator,
            left.denominator + right.denominator};
  }
};

}  // namespace permulearn::detail
