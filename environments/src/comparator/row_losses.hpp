#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>

#include "permulearn/environments/detail/convex_game.hpp"

namespace permulearn::detail {

/// The rows played so far, as a function Σ countₜ·ψₜ(zₜ) of their combined values z = Ax. Each row
/// of A is taken relative to its centre: the place in its range that is nearest to the target. So
/// neither a large common level nor one runaway value costs the others digits.
///
/// Where ψ has kinks, Newton's method needs a smooth stand-in. That is the Moreau envelope
///
///     min over p of ψ(p) + (z + h·u − p)² / 2h,
///
/// for a width h and a multiplier u. Its slope (z + h·u − p)/h is a slope of ψ at p. Taking that
/// slope as the next u, after each minimisation, is the method of multipliers (Rockafellar 1976).
/// It reaches the minimum of ψ itself without h having to vanish.
class RowLosses {
public:
  using Array = Eigen::ArrayXd;

  explicit RowLosses(const ConvexTable& table);

  /// Counts one more round of a row of the table.
  void add(std::size_t row);

  Eigen::Index size() const { return size_; }
  auto matrix() const { return matrix_.topRows(size_); }

  /// The total of ψ itself, and of |ψ|.
  double total(const Array& z) const;
  double magnitude(const Array& z) const;
  /// A number below every total, which may be −∞.
  double least_total() const { return table_.is_of_error ? 0 : -HUGE_VAL; }

  bool is_smoothed() const { return narrowing_ > 0; }
  /// Sets each row's h so that the envelope rounds off about this share of the row's span.
  void set_narrowing(double narrowing) { narrowing_ = narrowing; }
  /// Takes the slopes at z as the multipliers.
  void update_multipliers(const Array& z);

  /// Each of the next three is of the function to minimise, times the row's count.
  Array slopes(const Array& z) const;
  Array curvatures(const Array& z) const;
  /// The total at z of lines that have those slopes, and lie below ψ everywhere.
  double total_of_tangents(const Array& z) const;

  /// How much of a certificate may be rounding.
  double rounding() const { return rounding_; }

private:
  struct Tangent {
    Tangent(double where, double value, double rise, double centre)
        : place(where), slope(rise), anchor(centre), height(value + rise * (centre - where)) {}

    double at(double p) const { return height + slope * (p - anchor); }

    double place;
    double slope;
    /// The line is kept by its height at the row's centre, since `place` may be far away.
    double anchor;
    double height;
  };
  /// The p of the envelope, and the value there of a line below ψ with the envelope's slope.
  struct Nearest {
    Array places;
    Array values;
    Array slopes;
  };

  Array place_of(const Array& z) const;
  Array evaluate(void (ConvexLoss::*what)(ConstVector, ConstVector, Vector) const,
                 const Array& places) const;
  Nearest find_nearest(const Array& z) const;

  const ConvexTable& table_;
  std::vector<Eigen::Index> slots_;  ///< Where each row of the table stands here, or −1.
  Eigen::Index size_ = 0;
  Eigen::MatrixXd matrix_;
  Array counts_;
  Array centres_;
  Array targets_;
  Array lows_;
  Array highs_;
  /// The length of each row's range, leaving out values that have run away.
  Array spans_;
  Array roundings_;
  double rounding_ = 0;
  std::vector<std::array<Tangent, 2>> end_tangents_;
  Array multipliers_;
  Array full_widths_;
  double narrowing_ = 0;
};

}  // namespace permulearn::detail
