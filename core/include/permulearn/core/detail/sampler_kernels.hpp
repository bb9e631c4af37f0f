#pragma once

#include <cstddef>
#include <cstdint>

#include "permulearn/core/detail/by_size.hpp"
#include "permulearn/core/detail/tile.hpp"
#include "permulearn/core/export.hpp"

namespace permulearn::detail {

struct Pick {
  std::size_t item;
  double expected;  ///< ⟨x, losses⟩.
};

struct TilePicks {
  ByRound<std::int64_t> items;
  ByRound<double> expected;
};

struct TileCharges {
  ByRound<double> paid;      ///< ⟨vertex, losses⟩.
  ByRound<double> expected;  ///< ⟨x, losses⟩.
  ByRound<double> pseudo;    ///< ⟨vertex, mean losses⟩.
};

struct SamplerKernels {
  /// Lays the lengths xᵢ − bottom end to end. Finds the item under `point`, or the last if they end
  /// before it.
  std::size_t (*pick_one)(const double* x, std::size_t count, double point, double bottom);
  /// The same for a bottom of 0.
  Pick (*pick_and_charge)(const double* x, std::size_t count, double point, const double* losses);
  /// The very same for each lane of a tile of x, of up to 16 items, on a target of 4 lanes or more.
  /// A vector of lanes from `runs` on is left out.
  TilePicks (*pick_in_tile)(const double* x, std::size_t count, std::size_t runs,
                            const ByRound<double>& points, const ByRound<const double*>& losses);
  /// Writes `top` for the picked item, and `bottom` for the others.
  void (*write_pick)(std::size_t picked, std::size_t count, double bottom, double top,
                     double* vertex);
  /// Copies x to `vertex`, unless that is null, and lists the ranks r with x[order[r]] ≠ c[r].
  std::size_t (*list_pooled)(const double* x, const std::uint32_t* order, const double* c,
                             std::size_t count, double* vertex, std::uint32_t* ranks);
  /// For a tile of x: writes c to a tile of vertices. Bit b of word `tile_rounds` · w + round says
  /// whether x ≠ c at the rank 64w + b.
  void (*mark_pooled)(const double* x, const double* c, std::size_t count, double* vertices,
                      std::uint64_t* words);
  /// Takes four tiles.
  TileCharges (*charge_tile)(const double* vertices, const double* x, const double* losses,
                             const double* mean_losses, std::size_t count);
};

/// Those of the SIMD target in use.
PERMULEARN_EXPORT extern const BySize<SamplerKernels>* sampler_kernels;

}  // namespace permulearn::detail
