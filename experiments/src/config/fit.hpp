#pragma once

#include "permulearn/core/environment.hpp"
#include "permulearn/core/learner.hpp"

// Which polytopes and learners go with which kind of environment.
namespace permulearn::detail {

/// Under a convex game, weights whose sum misses 1 as those in single precision do are scaled to
/// sum to 1, since the excess would be earned in every round. Any others stay as they are.
Polytope scaled_to_mix(const Polytope& polytope, const Environment& environment);

/// Throws InputError if the environment is not played on the named polytope.
void require_fitting_polytope(const Spec& named, const Polytope& polytope,
                              const Environment& environment);

/// Makes a learner for one run, and tells it what it has declared that it must know. Throws
/// InputError if it cannot learn from what the environment shows.
std::unique_ptr<Learner> make_fitting_learner(const Parameters& parameters, const Game& game,
                                              const Environment& environment);

}  // namespace permulearn::detail
