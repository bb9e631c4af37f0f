#include "permulearn/projections/detail/ranked_totals.hpp"

#include <algorithm>
#include <numeric>

#include "ordering/tile_order_kernels.hpp"
#include "permulearn/core/detail/ranking.hpp"

namespace permulearn::detail {

RankedTotals::RankedTotals(std::size_t item_count)
    : count(item_count),
      // An odd number of cache lines, so that one item's totals fall into different sets.
      row_length_((count_tiles(count) | 1U) * tile_rounds),
      rows_((tile_rounds + 1) * row_length_),
      keys_((count + 1) * tile_rounds),
      last_order_(count),
      one_round_(count) {
  std::iota(last_order_.begin(), last_order_.end(), 0U);
}

void RankedTotals::advance(const double* losses, std::size_t block_rounds, std::size_t stride) {
  const TileOrderKernels& kernels = tile_order_kernels();
  rounds = block_rounds;
  totals.resize(std::max(totals.size(), count_tiles(rounds) * tile_rounds * count));
  items.resize(totals.size());
  doubtful = 0;
  work = {};
  ByRound<const double*> rows{};
  for (std::size_t round = 0; round < tile_rounds; ++round) {
    rows[round] = &rows_[round * row_length_];
  }
  for (std::size_t first = 0; first < rounds; first += tile_rounds) {
    const std::size_t size = std::min(tile_rounds, rounds - first);
    kernels.accumulate(rows_.data(), row_length_, losses + first * stride, stride, size, count);
    sort_tile(size, &items[first * count]);
    gather_tile(rows, &items[first * count], count, &totals[first * count]);
    doubtful |= kernels.find_doubtful(&totals[first * count], count) << first;
  }
}

void RankedTotals::sort_tile(std::size_t size, std::uint32_t* sorted) {
  const TileOrderKernels& kernels = tile_order_kernels();
  double* keys = &keys_[tile_rounds];
  kernels.make_keys(rows_.data(), row_length_, last_order_.data(), count, keys);
  const bool is_repaired = kernels.repair(keys, count);
  (is_repaired ? work.warm_starts : work.sorts) += size;
  for (std::size_t round = 0; round < tile_rounds && !is_repaired; ++round) {
    for (std::size_t rank = 0; rank < count; ++rank) {
      one_round_[rank] = keys[rank * tile_rounds + round];
    }
    sort_values(one_round_);
    for (std::size_t rank = 0; rank < count; ++rank) {
      keys[rank * tile_rounds + round] = one_round_[rank];
    }
  }
  kernels.read_items(keys, count, sorted);
  for (std::size_t rank = 0; rank < count; ++rank) {
    last_order_[rank] = sorted[rank * tile_rounds + tile_rounds - 1];
  }
}

}  // namespace permulearn::detail
