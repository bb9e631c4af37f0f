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

BOOST_AUTO_TEST_SUITE_END()
