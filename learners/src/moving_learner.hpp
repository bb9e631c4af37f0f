#pragma once

#include "permulearn/core/detail/sampler_kernels.hpp"
#include "permulearn/learners/detail/block_learner.hpp"
#include "permulearn/learners/projecting_learner.hpp"
#include "permulearn/projections/detail/metered_projector.hpp"
#include "rates/rates.hpp"

namespace permulearn {

struct ProjectingLearner::Work {
  detail::MeteredProjector projector;
  detail::AlignedDoubles point;
};

namespace detail {

/// The base of the built-in learners that tell their projector how their point moves, and that
/// can play whole blocks.
class MovingLearner : public ProjectingLearner, public BlockLearner {
protected:
  MovingLearner(const Parameters& parameters, const Game& game)
      : ProjectingLearner(parameters, game),
        projector_(work_->projector),
        is_simplex_(game.polytope.items() > 1 && game.polytope.weights()[0] > 0 &&
                    game.polytope.weights()[1] == 0 && game.polytope.weights().back() == 0) {}

  bool can_pick_in_blocks() const { return is_simplex_ && projector_.is_automatic(); }

  /// Plays a block on a simplex, where a play is one item and needs no vector. Each round calls
  /// choose_mean(), and later learn(item, losses).
  template <class ChooseMean, class Learn>
  void pick_in_block(const LossBlock& block, BlockPlays& plays, const ChooseMean& choose_mean,
                     const Learn& learn) {
    const SamplerKernels& kernels = (*sampler_kernels)[block.items];
    const double top = sampler_.top_;
    for (std::size_t row = 0; row < block.rounds; ++row) {
      const bool is_shown = plays.begin_round();
      choose_mean();
      const ConstVector losses = block.losses_of(row);
      const auto [item, expected] = kernels.pick_and_charge(
          point_.data(), block.items, sampler_.draw_point(plays.random), losses.data());
      const double* means = block.means[row];
      plays.charge(top * losses[item], expected, means != nullptr ? top * means[item] : 0);
      if (is_shown) {
        kernels.write_pick(item, block.items, 0, top, plays.vertex.data());
        plays.show(point_);
      }
      learn(item, losses);
    }
  }

  /// Plays such blocks for several bandits of the class Rule, in a TsallisTile. `estimate` turns a
  /// loss and its item's mean into the loss above the least, and what the item's total gains.
  template <class Rule, class Estimate>
  void pick_in_lock_step(std::span<BlockTurn> turns, AlignedDoubles Rule::*totals,
                         double (Rule::*next_rate)(), const Estimate& estimate) const;

  /// Whether the means can be those of θ = −η · (the total losses), a tile at a time. Asked once.
  /// Two distinct weights need no sort, and are faster round by round.
  bool can_rank_in_blocks() const {
    return sampler_.needs_order() && projector_.prepare_blocks(*divergence_);
  }
  /// Plays such a block, with η from `rate`. If it is to be the last, `totals` gets the total
  /// losses.
  void rank_in_block(LossBlock& block, BlockPlays& plays, Rate rate, Vector totals);

  MeteredProjector& projector_;
  const bool is_simplex_;  ///< Whether each play puts all weight on one item.

private:
  void draw_alone(const RankedTotals& ranked, std::size_t row, double eta, BlockPlays& plays);

  AlignedDoubles block_means_;  ///< Tile after tile.
  AlignedDoubles tile_vertices_;
  std::vector<std::uint64_t> pooled_words_;
};

template <class Rule, class Estimate>
void MovingLearner::pick_in_lock_step(std::span<BlockTurn> turns, AlignedDoubles Rule::*totals,
                                      double (Rule::*next_rate)(), const Estimate& estimate) const {
  using Clock = std::chrono::steady_clock;
  const auto rule_in = [&](std::size_t lane) -> Rule& {
    return static_cast<Rule&>(turns[lane].learner);
  };
  const std::size_t n = point_.size();
  const std::size_t rounds = turns[0].block.rounds;
  const SamplerKernels& kernels = (*sampler_kernels)[n];
  const double top = sampler_.top_;
  TsallisTile tile;
  for (std::size_t lane = 0; lane < turns.size(); ++lane) {
    tile.take(*rule_in(lane).projector_.warm_for_tile(), rule_in(lane).*totals);
  }
  ByRound<double> points{};
  ByRound<const double*> losses{};
  losses.fill(turns[0].block.losses);
  std::chrono::nanoseconds took{};
  for (std::size_t row = 0; row < rounds; ++row) {
    for (std::size_t lane = 0; lane < turns.size(); ++lane) {
      tile.etas[lane] = (rule_in(lane).*next_rate)();
      points[lane] = sampler_.draw_point(turns[lane].plays.random);
      losses[lane] = turns[lane].block.losses_of(row).data();
    }
    const Clock::time_point start = row == rounds / 2 ? Clock::now() : Clock::time_point();
    tile.project();
    took = row == rounds / 2 ? Clock::now() - start : took;
    const auto [items, expected] =
        kernels.pick_in_tile(tile.x.data(), n, turns.size(), points, losses);
    for (std::size_t lane = 0; lane < turns.size(); ++lane) {
      const auto item = static_cast<std::size_t>(items[lane]);
      const double* means = turns[lane].block.means[row];
      const double loss = losses[lane][item];
      turns[lane].plays.begin_round();
      turns[lane].plays.charge(top * loss, expected[lane],
                               means != nullptr ? top * means[item] : 0);
      const auto [above_low, gain] = estimate(loss, tile.x[item * tile_rounds + lane]);
      tile.raise(lane, item, above_low, gain);
    }
  }
  for (std::size_t lane = 0; lane < turns.size(); ++lane) {
    Rule& rule = rule_in(lane);
    BlockPlays& plays = turns[lane].plays;
    tile.give_back(lane, *rule.projector_.warm_for_tile(), rule.*totals, rule.point_);
    rule.projector_.log_tile_rounds(took.count() / turns.size(), rounds);
    if (plays.round.round() >= plays.first_shown) {
      kernels.write_pick(tile.changed_places[lane] / tile_rounds, n, 0, top, plays.vertex.data());
      plays.show(rule.point_);
    }
  }
}

}  // namespace detail
}  // namespace permulearn
