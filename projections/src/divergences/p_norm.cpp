// φ(u) = |u|^p / p, for p > 1.
#include "divergences/built_in_divergence.hpp"
#include "divergences/guarantees.hpp"

namespace permulearn::detail {
namespace {

class PNorm final : public BuiltInDivergence<Divergence> {
public:
  explicit PNorm(double p)
      : BuiltInDivergence(InverseGradient::Kind::signed_power, 1 / (p - 1), {}), p_(p) {}
  double value(double u) const override { return std::pow(std::abs(u), p_) / p_; }
  double gradient(double u) const override {
    return std::copysign(std::pow(std::abs(u), p_ - 1), u);
  }
  double curvature(double u) const override { return (p_ - 1) * std::pow(std::abs(u), p_ - 2); }

  std::optional<double> inverse_curvature_bound(const Polytope& polytope) const override {
    // On one side of 0, |u|^(2 − p) is concave for p ≤ 2 and convex beyond.
    const bool has_both_signs = polytope.weights().front() > 0 && polytope.weights().back() < 0;
    return plain_or_sharp_bound(*this, polytope,
                                has_both_signs ? infinity
                                : p_ <= 2      ? inverse_curvature_at_centre(*this, polytope)
                                               : inverse_curvature_at_vertex(*this, polytope));
  }

private:
  double p_;
};

}  // namespace

DivergenceComponent p_norm_component() {
  return {"p_norm",
          "|u|^p / p",
          {Parameter::number("p", "the exponent").above(1)},
          from_number<PNorm>("p")};
}

}  // namespace permulearn::detail
