// φ(u) = (u − a) ln(u − a) + (b − u) ln(b − u), on [a, b].
#include <algorithm>

#include "divergences/built_in_divergence.hpp"
#include "divergences/guarantees.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

class BinaryEntropy final : public BuiltInDivergence<Divergence> {
public:
  explicit BinaryEntropy(Domain ends)
      : BuiltInDivergence(InverseGradient::Kind::logistic, 0, ends) {}
  double value(double u) const override { return x_log_x(u - g.base) + x_log_x(g.upper - u); }
  double gradient(double u) const override { return std::log(u - g.base) - std::log(g.upper - u); }
  double curvature(double u) const override { return 1 / (u - g.base) + 1 / (g.upper - u); }

  std::optional<double> inverse_curvature_bound(const Polytope& polytope) const override {
    return plain_or_sharp_bound(*this, polytope, inverse_curvature_at_centre(*this, polytope));
  }
};

SharedDivergence make_binary_entropy(const Parameters& parameters, const Polytope& polytope) {
  const Divergence::Domain ends{
      parameters.number_or("lower", std::min(0.0, polytope.weights().back())),
      parameters.number_or("upper", std::max(1.0, polytope.weights().front()))};
  if (!(ends.lower < ends.upper) || std::isinf(ends.upper - ends.lower)) {
    throw InputError("upper", format_number(ends.upper) + " leaves no usable range from " +
                                  format_number(ends.lower) +
                                  "; give a lower end below the upper one");
  }
  return std::make_shared<BinaryEntropy>(ends);
}

}  // namespace

DivergenceComponent binary_entropy_component() {
  return {"binary_entropy",
          "(u - lower) ln(u - lower) + (upper - u) ln(upper - u)",
          {Parameter::number("lower", "auto: min(0, the least weight)").or_auto(),
           Parameter::number("upper", "auto: max(1, the greatest weight)").or_auto()},
          make_binary_entropy};
}

}  // namespace permulearn::detail
