// What weights cost in a row, from which items may be absent.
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

// A fee is paid on Σ|x − drifted|: each unit of wealth that is sold, and each that is bought.
double ConvexAccount::charge(std::size_t row, ConstVector weights) {
  const ConstVector x = table_.play_of(row, weights, play_);
  const double combined = combined_ = table_.combine(row, x);
  const double loss = table_.loss->value(combined, table_.targets[row]);
  loss_ += loss;
  if (table_.fee > 0) {
    if (drifted_.empty()) {
      drifted_.assign(x.begin(), x.end());
    }
    double turnover = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      turnover += std::abs(x[i] - drifted_[i]);
      drifted_[i] = x[i] == 0 ? 0 : x[i] * table_.row(row)[i] / combined;
    }
    fee_loss_ += -std::log1p(-table_.fee * turnover);
  }
  return loss;
}

}  // namespace permulearn::detail
