#pragma once

#include <memory>

#include "permulearn/core/export.hpp"
#include "permulearn/core/registry.hpp"
#include "permulearn/core/vector.hpp"

namespace permulearn {

/// What a combined forecast costs in the environment `forecasts`. It must be convex in the
/// forecast, and may have kinks. It is only asked about forecasts between a row's least and
/// greatest, where it must be finite, and from any thread.
class PERMULEARN_EXPORT ConvexLoss {
public:
  virtual ~ConvexLoss() = default;

  virtual double value(double forecast, double target) const = 0;
  /// The derivative in the forecast. At a kink, any slope between the two sides will do.
  virtual double slope(double forecast, double target) const = 0;

  /// The same for many rows. Override these where a call is dear.
  virtual void values(ConstVector forecasts, ConstVector targets, Vector found) const;
  virtual void slopes(ConstVector forecasts, ConstVector targets, Vector found) const;
};

/// A loss that declares the parameter `quantile` also gets it from the environment's own key.
using ConvexLossRegistry = Registry<std::shared_ptr<const ConvexLoss>>;
PERMULEARN_EXPORT ConvexLossRegistry& convex_losses();

}  // namespace permulearn
