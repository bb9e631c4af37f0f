// A block of rounds for a learner that follows the total losses. Everything stands by rank, and
// only a round that is shown, or that the tiles cannot serve, goes back to the items.
#include "moving_learner.hpp"

#include <algorithm>
#include <bit>

namespace permulearn::detail {

struct RankedRounds {
  explicit RankedRounds(std::size_t items) : totals(items) {}

  void advance(const LossBlock& block) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start = Clock::now();
    totals.advance(block.losses, block.rounds, block.stride);
    sort_time = Clock::now() - start;
    losses.resize(totals.totals.size());
    means.resize(totals.totals.size());
    for (std::size_t first = 0; first < block.rounds; first += tile_rounds) {
      ByRound<const double*> loss_rows{};
      ByRound<const double*> mean_rows{};
      for (std::size_t round = 0; round < tile_rounds; ++round) {
        const std::size_t row = std::min(first + round, block.rounds - 1);
        loss_rows[round] = block.losses_of(row).data();
        mean_rows[round] = block.means[row];
      }
      const std::size_t place = first * block.items;
      gather_tile(loss_rows, &totals.items[place], block.items, &losses[place]);
      if (mean_rows.back() != nullptr) {  // Else no pseudo-regret is reported.
        gather_tile(mean_rows, &totals.items[place], block.items, &means[place]);
      }
    }
    first_round = block.first_round;
    whole_time = Clock::now() - start;
  }

  std::int64_t first_round = 0;
  RankedTotals totals;
  AlignedDoubles losses;
  AlignedDoubles means;
  std::chrono::nanoseconds sort_time{};
  std::chrono::nanoseconds whole_time{};
};

namespace {

/// Calls visit(item, place in its tile) for each rank of that row of the block.
template <class Visit>
void for_each_rank(const RankedTotals& ranked, std::size_t row, const Visit& visit) {
  const std::uint32_t* items = &ranked.items[(row - row % tile_rounds) * ranked.count];
  for (std::size_t place = row % tile_rounds; place < ranked.count * tile_rounds;
       place += tile_rounds) {
    visit(items[place], place);
  }
}

}  // namespace

void MovingLearner::draw_alone(const RankedTotals& ranked, std::size_t row, double eta,
                               BlockPlays& plays) {
  const std::size_t start = (row - row % tile_rounds) * ranked.count;
  double* x = &block_means_[start];
  const Vector theta = plays.vertex;  // It is free until the draw.
  for_each_rank(ranked, row,
                [&](auto item, auto place) { theta[item] = -eta * ranked.totals[start + place]; });
  projector_.project_alone(theta, point_);
  draw(plays.random, plays.vertex);
  for_each_rank(ranked, row, [&](auto item, auto place) {
    x[place] = point_[item];
    tile_vertices_[place] = plays.vertex[item];
  });
}

void MovingLearner::rank_in_block(LossBlock& block, BlockPlays& plays, Rate rate, Vector totals) {
  const std::size_t n = block.items;
  if (!block.ranked) {
    block.ranked = std::make_shared<RankedRounds>(n);
  }
  RankedRounds& ranked = *block.ranked;
  if (ranked.first_round != block.first_round) {
    ranked.advance(block);
  } else {
    plays.spared = ranked.whole_time;
  }
  std::array<double, LossBlock::most_rounds> etas{};
  for (std::size_t row = 0; row < count_tiles(block.rounds) * tile_rounds; ++row) {
    etas[row] = rate.at(block.first_round + static_cast<std::int64_t>(row));
  }
  block_means_.resize(ranked.losses.size());
  tile_vertices_.resize(n * tile_rounds);
  pooled_words_.resize((n / 64 + 1) * tile_rounds);
  projector_.project_block(ranked.totals, ranked.sort_time, etas.data(), block_means_.data());

  const SamplerKernels& kernels = (*sampler_kernels)[n];
  double* vertices = tile_vertices_.data();
  std::size_t logged = 0;
  for (std::size_t first = 0; first < block.rounds; first += tile_rounds) {
    const std::size_t rounds = std::min(tile_rounds, block.rounds - first);
    const double* means = &block_means_[first * n];
    kernels.mark_pooled(means, sampler_.polytope_.weights().data(), n, vertices,
                        pooled_words_.data());
    for (std::size_t round = 0; round < rounds; ++round) {
      if ((ranked.totals.doubtful >> (first + round) & 1U) != 0) {
        draw_alone(ranked.totals, first + round, etas[first + round], plays);
      } else {
        sampler_.draw_in_tile(means, round, pooled_words_.data(), plays.random, vertices);
      }
    }
    const auto [paid, expected, pseudo] = kernels.charge_tile(
        vertices, means, &ranked.losses[first * n], &ranked.means[first * n], n);
    for (std::size_t round = 0; round < rounds; ++round) {
      const bool is_shown = plays.begin_round();
      plays.charge(paid[round], expected[round], pseudo[round]);
      if (is_shown) {
        for_each_rank(ranked.totals, first + round, [&](auto item, auto place) {
          point_[item] = std::clamp(means[place], sampler_.bottom_, sampler_.top_);
          plays.vertex[item] = vertices[place];
        });
        projector_.log_block_rounds(first + round + 1 - logged);
        logged = first + round + 1;
        plays.show(point_);
      }
    }
  }
  if (logged < block.rounds) {
    projector_.log_block_rounds(block.rounds - logged);
  }
  // Among many items, losses such as tenths put most rounds in doubt, and those are done twice.
  const auto doubtful = static_cast<std::size_t>(std::popcount(ranked.totals.doubtful));
  if (block.rounds >= tile_rounds && 2 * doubtful > block.rounds) {
    std::ranges::copy(ranked.totals.after_block(), totals.begin());
    plays.is_last = true;
  }
}

}  // namespace permulearn::detail
