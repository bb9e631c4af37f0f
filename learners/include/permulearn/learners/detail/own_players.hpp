#pragma once

#include "permulearn/learners/player.hpp"

namespace permulearn::detail {

/// Players whose learner comes from a registry of the caller's own. Nothing need then be added to
/// `learners()`, which must not change while an experiment runs. The registry may end with the
/// call.
struct PERMULEARN_EXPORT OwnPlayers {
  static Player make(const LearnerRegistry& registry, const Spec& learner, const Polytope& polytope,
                     const Player::Options& options);
  static Player restore(const LearnerRegistry& registry, std::string_view bytes);
  /// The learner of a saved player, with its parameters.
  static Spec saved_learner(std::string_view bytes);
};

}  // namespace permulearn::detail
