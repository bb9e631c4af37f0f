#include "permulearn/projections/detail/metered_projector.hpp"

#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

// The clock costs about 60 ns, and a round at least 2 ns per item. This keeps its share near 1%.
std::uint64_t longest_stride(const Polytope& polytope) {
  return std::min<std::uint64_t>(2000 / polytope.items(), 63);
}

}  // namespace

MeteredProjector::MeteredProjector(const Polytope& polytope,
                                   const std::shared_ptr<const Divergence>& divergence,
                                   const Spec& backend, const Value::List& compared)
    : sampler_clock_(longest_stride(polytope)) {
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
  clocks_.assign(costs_.size(), SampledClock(costs_.size() > 1 ? 1 : longest_stride(polytope)));
  if (projectors_.size() > 1) {
    sampler_clock_.time_every_call();
    turns_ = BalancedOrder(projectors_.size());
    theta_.resize(polytope.items());
    compared_mirror_.resize(polytope.items());
    compared_xs_.resize(polytope.items() * (projectors_.size() - 1));
  }
}

inline void MeteredProjector::project_timed(std::size_t which, ConstVector theta, Vector x,
                                            Vector mirror) {
  clocks_[which].run(costs_[which].timings, [&] { projectors_[which].project(theta, x, mirror); });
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

void MeteredProjector::keep_state(StateKeeper& state) { projectors_[0].keep_state(state); }

const std::vector<ProjectionCost>& MeteredProjector::costs() {
  for (std::size_t which = 0; which < costs_.size(); ++which) {
    costs_[which].method = projectors_[which].method();
    costs_[which].work = projectors_[which].work();
    clocks_[which].read(costs_[which].timings);
    costs_[which].untimed = costs_[which].timings.count - clocks_[which].timed();
  }
  sampler_clock_.read(costs_[0].sampler_sorts);
  return costs_;
}

void MeteredProjector::project(ConstVector theta, Vector x, Vector mirror) {
  if (costs_[0].is_watched) {
    clocks_[0].time_every_call();
    sampler_clock_.time_every_call();
  }
  if (theta_.empty() || theta.size() != theta_.size()) {
    project_timed(0, theta, x, mirror);
  } else {
    project_all(theta, x, mirror);
  }
}

void MeteredProjector::project_all(ConstVector theta, Vector x, Vector mirror) {
  const std::size_t count = projectors_.size();
  // The driver may overwrite θ before the others have seen it.
  std::copy(theta.begin(), theta.end(), theta_.begin());
  const auto x_of = [&](std::size_t which) {
    return which == 0 ? x : Vector(compared_xs_).subspan((which - 1) * x.size(), x.size());
  };
  for (std::size_t turn = 0; turn < count; ++turn) {
    const std::size_t which = turns_[turn];
    project_timed(which, theta_, x_of(which),
                  which == 0 || mirror.empty() ? mirror : compared_mirror_);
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

}  // namespace permulearn::detail
