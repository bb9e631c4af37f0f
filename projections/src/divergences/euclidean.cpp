// φ(u) = u²/2.
#include "divergences/built_in_divergence.hpp"

namespace permulearn::detail {
namespace {

class Euclidean final : public BuiltInDivergence<IncrementalDivergence> {
public:
  Euclidean() : BuiltInDivergence(InverseGradient::Kind::linear, 0, {}) {}
  double value(double u) const override { return u * u / 2; }
  double gradient(double u) const override { return u; }
  double curvature(double /*u*/) const override { return 1; }
  double pool(double gap, double share) const override { return share * gap; }

  std::optional<double> inverse_curvature_bound(const Polytope& polytope) const override {
    return static_cast<double>(polytope.items());
  }
};

}  // namespace

DivergenceComponent euclidean_component() {
  return {"euclidean", "u^2 / 2", {}, [](const Parameters&, const Polytope&) -> SharedDivergence {
            return std::make_shared<Euclidean>();
          }};
}

}  // namespace permulearn::detail
