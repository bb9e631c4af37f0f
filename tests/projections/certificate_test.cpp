// The checks themselves, on answers that are wrong by a little, among many items.
#include <algorithm>

#include "fixtures.hpp"

using namespace permulearn;
using namespace permulearn::testing;

BOOST_AUTO_TEST_SUITE(certificate)

BOOST_AUTO_TEST_CASE(its_tolerance_does_not_grow_with_the_items) {
  constexpr std::size_t n = 200'000;
  constexpr double error = 1e-4;
  Projector projector(polytopes().make("permutahedron", n));
  const Polytope& polytope = projector.polytope();
  Random random(1);
  // No rank pools; one block holds most of them; many small blocks.
  Numbers apart(polytope.weights().begin(), polytope.weights().end());
  std::ranges::transform(apart, apart.begin(), [](double weight) { return 3 * weight; });
  for (Numbers theta : {apart, make_pattern("random", n, 0.3 * n, random),
                        make_pattern("random", n, 1.0 * n, random)}) {
    std::ranges::sort(theta, std::greater<>());
    const Numbers x = projected(projector, theta);
    BOOST_TEST(certificate_fault(polytope, projector.divergence(), theta, x) == "");
    BOOST_TEST(polytope.contains(x));
    for (const std::size_t rank : {n / 2, n - 2}) {
      for (const double shift : {error, -error}) {
        Numbers wrong = x;
        wrong[rank] += shift;
        BOOST_TEST(certificate_fault(polytope, projector.divergence(), theta, wrong) != "");
        wrong[rank + 1] -= shift;
        BOOST_TEST(certificate_fault(polytope, projector.divergence(), theta, wrong) != "");
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(it_refuses_a_large_block_that_takes_one_rank_too_many) {
  constexpr std::size_t n = 200'000;
  const Polytope polytope = polytopes().make("permutahedron", n);
  const double middle = polytope.mean_weight();
  Numbers theta(n, 0.001 / (n - 1) + (middle - 1) / (n - 1));
  theta.back() = 1 - middle - 0.001;
  Numbers pooled_whole = theta;
  std::ranges::transform(theta, pooled_whole.begin(), [&](double z) { return z + middle; });
  pooled_whole.back() = 1 - 0.001;
  BOOST_TEST(certificate_fault(polytope, *divergences().make("euclidean", polytope), theta,
                               pooled_whole) != "");
}

BOOST_AUTO_TEST_CASE(a_polytope_of_many_items_does_not_contain_a_point_that_is_off_by_a_little) {
  constexpr std::size_t n = 200'000;
  const Polytope polytope = polytopes().make("permutahedron", n);
  for (const auto& [rank, error] :
       {std::pair<std::size_t, double>{0, 1e-5}, {n / 2, 1e-4}, {n - 2, 1e-5}}) {
    Numbers x(polytope.weights().begin(), polytope.weights().end());
    x[rank] += error;
    x[rank + 1] -= error;
    BOOST_TEST(!polytope.contains(x), "rank " << rank);
  }
}

BOOST_AUTO_TEST_SUITE_END()
