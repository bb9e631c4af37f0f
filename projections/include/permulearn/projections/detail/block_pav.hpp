#pragma once

#include <memory>

#include "permulearn/projections/detail/ranked_totals.hpp"
#include "permulearn/projections/divergence.hpp"

namespace permulearn::detail {

/// `auto`'s method for all the dual points θ = −η · totals of a block of rounds, under the
/// Euclidean divergence or entropy. block_pav.simd.cpp has the derivation.
struct PERMULEARN_EXPORT BlockPav {
  /// Projects one tile, of which `rounds` rounds count.
  using Kernel = void (*)(BlockPav& pav, const double* totals, const double* etas,
                          std::size_t rounds, double* x);

  /// Null if the method does not apply, or would not pay.
  static std::unique_ptr<BlockPav> make(const Polytope& polytope, const Divergence& divergence);

  /// Writes x by rank, tile after tile. `etas` has a rate for each round of each tile, from 10⁻¹⁰⁰
  /// on. A doubtful round gets no projection.
  void project(const RankedTotals& ranked, const double* etas, double* x);

  Kernel kernel;
  Polytope polytope;
  std::vector<double> level_drops;  ///< ∇φ(c) of the rank before, less that of each rank.
  AlignedDoubles steps;             ///< This and the next are tiles.
  AlignedDoubles borders;
  WorkCounts work{};
};

/// That of the SIMD target in use.
BlockPav::Kernel block_pav_kernel(bool is_entropy);

}  // namespace permulearn::detail
