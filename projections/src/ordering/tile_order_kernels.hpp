#pragma once

#include "permulearn/core/detail/tile.hpp"

// A key is a double that rises with an item's total, and whose last bits are the item's number. So
// min and max sort the items, and break ties by number.
namespace permulearn::detail {

struct TileOrderKernels {
  /// rows[r + 1] = rows[r] + losses[r], for `rounds` rounds. Later rows of the tile repeat the
  /// last.
  void (*accumulate)(double* rows, std::size_t row_length, const double* losses, std::size_t stride,
                     std::size_t rounds, std::size_t count);
  /// Writes a tile of keys, with the items in the given order. Those of one rank before it must be
  /// 0.
  void (*make_keys)(const double* rows, std::size_t row_length, const std::uint32_t* order,
                    std::size_t count, double* keys);
  /// Sorts each round's keys by insertion. Gives up, having lost no key, if they are far from
  /// sorted.
  bool (*repair)(double* keys, std::size_t count);
  void (*read_items)(const double* keys, std::size_t count, std::uint32_t* items);
  /// A bit for each round in which the next total is neither the same, nor clearly greater.
  std::uint64_t (*find_doubtful)(const double* totals, std::size_t count);
};

/// The kernels of the SIMD target in use.
const TileOrderKernels& tile_order_kernels();

}  // namespace permulearn::detail
