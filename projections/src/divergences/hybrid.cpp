// φ(u) = −√u + γ (1 − u) ln(1 − u), on [0, 1] (Zimmert, Luo and Wei 2019).
#include <algorithm>

#include "divergences/built_in_divergence.hpp"
#include "divergences/guarantees.hpp"

namespace permulearn::detail {
namespace {

class Hybrid final : public BuiltInDivergence<Divergence> {
public:
  explicit Hybrid(double gamma) : BuiltInDivergence(InverseGradient::Kind::hybrid, gamma, {0, 1}) {}
  double value(double u) const override { return g.parameter * x_log_x(1 - u) - std::sqrt(u); }
  double gradient(double u) const override {
    return -0.5 / std::sqrt(u + 0.0) - g.parameter * (std::log1p(-u) + 1);
  }
  double curvature(double u) const override {
    return 0.25 / (u * std::sqrt(u)) + g.parameter / (1 - u);
  }

  std::optional<double> inverse_curvature_bound(const Polytope& polytope) const override {
    // 1/φ″(u) is below both 4u^1.5, which is convex, and (1 − u)/γ.
    double near_zero = 0;
    for (const double weight : polytope.weights()) {
      near_zero += 4 * weight * std::sqrt(weight);
    }
    const double near_one =
        (static_cast<double>(polytope.items()) - polytope.weight_sum()) / g.parameter;
    return plain_or_sharp_bound(*this, polytope, std::min(near_zero, near_one));
  }
  bool prefers_falling_rate() const override { return true; }
  std::optional<double> semi_bandit_rate(const Game& game, bool falls) const override {
    return tsallis_inf_rate(game, falls);
  }
};

}  // namespace

DivergenceComponent hybrid_component() {
  return {"hybrid",
          "-sqrt(u) + gamma (1 - u) ln(1 - u), on [0, 1]",
          {Parameter::number("gamma", "the weight of the entropy")
               .at_least(1e-6)
               .at_most(1e6)
               .defaults_to(1)},
          from_number<Hybrid>("gamma")};
}

}  // namespace permulearn::detail
