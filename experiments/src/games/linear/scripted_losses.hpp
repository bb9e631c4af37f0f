#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "permulearn/core/environment.hpp"

// The losses on which the laws try a learner.
namespace permulearn::detail {

/// An item's loss in a round, as a share of the range. Its coin is the same in every repetition.
using LossScript = std::function<double(std::int64_t round, std::size_t item, double coin)>;

class Scripted final : public Environment {
public:
  Scripted(std::size_t items, LossScript script) : items_(items), script_(std::move(script)) {}

  std::size_t items() const override { return items_; }
  std::unique_ptr<Episode> start(const Game& game, Random& /*random*/) const override {
    return std::make_unique<Run>(script_, game.losses);
  }

private:
  struct Run final : Episode {
    Run(const LossScript& given, LossRange ends) : script(given), range(ends) {}
    void next(Random& /*random*/, Vector losses) override {
      ++round;
      for (std::size_t item = 0; item < losses.size(); ++item) {
        losses[item] = std::lerp(range.low, range.high, script(round, item, coins.uniform()));
      }
    }

    const LossScript& script;
    LossRange range;
    Random coins{1, 0, Random::Role::environment};
    std::int64_t round = 0;
  };

  std::size_t items_;
  LossScript script_;
};

/// Coins with means from 0.1 to 0.9 along the items, or back.
inline LossScript sloped_coins(std::size_t items, bool is_reversed = false) {
  return [=](std::int64_t, std::size_t item, double coin) {
    const double along = static_cast<double>(item) / std::max(1.0, static_cast<double>(items) - 1);
    return coin < 0.1 + 0.8 * (is_reversed ? 1 - along : along) ? 1.0 : 0.0;
  };
}

}  // namespace permulearn::detail
