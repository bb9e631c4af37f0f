#include "permulearn/core/sampler.hpp"

#include "support/checks.hpp"

using namespace permulearn;
using namespace permulearn::testing;

namespace {

/// A mix of a few vertices, which lies on a face of the polytope if there are few enough.
std::vector<double> mix_of_vertices(std::vector<double> c, int vertices, Random& random) {
  std::vector<double> x(c.size());
  for (int vertex = 0; vertex < vertices; ++vertex) {
    random.shuffle(c);
    for (std::size_t i = 0; i < c.size(); ++i) {
      x[i] += c[i] / vertices;
    }
  }
  return x;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(sampler)

BOOST_AUTO_TEST_CASE(draws_vertices_whose_mean_is_x) {
  Random random(1);
  std::vector<double> many(150);
  for (double& weight : many) {
    weight = 4 * random.uniform();
  }
  for (const std::vector<double>& c : std::vector<std::vector<double>>{{5, 4, 3, 2, 1},
                                                                       {3.5, 0.2, 0.2, -1, 2, 2, 0},
                                                                       {1, 1, 0, 0, 0},
                                                                       {0.7, 0.1, 0.1},
                                                                       {2},
                                                                       many}) {
    for (const int vertices : {1, 2, 7}) {
      const Polytope polytope(c);
      const std::vector<double> x = mix_of_vertices(c, vertices, random);
      Sampler sampler(polytope);
      constexpr int draws = 10'000;
      std::vector<double> vertex(c.size());
      std::vector<double> mean(c.size());
      int others = 0;
      for (int draw = 0; draw < draws; ++draw) {
        sampler.draw(x, random, vertex);
        others += polytope.is_vertex(vertex) ? 0 : 1;
        for (std::size_t i = 0; i < c.size(); ++i) {
          mean[i] += vertex[i] / draws;
        }
      }
      BOOST_TEST(others == 0);
      // An entry's deviation is at most half the span of c.
      const double span = polytope.weights().front() - polytope.weights().back();
      BOOST_TEST(largest_difference(mean, x) <= 4 * span / 2 / std::sqrt(draws) + 1e-9);
    }
  }
}

BOOST_AUTO_TEST_CASE(its_covariance_is_that_of_its_draws) {
  Random random(2);
  for (const std::vector<double>& c :
       std::vector<std::vector<double>>{{1, 0.6, 0.5, 0.1, 0}, {1, 1, 0, 0, 0}}) {
    const std::vector<double> x = mix_of_vertices(c, 5, random);
    Sampler sampler(Polytope(c), Sampler::Method::swaps);
    std::vector<double> exact(25);
    sampler.covariance(x, exact);
    constexpr int draws = 400'000;
    std::vector<double> vertex(5);
    std::vector<double> seen(25);
    for (int draw = 0; draw < draws; ++draw) {
      sampler.draw(x, random, vertex);
      for (std::size_t cell = 0; cell < 25; ++cell) {
        seen[cell] += (vertex[cell / 5] - x[cell / 5]) * (vertex[cell % 5] - x[cell % 5]) / draws;
      }
    }
    BOOST_TEST(largest_difference(seen, exact) <= 4 * 0.25 / std::sqrt(draws));
  }
}

BOOST_AUTO_TEST_CASE(rounding_never_costs_a_pick) {
  Random random(3);
  const Polytope polytope({1, 1, 0, 0});
  Sampler sampler(polytope);
  std::vector<double> vertex(4);
  for (const double share : {0.4, 0.6}) {
    for (int draw = 0; draw < 100; ++draw) {
      sampler.draw(std::vector<double>(4, share), random, vertex);
      BOOST_TEST(polytope.is_vertex(vertex));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
