// Negative entropy, with or without a shift. `entropy` and `kl` differ by a linear term, which
// changes the dual point of z but no projection.
#include "divergences/built_in_divergence.hpp"

namespace permulearn::detail {
namespace {

/// φ(u) = v ln v + (offset − 1) v, with v = u + shift.
class Entropy final : public BuiltInDivergence<IncrementalDivergence> {
public:
  Entropy(double shift, double offset)
      : BuiltInDivergence(InverseGradient::Kind::exponential, offset, {0 - shift, infinity}) {}
  double value(double u) const override {
    return x_log_x(u - g.base) + (g.parameter - 1) * (u - g.base);
  }
  double gradient(double u) const override { return std::log(u - g.base) + g.parameter; }
  double curvature(double u) const override { return 1 / (u - g.base); }
  double pool(double gap, double share) const override {
    return std::log(1 - share + share * std::exp(gap));
  }
};

}  // namespace

DivergenceComponent entropy_component() {
  return {"entropy", "u ln u - u", {}, [](const Parameters&, const Polytope&) -> SharedDivergence {
            return std::make_shared<Entropy>(0, 0);
          }};
}

DivergenceComponent kl_component() {
  return {"kl",
          "(u + shift) ln(u + shift)",
          {Parameter::number("shift", "added to every entry").at_least(0).defaults_to(0)},
          [](const Parameters& parameters, const Polytope&) -> SharedDivergence {
            return std::make_shared<Entropy>(parameters.number("shift"), 1);
          }};
}

}  // namespace permulearn::detail
