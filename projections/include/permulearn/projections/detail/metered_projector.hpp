#pragma once

#include <optional>
#include <vector>

#include "permulearn/core/detail/aligned.hpp"
#include "permulearn/core/detail/projection_cost.hpp"
#include "permulearn/core/export.hpp"
#include "permulearn/projections/detail/balanced_order.hpp"
#include "permulearn/projections/detail/block_pav.hpp"
#include "permulearn/projections/detail/sampled_clock.hpp"
#include "permulearn/projections/detail/tsallis_tile.hpp"
#include "permulearn/projections/projector.hpp"

namespace permulearn::detail {

/// A learner's projector. One back-end drives; each compared one gets the very same θ, in a
/// BalancedOrder. All work is counted. Every projection is timed if back-ends are compared, if the
/// costs are watched, or if the clock costs little beside it; otherwise a sample is.
class PERMULEARN_EXPORT MeteredProjector {
public:
  /// A compared back-end whose spec equals the driver's is the driver, and runs once. Otherwise
  /// labels must differ.
  MeteredProjector(const Polytope& polytope, const std::shared_ptr<const Divergence>& divergence,
                   const Spec& backend, const Value::List& compared = {});

  /// As Projector::project for θ; `mirror` may be empty.
  void project(ConstVector theta, Vector x, Vector mirror = {});

  // A learner may say how its point moves, and `auto` then does less on a simplex. It must use one
  // of these two pairs throughout, and leave each x as it is until the next projection.

  /// θ has fallen by eta · losses, or differs from that by a constant. `x` is the last projection.
  void note_step(double eta, ConstVector losses, ConstVector x) {
    if (warm_ && warm_->is_entropy) {
      costs_[0].warm_start = true;
      warm_->kernels.take_step(*warm_, eta, losses.data(), x.data());
    }
  }
  /// As `project`, but it may leave `mirror` as it is.
  void project_stepped(ConstVector theta, Vector x, Vector mirror = {}) {
    if (warm_ && warm_->has_stepped() && skips_clock()) {
      warm_->kernels.project_stepped(*warm_, x.data());
    } else {
      meter_stepped(theta, x, mirror);
    }
  }

  /// That item's total has risen; with none, any may have changed.
  void note_rise(std::optional<std::size_t> item) {
    if (warm_) {
      warm_->changed =
          item && warm_->changed == WarmSimplex::no_item ? *item : WarmSimplex::any_item;
    }
  }
  /// Projects θ = −eta · totals.
  void project_totals(ConstVector totals, double eta, Vector x) {
    if (warm_ && skips_clock()) {
      drive_totals(totals, eta, x);
    } else {
      meter_totals(totals, eta, x);
    }
  }

  /// Whether `auto` can project whole blocks. If so, all projections must come through the next
  /// three.
  bool prepare_blocks(const Divergence& divergence);
  /// As BlockPav::project. The sort has taken `sort_time`, and counts in full.
  void project_block(const RankedTotals& ranked, std::chrono::nanoseconds sort_time,
                     const double* etas, double* x);
  /// Projects one of its doubtful rounds, by another method.
  void project_alone(ConstVector theta, Vector x);
  /// Logs so many more of the block's rounds, each at their mean time.
  void log_block_rounds(std::size_t rounds);

  /// The warm start of `project_totals`, if a TsallisTile can go on from it; or else null.
  WarmSimplex* warm_for_tile() const {
    return is_automatic_ && warm_ && TsallisTile::suits(*warm_) ? warm_.get() : nullptr;
  }
  /// Logs the rounds that such a tile has projected, each at this run's share of its time.
  void log_tile_rounds(std::uint64_t ns_each, std::size_t rounds) {
    clocks_[0].add(costs_[0].timings, ns_each, rounds);
  }

  /// Whether `auto` runs alone, with its warm start, under a built-in divergence.
  bool is_automatic() const { return is_automatic_; }

  /// The items by falling x. If the driver did not sort, the sort is timed and counted on its own.
  Order order(ConstVector x);

  /// Keeps the driver's warm start.
  void keep_state(StateKeeper& state);

  /// The driver first.
  const std::vector<ProjectionCost>& costs();

private:
  // Among ten items a call costs as much as its work, so the usual way is inline. A clock that
  // compares or is watched skips no call.
  bool skips_clock() { return clocks_[0].skips(); }
  void drive_totals(ConstVector totals, double eta, Vector x) {
    if (!warm_->project_totals(totals, eta, x)) {
      drive_totals_cold(totals, eta, x);
    }
  }
  void drive_totals_cold(ConstVector totals, double eta, Vector x);
  void meter_totals(ConstVector totals, double eta, Vector x);
  void meter_stepped(ConstVector theta, Vector x, Vector mirror);

  /// Times the driver in `drive(θ)`, and any others on the same θ.
  template <class Drive>
  void meter(ConstVector theta, Vector x, bool wants_mirror, const Drive& drive);
  template <class Drive>
  void meter_all(ConstVector theta, Vector x, bool wants_mirror, const Drive& drive);

  std::vector<Projector> projectors_;
  std::vector<ProjectionCost> costs_;
  std::vector<SampledClock> clocks_;
  SampledClock sampler_clock_;
  bool is_automatic_ = false;
  std::unique_ptr<WarmSimplex> warm_;  ///< Null unless the driver has such a start.
  AlignedDoubles scaled_totals_;
  std::unique_ptr<BlockPav> block_pav_;
  bool has_projected_alone_ = false;
  bool is_block_short_ = false;
  std::uint64_t long_block_ns_ = UINT64_MAX;  ///< A round of the last block that filled a tile.
  std::size_t unlogged_rounds_ = 0;
  std::chrono::nanoseconds unlogged_time_{};
  std::vector<double> theta_;
  std::vector<double> compared_xs_;
  std::vector<double> compared_mirror_;
  BalancedOrder turns_{1};
};

}  // namespace permulearn::detail
