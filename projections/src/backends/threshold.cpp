// The simplex, capped simplex, top-k and ℓ₁ ball need no sort.
//
// They are slices {cₙ ≤ xᵢ ≤ c₁, Σx = Σc} of a box. With a multiplier γ for the sum, each xᵢ is
// solved alone: it is g(θᵢ + γ), clamped to [cₙ, c₁]. That sum rises with γ, so γ is one root.
// The item at the rank where the weights step down is not clamped away, and so brackets it. Items
// that are clamped all over the bracket are dropped from later steps.
#include "backends/built_in_backend.hpp"
#include "backends/simplex_kernels.hpp"
#include "ordering/selection.hpp"

namespace permulearn::detail {
namespace {

/// Null if there is none.
SimplexKernel simplex_kernel_for(const Polytope& polytope, const Divergence& divergence) {
  const ConstVector c = polytope.weights();
  const double mass = c.front() - c.back();
  // The kernels do not rescale, so the mass must stay far from overflow and underflow.
  if (!(mass >= 1e-100 && mass <= 1e100) || c[1] != c.back()) {
    return nullptr;
  }
  const InverseGradient g = inverse_gradient_of(divergence);
  const SimplexKernels& kernels = simplex_kernels(c.size());
  switch (g.kind) {
    case InverseGradient::Kind::linear:
      return c.size() <= SimplexKernels::most_euclidean_items ? kernels.euclidean : nullptr;
    case InverseGradient::Kind::exponential:
      return c.back() == g.base ? kernels.entropy : nullptr;
    case InverseGradient::Kind::inverse_square:
      return c.back() == g.base ? kernels.tsallis_half : nullptr;
    default:
      return nullptr;
  }
}

class Threshold final : public BuiltInBackend {
public:
  Threshold(const Polytope& polytope, const Divergence& divergence, bool warm_start)
      : BuiltInBackend(polytope, divergence),
        top_count_(pooling_.run_of(0, {0, pooling_.items()}).end),
        // For an incremental divergence, the search ends in a few steps from anywhere.
        warm_start_(warm_start && !pooling_.is_incremental()),
        candidates_(polytope.items()),
        spare_(polytope.items()),
        kernel_(simplex_kernel_for(polytope, divergence)) {
    prepare(polytope.items());
    const bool keeps_powers = warm_start && kernel_ == simplex_kernels(count_).entropy &&
                              count_ >= SimplexKernels::fewest_items_to_keep_powers;
    task_ = {.count = count_,
             .bottom = least_,
             .top = greatest_,
             .top_level = levels_.ceiling,
             .warm_start = warm_start_ || keeps_powers,
             .last_theta = spare_.data(),
             .scratch = candidates_.data(),
             .work = &work,
             .last_greatest = unknown_value.high,
             .last_root = unknown_value.high};
  }

  std::string method() const override { return "threshold"; }
  bool warm_starts() const override { return task_.warm_start; }
  bool has_shortcut() const override { return kernel_ != nullptr; }

  bool take_shortcut(ConstVector theta, Vector x, Vector mirror) override {
    return kernel_(task_, theta.data(), x.data(), mirror.empty() ? nullptr : mirror.data());
  }

  void solve(ConstVector theta, Extent extent, Vector x) override {
    task_.last_greatest = unknown_value.high;  // The kernel's buffers are about to be reused.
    if (theta.size() != count_) {
      prepare(theta.size());
    }
    const double pivot = pivot_rank_ == 0 ? extent.greatest
                                          : value_at_rank(pooling_.order, theta, pivot_rank_,
                                                          candidates_.data(), spare_.data(), work);
    // The pivot's own x lies between the least and the greatest weight.
    const DoubleDouble low = std::max(DoubleDouble::sum(mean_level_, -extent.greatest),
                                      DoubleDouble::sum(levels_.floor, -pivot));
    const DoubleDouble high = std::max(low, std::min(DoubleDouble::sum(mean_level_, -extent.least),
                                                     DoubleDouble::sum(levels_.ceiling, -pivot)));
    const bool is_warm = warm_start_ && std::isfinite(last_pivot_level_);
    work.warm_starts += is_warm ? 1 : 0;
    const DoubleDouble start =
        DoubleDouble::sum(is_warm ? last_pivot_level_ : start_level_, -pivot);
    gamma_ = find_gamma(theta, extent, low, high, start);
    last_pivot_level_ = gamma_.mirror(pivot);
    work.evaluations += theta.size();
    pooling_.kernels.values(pooling_.g(), theta.data(), theta.size(), gamma_, least_, greatest_,
                            x.data());
  }

  bool mirror_image(ConstVector theta, Vector mirror) override {
    const InverseGradient linear{InverseGradient::Kind::linear};
    pooling_.kernels.values(linear, theta.data(), theta.size(), gamma_, levels_.floor,
                            levels_.ceiling, mirror.data());
    return true;
  }

  void keep_state(StateKeeper& state) override {
    std::uint64_t count = count_;
    state.keep("threshold.count", count);
    if (state.is_restoring()) {
      prepare(std::clamp<std::size_t>(count, 1, pooling_.items()));
    }
    state.keep("threshold.root", task_.last_root);
    state.keep("threshold.pivot_level", last_pivot_level_);
  }

private:
  /// For the first `count` weights, which are fewer than all if some items are masked.
  void prepare(std::size_t count) {
    const double* c = pooling_.weights();
    count_ = count;
    greatest_ = c[0];
    least_ = c[count - 1];
    levels_ = {pooling_.levels()[count - 1], pooling_.levels()[0]};
    const bool has_middle = top_count_ < count && c[top_count_] != least_;

    pivot_rank_ = has_middle ? top_count_ : top_count_ - 1;
    // On a simplex, the sum alone keeps every x below the top weight.
    window_ = {levels_.floor, pivot_rank_ == 0 ? infinity : levels_.ceiling};
    is_smooth_ = window_.floor == -infinity && window_.ceiling == infinity;
    mean_level_ = pooling_.mean_level({0, count});
    start_level_ = pivot_rank_ == 0 && levels_.ceiling < infinity
                       ? levels_.ceiling
                       : pooling_.divergence().gradient(least_ / 2 + greatest_ / 2);
    last_pivot_level_ = unknown_value.high;
  }

  DoubleDouble find_gamma(ConstVector candidates, Extent extent, DoubleDouble low,
                          DoubleDouble high, DoubleDouble start) {
    const InverseGradient& g = pooling_.g();
    const double scale = static_cast<double>(top_count_) * (greatest_ - least_) + std::abs(least_);
    RootSearch search(g, low, high, start, is_smooth_, scale);
    std::size_t at_ceiling = 0;
    // A filter costs a pass, so it must promise to drop most of many items. Both limits were
    // chosen.
    constexpr std::size_t most_unfiltered = 64;
    for (bool should_filter = !is_smooth_ && count_ > most_unfiltered;;) {
      if (should_filter) {
        // Items that stay outside the window for every γ in the bracket are settled.
        const Extent open{(-search.high() + window_.floor).high,
                          (-search.low() + window_.ceiling).high};
        if (open.least > extent.least || open.greatest < extent.greatest) {
          work.visits += candidates.size();
          const Filtered found =
              pooling_.order.filter(candidates.data(), candidates.size(), open, candidates_.data());
          candidates = {candidates_.data(), found.kept};
          at_ceiling += found.above;
        }
      }
      const PrimalSums sums = pooling_.sums(candidates, search.at(), window_);
      const auto size = static_cast<double>(candidates.size());
      const Excess excess =
          pooling_.clamped_excess(sums, candidates.size(), at_ceiling, {0, count_}, top_count_);
      if (search.finish_or_step(excess)) {
        return search.at();
      }
      should_filter = size > most_unfiltered &&
                      (excess.value > 0 ? sums.at_floor : sums.at_ceiling) > 0.6 * size;
    }
  }

  std::size_t top_count_;
  bool warm_start_;
  Buffer<double> candidates_;
  Buffer<double> spare_;
  SimplexKernel kernel_;
  SimplexTask task_{};

  std::size_t count_ = 0;
  double greatest_ = 0;
  double least_ = 0;

  Window levels_;
  Window window_;
  bool is_smooth_ = false;
  std::size_t pivot_rank_ = 0;
  double mean_level_ = 0;
  double start_level_ = 0;

  DoubleDouble gamma_;
  double last_pivot_level_ = 0;
};

}  // namespace

bool is_box_slice(const Polytope& polytope) {
  const ConstVector c = polytope.weights();
  return std::count_if(c.begin(), c.end(),
                       [&](double weight) { return c.back() < weight && weight < c.front(); }) <= 1;
}

bool has_simplex_kernel(const Polytope& polytope, const Divergence& divergence) {
  return simplex_kernel_for(polytope, divergence) != nullptr;
}

std::unique_ptr<Backend> make_threshold(const Polytope& polytope, const Divergence& divergence,
                                        bool warm_start) {
  return std::make_unique<Threshold>(polytope, divergence, warm_start);
}

}  // namespace permulearn::detail
