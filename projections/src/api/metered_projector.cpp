#include "permulearn/projections/detail/metered_projector.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

using Clock = std::chrono::steady_clock;

std::uint64_t nanoseconds_since(Clock::time_point start) {
  return static_cast<std::uint64_t>(std::chrono::nanoseconds(Clock::now() - start).count());
}

}  // namespace

MeteredProjector::MeteredProjector(const Polytope& polytope,
                                   const std::shared_ptr<const Divergence>& divergence,
                                   const Spec& backend, const Value::List& compared) {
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
  if (projectors_.size() > 1) {
    turns_ = BalancedOrder(projectors_.size());
    theta_.resize(polytope.items());
    compared_mirror_.resize(polytope.items());
    compared_xs_.resize(polytope.items() * (projectors_.size() - 1));
  }
}

void MeteredProjector::project_timed(std::size_t which, ConstVector theta, Vector x,
                                     Vector mirror) {
  const Clock::time_point start = Clock::now();
  projectors_[which].project(theta, x, mirror);
  costs_[which].timings.add(nanoseconds_since(start));
}

Order MeteredProjector::order(ConstVector x) {
  if (const Order known = projectors_[0].known_order(); !known.empty()) {
    return known;
  }
  const Clock::time_point start = Clock::now();
  const Order sorted = projectors_[0].sort(x, costs_[0].sampler_work);
  costs_[0].sampler_sorts.add(nanoseconds_since(start));
  return sorted;
}

const std::vector<ProjectionCost>& MeteredProjector::costs() {
  for (std::size_t which = 0; which < costs_.size(); ++which) {
    costs_[which].method = projectors_[which].method();
    costs_[which].work = projectors_[which].work();
  }
  return costs_;
}

void MeteredProjector::project(ConstVector theta, Vector x, Vector mirror) {
  const std::size_t count = projectors_.size();
  if (count == 1 || theta.size() != theta_.size()) {
    project_timed(0, theta, x, mirror);
    return;
  }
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
