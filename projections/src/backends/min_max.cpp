// Projection for a handful of items, where mispredicted branches cost PAV more than the
// O(n²) closed form does.
//
// Take the Euclidean divergence first. With s = c − θ by rank, y is the least-squares rising fit to
// s, and x = θ + y = c + (y − s). The sums of y are the greatest convex minorant of the sums of s.
// Its slope at rank i is
//
//     yᵢ = max over j ≤ i of min over k ≥ i of the mean of s on [j, k]:
//
// from any start j, the least slope to a later sum is no more than the minorant's at i, and it is
// that slope when j begins i's block. For one j, the minima for all i are a running minimum from
// k = n down. So n(n + 1)/2 means, each one difference of suffix sums, give all of y.
//
// Under entropy a block's value rises with −Σe^θ / Σc, which is a mean too, of −e^θ/c with the
// weights c. So the same formula holds, and xᵢ is cᵢ times rank i's own value over yᵢ.
//
// No block spans a gap in θ wider than the weights' levels do. Narrowing such gaps changes no x,
// and keeps the sums small.
#include "backends/built_in_backend.hpp"
#include "backends/min_max_kernels.hpp"

namespace permulearn::detail {
namespace {

class MinMax final : public BuiltInBackend {
public:
  MinMax(const Polytope& polytope, const Divergence& divergence, bool warm_start)
      : BuiltInBackend(polytope, divergence),
        is_entropy_(pooling_.g().kind == InverseGradient::Kind::exponential),
        warm_start_(warm_start),
        kernel_(min_max_kernel(is_entropy_, polytope.items())) {
    const std::size_t n = polytope.items();
    const double* levels = pooling_.levels();
    for (std::size_t k = 0; k < n; ++k) {
      for (std::size_t j = 0; j <= k; ++j) {
        task_.factors[k][j] = is_entropy_ ? -1 / pooling_.weight_sum({j, k + 1}).value()
                                          : 1 / static_cast<double>(k + 1 - j);
      }
      task_.own_factors[k] = task_.factors[k][k];
      task_.weights[k] = pooling_.weights()[k];
    }
    // Any factor above 1 keeps a narrowed gap too wide for a block.
    task_.widest_gap = 1.25 * (levels[0] - levels[n - 1]);
    task_.base = pooling_.g().base;
    task_.work = &work;
  }

  std::string method() const override { return "min_max"; }
  bool warm_starts() const override { return warm_start_; }
  bool sorts() const override { return true; }
  Order order() override { return {task_.order.data(), task_.count}; }

  void solve(ConstVector theta, Extent /*extent*/, Vector x) override { run(theta, infinity, x); }

  bool has_shortcut() const override { return true; }
  bool take_shortcut(ConstVector theta, Vector x, Vector mirror) override {
    // Within this limit, no difference of two θ overflows.
    if (!run(theta, 1e300, x)) {
      return false;
    }
    // No weight is near the domain's end, so x has lost nothing to underflow.
    if (!mirror.empty() && is_entropy_) {
      pooling_.kernels.logarithms(pooling_.g(), x.data(), x.size(), mirror.data());
    } else if (!mirror.empty()) {
      pooling_.kernels.values(pooling_.g(), x.data(), x.size(), {}, -infinity, infinity,
                              mirror.data());
    }
    return true;
  }

private:
  bool run(ConstVector theta, double largest, Vector x) {
    if (theta.size() != task_.count) {
      prepare(theta.size());
    }
    const bool is_done = kernel_(task_, theta.data(), largest, x.data());
    task_.is_warm = warm_start_ && is_done;
    return is_done;
  }

  /// For the first `count` weights, which are fewer than all if some items are masked.
  void prepare(std::size_t count) {
    task_.count = count;
    task_.is_warm = false;
    task_.order.fill(0);
    task_.level_drops.fill(0);
    for (std::size_t rank = 0; rank + 1 < count; ++rank) {
      task_.level_drops[rank] = pooling_.levels()[rank] - pooling_.levels()[rank + 1];
    }
  }

  bool is_entropy_;
  bool warm_start_;
  MinMaxKernel kernel_;
  MinMaxTask task_;
};

}  // namespace

bool suits_min_max(const Polytope& polytope, const Divergence& divergence) {
  if (polytope.items() > MinMaxTask::most_items) {
    return false;
  }
  const InverseGradient g = inverse_gradient_of(divergence);
  const double greatest = polytope.weights().front() - g.base;
  const double least = polytope.weights().back() - g.base;
  if (g.kind == InverseGradient::Kind::linear) {
    return std::max(greatest, -least) < 1e300;
  }
  // The narrowed θ then spans at most 130, so its rounding costs e^θ only its last two digits.
  return g.kind == InverseGradient::Kind::exponential && least > 1e-100 && least < 1e100 &&
         greatest <= 1000 * least;
}

std::unique_ptr<Backend> make_min_max(const Polytope& polytope, const Divergence& divergence,
                                      bool warm_start) {
  return std::make_unique<MinMax>(polytope, divergence, warm_start);
}

}  // namespace permulearn::detail
