#pragma once

#include "permulearn/projections/divergence.hpp"

// What the built-in divergences' rates and bounds share.
namespace permulearn::detail {

/// n/σ, with σ the least φ″ on [cₙ, c₁]. φ″ must be convex there, or least at an end or at 0.
double items_over_least_curvature(const Divergence& phi, const Polytope& polytope);

/// Whether a play picks some items and leaves the others, as the semi-bandit bounds assume.
bool has_zero_one_weights(const Polytope& polytope);

/// Tsallis-INF's rate 2/√t (Zimmert and Seldin 2021), for losses of width w and a top weight c₁.
double tsallis_inf_rate(const Game& game, bool falls);

}  // namespace permulearn::detail
