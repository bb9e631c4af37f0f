#pragma once

#include <cstdint>
#include <span>

#include "permulearn/core/export.hpp"
#include "permulearn/projections/projector.hpp"

// A ProjectionJacobian in memory that the caller owns, such as the tensors that PyTorch saves.
namespace permulearn::detail {

/// Row after row. A block is called by its first rank, and `items` stands for no block.
template <class Index, class Number>
struct JacobianArrays {
  std::size_t items = 0;
  std::span<Index> block_of_item;
  std::span<Index> block_of_rank;
  std::span<Index> unmasked_counts;  ///< One for each row.
  /// Both may be empty where `blocks_say_all`.
  std::span<Number> shares;
  std::span<Number> gains;
};
using JacobianInput = JacobianArrays<const std::uint32_t, const double>;
using JacobianOutput = JacobianArrays<std::uint32_t, double>;

/// True under the Euclidean divergence on an unsigned polytope.
PERMULEARN_EXPORT bool blocks_say_all(const Projector& projector);

// `Real` is double or float. Floats are widened row by row, which spares a copy of the whole batch.
template <class Real>
PERMULEARN_EXPORT void find_jacobian(Projector& projector, std::span<const Real> points,
                                     std::span<Real> xs, Space space,
                                     const JacobianOutput& jacobian);
/// Projects (1, …, n)/strength onto the permutations of each falling row. Pads of −∞ at a row's end
/// stand at the start of its result, and are in no block.
PERMULEARN_EXPORT void soft_sort(ConstVector falling, double strength, Vector xs,
                                 const JacobianOutput& jacobian);
template <class Real>
PERMULEARN_EXPORT void point_product(const JacobianInput& jacobian, std::span<const Real> v,
                                     std::span<Real> product);
PERMULEARN_EXPORT void weight_product(const JacobianInput& jacobian, ConstVector v, Vector product);

}  // namespace permulearn::detail
