#pragma once

#include <memory>
#include <optional>

#include "permulearn/core/environment.hpp"
#include "permulearn/core/export.hpp"

// The game of clicks. Its polytope is `top_k_ranking`, and a vertex is a list of k items: the one
// with weight k stands in the top slot, the one with weight 1 in the last, and the others are not
// shown. The weights mean nothing else, and there is no loss vector.
namespace permulearn {

/// The users of a click model in one run. Each round calls `click`, `reward` and `best_reward`, in
/// that order.
class PERMULEARN_EXPORT ClickEpisode : public Episode {
public:
  /// Sets the entry of each clicked slot to 1; all come as 0. `shown` has the item in each slot.
  /// All randomness must come from `random`. Draw as much whatever is shown, and all learners meet
  /// the same users.
  virtual void click(Random& random, Order shown, Vector clicks) = 0;

  /// The mean number of clicks on a list in this round, and the most that any list has. Without
  /// both, there is no pseudo-regret.
  virtual std::optional<double> reward(Order /*shown*/) const { return std::nullopt; }
  virtual std::optional<double> best_reward() const { return std::nullopt; }

  /// Throws std::logic_error.
  void next(Random& random, Vector losses) final;
};

/// An environment that answers a list with clicks.
class PERMULEARN_EXPORT ClickModel : public Environment {
public:
  /// Begins a run. Throws InputError if the model does not fit so many slots.
  virtual std::unique_ptr<ClickEpisode> open(std::size_t slots, Random& random) const = 0;

  /// For a position-based model, the probability that a user looks at each slot; else empty.
  virtual ConstVector examination() const { return {}; }

  LossRange range() const final { return {-1, 0}; }
  /// Checks the polytope and the examination probabilities, and calls `open`.
  std::unique_ptr<Episode> start(const Game& game, Random& random) const final;
};

}  // namespace permulearn
