#pragma once

#include <optional>
#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/game.hpp"
#include "permulearn/projections/projector.hpp"

// A result in single precision (float32) can miss its range or its polytope by a rounding. These
// put it back. It is known by its value, which survives lists and conversions: only what a float
// can hold exactly is moved. Whatever is further off stays as it is, for the usual checks to
// refuse.
namespace permulearn::detail {

/// The end of `range` that `value` misses by at most so many roundings, or else `value`.
PERMULEARN_EXPORT double snap_to_range(double value, LossRange range, double roundings = 1);

/// Gives each entry its exact weight, if all are within one rounding of a vertex.
PERMULEARN_EXPORT void snap_to_vertex(const Polytope& polytope, Vector play);

class PERMULEARN_EXPORT MeanSnapper {
public:
  explicit MeanSnapper(Polytope polytope) : polytope_(std::move(polytope)) {}

  /// The nearest point of the polytope, if `mean` misses that by a few roundings, or else `mean`.
  /// It lasts until the next call.
  ConstVector snap(ConstVector mean);

private:
  Polytope polytope_;
  std::optional<Projector> projector_;
  std::vector<double> nearest_;
};

}  // namespace permulearn::detail
