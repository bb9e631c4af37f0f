// Products with the Jacobian against central differences, over every back-end × divergence ×
// polytope.
#include "permulearn/projections/jacobian.hpp"

#include <numeric>

#include "fixtures.hpp"

using namespace permulearn;
using namespace permulearn::testing;

namespace {

/// It states neither φ″ nor the inverse of ∇φ.
struct PlainCosh final : Divergence {
  double value(double u) const override { return std::cosh(u); }
  double gradient(double u) const override { return std::sinh(u); }
  Domain domain() const override { return {}; }
};

double inner(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Numbers normals(std::size_t n, double scale, Random& random) {
  Numbers drawn(n);
  std::generate(drawn.begin(), drawn.end(), [&] { return scale * random.normal(); });
  return drawn;
}

/// Every kind of polytope, with its greatest weight scaled to `top`.
std::vector<Polytope> scaled_polytopes(std::size_t n, double top, bool is_signed) {
  std::vector<Polytope> all;
  const std::size_t k = n / 3 + 1;
  for (const Spec& named :
       std::vector<Spec>{"permutahedron", "simplex", "dcg", spec("top_k", {{"k", k}}),
                         spec("top_k_ranking", {{"k", k}}), spec("reciprocal_rank", {{"k", k}}),
                         spec("truncated_permutahedron", {{"k", n - k}}),
                         spec("capped_simplex", {{"cap", 1.7 / static_cast<double>(n)}})}) {
    const Polytope plain = polytopes().make(named, n);
    Numbers weights(plain.weights().begin(), plain.weights().end());
    for (double& weight : weights) {
      weight = weight / plain.weights().front() * top;
    }
    all.emplace_back(weights, is_signed);
  }
  return all;
}

struct Differenced {
  Polytope polytope;
  std::shared_ptr<const Divergence> phi;
  Numbers point;
  Space space;
  Numbers v;
  Numbers point_step;
  /// Equal weights move together, and those at the domain's end stay, so that c meets no kink.
  Numbers weight_step;

  double value_at(double for_point, double for_weights) const {
    Numbers weights(polytope.weights().begin(), polytope.weights().end());
    Numbers moved = point;
    for (std::size_t i = 0; i < moved.size(); ++i) {
      moved[i] += for_point * point_step[i];
      weights[i] += for_weights * weight_step[i];
    }
    Projector projector(Polytope(weights, polytope.is_signed()), phi, "pav");
    return inner(v, projected(projector, moved, space));
  }

  /// The derivatives along the two steps.
  Numbers by_differences() const {
    constexpr double h = 1e-7;
    return {(value_at(h, 0) - value_at(-h, 0)) / (2 * h),
            (value_at(0, h) - value_at(0, -h)) / (2 * h)};
  }

  Numbers by_products(const std::string& backend) const {
    Projector projector(polytope, phi, backend);
    Numbers product(v.size());
    const ProjectionJacobian jacobian(projector, point, product, space);
    jacobian.point_product(v, product);
    const double for_point = inner(product, point_step);
    jacobian.weight_product(v, product);
    return {for_point, inner(product, weight_step)};
  }
};

Differenced draw_case(const Polytope& polytope, const std::shared_ptr<const Divergence>& phi,
                      int kind, Random& random) {
  const std::size_t n = polytope.items();
  const double scale = kind % 2 == 0 ? 0.2 : 2;
  Differenced drawn{polytope,
                    phi,
                    normals(n, scale, random),
                    kind < 2 ? Space::primal : Space::dual,
                    normals(n, 1, random),
                    normals(n, 1, random),
                    normals(n, 0.1, random)};
  const ConstVector c = polytope.weights();
  const Divergence::Domain domain = phi->domain();
  for (std::size_t i = 0; i < n; ++i) {
    if (drawn.space == Space::primal && std::isfinite(domain.lower)) {
      drawn.point[i] = 1 / (1 + std::exp(drawn.point[i]));
      drawn.point_step[i] *= drawn.point[i] * (1 - drawn.point[i]);
    }
    if (kind >= 3 && !polytope.is_signed() && i % 3 == 1) {
      drawn.point[i] = -HUGE_VAL;
    }
    const bool stays =
        c[i] == domain.lower || c[i] == domain.upper || (polytope.is_signed() && c[i] == 0);
    drawn.weight_step[i] = stays ? 0 : drawn.weight_step[i > 0 && c[i] == c[i - 1] ? i - 1 : i];
  }
  return drawn;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(jacobian)

BOOST_AUTO_TEST_CASE(both_products_agree_with_central_differences) {
  Random random(1);
  int moving = 0;
  int cases = 0;
  for (std::size_t which = 0; which <= divergence_specs.size(); ++which) {
    const bool is_own = which == divergence_specs.size();
    const std::shared_ptr<const Divergence> phi =
        is_own ? std::make_shared<PlainCosh>()
               : divergences().make(divergence_specs[which], Polytope({1, 0}));
    for (const std::size_t n : {2, 7, 24}) {
      for (const bool is_signed : {false, true}) {
        for (const Polytope& polytope : is_signed && !phi->is_even()
                                            ? std::vector<Polytope>()
                                            : scaled_polytopes(n, n == 7 ? 1 : 0.9, is_signed)) {
          for (int kind = 0; kind < 5; ++kind) {
            const Differenced drawn = draw_case(polytope, phi, kind, random);
            const Numbers wanted = drawn.by_differences();
            moving += std::abs(wanted[0]) > 1e-3 ? 1 : 0;
            ++cases;
            for (const std::string& backend : backend_names) {
              const double error = largest_difference(drawn.by_products(backend), wanted);
              BOOST_CHECK_MESSAGE(error <= 1e-6 * (1 + std::abs(wanted[0])),
                                  "divergence " << which << ", " << backend << ", kind " << kind
                                                << ", signed " << is_signed << ", c = "
                                                << Value(Numbers(polytope.weights().begin(),
                                                                 polytope.weights().end()))
                                                       .to_string()
                                                << ": " << error);
            }
          }
        }
      }
    }
  }
  BOOST_TEST(2 * moving > cases);
}

// `auto` has methods of its own for many items. Differences would step over kinks there.
BOOST_AUTO_TEST_CASE(all_backends_give_one_product_among_many_items) {
  Random random(2);
  for (const char* name : {"euclidean", "entropy", "tsallis"}) {
    const auto phi = divergences().make(name, Polytope({1, 0}));
    for (const Polytope& polytope :
         scaled_polytopes(name == std::string("euclidean") ? 4200 : 600, 1, false)) {
      const Differenced drawn = draw_case(polytope, phi, 2, random);
      const Numbers wanted = drawn.by_products("pav");
      for (const std::string& backend : backend_names) {
        BOOST_TEST(largest_difference(drawn.by_products(backend), wanted) <= 1e-9,
                   name << ", " << backend);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(ties_huge_points_and_tiny_answers_have_their_closed_forms) {
  const auto product_of = [](const Polytope& polytope, const Spec& divergence, const Numbers& point,
                             Numbers v, Space space) {
    Projector projector(polytope, divergence);
    Numbers x(point.size());
    ProjectionJacobian(projector, point, x, space).point_product(v, v);
    return v;
  };
  const Numbers v{1, 3, 10};
  BOOST_CHECK(product_of(Polytope({1, 0, 0}), "euclidean", {5, 0, 0}, v, Space::dual) ==
              Numbers(3));
  BOOST_CHECK(product_of(Polytope({3, 2, 1}), "euclidean", {1e14, 1e14, 1e14 - 1.75}, v,
                         Space::dual) == (Numbers{-1, 1, 0}));
  BOOST_CHECK(
      product_of(Polytope({1, 0, 0}, true), "euclidean", {0.2, -0.3, 0}, v, Space::primal) == v);
  BOOST_CHECK(product_of(Polytope({1, 0, 0}, true), "euclidean", {2, -2, 0}, v, Space::primal) ==
              (Numbers{2, 2, 0}));
  // x = z / Σz, so each entry is (vᵢ − ⟨v, x⟩) / Σz however small zᵢ is.
  BOOST_TEST(largest_difference(
                 product_of(Polytope({1, 0, 0}), "entropy", {1, 1e-30, 1e-200}, v, Space::primal),
                 Numbers{0, 2, 9}) <= 1e-11);

  Projector projector(Polytope({1, 0, 0}));
  Numbers point{1, 2, 3};
  check_refused([&] { ProjectionJacobian(projector, point, point); }, {"overlap"});
}

// Adding a constant to the weights adds it to x. The items pool in threes.
BOOST_AUTO_TEST_CASE(a_shift_of_all_weights_changes_neither_product) {
  Random random(3);
  for (const std::size_t n : {4, 9, 40}) {
    Numbers weights(n);
    Numbers point(n);
    for (std::size_t i = 0; i < n; ++i) {
      weights[i] = static_cast<double>(i) / 4;
      point[i] = static_cast<double>(i - i % 3) + static_cast<double>(i % 3) / 16;
    }
    const Numbers v = normals(n, 1, random);
    const auto products = [&](double shift, const std::string& backend) {
      Numbers shifted = weights;
      std::ranges::for_each(shifted, [&](double& weight) { weight += shift; });
      Projector projector(Polytope(shifted), "euclidean", backend);
      Numbers both(2 * n);
      const ProjectionJacobian jacobian(projector, point, Vector(both).first(n));
      jacobian.point_product(v, Vector(both).first(n));
      jacobian.weight_product(v, Vector(both).last(n));
      return both;
    };
    for (const std::string& backend : backend_names) {
      for (const double shift : {0x1p30, 0x1p41, -0x1p43}) {
        BOOST_TEST(largest_difference(products(shift, backend), products(0, backend)) <= 1e-14,
                   backend << ", n = " << n << ", shift " << shift);
      }
    }
  }
}

// Far from 0, φ″ is all but constant across the weights, so any divergence acts as the Euclidean.
BOOST_AUTO_TEST_CASE(far_from_zero_rounding_neither_joins_nor_splits_blocks) {
  constexpr std::size_t n = 200;
  Random random(4);
  for (const double shift : {1e6, 1e9}) {
    const auto product_of = [](Numbers weights, Numbers point, double by, const Spec& divergence,
                               Numbers v) {
      for (Numbers* numbers : {&weights, &point}) {
        std::ranges::for_each(*numbers, [&](double& number) { number += by; });
      }
      Projector projector(Polytope(weights), divergence);
      ProjectionJacobian(projector, point, weights).point_product(v, v);
      return v;
    };
    for (int draw = 0; draw < 10; ++draw) {
      const Numbers weights = normals(n, 10, random);
      const Numbers point = normals(n, draw % 2 == 0 ? 3 : 30, random);
      const Numbers v = normals(n, 1, random);
      const Numbers wanted = product_of(weights, point, 0, "euclidean", v);
      for (const Spec& divergence : {Spec("euclidean"), Spec("entropy"), Spec("tsallis"),
                                     spec("binary_entropy", {{"upper", 4 * shift}})}) {
        BOOST_TEST(largest_difference(product_of(weights, point, shift, divergence, v), wanted) <=
                       1e3 / shift,
                   divergence.to_string() << ", shift " << shift << ", draw " << draw);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(an_item_at_zero_keeps_its_v_out_of_the_product) {
  // The third item is at a kink under the Euclidean divergence, then far below, then masked.
  for (const double third : {0.25, -1e4, -HUGE_VAL}) {
    for (const std::size_t n : {3, 6}) {
      for (const char* divergence : {"euclidean", "entropy"}) {
        Numbers point{1, 0.5, third};
        point.resize(n, -1e4);
        Projector projector(polytopes().make("simplex", n), divergence);
        Numbers x(n);
        const ProjectionJacobian jacobian(projector, point, x, Space::dual);
        const auto product_with = [&](double at_zero) {
          Numbers v(n);
          std::ranges::transform(x, v.begin(), [&](double u) { return u > 0 ? 1 / u : at_zero; });
          jacobian.point_product(v, v);
          return v;
        };
        BOOST_TEST(product_with(0)[1] > 0);
        BOOST_CHECK(product_with(std::nan("")) == product_with(0));
        BOOST_CHECK(product_with(HUGE_VAL) == product_with(0));
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
