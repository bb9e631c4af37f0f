#pragma once

#include "permulearn/projections/projector.hpp"

namespace permulearn::detail {

/// Throws InputError unless projections onto the polytope are defined under the divergence.
void require_compatible(const Polytope& polytope, const Divergence& divergence);

/// For an entry whose dual point `theta` is not finite: unless it masks its item, throws
/// InputError with the cause. `given` is the entry as the caller gave it.
void require_mask(std::size_t item, double given, double theta, Space space,
                  const Polytope& polytope, const Divergence& divergence);

}  // namespace permulearn::detail
