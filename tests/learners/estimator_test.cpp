// Means, covariances and estimators against the enumeration of every outcome.
#include <algorithm>
#include <numeric>

#include "bandit/dense_estimator.hpp"
#include "bandit/swap_estimator.hpp"
#include "permulearn/core/sampler.hpp"
#include "permulearn/projections/projector.hpp"
#include "sampling/plackett_luce.hpp"
#include "semi_bandit/semi_bandit.hpp"
#include "support/checks.hpp"

using namespace permulearn;
using namespace permulearn::testing;

namespace {

using Point = std::vector<double>;

struct Outcome {
  double probability;
  Point vertex;
};
using Distribution = std::vector<Outcome>;

Point mean_of(const Distribution& outcomes) {
  Point mean(outcomes[0].vertex.size());
  for (const Outcome& outcome : outcomes) {
    for (std::size_t i = 0; i < mean.size(); ++i) {
      mean[i] += outcome.probability * outcome.vertex[i];
    }
  }
  return mean;
}

Point covariance_of(const Distribution& outcomes) {
  const Point mean = mean_of(outcomes);
  const std::size_t n = mean.size();
  Point matrix(n * n);
  for (const Outcome& outcome : outcomes) {
    for (std::size_t cell = 0; cell < n * n; ++cell) {
      matrix[cell] += outcome.probability * (outcome.vertex[cell / n] - mean[cell / n]) *
                      (outcome.vertex[cell % n] - mean[cell % n]);
    }
  }
  return matrix;
}

/// Each place goes to one of the items left, with a probability proportional to e^score.
Distribution plackett_luce_outcomes(const Point& scores, const Point& c) {
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  Distribution outcomes;
  do {
    Outcome outcome{1, Point(c.size())};
    for (std::size_t place = 0; place < order.size(); ++place) {
      double odds = 0;
      for (std::size_t later = place; later < order.size(); ++later) {
        odds += std::exp(scores[order[later]] - scores[order[place]]);
      }
      outcome.probability /= odds;
      outcome.vertex[order[place]] = c[place];
    }
    outcomes.push_back(outcome);
  } while (std::next_permutation(order.begin(), order.end()));
  return outcomes;
}

/// Every result of the sampler's swaps, for falling x.
Distribution swap_outcomes(const Point& x, const Point& c) {
  Distribution outcomes{{1, c}};
  Point u = c;
  for (std::size_t k = 1; k < x.size(); ++k) {
    for (std::size_t j = k; j-- > 0;) {
      const double moved = std::min(u[j] - x[j], x[k] - u[k]);
      if (moved <= 0) {
        continue;
      }
      const double probability = moved / (u[j] - u[k]);
      for (std::size_t i = 0, count = outcomes.size(); i < count; ++i) {
        outcomes.push_back({outcomes[i].probability * probability, outcomes[i].vertex});
        std::swap(outcomes.back().vertex[j], outcomes.back().vertex[k]);
        outcomes[i].probability *= 1 - probability;
      }
      u[j] -= moved;
      u[k] += moved;
    }
  }
  return outcomes;
}

const Point full_weights{5, 4, 3, 2, 1};
const Point cut_weights{3, 1, 1, 0, 0};
const Point cut_mean{1.6, 1.5, 1.1, 0.5, 0.3};
const Point some_losses{2.5, 3, 2, 4, 3.25};

}  // namespace

BOOST_AUTO_TEST_SUITE(estimators)

BOOST_AUTO_TEST_CASE(plackett_luce_moments_are_exact) {
  for (const Point& scores : {Point{0.3, -1, 2, 0.3, 0}, Point{900, 0, -900, 0.5, 899}}) {
    const Distribution outcomes = plackett_luce_outcomes(scores, full_weights);
    Point mean(5);
    Point scratch(50);
    Point covariance(25);
    detail::plackett_luce_mean(scores, mean);
    detail::plackett_luce_covariance(scores, scratch, covariance);
    BOOST_TEST(largest_difference(mean, mean_of(outcomes)) <= 1e-13);
    BOOST_TEST(largest_difference(covariance, covariance_of(outcomes)) <= 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(the_swap_covariance_is_exact) {
  const Distribution outcomes = swap_outcomes(cut_mean, cut_weights);
  Point covariance(25);
  Sampler(Polytope(cut_weights), Sampler::Method::swaps).covariance(cut_mean, covariance);
  BOOST_TEST(largest_difference(mean_of(outcomes), cut_mean) <= 1e-14);
  BOOST_TEST(largest_difference(covariance, covariance_of(outcomes)) <= 1e-14);
}

BOOST_AUTO_TEST_CASE(the_semi_bandit_estimate_is_unbiased) {
  Distribution estimates = swap_outcomes(cut_mean, cut_weights);
  for (Outcome& outcome : estimates) {
    Observation observation(Feedback::semi_bandit, 5);
    observation.reveal(outcome.vertex, some_losses);
    Point estimate(5);
    detail::add_loss_estimate(estimate, observation, cut_mean, 2);
    outcome.vertex = estimate;
  }
  BOOST_TEST(largest_difference(mean_of(estimates), Point{0.5, 1, 0, 2, 1.25}) <= 1e-14);
}

BOOST_AUTO_TEST_CASE(the_bandit_estimate_is_unbiased_whatever_came_before) {
  constexpr double gamma = 0.15;
  for (const Point& c : {full_weights, cut_weights}) {
    const Distribution own = c == cut_weights ? swap_outcomes(cut_mean, c)
                                              : plackett_luce_outcomes({0.3, -1, 2, 0.3, 0}, c);
    Distribution mixture = plackett_luce_outcomes(Point(5), c);
    for (Outcome& outcome : mixture) {
      outcome.probability *= gamma;
    }
    for (const Outcome& outcome : own) {
      mixture.push_back({(1 - gamma) * outcome.probability, outcome.vertex});
    }
    const Point mixture_mean = mean_of(mixture);
    double half_range = 0;  // Σ|cᵢ| · w/2, and the losses have the width 2.
    for (const double weight : c) {
      half_range += std::abs(weight);
    }
    for (Outcome& outcome : mixture) {
      detail::DenseEstimator estimator({Polytope(c), 10, {2, 4}}, gamma);
      std::ranges::copy(mean_of(own), estimator.own_mean().begin());
      std::ranges::copy(covariance_of(own), estimator.own_covariance().begin());
      Random random(1);
      Point unused(5);
      estimator.explores(random, unused);
      BOOST_TEST(largest_difference(estimator.mean(), mixture_mean) <= 1e-13);
      Observation observation(Feedback::bandit, 5);
      const Point earlier_losses(5, 3.7);
      observation.reveal(c, earlier_losses);
      estimator.estimate(observation);
      observation.reveal(outcome.vertex, some_losses);
      const ConstVector estimate = estimator.estimate(observation);
      for (std::size_t i = 0; i < 5; ++i) {
        outcome.vertex[i] = estimate[i] * half_range + 2.95;  // The mean loss.
      }
    }
    BOOST_TEST(largest_difference(mean_of(mixture), some_losses) <= 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(the_smoother_solves_what_cholesky_does) {
  Random random(7);
  for (const std::size_t n : {2U, 3U, 7U, 40U, 150U}) {
    for (const Spec& name :
         {Spec("permutahedron"), Spec("simplex"), spec("top_k", {{"k", n / 2}})}) {
      for (const double gamma : {1e-4, 0.1, 0.9, 1.0}) {
        for (const double spread : {0.0, 0.3, 3.0, 300.0}) {
          const Game game{polytopes().make(name, n), 10, {0, 1}};
          Point x(n);
          Point losses(n);
          for (std::size_t i = 0; i < n; ++i) {
            x[i] = spread * game.polytope.weights().front() * std::round(4 * random.normal()) / 4;
            losses[i] = random.uniform();
          }
          Projector(game.polytope).project(x, x);
          Sampler sampler(game.polytope, Sampler::Method::swaps);
          detail::DenseEstimator dense(game, gamma);
          std::ranges::copy(x, dense.own_mean().begin());
          sampler.covariance(x, dense.own_covariance());
          detail::SwapEstimator smoother(game, gamma);
          smoother.set_own_mean(x, {});
          Point vertex(n);
          dense.explores(random, vertex);
          smoother.explores(random, vertex);
          std::ranges::copy(game.polytope.weights(), vertex.begin());
          random.shuffle(vertex);
          Observation observation(Feedback::bandit, n);
          observation.reveal(vertex, losses);
          const ConstVector wanted = dense.estimate(observation);
          const double size = largest_difference(wanted, Point(n));
          BOOST_TEST(
              largest_difference(smoother.estimate(observation), wanted) <= 1e-9 * size + 1e-11,
              "n = " << n << ", gamma = " << gamma << ", spread = " << spread);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
