#pragma once

#include "permulearn/learners/projecting_learner.hpp"
#include "permulearn/projections/detail/metered_projector.hpp"

namespace permulearn {

struct ProjectingLearner::Work {
  detail::MeteredProjector projector;
  detail::AlignedDoubles point;
};

namespace detail {

/// The base of the built-in learners that tell their projector how their point moves.
class MovingLearner : public ProjectingLearner {
protected:
  MovingLearner(const Parameters& parameters, const Game& game)
      : ProjectingLearner(parameters, game),
        projector_(work_->projector),
        is_simplex_(game.polytope.items() > 1 && game.polytope.weights()[0] > 0 &&
                    game.polytope.weights()[1] == 0 && game.polytope.weights().back() == 0) {}

  MeteredProjector& projector_;
  const bool is_simplex_;  ///< Whether each play puts all weight on one item.
};

}  // namespace detail
}  // namespace permulearn
