// Tsallis entropy: φ(u) = −u^α / (α (1 − α)), for 0 < α < 1.
#include "divergences/built_in_divergence.hpp"
#include "divergences/guarantees.hpp"

namespace permulearn::detail {
namespace {

class Tsallis final : public BuiltInDivergence<Divergence> {
public:
  explicit Tsallis(double alpha)
      : BuiltInDivergence(alpha == 0.5 ? InverseGradient::Kind::inverse_square
                                       : InverseGradient::Kind::inverse_power,
                          1 - alpha, {0, infinity}),
        alpha_(alpha) {}
  double value(double u) const override { return -std::pow(u, alpha_) / (alpha_ * (1 - alpha_)); }
  double gradient(double u) const override {
    return alpha_ == 0.5 ? -2 / std::sqrt(u + 0.0) : -std::pow(u, alpha_ - 1) / (1 - alpha_);
  }
  double curvature(double u) const override { return std::pow(u, alpha_ - 2); }

  std::optional<double> inverse_curvature_bound(const Polytope& polytope) const override {
    return plain_or_sharp_bound(*this, polytope, inverse_curvature_at_vertex(*this, polytope));
  }
  bool prefers_falling_rate() const override { return true; }
  std::optional<double> semi_bandit_rate(const Game& game, bool falls) const override {
    return alpha_ == 0.5 ? std::optional(tsallis_inf_rate(game, falls)) : std::nullopt;
  }
  // Tsallis-INF on the simplex (Zimmert and Seldin 2021): w(4√(nt) + 1).
  std::optional<double> semi_bandit_bound(const Game& game, double eta, bool falls,
                                          std::int64_t round) const override {
    const Polytope& polytope = game.polytope;
    if (!falls || eta != semi_bandit_rate(game, falls) || !has_zero_one_weights(polytope) ||
        polytope.weight_sum() != 1) {
      return std::nullopt;
    }
    const double pulls = static_cast<double>(polytope.items()) * static_cast<double>(round);
    return game.losses.width() * (4 * std::sqrt(pulls) + 1);
  }

private:
  double alpha_;
};

}  // namespace

DivergenceComponent tsallis_component() {
  return {"tsallis",
          "-u^alpha / (alpha (1 - alpha))",
          {Parameter::number("alpha", "the exponent").above(0).below(1).defaults_to(0.5)},
          from_number<Tsallis>("alpha")};
}

}  // namespace permulearn::detail
