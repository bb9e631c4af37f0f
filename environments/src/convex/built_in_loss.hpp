#pragma once

#include "permulearn/environments/convex_loss.hpp"

namespace permulearn::detail {

/// A loss that depends on forecast − target alone.
class LossOfError : public ConvexLoss {};

/// Gives `Loss` loops over many rows that make no virtual call.
template <class Loss, class Base = LossOfError>
class BuiltInLoss : public Base {
public:
  void values(ConstVector forecasts, ConstVector targets, Vector found) const final {
    for (std::size_t i = 0; i < found.size(); ++i) {
      found[i] = static_cast<const Loss&>(*this).value(forecasts[i], targets[i]);
    }
  }
  void slopes(ConstVector forecasts, ConstVector targets, Vector found) const final {
    for (std::size_t i = 0; i < found.size(); ++i) {
      found[i] = static_cast<const Loss&>(*this).slope(forecasts[i], targets[i]);
    }
  }
};

}  // namespace permulearn::detail
