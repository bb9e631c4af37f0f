// The built-in losses of a forecast, as functions of its error e = forecast − target.
#include <cmath>

#include "convex/built_in_loss.hpp"

namespace permulearn {
namespace {

struct SquareLoss final : detail::BuiltInLoss<SquareLoss> {
  double value(double forecast, double target) const override {
    return (forecast - target) * (forecast - target);
  }
  double slope(double forecast, double target) const override { return 2 * (forecast - target); }
};

struct AbsoluteLoss final : detail::BuiltInLoss<AbsoluteLoss> {
  double value(double forecast, double target) const override {
    return std::abs(forecast - target);
  }
  double slope(double forecast, double target) const override {
    return (forecast > target ? 1.0 : 0.0) - (forecast < target ? 1.0 : 0.0);
  }
};

struct PinballLoss final : detail::BuiltInLoss<PinballLoss> {
  explicit PinballLoss(const Parameters& parameters)
      : quantile(parameters.number_or("quantile", 0)) {
    if (!parameters.has("quantile")) {
      throw InputError(
          R"("pinball" needs the key "quantile"; give a number between 0 and 1, such as 0.9)");
    }
  }

  double value(double forecast, double target) const override {
    return slope(forecast, target) * (forecast - target);
  }
  double slope(double forecast, double target) const override {
    return (forecast > target ? 1.0 : 0.0) - quantile;
  }

  double quantile;
};

ConvexLossRegistry built_in_losses() {
  ConvexLossRegistry registry("loss_function");
  registry.add({"square", "the squared error", {}, [](const Parameters&) {
                  return std::make_shared<SquareLoss>();
                }});
  registry.add({"absolute", "the absolute error", {}, [](const Parameters&) {
                  return std::make_shared<AbsoluteLoss>();
                }});
  registry.add(
      {"pinball",
       "the loss that a quantile makes least",
       {Parameter::number("quantile", "by default the environment's").above(0).below(1).optional()},
       [](const Parameters& given) { return std::make_shared<PinballLoss>(given); }});
  detail::close_built_ins(registry);
  return registry;
}

}  // namespace

void ConvexLoss::values(ConstVector forecasts, ConstVector targets, Vector found) const {
  for (std::size_t i = 0; i < found.size(); ++i) {
    found[i] = value(forecasts[i], targets[i]);
  }
}

void ConvexLoss::slopes(ConstVector forecasts, ConstVector targets, Vector found) const {
  for (std::size_t i = 0; i < found.size(); ++i) {
    found[i] = slope(forecasts[i], targets[i]);
  }
}

ConvexLossRegistry& convex_losses() {
  static ConvexLossRegistry registry = built_in_losses();
  return registry;
}

}  // namespace permulearn
