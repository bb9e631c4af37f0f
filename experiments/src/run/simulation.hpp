#pragma once

#include <functional>

#include "run/game_kind.hpp"

namespace permulearn::detail {

struct SimulationHooks {
  /// Sees every round.
  std::function<void(const RoundView&)> on_round;
  /// Hears every few milliseconds how many more rounds are done, and may throw to end the run.
  std::function<void(std::int64_t rounds)> on_progress;
  /// Also keep the settled parameters and the best ranking, or the forecasts.
  bool keeps_details = false;
  /// Sees the back-ends' costs so far after every round. Every projection is then timed.
  std::function<void(std::int64_t round, std::span<const ProjectionCost>)> on_costs{};
  /// Also keep the weights at every checkpoint, and not only at the last.
  bool keeps_weights = false;
  /// Hears the round in which the run ends with an exception.
  std::function<void(std::int64_t round)> on_failure{};
};

/// The one loop: plays a learner against an environment. Throws whatever they throw, and
/// BrokenRule if either breaks the rules of the game.
RunRecord simulate(const Game& game, const GameKind& kind, Learner& learner, std::uint64_t seed,
                   std::size_t repetition, const SimulationHooks& hooks = {});

}  // namespace permulearn::detail
