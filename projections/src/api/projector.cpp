#include "permulearn/projections/projector.hpp"

#include <algorithm>
#include <optional>

#include "api/input_checks.hpp"
#include "api/rows.hpp"
#include "backends/built_in_backend.hpp"
#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn {

using detail::Buffer;
using detail::Extent;
using detail::infinity;
using detail::InverseGradient;

/// Reduces masks, signs, primal points and flat weights to the plain problem of a Backend.
class Projector::State {
public:
  State(const Polytope& onto, std::shared_ptr<const Divergence> phi, const Spec& backend_spec)
      : polytope(onto),
        divergence(std::move(phi)),
        parameters(backends().resolve(backend_spec)),
        g_(detail::inverse_gradient_of(*divergence)),
        theta_(onto.items()),
        scratch_(onto.items()),
        items_(onto.items()) {
    detail::require_compatible(polytope, *divergence);
    const ConstVector c = polytope.weights();
    backend = backends().make(
        parameters, polytope.is_signed() ? Polytope({c.begin(), c.end()}) : polytope, *divergence);
    built_in_ = dynamic_cast<detail::BuiltInBackend*>(backend.get());
    if (built_in_ == nullptr || !built_in_->sorts()) {
      sorter_.emplace(c.size(), true);
    }
    has_shortcut_ = built_in_ != nullptr && built_in_->has_shortcut() && !polytope.is_signed() &&
                    c.front() != c.back();
  }

  void project(ConstVector point, Vector x, Space space, Vector mirror) {
    detail::require_size("the point", point.size(), items);
    detail::require_size("the result", x.size(), items);
    const ConstVector theta =
        is_own_mirror(space) && are_apart(point, x) ? point : copy_mirror_point(point, space);
    if (has_shortcut_ && built_in_->take_shortcut(theta, x, mirror)) {
      has_backend_order_ = true;
    } else {
      project_with_care(point, theta, x, space, mirror);
    }
  }

  Order known_order() const { return has_backend_order_ ? backend->order() : Order(); }

  Order sort(ConstVector x, WorkCounts& work) {
    const Extent extent = order_.extent(x.data(), x.size());
    if (std::isnan(extent.least)) {
      throw InputError("the projection to order is not finite; pass the x that project wrote");
    }
    if (!sorter_) {
      // A back-end that sorts has no order only after masks, signs, flat weights or a large block.
      ++work.sorts;
      detail::sort_items(x, {items_.data(), x.size()});
    } else {
      sorter_->sort(x, extent, items_.data(), scratch_.data(), work);
    }
    return {items_.data(), x.size()};
  }

  Polytope polytope;
  const std::size_t items = polytope.items();
  std::shared_ptr<const Divergence> divergence;
  Parameters parameters;
  std::unique_ptr<Backend> backend;
  detail::RowProjectors row_projectors;

private:
  bool is_own_mirror(Space space) const {
    return space == Space::dual || g_.kind == InverseGradient::Kind::linear;
  }
  static bool are_apart(ConstVector point, Vector x) {
    const std::less<> before;
    return !before(point.data(), x.data() + x.size()) ||
           !before(x.data(), point.data() + point.size());
  }

  // This and the next stay out of line, which leaves the shortcut no registers to save.
  [[gnu::noinline]] ConstVector copy_mirror_point(ConstVector point, Space space) {
    const std::size_t n = point.size();
    if (is_own_mirror(space)) {
      std::copy(point.begin(), point.end(), theta_.data());
    } else if (g_.kind == InverseGradient::Kind::exponential) {
      kernels_.logarithms(g_, point.data(), n, theta_.data());
    } else {
      const Divergence::Domain domain = divergence->domain();
      std::transform(point.begin(), point.end(), theta_.data(), [&](double z) {
        return domain.lower < z && z < domain.upper ? divergence->gradient(z) : std::nan("");
      });
    }
    return {theta_.data(), n};
  }

  [[gnu::noinline]] void project_with_care(ConstVector point, ConstVector theta, Vector x,
                                           Space space, Vector mirror) {
    const Extent extent = order_.extent(theta.data(), theta.size());
    has_backend_order_ = false;
    if (std::isnan(extent.least)) {
      project_masked(point, theta, x, space, mirror);
    } else if (polytope.is_signed()) {
      project_signed(point, theta, x, space);
      write_gradients(x, mirror);
    } else {
      has_backend_order_ = solve(theta, extent, x, mirror);
    }
  }

  /// Projects onto the first θ.size() weights. Returns whether the back-end ran.
  bool solve(ConstVector theta, Extent extent, Vector x, Vector mirror) {
    const ConstVector c = polytope.weights().first(theta.size());
    if (c.front() == c.back()) {
      std::fill(x.begin(), x.end(), c.front());
      // At an end of the domain ∇φ is infinite; any finite point has the same projection.
      const double level = mirror.empty() ? 0 : divergence->gradient(c.front());
      std::fill(mirror.begin(), mirror.end(), std::isfinite(level) ? level : 0);
      return false;
    }
    if (extent.greatest - extent.least > 1.79e308) {  // Just below the greatest double.
      throw InputError("the entries span from " + detail::format_number(extent.least) + " to " +
                       detail::format_number(extent.greatest) +
                       ", more than a double holds; rescale them, or mask items with -inf");
    }
    if (built_in_ != nullptr) {
      built_in_->solve(theta, extent, x);
    } else {
      backend->project(theta, x);
      if (std::isnan(order_.extent(x.data(), x.size()).least)) {
        throw ConvergenceError("the back-end " + detail::quote(parameters.type()) +
                               " gave a point that is not finite");
      }
    }
    if (!mirror.empty() &&
        (g_.kind == InverseGradient::Kind::linear || !backend->mirror_image(theta, mirror))) {
      write_gradients(x, mirror);
    }
    return true;
  }

  void write_gradients(ConstVector x, Vector mirror) const {
    if (g_.kind == InverseGradient::Kind::linear) {
      std::copy_n(x.begin(), mirror.size(), mirror.begin());
      return;
    }
    for (std::size_t i = 0; i < mirror.size(); ++i) {
      mirror[i] = divergence->gradient(x[i]);
    }
  }

  // As in the limit, masked items share the smallest weights, and the others get the rest.
  void project_masked(ConstVector point, ConstVector theta, Vector x, Space space, Vector mirror) {
    const std::size_t n = theta.size();
    std::size_t open = 0;
    for (std::size_t i = 0; i < n; ++i) {
      is_masked_[i] = std::isfinite(theta[i]) ? 0 : 1;
      if (is_masked_[i] != 0) {
        detail::require_mask(i, point[i], theta[i], space, polytope, *divergence);
      } else {
        theta_[open++] = theta[i];
      }
    }
    if (open == 0) {
      throw InputError("every item is masked; leave at least one entry finite");
    }
    const Vector open_theta(theta_.data(), open);
    solve(open_theta, order_.extent(theta_.data(), open), {scratch_.data(), open},
          mirror.empty() ? Vector() : open_theta);

    const ConstVector rest = polytope.weights().subspan(open);
    detail::CompensatedSum extra;
    for (const double weight : rest) {
      extra += weight - rest.back();
    }
    const double share = rest.back() + extra.value() / static_cast<double>(rest.size());
    const double share_level = mirror.empty() ? 0 : divergence->gradient(share);
    for (std::size_t i = 0, next = 0; i < n; next += is_masked_[i++] != 0 ? 0 : 1) {
      x[i] = is_masked_[i] != 0 ? share : scratch_[next];
      if (!mirror.empty()) {
        mirror[i] = is_masked_[i] != 0 ? share_level : theta_[next];
      }
    }
  }

  // Solve for |θ|. Taking min(y, 0) for y is taking min(x, |z|) for x; then restore the signs.
  void project_signed(ConstVector point, ConstVector theta, Vector x, Space space) {
    const std::size_t n = theta.size();
    const Vector sizes(scratch_.data(), n);
    const Vector z(signed_z_.data(), n);
    if (space == Space::primal || g_.kind == InverseGradient::Kind::linear) {
      std::copy(point.begin(), point.end(), z.begin());
    } else {
      kernels_.values(g_, theta.data(), n, {}, -infinity, infinity, z.data());
    }
    std::transform(theta.begin(), theta.end(), sizes.begin(), [](double t) { return std::abs(t); });
    solve(sizes, order_.extent(sizes.data(), n), x, {});
    for (std::size_t i = 0; i < n; ++i) {
      // Adding 0 turns −0 into 0.
      x[i] = std::copysign(std::min(x[i], std::abs(z[i])), z[i]) + 0.0;
    }
  }

  const detail::OrderKernels& order_ = detail::order_kernels();
  const detail::InverseGradientKernels& kernels_ = detail::inverse_gradient_kernels();
  InverseGradient g_;
  detail::BuiltInBackend* built_in_ = nullptr;
  Buffer<double> theta_;
  Buffer<double> scratch_;
  Buffer<std::uint32_t> items_;
  Buffer<std::uint8_t> is_masked_{polytope.items()};
  Buffer<double> signed_z_{polytope.is_signed() ? polytope.items() : 0};
  std::optional<detail::Sorter> sorter_;
  bool has_shortcut_ = false;
  bool has_backend_order_ = false;
};

Projector::Projector(const Polytope& polytope, const Spec& divergence, const Spec& backend)
    : Projector(polytope, divergences().make(divergence, polytope), backend) {}

Projector::Projector(const Polytope& polytope, std::shared_ptr<const Divergence> divergence,
                     const Spec& backend) {
  if (!divergence) {
    throw InputError("the divergence is a null pointer; give a divergence or its name");
  }
  state_ = std::make_unique<State>(polytope, std::move(divergence), backend);
}

Projector::Projector(Projector&& other) noexcept = default;
Projector& Projector::operator=(Projector&& other) noexcept = default;
Projector::~Projector() = default;

void Projector::project(ConstVector point, Vector x, Space space) {
  state_->project(point, x, space, {});
}

void Projector::project(ConstVector theta, Vector x, Vector mirror) {
  if (!mirror.empty()) {
    detail::require_size("the dual point", mirror.size(), state_->items);
  }
  state_->project(theta, x, Space::dual, mirror);
}

void Projector::project_rows(ConstVector points, Vector xs, Space space, unsigned threads) {
  const auto make_projector = [&] {
    // Without warm starts, no row's last digits depend on the row before it.
    Spec backend = state_->parameters.to_spec();
    if (backend.find("warm_start") != nullptr) {
      backend.set("warm_start", false);
    }
    return Projector(state_->polytope, state_->divergence, backend);
  };
  state_->backend->work += detail::project_rows(state_->row_projectors, make_projector,
                                                state_->items, points, xs, space, threads);
}

Order Projector::order(ConstVector x) {
  detail::require_size("the projection", x.size(), polytope().items());
  const Order known = known_order();
  WorkCounts uncounted;
  return known.empty() ? sort(x, uncounted) : known;
}

Order Projector::known_order() { return state_->known_order(); }
Order Projector::sort(ConstVector x, WorkCounts& work) { return state_->sort(x, work); }

void Projector::keep_state(StateKeeper& state) {
  if (auto* built_in = dynamic_cast<detail::BuiltInBackend*>(state_->backend.get())) {
    built_in->keep_state(state);
  } else if (warm_starts()) {
    throw InputError(
        "the back-end " + detail::quote(state_->parameters.type()) +
        " reuses its last projection, which cannot be saved; use a built-in or a cold one");
  }
}

const Polytope& Projector::polytope() const { return state_->polytope; }
const Divergence& Projector::divergence() const { return *state_->divergence; }
bool Projector::warm_starts() const { return state_->backend->warm_starts(); }
const WorkCounts& Projector::work() const { return state_->backend->work; }

std::string Projector::method() const {
  const std::string method = state_->backend->method();
  return method.empty() ? state_->parameters.type() : method;
}

}  // namespace permulearn
