#pragma once

#include <cmath>

#include "divergences/inverse_gradient.hpp"

namespace permulearn::detail {

inline double x_log_x(double u) { return u == 0 ? 0 : u * std::log(u); }

struct HasInverseGradient {
  InverseGradient g;
};

/// Takes g from the vector kernels, so that each formula stands once.
template <class Base>
class BuiltInDivergence : public Base, public HasInverseGradient {
public:
  BuiltInDivergence(InverseGradient::Kind kind, double parameter, Divergence::Domain ends)
      : HasInverseGradient{{kind, parameter, std::isinf(ends.lower) ? 0 : ends.lower, ends.upper}},
        domain_(ends) {}

  Divergence::Domain domain() const override { return domain_; }
  double inverse_gradient(double theta) const override {
    double x = 0;
    inverse_gradient_kernels().values(g, &theta, 1, {}, domain_.lower, domain_.upper, &x);
    return x;
  }

private:
  Divergence::Domain domain_;
};

using DivergenceComponent = DivergenceRegistry::Component;
using SharedDivergence = std::shared_ptr<const Divergence>;

/// The factory of a divergence that has one parameter.
template <class Kind>
DivergenceRegistry::Factory from_number(const char* name) {
  return [name](const Parameters& parameters, const Polytope&) -> SharedDivergence {
    return std::make_shared<Kind>(parameters.number(name));
  };
}

DivergenceComponent euclidean_component();
DivergenceComponent entropy_component();
DivergenceComponent kl_component();
DivergenceComponent binary_entropy_component();
DivergenceComponent tsallis_component();
DivergenceComponent log_barrier_component();
DivergenceComponent hybrid_component();
DivergenceComponent p_norm_component();

}  // namespace permulearn::detail
