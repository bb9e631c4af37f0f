#include "permulearn/projections/detail/metered_projector.hpp"

#include <algorithm>
#include <cmath>

#include "divergences/inverse_gradient.hpp"
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

// The clock costs about 60 ns, and a round about 1 ns per item or more. This keeps its share near
// 1%.
std::uint64_t longest_stride(const Polytope& polytope) {
  return std::min<std::uint64_t>(4000 / polytope.items(), 127);
}

}  // namespace

MeteredProjector::MeteredProjector(const Polytope& polytope,
                                   const std::shared_ptr<const Divergence>& divergence,
                                   const Spec& backend, const Value::List& compared)
    : sampler_clock_(longest_stride(polytope)), scaled_totals_(polytope.items()) {
  const auto add = [&](const Parameters& parameters) {
    ProjectionCost cost;
    cost.label = parameters.has("label") ? parameters.text("label") : parameters.type();
    if (std::any_of(costs_.begin(), costs_.end(),
                    [&](const ProjectionCost& other) { return other.label == cost.label; })) {
      throw InputError("compare_backends", "two back-ends are called " + quote(cost.label) +
                                               "; give each a \"label\" of its own");
    }
    const Projector& added = projectors_.emplace_back(polytope, divergence, parameters.to_spec());
    cost.warm_start = added.warm_starts();
    cost.is_compared = !costs_.empty();
    // So that no round allocates.
    cost.timings.buckets.reserve(Timings::bucket_count);
    cost.sampler_sorts.buckets.reserve(Timings::bucket_count);
    costs_.push_back(std::move(cost));
  };
  const Parameters driver = backends().resolve(backend);
  add(driver);
  for (const Spec& other : compared) {
    if (const Parameters parameters = backends().resolve(other);
        parameters.to_spec() != driver.to_spec()) {
      add(parameters);
    }
  }
  if (driver.type() == "auto" && driver.flag("warm_start")) {
    warm_ = WarmSimplex::make(polytope, *divergence);
    is_automatic_ = projectors_.size() == 1 &&
                    inverse_gradient_of(*divergence).kind != InverseGradient::Kind::custom;
  }
  clocks_.assign(costs_.size(), SampledClock(costs_.size() > 1 ? 1 : longest_stride(polytope)));
  if (projectors_.size() > 1) {
    sampler_clock_.time_every_call();
    turns_ = BalancedOrder(projectors_.size());
    theta_.resize(polytope.items());
    compared_mirror_.resize(polytope.items());
    compared_xs_.resize(polytope.items() * (projectors_.size() - 1));
  }
}

Order MeteredProjector::order(ConstVector x) {
  if (const Order known = projectors_[0].known_order(); !known.empty()) {
    return known;
  }
  Order sorted;
  sampler_clock_.run(costs_[0].sampler_sorts,
                     [&] { sorted = projectors_[0].sort(x, costs_[0].sampler_work); });
  return sorted;
}

void MeteredProjector::keep_state(StateKeeper& state) {
  projectors_[0].keep_state(state);
  if (warm_) {
    warm_->keep_state(state);
  }
}

const std::vector<ProjectionCost>& MeteredProjector::costs() {
  for (std::size_t which = 0; which < costs_.size(); ++which) {
    costs_[which].method = projectors_[which].method();
    costs_[which].work = projectors_[which].work();
    clocks_[which].read(costs_[which].timings);
    if (!is_automatic_) {  // Who names a back-end wants its times more than the last tenth of
                           // speed.
      clocks_[which].restart();
    }
    costs_[which].untimed = costs_[which].timings.count - clocks_[which].timed();
  }
  if (warm_) {
    costs_[0].work += warm_->work;
  }
  if (block_pav_) {
    costs_[0].method =
        has_projected_alone_ ? "block_pav+" + std::string(projectors_[0].method()) : "block_pav";
    costs_[0].work += block_pav_->work;
  }
  sampler_clock_.read(costs_[0].sampler_sorts);
  return costs_;
}

template <class Drive>
inline void MeteredProjector::meter(ConstVector theta, Vector x, bool wants_mirror,
                                    const Drive& drive) {
  if (costs_[0].is_watched) {
    clocks_[0].time_every_call();
    sampler_clock_.time_every_call();
  }
  if (theta_.empty() || theta.size() != theta_.size()) {
    clocks_[0].run(costs_[0].timings, [&] { drive(theta); });
  } else {
    meter_all(theta, x, wants_mirror, drive);
  }
}

template <class Drive>
[[gnu::noinline]] void MeteredProjector::meter_all(ConstVector theta, Vector x, bool wants_mirror,
                                                   const Drive& drive) {
  const std::size_t count = projectors_.size();
  // The driver may overwrite θ before the others have seen it.
  std::copy(theta.begin(), theta.end(), theta_.begin());
  const auto x_of = [&](std::size_t which) {
    return Vector(compared_xs_).subspan((which - 1) * x.size(), x.size());
  };
  const Vector mirror = wants_mirror ? compared_mirror_ : Vector();
  for (std::size_t turn = 0; turn < count; ++turn) {
    const std::size_t which = turns_[turn];
    clocks_[which].run(costs_[which].timings, [&] {
      which == 0 ? drive(theta_) : projectors_[which].project(theta_, x_of(which), mirror);
    });
  }
  turns_.next_round();
  for (std::size_t which = 1; which < count; ++which) {
    const ConstVector other = x_of(which);
    double& largest = costs_[which].max_difference;
    for (std::size_t i = 0; i < x.size(); ++i) {
      largest = std::max(largest, std::abs(other[i] - x[i]));
    }
  }
}

void MeteredProjector::project(ConstVector theta, Vector x, Vector mirror) {
  meter(theta, x, !mirror.empty(),
        [&](ConstVector point) { projectors_[0].project(point, x, mirror); });
}

void MeteredProjector::meter_stepped(ConstVector theta, Vector x, Vector mirror) {
  if (warm_ && warm_->has_stepped()) {
    meter(theta, x, !mirror.empty(),
          [&](ConstVector) { warm_->kernels.project_stepped(*warm_, x.data()); });
    return;
  }
  project(theta, x, mirror);
  if (warm_) {
    warm_->steps = 0;
  }
}

void MeteredProjector::drive_totals_cold(ConstVector totals, double eta, Vector x) {
  warm_->changed = WarmSimplex::any_item;
  scale(scaled_totals_, -eta, totals);
  projectors_[0].project(scaled_totals_, x, Space::dual);
}

void MeteredProjector::meter_totals(ConstVector totals, double eta, Vector x) {
  if (!warm_ || !theta_.empty()) {
    scale(scaled_totals_, -eta, totals);
  }
  if (!warm_) {
    project(scaled_totals_, x);
    return;
  }
  costs_[0].warm_start = true;
  meter(scaled_totals_, x, false, [&](ConstVector) { drive_totals(totals, eta, x); });
}

bool MeteredProjector::prepare_blocks(const Divergence& divergence) {
  block_pav_ = is_automatic_ ? BlockPav::make(projectors_[0].polytope(), divergence) : nullptr;
  return block_pav_ != nullptr;
}

void MeteredProjector::project_block(const RankedTotals& ranked, std::chrono::nanoseconds sort_time,
                                     const double* etas, double* x) {
  const auto start = std::chrono::steady_clock::now();
  block_pav_->project(ranked, etas, x);
  unlogged_time_ += std::chrono::steady_clock::now() - start + sort_time;
  unlogged_rounds_ = ranked.rounds;
  is_block_short_ = ranked.rounds < tile_rounds;
  costs_[0].warm_start = true;
}

void MeteredProjector::project_alone(ConstVector theta, Vector x) {
  const auto start = std::chrono::steady_clock::now();
  projectors_[0].project(theta, x, Space::dual);
  unlogged_time_ += std::chrono::steady_clock::now() - start;
  has_projected_alone_ = true;
}

void MeteredProjector::log_block_rounds(std::size_t rounds) {
  // A block that a checkpoint has cut short costs a whole tile. The next block takes that excess.
  const std::uint64_t ns_each = std::min<std::uint64_t>(
      unlogged_time_.count() / unlogged_rounds_, is_block_short_ ? long_block_ns_ : UINT64_MAX);
  long_block_ns_ = is_block_short_ ? long_block_ns_ : ns_each;
  clocks_[0].add(costs_[0].timings, ns_each, rounds);
  unlogged_time_ -= std::chrono::nanoseconds(ns_each * rounds);
  unlogged_rounds_ -= rounds;
}

}  // namespace permulearn::detail
