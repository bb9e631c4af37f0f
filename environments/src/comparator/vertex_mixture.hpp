#pragma once

#include "comparator/row_losses.hpp"
#include "permulearn/core/eigen.hpp"

namespace permulearn::detail {

/// A point of the polytope, as a mixture of a few vertices, that moves to the minimum of a smooth
/// function F of Ax. This is simplicial decomposition (von Hohenbalken 1977): Newton steps on the
/// shares, which drop a vertex when its share reaches 0, and then a step towards the vertex v with
/// the least ⟨∇F(x), v⟩. That vertex takes only a sort, so the polytope's 2ⁿ facets never appear.
/// By convexity, no point is better than x by more than the gap ⟨∇F(x), x − v⟩.
///
/// A vertex with huge values has a huge derivative for the least error in its share, and if that
/// derivative is negative, so is the gap. So the steps aim a little past the minimum in each share:
/// at a derivative of ρ·Σ|slope|·|Av − Ax|, where ρ is such that this costs a tenth of the
/// tolerance.
///
/// With s vertices, a step on T rows takes O(T(n + s²)).
class VertexMixture {
public:
  VertexMixture(Polytope polytope, const RowLosses& rows);

  /// Call it after rows were added.
  void take_rows();

  /// Starts again from one vertex.
  void reset(Eigen::VectorXd vertex);

  /// Returns the gap. It is above `tolerance` only if a kink or rounding has stopped the descent.
  double descend(double tolerance);

  Eigen::VectorXd point() const;
  /// Ax.
  RowLosses::Array image() const;
  Eigen::VectorXd image_of(const Eigen::VectorXd& vertex) const;

private:
  using Array = RowLosses::Array;

  auto shares() const { return as_eigen(ConstVector(shares_)); }
  /// Σ|slope|·|Av − Ax| for each vertex v: the scale of the derivative towards it.
  Eigen::VectorXd scales(const Array& z, const Array& slopes) const;
  Eigen::VectorXd newton_direction(const Array& z, const Eigen::VectorXd& gradient,
                                   const Eigen::VectorXd& scale) const;
  /// Changes the shares along `direction` until F's derivative is that of `aims`. Returns false if
  /// that ends at a kink.
  bool move(const Array& z, const Array& slopes, const Eigen::VectorXd& direction,
            const Eigen::VectorXd& aims);

  Polytope polytope_;
  const RowLosses& rows_;
  std::vector<Eigen::VectorXd> vertices_;
  std::vector<Eigen::VectorXd> images_;
  std::vector<double> shares_;
};

}  // namespace permulearn::detail
