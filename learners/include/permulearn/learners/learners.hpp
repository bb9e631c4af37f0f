#pragma once

#include "permulearn/core/export.hpp"
#include "permulearn/core/learner.hpp"

namespace permulearn {

/// The built-in learners and any that were added. Each also takes `label`.
PERMULEARN_EXPORT LearnerRegistry& learners();

/// The factory of a learner whose constructor takes `(const Parameters&, const Game&)`.
template <class Kind>
std::unique_ptr<Learner> make_learner(const Parameters& parameters, const Game& game) {
  return std::make_unique<Kind>(parameters, game);
}

}  // namespace permulearn
