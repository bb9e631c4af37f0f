#include "permulearn/core/polytope.hpp"

#include <algorithm>
#include <numeric>

#include "permulearn/core/random.hpp"
#include "support/checks.hpp"

using namespace permulearn;
using namespace permulearn::testing;

BOOST_AUTO_TEST_SUITE(polytope)

BOOST_AUTO_TEST_CASE(each_kind_has_its_weights) {
  const auto check = [](const Spec& named, const std::vector<double>& expected) {
    const Polytope made = polytopes().make(named, expected.size());
    BOOST_TEST(largest_difference(made.weights(), expected) <= 1e-15, named.to_string());
  };
  check("permutahedron", {4, 3, 2, 1});
  check(spec("truncated_permutahedron", {{"k", 2}}), {3, 3, 3, 2, 1});
  check(spec("top_k_ranking", {{"k", 2}}), {2, 1, 0, 0});
  check(spec("top_k", {{"k", 2}}), {1, 1, 0});
  check(spec("simplex", {{"radius", 3}}), {3, 0});
  check(spec("capped_simplex", {{"cap", 0.4}}), {0.4, 0.4, 0.2, 0});
  check(spec("dcg", {{"k", 3}}), {1, 0.6309297535714575, 0.5, 0});
  check("reciprocal_rank", {1, 0.5, 1.0 / 3});
  check(spec("weights", {{"c", std::vector<double>{-1, 5, 2}}}), {5, 2, -1});
  BOOST_TEST(polytopes().make(spec("capped_simplex", {{"cap", 0.1}}), 12).distinct_weights() == 2U);
  BOOST_TEST(polytopes().make(spec("capped_simplex", {{"cap", 1.0 / 49}}), 49).distinct_weights() ==
             1U);
}

BOOST_AUTO_TEST_CASE(the_best_vertex_is_the_best_of_all_permutations) {
  Random random(1);
  for (std::size_t n = 1; n <= 7; ++n) {
    std::vector<double> c(n);
    std::vector<double> losses(n);
    for (std::size_t i = 0; i < n; ++i) {
      c[i] = static_cast<double>(random.below(4));
      losses[i] = static_cast<double>(random.below(9)) - 4;
    }
    const Polytope polytope(c);
    std::sort(c.begin(), c.end());
    double least = 1e9;
    do {
      least = std::min(least, std::inner_product(c.begin(), c.end(), losses.begin(), 0.0));
    } while (std::next_permutation(c.begin(), c.end()));
    std::vector<double> vertex(n);
    polytope.best_vertex(losses, vertex);
    BOOST_TEST(polytope.is_vertex(vertex));
    BOOST_TEST(std::inner_product(vertex.begin(), vertex.end(), losses.begin(), 0.0) == least);
    BOOST_TEST(polytope.best_loss(losses) == least);
  }
  BOOST_TEST(Polytope({2, 1}, true).best_loss(std::vector<double>{1, -3}) == -7);
}

BOOST_AUTO_TEST_CASE(membership) {
  using Point = std::vector<double>;
  const Polytope polytope({3, 2, 1});
  BOOST_TEST(polytope.contains(Point{1.5, 3, 1.5}));
  BOOST_TEST(!polytope.contains(Point{2.6, 2.6, 0.8}));
  BOOST_TEST(!polytope.contains(Point{2, 2, 1.9}));
  BOOST_TEST(!polytope.contains(Point{2, 2, std::nan("")}));
  BOOST_TEST(!polytope.is_vertex(Point{2, 2, 2}));
  BOOST_TEST(Polytope({1, 0}, true).contains(Point{-0.5, 0.25}));
  BOOST_TEST(!Polytope({1, 0}, true).contains(Point{-0.5, 0.75}));
}

BOOST_AUTO_TEST_CASE(impossible_ones_are_refused) {
  check_refused(
      [] {
        polytopes().make(spec("capped_simplex", {{"cap", 0.2}}), 4);
      },
      {"cap: 0.2 is below 1/n", "0.25"});
  check_refused([] { polytopes().make(spec("l1_ball", {{"radius", -1}}), 4); }, {"radius: -1"});
  check_refused([] { polytopes().make(spec("top_k", {{"k", 5}}), 4); }, {"k: 5", "4 items"});
  check_refused([] { polytopes().make("simplex", 0); }, {"no items"});
  check_refused([] { Polytope({1, -1}, true); }, {"-1", "signed"});
  check_refused([] { Polytope({1, std::nan("")}); }, {"nan"});
}

BOOST_AUTO_TEST_SUITE_END()
