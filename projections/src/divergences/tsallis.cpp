// Tsallis entropy: φ(u) = −u^α / (α (1 − α)), for 0 < α < 1.
#include "divergences/built_in_divergence.hpp"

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
