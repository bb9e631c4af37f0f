#pragma once

#include <numeric>
#include <vector>

#include "permulearn/core/random.hpp"

namespace permulearn::detail {

/// The orders in which compared back-ends take their turns, round after round. Each leaves the
/// caches and the branch predictor in a state that helps or hinders the next.
///
/// The rounds are the rows of a Williams design: 0, 1, m − 1, 2, m − 2, …, its m shifts, and their
/// reversals. Over those 2m rounds, each back-end takes each turn twice, and follows each other one
/// twice. The back-ends are then dealt their places anew, which evens out longer chains too.
class BalancedOrder {
public:
  explicit BalancedOrder(std::size_t count) : backends_(count) {
    std::iota(backends_.begin(), backends_.end(), 0);
  }

  /// Whose turn it is in this round.
  std::size_t operator[](std::size_t turn) const {
    const std::size_t count = backends_.size();
    turn = round_ % 2 == 0 ? turn : count - 1 - turn;
    const std::size_t place = turn % 2 == 1 ? (turn + 1) / 2 : count - turn / 2;
    return backends_[(place + round_ / 2) % count];
  }

  void next_round() {
    if (++round_ == 2 * backends_.size()) {
      round_ = 0;
      random_.shuffle(backends_);
    }
  }

private:
  std::vector<std::size_t> backends_;
  std::size_t round_ = 0;
  Random random_{0};
};

}  // namespace permulearn::detail
