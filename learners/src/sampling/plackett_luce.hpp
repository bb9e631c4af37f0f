#pragma once

#include "permulearn/core/random.hpp"
#include "permulearn/projections/detail/ranker.hpp"

namespace permulearn::detail {

/// Draws a Plackett–Luce ranking: sorts the scores plus Gumbel noise.
void draw_plackett_luce(ConstVector scores, Random& random, Ranker& ranker, Vector noisy,
                        Vector vertex);

/// On the permutahedron, that ranking's mean, 1 + Σ_v logistic(s_u − s_v), in O(n²).
void plackett_luce_mean(ConstVector scores, Vector mean);

/// Its covariance, n × n, in O(n³). `scratch` has twice that size.
void plackett_luce_covariance(ConstVector scores, Vector scratch, Vector covariance);

}  // namespace permulearn::detail
