#include <numeric>

#include "fixtures.hpp"
#include "permulearn/projections/project.hpp"

using namespace permulearn;
using namespace permulearn::testing;

BOOST_AUTO_TEST_SUITE(functions)

BOOST_AUTO_TEST_CASE(project_takes_eigen_vectors) {
  const Eigen::VectorXd x = project(Eigen::Vector3d(0.5, 0.25, -4), "simplex");
  BOOST_TEST(largest_difference(as_span(x), Numbers{0.625, 0.375, 0}) == 0);
  check_refused([] { project(Eigen::VectorXd(), "simplex"); }, {"no items"});
}

BOOST_AUTO_TEST_CASE(the_sorted_l1_prox_beats_every_nearby_point) {
  Random random(1);
  const Eigen::VectorXd lambda = Eigen::VectorXd::LinSpaced(12, 0.4, 1.5);
  Eigen::VectorXd v(12);
  for (double& entry : v) {
    entry = 1.2 * random.normal();
  }
  const auto objective = [&](const Eigen::VectorXd& x) {
    Eigen::VectorXd sizes = x.cwiseAbs();
    std::sort(sizes.begin(), sizes.end());
    return (x - v).squaredNorm() / 2 + sizes.dot(lambda);
  };
  const Eigen::VectorXd best = prox_sorted_l1(v, lambda);
  BOOST_TEST((best.array() == 0).count() > 0);
  BOOST_TEST((best.array() != 0).count() > 0);
  for (int trial = 0; trial < 2000; ++trial) {
    Eigen::VectorXd moved = best;
    for (double& entry : moved) {
      entry += random.bernoulli(0.2) ? 1e-4 * random.normal() : 0;
    }
    BOOST_TEST(objective(moved) >= objective(best));
  }
}

BOOST_AUTO_TEST_CASE(with_equal_weights_it_is_soft_thresholding) {
  const Eigen::VectorXd x = prox_sorted_l1(Eigen::Vector3d(3, -0.5, -2), Eigen::Vector3d::Ones());
  BOOST_TEST(largest_difference(as_span(x), Numbers{2, 0, -1}) == 0);
}

BOOST_AUTO_TEST_CASE(isotonic_least_squares_meet_the_max_min_formula) {
  Random random(2);
  const Numbers data = make_pattern("random", 30, 1, random);
  const Numbers y =
      minimize_isotonic([&](std::size_t i, double at) { return at - data[i]; }, 30, -10, 10, 1e-12);
  for (std::size_t i = 0; i < 30; ++i) {
    double expected = -10;
    for (std::size_t first = 0; first <= i; ++first) {
      double least = 10;
      for (std::size_t end = i + 1; end <= 30; ++end) {
        least = std::min(least, std::accumulate(data.data() + first, data.data() + end, 0.0) /
                                    static_cast<double>(end - first));
      }
      expected = std::max(expected, least);
    }
    BOOST_TEST(std::abs(y[i] - expected) <= 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(isotonic_absolute_errors_give_medians) {
  const Numbers data{-1, 9, 4, 2, 12};
  const Numbers y =
      minimize_isotonic([&](std::size_t i, double at) { return at < data[i] ? -1 : 1; }, 5, 0, 20);
  BOOST_TEST(largest_difference(y, Numbers{0, 4, 4, 4, 12}) <= 1e-10);
  const Derivative undefined = [](std::size_t, double) { return std::nan(""); };
  check_refused<ConvergenceError>([&] { minimize_isotonic(undefined, 3, 0, 1); }, {"NaN"});
  check_refused([&] { minimize_isotonic(undefined, 3, 1, 0); }, {"no interval"});
}

BOOST_AUTO_TEST_SUITE_END()
