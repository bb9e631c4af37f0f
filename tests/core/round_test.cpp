// The small parts of a round: observations, kernels and timings.
#include <algorithm>
#include <numeric>

#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/projection_cost.hpp"
#include "permulearn/core/observation.hpp"
#include "permulearn/core/sampler.hpp"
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

BOOST_AUTO_TEST_CASE(the_tally_is_right_and_sees_a_bad_loss_anywhere) {
  on_every_simd_target([] {
    for (std::size_t n = 1; n < 40; ++n) {
      std::vector<double> vertex(n);
      std::iota(vertex.begin(), vertex.end(), 0);
      std::vector<double> losses(n, 3);
      const std::vector<double> mean(n, 0.5);
      const std::vector<double> mean_losses(n, 2.5);
      std::vector<double> totals(n, 1);
      std::vector<double> shown(n);
      const detail::RoundKernels& kernels = (*detail::round_kernels)[n];
      const auto add_losses = [&] {
        return kernels.add_losses(totals.data(), losses.data(), 1, n, n, 2, 3);
      };
      const detail::RoundSums sums = kernels.tally(
          {vertex.data(), losses.data(), mean.data(), mean_losses.data(), shown.data()}, n);
      const auto size = static_cast<double>(n);
      BOOST_TEST(add_losses());
      BOOST_TEST(sums.squared_length == (size - 1) * size * (2 * size - 1) / 6);
      BOOST_TEST(sums.paid == 1.5 * size * (size - 1));
      BOOST_TEST(sums.expected == 1.5 * size);
      BOOST_TEST(sums.pseudo == 1.25 * size * (size - 1));
      BOOST_CHECK(totals == std::vector<double>(n, 4));
      BOOST_TEST(std::isnan(shown[0]));
      kernels.add_importance_weighted(totals.data(), shown.data(), 2, vertex.data(), mean.data(),
                                      n);
      for (std::size_t item = 0; item < n; ++item) {
        BOOST_TEST(totals[item] == 4 + 2 * vertex[item]);
      }
      for (double& loss : losses) {
        for (const double bad : {1.999, 3.001, std::nan("")}) {
          loss = bad;
          BOOST_TEST(!add_losses());
        }
        loss = 3;
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(one_item_is_picked_by_the_inverse_of_its_distribution) {
  on_every_simd_target([] {
    for (std::size_t n = 2; n < 70; ++n) {
      std::vector<double> x(n);
      Random random(n);
      for (int share = 0; share < 64; ++share) {
        x[random.below(n)] += 1.0 / 64;
      }
      std::vector<double> ends(n);
      std::partial_sum(x.begin(), x.end(), ends.begin());
      Sampler sampler(polytopes().make("simplex", n));
      for (int draw = 0; draw < 30; ++draw) {
        std::vector<double> wanted(n);
        wanted[std::ranges::upper_bound(ends, Random(random).uniform()) - ends.begin()] = 1;
        std::vector<double> vertex(n, -1);
        sampler.draw(x, random, vertex);
        BOOST_CHECK(vertex == wanted);
      }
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
