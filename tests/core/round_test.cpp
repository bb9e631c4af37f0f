// The small parts of a round: observations, kernels and timings.
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/projection_cost.hpp"
#include "permulearn/core/observation.hpp"
#include "support/checks.hpp"

using namespace permulearn;
using namespace permulearn::testing;

BOOST_AUTO_TEST_SUITE(round_parts)

BOOST_AUTO_TEST_CASE(an_observation_holds_only_what_its_feedback_allows) {
  const std::vector<double> vertex{2, 0, 1};
  const std::vector<double> losses{0.5, 0.25, 1};
  Observation semi_bandit(Feedback::semi_bandit, 3);
  semi_bandit.reveal(vertex, losses);
  BOOST_TEST(semi_bandit.losses()[0] == 0.5);
  BOOST_TEST(std::isnan(semi_bandit.losses()[1]));
  Observation bandit(Feedback::bandit, 3);
  bandit.reveal(vertex, losses);
  BOOST_TEST(bandit.paid() == 2);
  check_refused<std::logic_error>([&] { bandit.losses(); }, {"bandit"});
}

BOOST_AUTO_TEST_CASE(kernels_are_right_at_every_length) {
  on_every_simd_target([] {
    std::vector<double> values;
    for (int n = 1; n < 70; ++n) {
      values.push_back(n);
      BOOST_TEST(detail::dot(values, values) == n * (n + 1) * (2 * n + 1) / 6.0);
      std::vector<double> spoiled = values;
      detail::add_scaled(spoiled, -0.5, values);
      BOOST_TEST(spoiled.back() == n / 2.0);
    }
  });
}

BOOST_AUTO_TEST_CASE(quantiles_are_within_a_bucket) {
  detail::Timings timings;
  for (std::uint64_t ns = 1; ns <= 100'000; ++ns) {
    timings.add(ns);
  }
  BOOST_TEST(timings.mean_ns() == 50'000.5);
  BOOST_TEST(timings.quantile_ns(0.0005) == 50);
  BOOST_TEST(std::abs(timings.quantile_ns(0.5) / 50'000 - 1) <= 1.0 / 64);
  BOOST_TEST(std::abs(timings.quantile_ns(0.99) / 99'000 - 1) <= 1.0 / 64);
}

BOOST_AUTO_TEST_SUITE_END()
