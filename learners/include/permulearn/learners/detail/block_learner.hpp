#pragma once

#include <functional>

#include "permulearn/core/detail/sum.hpp"
#include "permulearn/learners/detail/loss_block.hpp"
#include "permulearn/learners/detail/stepper.hpp"

namespace permulearn::detail {

/// What a learner's plays have cost so far.
struct Charges {
  CompensatedSum paid;      ///< Of ⟨vertex, losses⟩.
  CompensatedSum expected;  ///< Of ⟨mean, losses⟩.
  CompensatedSum pseudo;    ///< Of ⟨vertex, mean losses⟩.
};

/// Where the plays of a block go.
struct BlockPlays {
  Random& random;
  Round& round;
  Vector vertex;
  Charges& charges;
  /// From this round on, each play must be written out and shown.
  std::int64_t first_shown;
  const std::function<void()>& on_shown;

  /// Returns whether the round is one to show.
  bool begin_round() { return ++round.facts().round >= first_shown; }
  void charge(double paid, double expected, double pseudo) {
    round.facts().paid = paid;
    charges.paid += paid;
    charges.expected += expected;
    charges.pseudo += pseudo;
  }
  /// After the round was charged, and `vertex` written.
  void show(ConstVector mean) {
    round.facts().vertex = vertex;
    round.facts().mean = mean;
    on_shown();
  }
};

/// A further base of a built-in learner. It plays a whole block as it would round by round, with
/// the same random words, and is trusted to look at no loss that its feedback hides.
struct PERMULEARN_EXPORT BlockLearner {
  virtual ~BlockLearner() = default;

  /// Asked once. If so, all of its rounds come in blocks.
  virtual bool plays_blocks() const = 0;
  virtual void play_block(LossBlock& block, BlockPlays& plays) = 0;
};

}  // namespace permulearn::detail
