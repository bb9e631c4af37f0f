#pragma once

#include <vector>

#include "permulearn/core/detail/projection_cost.hpp"
#include "permulearn/core/export.hpp"
#include "permulearn/projections/detail/balanced_order.hpp"
#include "permulearn/projections/detail/sampled_clock.hpp"
#include "permulearn/projections/projector.hpp"

namespace permulearn::detail {

/// A learner's projector. One back-end drives; each compared one gets the very same θ, in a
/// BalancedOrder. All work is counted. Every projection is timed if back-ends are compared, if the
/// costs are watched, or if the clock costs little beside it; otherwise a sample is.
class PERMULEARN_EXPORT MeteredProjector {
public:
  /// A compared back-end whose spec equals the driver's is the driver, and runs once. Otherwise
  /// labels must differ.
  MeteredProjector(const Polytope& polytope, const std::shared_ptr<const Divergence>& divergence,
                   const Spec& backend, const Value::List& compared = {});

  /// As Projector::project for θ; `mirror` may be empty.
  void project(ConstVector theta, Vector x, Vector mirror = {});

  /// The items by falling x. If the driver did not sort, the sort is timed and counted on its own.
  Order order(ConstVector x);

  /// Keeps the driver's warm start.
  void keep_state(StateKeeper& state);

  /// The driver first.
  const std::vector<ProjectionCost>& costs();

private:
  void project_all(ConstVector theta, Vector x, Vector mirror);
  void project_timed(std::size_t which, ConstVector theta, Vector x, Vector mirror);

  std::vector<Projector> projectors_;
  std::vector<ProjectionCost> costs_;
  std::vector<SampledClock> clocks_;
  SampledClock sampler_clock_;
  std::vector<double> theta_;
  std::vector<double> compared_xs_;
  std::vector<double> compared_mirror_;
  BalancedOrder turns_{1};
};

}  // namespace permulearn::detail
