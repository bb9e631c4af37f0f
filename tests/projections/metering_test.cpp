// What a comparison of back-ends measures, and whether it is fair.
#include <algorithm>

#include "fixtures.hpp"
#include "permulearn/projections/detail/metered_projector.hpp"

using namespace permulearn;
using namespace permulearn::testing;

BOOST_AUTO_TEST_SUITE(metering)

BOOST_AUTO_TEST_CASE(each_backend_takes_each_turn_and_follows_each_other_equally_often) {
  for (std::size_t count = 2; count <= 7; ++count) {
    detail::BalancedOrder order(count);
    std::vector<int> turns(count * count);
    std::vector<int> follows(count * count);
    for (std::size_t round = 0; round < 6 * count; ++round, order.next_round()) {
      for (std::size_t turn = 0; turn < count; ++turn) {
        ++turns[order[turn] * count + turn];
        follows[order[turn] * count + order[turn - (turn > 0 ? 1 : 0)]] += 1;
      }
    }
    BOOST_CHECK(turns == std::vector<int>(count * count, 6));
    BOOST_CHECK(follows == std::vector<int>(count * count, 6));
  }
}

BOOST_AUTO_TEST_CASE(auto_names_what_it_has_run) {
  constexpr std::size_t n = 5000;
  Random random(1);
  const Numbers pools_whole = make_pattern("random", n, 1, random);
  const Numbers pools_little = make_pattern("random", n, 1e7, random);
  Projector first(polytopes().make("permutahedron", n));
  Projector second(first.polytope());
  projected(first, pools_whole);
  projected(second, pools_little);
  BOOST_TEST(first.method() == "core_pav");
  BOOST_TEST(first.work().pools == n - 1);
  BOOST_TEST(second.method() == "pav");
  projected(second, pools_whole);
  BOOST_TEST(second.method() == "core_pav+pav");
}

BOOST_AUTO_TEST_CASE(pav_counts_the_steps_that_it_takes) {
  constexpr std::size_t n = 1000;
  on_every_simd_target([] {
    // Both pool into one block. In the first every pair violates; in the second only the last,
    // and its block then takes in one rank after another.
    Numbers weights(n);
    Numbers late(n);
    for (std::size_t i = 0; i < n; ++i) {
      weights[i] = i + 1 < n ? static_cast<double>(n - i) : -1e7;
      late[i] = -1.5 * static_cast<double>(i);
    }
    Projector at_once(Polytope(weights), "euclidean", "pav");
    Projector in_turn(at_once.polytope(), "euclidean", "pav");
    projected(at_once, Numbers(n, 0));
    projected(in_turn, late);
    BOOST_TEST(at_once.work().pools == n - 1);
    BOOST_TEST(in_turn.work().pools == n - 1);
    BOOST_TEST(in_turn.work().visits >= 2 * (n - 4));
    BOOST_TEST(in_turn.work().evaluations > at_once.work().evaluations);
  });
}

BOOST_AUTO_TEST_CASE(a_sample_is_timed_unless_backends_are_compared_or_watched) {
  const Polytope polytope = polytopes().make("simplex", 10);
  const auto cost_of = [&](const Value::List& compared, bool is_watched) {
    detail::MeteredProjector projector(polytope, divergences().make("entropy", polytope), "auto",
                                       compared);
    projector.costs().front().is_watched = is_watched;
    Numbers x(10);
    for (int round = 0; round < 10'007; ++round) {
      projector.project(Numbers(10), x);
    }
    return projector.costs().front();
  };
  const detail::ProjectionCost sampled = cost_of({}, false);
  BOOST_TEST(sampled.timings.count == 10'007U);
  BOOST_TEST(sampled.work.evaluations == 100'070U);
  BOOST_TEST(sampled.untimed > 9700U);
  BOOST_TEST(sampled.untimed < 9900U);
  BOOST_TEST(cost_of({"pav"}, false).untimed == 0U);
  BOOST_TEST(cost_of({}, true).untimed == 0U);
}

BOOST_AUTO_TEST_SUITE_END()
