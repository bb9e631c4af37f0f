#pragma once

#include "permulearn/projections/divergence.hpp"

// What the built-in divergences' rates and bounds share.
namespace permulearn::detail {

/// A bound on Σ1/φ″(xᵢ), given a `sharp` one. It is the plain n/σ, with σ the least φ″ on [cₙ, c₁],
/// while that is within a factor of 4: the rate is then within 2 of the sharp one's, and stored
/// experiments keep their meaning. φ″ must be convex there, or least at an end or at 0.
double plain_or_sharp_bound(const Divergence& phi, const Polytope& polytope, double sharp);

/// Σ1/φ″ at a vertex, which is its maximum if 1/φ″ is convex.
double inverse_curvature_at_vertex(const Divergence& phi, const Polytope& polytope);
/// The same at the centre, which is its maximum if 1/φ″ is concave.
double inverse_curvature_at_centre(const Divergence& phi, const Polytope& polytope);

/// Whether a play picks some items and leaves the others, as the semi-bandit bounds assume.
bool has_zero_one_weights(const Polytope& polytope);

/// Tsallis-INF's rate 2/√t (Zimmert and Seldin 2021), for losses of width w and a top weight c₁.
double tsallis_inf_rate(const Game& game, bool falls);

}  // namespace permulearn::detail
