#pragma once

#include <memory>
#include <stdexcept>

#include "permulearn/core/environment.hpp"
#include "permulearn/core/observation.hpp"
#include "store/run_record.hpp"

namespace permulearn::detail {

/// The books of one run of one kind of game: what a play costs, what the learner may see of it, and
/// whom the learner is compared with. The loop knows none of these.
///
/// A learner or an environment that breaks the game's rules gets a std::runtime_error that names
/// the round.
class Ledger {
public:
  virtual ~Ledger() = default;

  /// Takes the next round from the environment, and charges the play. `mean` may be empty.
  /// The observation lasts until the next call.
  virtual const Observation& settle(ConstVector vertex, ConstVector mean) = 0;
  /// The round just settled, with what the learner did not see.
  virtual RoundView last_round() const = 0;

  /// Whether the learner sees gradients at its own play, which thus depend on it.
  virtual bool shows_gradients() const { return false; }

  /// Appends the value so far of each metric that this game defines.
  virtual void keep_checkpoint(Curves& curves) = 0;
  /// After the last checkpoint: writes the totals, and with `keeps_details` the best ranking.
  virtual void close(RunRecord& record, bool keeps_details) const = 0;
};

/// The ledger of the environment's kind of game. All arguments must outlive it.
std::unique_ptr<Ledger> open_ledger(const Game& game, const Environment& environment,
                                    Episode& episode, Random& random, Feedback feedback);

/// What `break_rule` throws. Its message names the round.
struct BrokenRule : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The message of the exception being handled, with the round in which it came; 0 is none.
std::string describe_failure(std::int64_t round);

[[noreturn]] void break_rule(std::int64_t round, const std::string& how);
[[noreturn]] void refuse_play(std::int64_t round, ConstVector vertex);
[[noreturn]] void refuse_length(std::int64_t round, const char* what, std::size_t length,
                                std::size_t items);

/// Appends to a metric's curve. A value that is not finite breaks a rule.
void keep_metric(Curves& curves, std::size_t metric, std::int64_t round, double value);

}  // namespace permulearn::detail
