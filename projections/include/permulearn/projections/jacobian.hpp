#pragma once

#include <cstdint>
#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/projections/projector.hpp"

namespace permulearn {

/// The derivative of projections x of points z onto PH(c), for every back-end. It holds O(n)
/// numbers for each row, and each product takes O(n). At a kink, it is the derivative on one of the
/// sides.
class PERMULEARN_EXPORT ProjectionJacobian {
public:
  /// Projects the rows of `points` into `xs`, which must not overlap them, and keeps their blocks.
  ProjectionJacobian(Projector& projector, ConstVector points, Vector xs,
                     Space space = Space::primal);

  /// Writes vᵀ∂x/∂z for each row; for a dual point, vᵀ∂x/∂θ. `product` may be `v`.
  void point_product(ConstVector v, Vector product) const;
  /// Writes vᵀ∂x/∂c for each row, with c₁ ≥ … ≥ cₙ and the divergence held fixed.
  void weight_product(ConstVector v, Vector product) const;

private:
  std::size_t items_;
  std::vector<std::uint32_t> block_of_item_;
  std::vector<std::uint32_t> block_of_rank_;
  std::vector<std::uint32_t> unmasked_counts_;
  /// Both are empty under the Euclidean divergence on an unsigned polytope, where the blocks say
  /// all.
  std::vector<double> shares_;
  std::vector<double> gains_;
};

}  // namespace permulearn
