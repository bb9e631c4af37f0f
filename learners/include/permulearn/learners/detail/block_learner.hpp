#pragma once

#include <chrono>
#include <functional>

#include "permulearn/learners/detail/loss_block.hpp"
#include "permulearn/learners/detail/stepper.hpp"

namespace permulearn::detail {

/// Where the plays of a block go.
struct BlockPlays {
  Random& random;
  Round& round;
  Vector vertex;
  /// From this round on, each play must be written out and shown.
  std::int64_t first_shown;
  const std::function<void()>& on_shown;

  /// Sums over the block of ⟨vertex, losses⟩, ⟨mean, losses⟩ and ⟨vertex, mean losses⟩.
  double paid = 0;
  double expected = 0;
  double pseudo = 0;
  /// The time of the work that this learner would have done, had another not done it first.
  std::chrono::nanoseconds spared{};
  /// Set by a learner that wants to go on round by round.
  bool is_last = false;

  /// Returns whether the round is one to show.
  bool begin_round() { return ++round.facts().round >= first_shown; }
  void charge(double round_paid, double round_expected, double round_pseudo) {
    round.facts().paid = round_paid;
    paid += round_paid;
    expected += round_expected;
    pseudo += round_pseudo;
  }
  /// After the round was charged, and `vertex` written.
  void show(ConstVector mean) {
    round.facts().vertex = vertex;
    round.facts().mean = mean;
    on_shown();
  }
};

struct BlockLearner;

/// One run's part in a block.
struct BlockTurn {
  BlockLearner& learner;
  LossBlock& block;
  BlockPlays plays;
};

/// A further base of a built-in learner. It plays a whole block as it would round by round, with
/// the same random words, and is trusted to look at no loss that its feedback hides.
struct PERMULEARN_EXPORT BlockLearner {
  virtual ~BlockLearner() = default;

  /// Asked once. If so, its rounds come in blocks, until it calls one the last.
  virtual bool plays_blocks() const = 0;
  virtual void play_block(LossBlock& block, BlockPlays& plays) = 0;

  /// Whether it can play its next block in lock step with others that say so.
  virtual bool can_lock_step() const { return false; }
  /// Plays the turns of up to eight such learners in one game, each to the bit as `play_block`
  /// would. Their blocks are equally long, and only the last round may be one to show.
  virtual void play_in_lock_step(std::span<BlockTurn> /*turns*/) const {}
};

}  // namespace permulearn::detail
