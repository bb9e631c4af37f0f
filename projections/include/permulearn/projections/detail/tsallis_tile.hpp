#pragma once

#include "permulearn/core/detail/by_size.hpp"
#include "permulearn/core/detail/tile.hpp"
#include "permulearn/projections/detail/warm_simplex.hpp"

namespace permulearn::detail {

/// Up to eight runs of a bandit under Tsallis ½, on one small simplex, in lock step: they lie
/// across the lanes, as the rounds of a tile do. Each gets the very bits that its WarmSimplex would
/// give.
struct PERMULEARN_EXPORT TsallisTile {
  using Tile = std::array<double, most_items_unrolled * tile_rounds>;
  using Kernel = void (*)(TsallisTile& tile);

  /// Whether the run can go on in a tile, with rates from 10⁻¹⁰⁰ to 10¹⁰⁰ and totals that stay
  /// finite.
  static bool suits(const WarmSimplex& warm);

  /// Gives the run the next lane.
  void take(const WarmSimplex& warm, ConstVector run_totals);
  /// Also writes the run's last projection.
  void give_back(std::size_t lane, WarmSimplex& warm, Vector run_totals, Vector run_x) const;

  /// Writes x for θ = −eta · totals.
  void project() { kernel(*this); }
  /// Must follow each projection, for each run. A `loss` of 0 says that nothing has changed.
  void raise(std::size_t lane, std::size_t item, double loss, double estimate) {
    changed_places[lane] = static_cast<std::uint32_t>(item * tile_rounds + lane);
    totals[changed_places[lane]] += estimate;
    losses[lane] = loss;
  }

  alignas(64) Tile totals;
  Tile inverses;
  Tile x;
  ByRound<double> etas;

  // The rest is as in WarmSimplex.
  ByRound<double> slope, root, anchor, second, third, fourth, fifth;
  ByRound<double> losses;
  ByRound<double> passes;
  ByRound<std::uint32_t> changed_places;
  Kernel kernel = nullptr;
  std::size_t runs = 0;
  std::size_t count = 0;
  std::uint64_t projections = 0;
  double top = 0;
  double slope_per_eta = 0;
};

/// That of the SIMD target in use; null if its vectors are too narrow to pay.
TsallisTile::Kernel tsallis_tile_kernel();

}  // namespace permulearn::detail
