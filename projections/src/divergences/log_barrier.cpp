// φ(u) = −ln u.
#include "divergences/built_in_divergence.hpp"
#include "divergences/guarantees.hpp"

namespace permulearn::detail {
namespace {

class LogBarrier final : public BuiltInDivergence<Divergence> {
public:
  LogBarrier() : BuiltInDivergence(InverseGradient::Kind::inverse, 1, {0, infinity}) {}
  double value(double u) const override { return -std::log(u); }
  double gradient(double u) const override { return -1 / (u + 0.0); }  // −0 + 0 is +0.
  double curvature(double u) const override { return 1 / (u * u); }

  std::optional<double> inverse_curvature_bound(const Polytope& polytope) const override {
    return plain_or_sharp_bound(*this, polytope, inverse_curvature_at_vertex(*this, polytope));
  }
};

}  // namespace

DivergenceComponent log_barrier_component() {
  return {"log_barrier", "-ln u", {}, [](const Parameters&, const Polytope&) -> SharedDivergence {
            return std::make_shared<LogBarrier>();
          }};
}

}  // namespace permulearn::detail
