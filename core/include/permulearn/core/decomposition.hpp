#pragma once

#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/polytope.hpp"

namespace permulearn {

struct WeightedVertex {
  double weight = 0;
  std::vector<double> vertex;
};

/// At most n vertices of an unsigned polytope, with positive weights that sum to 1, whose mean is
/// x. It takes O(n²) memory, and a few sorts for each vertex. Throws InputError if x lies outside
/// by more than 10⁻⁹ of the weights' size.
PERMULEARN_EXPORT std::vector<WeightedVertex> decompose(const Polytope& polytope, ConstVector x);

}  // namespace permulearn
