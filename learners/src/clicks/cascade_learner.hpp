#pragma once

#include "clicks/list_learner.hpp"

namespace permulearn::detail {

/// Counts as the cascade model explains clicks: the user saw the slots down to the first click, or
/// all if there was none. It ranks by a score of those counts.
class CascadeLearner : public ListLearner {
public:
  bool keep_state(StateKeeper& state) final {
    state.keep("clicks", clicks_);
    state.keep("looks", looks_);
    state.keep("scores", scores_);
    return ListLearner::keep_state(state);
  }

protected:
  explicit CascadeLearner(const Game& game)
      : ListLearner(game), clicks_(items()), looks_(items()), scores_(items()) {}

  /// Sets `scores_`, which holds those of the round before.
  virtual void score(Random& random) = 0;

  std::vector<double> clicks_;
  std::vector<double> looks_;
  std::vector<double> scores_;

private:
  void choose(Random& random, std::span<std::uint32_t> shown) final {
    score(random);
    list_highest(scores_, shown);
  }

  void learn(Order shown, ConstVector clicks) final {
    for (std::size_t slot = 0; slot < shown.size(); ++slot) {
      ++looks_[shown[slot]];
      if (clicks[slot] != 0) {
        ++clicks_[shown[slot]];
        return;
      }
    }
  }
};

}  // namespace permulearn::detail
