// Negative entropy, with or without a shift. `entropy` and `kl` differ by a linear term, which
// changes the dual point of z but no projection.
#include <algorithm>

#include "divergences/built_in_divergence.hpp"
#include "divergences/guarantees.hpp"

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

  // 1/φ″(u) = u + shift, whose sum is the same all over the polytope.
  std::optional<double> inverse_curvature_bound(const Polytope& polytope) const override {
    return polytope.weight_sum() - static_cast<double>(polytope.items()) * g.base;
  }

  // OSMD (Audibert, Bubeck and Lugosi 2011): mA/η + ηnw²t/2.
  std::optional<double> semi_bandit_rate(const Game& game, bool falls) const override {
    const double rounds = falls ? 2 : static_cast<double>(game.rounds);
    return g.base == 0 ? std::optional(std::sqrt(diameter(game) / (stability(game) * rounds)))
                       : std::nullopt;
  }
  std::optional<double> semi_bandit_bound(const Game& game, double eta, bool falls,
                                          std::int64_t round) const override {
    if (g.base != 0 || falls || !has_zero_one_weights(game.polytope)) {
      return std::nullopt;
    }
    return diameter(game) / eta + eta * stability(game) * static_cast<double>(round);
  }

private:
  /// mA, with m = S/c₁ and A = max(1, ln(n/m)).
  static double diameter(const Game& game) {
    const double m = game.polytope.weight_sum() / game.polytope.weights().front();
    return m * std::max(1.0, std::log(static_cast<double>(game.polytope.items()) / m));
  }
  static double stability(const Game& game) {
    const double w = game.losses.width();
    return static_cast<double>(game.polytope.items()) * w * w / 2;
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
