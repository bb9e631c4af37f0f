// The built-in divergences.
#include <algorithm>
#include <cmath>

#include "divergences/inverse_gradient.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn {
namespace {

using detail::infinity;
using detail::InverseGradient;

double x_log_x(double u) { return u == 0 ? 0 : u * std::log(u); }

struct HasInverseGradient {
  InverseGradient g;
};

/// Takes g from the vector kernels, so that each formula stands once.
template <class Base>
class BuiltIn : public Base, public HasInverseGradient {
public:
  BuiltIn(InverseGradient::Kind kind, double parameter, Divergence::Domain ends)
      : HasInverseGradient{{kind, parameter, std::isinf(ends.lower) ? 0 : ends.lower, ends.upper}},
        domain_(ends) {}

  Divergence::Domain domain() const override { return domain_; }
  double inverse_gradient(double theta) const override {
    double x = 0;
    detail::inverse_gradient_kernels().values(g, &theta, 1, {}, domain_.lower, domain_.upper, &x);
    return x;
  }

private:
  Divergence::Domain domain_;
};

class Euclidean final : public BuiltIn<IncrementalDivergence> {
public:
  Euclidean() : BuiltIn(InverseGradient::Kind::linear, 0, {}) {}
  double value(double u) const override { return u * u / 2; }
  double gradient(double u) const override { return u; }
  double curvature(double /*u*/) const override { return 1; }
  double pool(double gap, double share) const override { return share * gap; }
};

/// φ(u) = v ln v + (offset − 1) v, with v = u + shift.
class Entropy final : public BuiltIn<IncrementalDivergence> {
public:
  Entropy(double shift, double offset)
      : BuiltIn(InverseGradient::Kind::exponential, offset, {0 - shift, infinity}) {}
  double value(double u) const override {
    return x_log_x(u - g.base) + (g.parameter - 1) * (u - g.base);
  }
  double gradient(double u) const override { return std::log(u - g.base) + g.parameter; }
  double curvature(double u) const override { return 1 / (u - g.base); }
  double pool(double gap, double share) const override {
    return std::log(1 - share + share * std::exp(gap));
  }
};

class BinaryEntropy final : public BuiltIn<Divergence> {
public:
  explicit BinaryEntropy(Domain ends) : BuiltIn(InverseGradient::Kind::logistic, 0, ends) {}
  double value(double u) const override { return x_log_x(u - g.base) + x_log_x(g.upper - u); }
  double gradient(double u) const override { return std::log(u - g.base) - std::log(g.upper - u); }
  double curvature(double u) const override { return 1 / (u - g.base) + 1 / (g.upper - u); }
};

/// φ(u) = −u^α / (α (1 − α)).
class Tsallis final : public BuiltIn<Divergence> {
public:
  explicit Tsallis(double alpha)
      : BuiltIn(alpha == 0.5 ? InverseGradient::Kind::inverse_square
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

class LogBarrier final : public BuiltIn<Divergence> {
public:
  LogBarrier() : BuiltIn(InverseGradient::Kind::inverse, 1, {0, infinity}) {}
  double value(double u) const override { return -std::log(u); }
  double gradient(double u) const override { return -1 / (u + 0.0); }  // −0 + 0 is +0.
  double curvature(double u) const override { return 1 / (u * u); }
};

/// φ(u) = −√u + γ (1 − u) ln(1 − u).
class Hybrid final : public BuiltIn<Divergence> {
public:
  explicit Hybrid(double gamma) : BuiltIn(InverseGradient::Kind::hybrid, gamma, {0, 1}) {}
  double value(double u) const override { return g.parameter * x_log_x(1 - u) - std::sqrt(u); }
  double gradient(double u) const override {
    return -0.5 / std::sqrt(u + 0.0) - g.parameter * (std::log1p(-u) + 1);
  }
  double curvature(double u) const override {
    return 0.25 / (u * std::sqrt(u)) + g.parameter / (1 - u);
  }
};

class PNorm final : public BuiltIn<Divergence> {
public:
  explicit PNorm(double p) : BuiltIn(InverseGradient::Kind::signed_power, 1 / (p - 1), {}), p_(p) {}
  double value(double u) const override { return std::pow(std::abs(u), p_) / p_; }
  double gradient(double u) const override {
    return std::copysign(std::pow(std::abs(u), p_ - 1), u);
  }
  double curvature(double u) const override { return (p_ - 1) * std::pow(std::abs(u), p_ - 2); }

private:
  double p_;
};

using Made = std::shared_ptr<const Divergence>;

Made make_binary_entropy(const Parameters& parameters, const Polytope& polytope) {
  const Divergence::Domain ends{
      parameters.number_or("lower", std::min(0.0, polytope.weights().back())),
      parameters.number_or("upper", std::max(1.0, polytope.weights().front()))};
  if (!(ends.lower < ends.upper) || std::isinf(ends.upper - ends.lower)) {
    throw InputError("upper", detail::format_number(ends.upper) + " leaves no usable range from " +
                                  detail::format_number(ends.lower) +
                                  "; give a lower end below the upper one");
  }
  return std::make_shared<BinaryEntropy>(ends);
}

/// The factory of a divergence that has one parameter.
template <class Kind>
DivergenceRegistry::Factory from_number(const char* name) {
  return [name](const Parameters& parameters, const Polytope&) -> Made {
    return std::make_shared<Kind>(parameters.number(name));
  };
}

DivergenceRegistry built_in_divergences() {
  DivergenceRegistry registry("divergence");
  registry.add({"euclidean", "u^2 / 2", {}, [](const Parameters&, const Polytope&) -> Made {
                  return std::make_shared<Euclidean>();
                }});
  registry.add({"entropy", "u ln u - u", {}, [](const Parameters&, const Polytope&) -> Made {
                  return std::make_shared<Entropy>(0, 0);
                }});
  registry.add({"kl",
                "(u + shift) ln(u + shift)",
                {Parameter::number("shift", "added to every entry").at_least(0).defaults_to(0)},
                [](const Parameters& parameters, const Polytope&) -> Made {
                  return std::make_shared<Entropy>(parameters.number("shift"), 1);
                }});
  registry.add({"binary_entropy",
                "(u - lower) ln(u - lower) + (upper - u) ln(upper - u)",
                {Parameter::number("lower", "auto: min(0, the least weight)").or_auto(),
                 Parameter::number("upper", "auto: max(1, the greatest weight)").or_auto()},
                make_binary_entropy});
  registry.add({"tsallis",
                "-u^alpha / (alpha (1 - alpha))",
                {Parameter::number("alpha", "the exponent").above(0).below(1).defaults_to(0.5)},
                from_number<Tsallis>("alpha")});
  registry.add({"log_barrier", "-ln u", {}, [](const Parameters&, const Polytope&) -> Made {
                  return std::make_shared<LogBarrier>();
                }});
  registry.add({"hybrid",
                "-sqrt(u) + gamma (1 - u) ln(1 - u), on [0, 1]",
                {Parameter::number("gamma", "the weight of the entropy")
                     .at_least(1e-6)
                     .at_most(1e6)
                     .defaults_to(1)},
                from_number<Hybrid>("gamma")});
  registry.add({"p_norm",
                "|u|^p / p",
                {Parameter::number("p", "the exponent").above(1)},
                from_number<PNorm>("p")});
  detail::close_built_ins(registry);
  return registry;
}

}  // namespace

DivergenceRegistry& divergences() {
  static DivergenceRegistry registry = built_in_divergences();
  return registry;
}

InverseGradient detail::inverse_gradient_of(const Divergence& divergence) {
  if (const auto* built_in = dynamic_cast<const HasInverseGradient*>(&divergence)) {
    return built_in->g;
  }
  // Tails are measured from 0: a user's g gives x itself, with no more digits near an end.
  return {InverseGradient::Kind::custom, 0, 0, infinity, infinity, &divergence};
}

}  // namespace permulearn
