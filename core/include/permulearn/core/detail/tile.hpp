#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace permulearn::detail {

/// A tile holds a value for each rank in each of eight rounds, at `tile_rounds` · rank + round. So
/// the rounds lie across the lanes of a vector, and one pass down the ranks serves them all.
inline constexpr std::size_t tile_rounds = 8;

template <class Value>
using ByRound = std::array<Value, tile_rounds>;

constexpr std::size_t count_tiles(std::size_t rounds) {
  return (rounds + tile_rounds - 1) / tile_rounds;
}

/// Fills a tile from one row of values by item for each round. `items` is a tile too.
inline void gather_tile(const ByRound<const double*> rows, const std::uint32_t* items,
                        std::size_t count, double* tile) {
  for (std::size_t place = 0; place < count * tile_rounds; place += tile_rounds) {
#pragma GCC unroll 8
    for (std::size_t round = 0; round < tile_rounds; ++round) {
      tile[place + round] = rows[round][items[place + round]];
    }
  }
}

}  // namespace permulearn::detail
