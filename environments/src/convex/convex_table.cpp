// Items that are absent from a round.
#include <cmath>

#include "permulearn/environments/detail/convex_game.hpp"

namespace permulearn::detail {

ConstVector ConvexTable::play_of(std::size_t index, ConstVector x,
                                 std::vector<double>& room) const {
  if (!allows_absence) {
    return x;
  }
  const ConstVector a = row(index);
  room.resize(items);
  double sum = 0;
  double present = 0;
  for (std::size_t i = 0; i < items; ++i) {
    // A weight may lie a rounding below 0, which scaling would blow up.
    sum += room[i] = std::isnan(a[i]) ? 0 : std::max(x[i], 0.0);
    present += std::isnan(a[i]) ? 0 : 1;
  }
  for (std::size_t i = 0; i < items; ++i) {
    room[i] = std::isnan(a[i]) ? 0 : (sum > 0 ? room[i] / sum : 1 / present);
  }
  return room;
}

// Relative to the heaviest item's value, so that the sum has about one rounding of its own size. An
// absent item's instant regret is then 0 to within that.
double ConvexTable::dot_of_present(std::size_t index, ConstVector play) const {
  const ConstVector a = row(index);
  const double base = a[std::ranges::max_element(play) - play.begin()];
  double sum = 0;
  for (std::size_t i = 0; i < items; ++i) {
    sum += std::isnan(a[i]) ? 0 : play[i] * (a[i] - base);
  }
  return base + sum;
}

}  // namespace permulearn::detail
