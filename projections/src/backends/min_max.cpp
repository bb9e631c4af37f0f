// Euclidean projection for a handful of items, where mispredicted branches cost PAV more than the
// O(n²) closed form does.
//
// With s = c − θ by rank, y is the least-squares rising fit to s, and x = θ + y = c + (y − s). The
// sums of y are the greatest convex minorant of the sums of s. Its slope at rank i is
//
//     yᵢ = max over j ≤ i of min over k ≥ i of the mean of s on [j, k]:
//
// from any start j, the least slope to a later sum is no more than the minorant's at i, and it is
// that slope when j begins i's block. For one j, the minima for all i are a running minimum from
// k = n down. So n(n + 1)/2 means, each one difference of prefix sums, give all of y.
#include <array>
#include <cassert>
#include <utility>

#include "backends/built_in_backend.hpp"

namespace permulearn::detail {
namespace {

/// One instance for each n, so that the loops unroll into straight code.
template <std::size_t n>
void min_max_of(const double* sorted, const double* c, const std::uint32_t* order, double* x) {
  // No block spans a gap in θ wider than the weights do. Narrowing such gaps changes no x, and
  // keeps the sums small.
  const double least_weight = c[n - 1];
  const double greatest_weight = c[0];
  std::array<double, n> single{};
  std::array<double, n + 1> sums{};
  std::array<double, n> y;
#pragma GCC unroll 16
  for (std::size_t i = 1; i < n; ++i) {
    const double gap = std::min(sorted[i - 1] - sorted[i], greatest_weight - least_weight);
    single[i] = single[i - 1] + (gap + (c[i] - c[i - 1]));
    sums[i + 1] = sums[i] + single[i];
  }
#pragma GCC unroll 16
  for (std::size_t j = 0; j < n; ++j) {
    double least = 0;
#pragma GCC unroll 16
    for (std::size_t k = n - 1; k > j; --k) {
      const double mean = (sums[k + 1] - sums[j]) * (1 / static_cast<double>(k + 1 - j));
      least = k == n - 1 ? mean : std::min(least, mean);
      y[k] = j == 0 ? least : std::max(y[k], least);
    }
    // Rank j alone is not taken from the sums, so that it can get exactly its weight.
    least = j == n - 1 ? single[j] : std::min(least, single[j]);
    const double shift = (j == 0 ? least : std::max(y[j], least)) - single[j];
    // Among ties, a shift within the sums' rounding would turn an exact 0 into 1e-17.
    const bool is_rounding = std::abs(shift) <= 2 * epsilon * std::abs(sums[j + 1]);
    x[order[j]] =
        std::min(std::max(c[j] + (is_rounding ? 0 : shift), least_weight), greatest_weight);
  }
}

template <std::size_t... below>
constexpr auto min_max_table(std::index_sequence<below...> /*sizes*/) {
  return std::array{&min_max_of<below + 1>...};
}

class MinMax final : public BuiltInBackend {
public:
  using BuiltInBackend::BuiltInBackend;

  std::string method() const override { return "min_max"; }
  bool sorts() const override { return true; }
  Order order() override { return {order_.data(), count_}; }

  void solve(ConstVector theta, Extent /*extent*/, Vector x) override {
    static constexpr auto by_size =
        min_max_table(std::make_index_sequence<most_items_for_min_max>());
    count_ = theta.size();
    assert(count_ <= most_items_for_min_max);
    std::array<double, most_items_for_min_max> sorted;
    pooling_.order.rank_values(theta.data(), count_, order_.data(), sorted.data());
    by_size[count_ - 1](sorted.data(), pooling_.weights(), order_.data(), x.data());
    ++work.sorts;
    work.evaluations += count_ * (count_ + 1) / 2;
  }

private:
  std::array<std::uint32_t, most_items_for_min_max> order_{};
  std::size_t count_ = 0;
};

}  // namespace

std::unique_ptr<Backend> make_min_max(const Polytope& polytope, const Divergence& divergence) {
  return std::make_unique<MinMax>(polytope, divergence);
}

}  // namespace permulearn::detail
