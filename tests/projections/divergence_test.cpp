#include "fixtures.hpp"

using namespace permulearn;
using namespace permulearn::testing;

namespace {

/// φ = cosh, with nothing but what is required.
struct Cosh : Divergence {
  double value(double u) const override { return std::cosh(u); }
  double gradient(double u) const override { return std::sinh(u); }
  Domain domain() const override { return {}; }
};

struct CoshWithInverse : Cosh {
  double inverse_gradient(double theta) const override { return std::asinh(theta); }
  double curvature(double u) const override { return std::cosh(u); }
};

/// g(m) = 2^m.
struct BitEntropy : IncrementalDivergence {
  double value(double u) const override { return u * (std::log(u) - 1) / std::log(2.0); }
  double gradient(double u) const override { return std::log2(u); }
  Domain domain() const override { return {0, std::numeric_limits<double>::infinity()}; }
  double inverse_gradient(double theta) const override { return std::exp2(theta); }
  double pool(double gap, double share) const override {
    return std::log2(1 - share + share * std::exp2(gap));
  }
};

/// Its inverse jumps, so some sums are never met.
struct Jumping : Cosh {
  double inverse_gradient(double theta) const override { return std::floor(theta); }
};

struct Concave : Cosh {
  double gradient(double u) const override { return -u; }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(divergence)

BOOST_AUTO_TEST_CASE(value_gradient_curvature_and_inverse_fit_together) {
  on_every_simd_target([] {
    for (const Spec& named : divergence_specs) {
      const auto phi = divergences().make(named, Polytope({1, 0}));
      BOOST_TEST_CONTEXT(named.to_string()) {
        for (const double u : {0.01, 0.3, 0.5, 0.97}) {
          const double h = 1e-6;
          BOOST_TEST(std::abs((phi->value(u + h) - phi->value(u - h)) / (2 * h) -
                              phi->gradient(u)) <= 1e-6);
          BOOST_TEST(
              std::abs((phi->gradient(u + h) - phi->gradient(u - h)) / (2 * h) / phi->curvature(u) -
                       1) <= 1e-6);
          BOOST_TEST(std::abs(phi->inverse_gradient(phi->gradient(u)) - u) <= 2e-15);
        }
        const Divergence::Domain domain = phi->domain();
        for (const double u : {1e-12, 1e-60, 1e-140}) {
          BOOST_TEST((domain.lower != 0 ||
                      std::abs(phi->inverse_gradient(phi->gradient(u)) / u - 1) <= 1e-12));
        }
        BOOST_TEST(phi->inverse_gradient(-std::numeric_limits<double>::infinity()) <=
                   std::max(domain.lower, -1e150));
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(a_users_own_works_with_every_backend) {
  Random random(1);
  const std::vector<std::shared_ptr<const Divergence>> own{std::make_shared<Cosh>(),
                                                           std::make_shared<CoshWithInverse>(),
                                                           std::make_shared<BitEntropy>()};
  for (const auto& phi : own) {
    for (const std::string& backend : backend_names) {
      for (const Spec& named :
           {Spec("dcg"), spec("top_k", {{"k", 5}}), spec("dcg", {{"k", 5}}), Spec("l1_ball")}) {
        const Polytope polytope = polytopes().make(named, 23);
        if (polytope.is_signed() && phi == own.back()) {
          check_refused([&] { Projector(polytope, phi, backend); }, {"even"});
          continue;
        }
        Projector projector(polytope, phi, backend);
        for (const char* pattern : {"random", "ties", "two_clusters"}) {
          const Numbers theta = make_pattern(pattern, 23, 0.5, random);
          BOOST_TEST(certificate_fault(polytope, *phi, theta, projected(projector, theta)) == "",
                     backend << ' ' << named.to_string() << ' ' << pattern);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_broken_one_is_reported_and_gives_no_point) {
  for (const std::string& backend : backend_names) {
    Projector projector(Polytope({0.5, 0}), std::make_shared<Jumping>(), backend);
    check_refused<ConvergenceError>([&] { projected(projector, {0.1, 0}); }, {"did not converge"});
  }
  check_refused([] { Projector(Polytope({2, 1}), std::make_shared<Concave>()); }, {"convex"});
}

BOOST_AUTO_TEST_SUITE_END()
