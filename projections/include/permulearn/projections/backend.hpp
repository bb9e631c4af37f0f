#pragma once

#include <memory>
#include <string>

#include "permulearn/core/export.hpp"
#include "permulearn/core/work_counts.hpp"
#include "permulearn/projections/divergence.hpp"

namespace permulearn {

/// One algorithm for one polytope and divergence. A Projector deals with signs, masks, flat
/// weights and bad input, so a back-end sees only the plain problem.
class PERMULEARN_EXPORT Backend {
public:
  virtual ~Backend() = default;

  /// Writes the x that minimises Σφ(xᵢ) − ⟨θ, x⟩ over PH(c₁, …, c_m), where m = theta.size().
  /// θ is finite and does not overlap x; m is less than the number of items if some are masked,
  /// and c₁ > c_m. Throws ConvergenceError rather than return a wrong point.
  virtual void project(ConstVector theta, Vector x) = 0;

  /// After `project`: writes θ + y, which is ∇φ(x) but keeps what x loses to underflow. Returns
  /// false, the default, to have ∇φ(x) taken instead.
  virtual bool mirror_image(ConstVector /*theta*/, Vector /*mirror*/) { return false; }

  /// After `project`: the items by falling θ, ties by rising number; empty if it did not sort.
  virtual Order order() { return {}; }

  /// The name of what it runs, if that says more than its registered name.
  virtual std::string method() const { return {}; }
  /// Whether it reuses the last projection's work.
  virtual bool warm_starts() const { return false; }

  /// Its work so far, which it counts itself.
  WorkCounts work;
};

/// The divergence outlives the back-end, and the polytope is never signed.
using BackendRegistry = Registry<std::unique_ptr<Backend>, const Polytope&, const Divergence&>;
PERMULEARN_EXPORT BackendRegistry& backends();

}  // namespace permulearn
