#include "blocks/pooling.hpp"

#include <algorithm>
#include <cassert>
#include <functional>

namespace permulearn::detail {

Pooling::Pooling(const Polytope& polytope, const Divergence& divergence, WorkCounts& counts)
    : work(counts),
      polytope_(polytope),
      divergence_(divergence),
      incremental_(dynamic_cast<const IncrementalDivergence*>(&divergence)),
      domain_(divergence.domain()),
      g_(inverse_gradient_of(divergence)),
      levels_(polytope.items()),
      interior_{0, polytope.items()},
      suffix_sums_(polytope.items() + 1) {
  const ConstVector c = polytope.weights();
  // Beyond every weight, and for most weights far enough from overflow for any sum.
  g_.limit = std::max(1e200, 4 * std::max(std::abs(c.front()), std::abs(c.back())));
  if (g_.kind == InverseGradient::Kind::logistic) {
    g_of_odds_ = g_;
    g_of_odds_.kind = InverseGradient::Kind::of_odds;
    powers_ = Buffer<double>(c.size());
  }
  for (std::size_t i = c.size(); i-- > 0;) {
    const bool repeats = i + 1 < c.size() && c[i] == c[i + 1];
    levels_[i] = repeats ? levels_[i + 1] : divergence.gradient(c[i]);
    suffix_sums_[i] = suffix_sums_[i + 1];
    suffix_sums_[i] += c[i] - g_.base;
    interior_.begin += levels_[i] == infinity ? 1 : 0;
    interior_.end -= levels_[i] == -infinity ? 1 : 0;
  }
}

Range Pooling::run_of(std::size_t rank, Range within) const {
  const double* c = weights();
  Range run{rank, rank + 1};
  if (rank > within.begin && c[rank - 1] == c[rank]) {
    run.begin = std::lower_bound(c + within.begin, c + rank, c[rank], std::greater<>()) - c;
  }
  if (run.end < within.end && c[run.end] == c[rank]) {
    run.end = std::upper_bound(c + rank, c + within.end, c[rank], std::greater<>()) - c;
  }
  return run;
}

CompensatedSum Pooling::weight_sum(Range range) const {
  CompensatedSum sum = suffix_sums_[range.begin];
  sum += -suffix_sums_[range.end].rounded;
  sum.error -= suffix_sums_[range.end].error;
  return sum;
}

double Pooling::mean_level(Range range) const {
  if (is_flat(range)) {
    return levels_[range.begin];
  }
  const double mean = g_.base + weight_sum(range).value() / static_cast<double>(range.size());
  // The mean of unequal weights is inside the domain, even if it rounds to an end.
  return divergence_.gradient(
      std::clamp(mean, next_above(domain_.lower), next_below(domain_.upper)));
}

// θ is rounded to its distance from the greatest, so a wide span would cost e^θ digits: one of 64
// costs about two. The least number of items was chosen for speed.
void Pooling::keep_powers(ConstVector theta) {
  const bool pays = g_.kind == InverseGradient::Kind::logistic && theta.size() >= 64 &&
                    theta.front() - theta.back() <= 64;
  theta_of_powers_ = pays ? theta : ConstVector();
  if (pays) {
    work.evaluations += theta.size();
    kernels.values({InverseGradient::Kind::exponential}, theta.data(), theta.size(),
                   {-theta.front(), 0}, 0, infinity, powers_.data());
  }
}

Pooling::Arguments Pooling::cheapest(ConstVector theta, DoubleDouble gamma) const {
  if (!theta_of_powers_.empty() && theta.size() > 8) {
    const std::ptrdiff_t first = theta.data() - theta_of_powers_.data();
    assert(first >= 0 && static_cast<std::size_t>(first) + theta.size() <= theta_of_powers_.size());
    if (const double top = gamma.mirror(theta_of_powers_.front()); std::abs(top) <= 64) {
      return {g_of_odds_, powers_.data() + first, {std::exp(top), 0}};
    }
  }
  return {g_, theta.data(), gamma};
}

void Pooling::excesses(const double* theta, Range range, DoubleDouble gamma, double* excess,
                       double* slope) const {
  work.evaluations += range.size();
  const Arguments at = cheapest({theta + range.begin, range.size()}, gamma);
  kernels.excesses(at.g, at.theta, weights() + range.begin, range.size(), at.gamma,
                   excess + range.begin, slope + range.begin);
}

PrimalSums Pooling::sums(ConstVector theta, DoubleDouble gamma, Window window) const {
  const bool has_window = window.floor > -infinity || window.ceiling < infinity;
  const Arguments at = has_window ? Arguments{g_, theta.data(), gamma} : cheapest(theta, gamma);
  // Summing in pieces keeps the rounding error from growing with n.
  constexpr std::size_t piece = 2048;
  work.evaluations += theta.size();
  PrimalSums all = kernels.sums(at.g, at.theta, std::min(piece, theta.size()), at.gamma, window);
  if (theta.size() <= piece) {
    return all;
  }
  CompensatedSum tail{all.tail};
  for (std::size_t i = piece; i < theta.size(); i += piece) {
    const PrimalSums more =
        kernels.sums(at.g, at.theta + i, std::min(piece, theta.size() - i), at.gamma, window);
    tail += more.tail;
    all.magnitude += more.magnitude;
    all.slope += more.slope;
    all.from_upper += more.from_upper;
    all.at_floor += more.at_floor;
    all.at_ceiling += more.at_ceiling;
  }
  all.tail = std::isfinite(tail.rounded) ? tail.value() : tail.rounded;
  return all;
}

Excess Pooling::excess(const double* theta, Range range, DoubleDouble gamma) const {
  const PrimalSums found = sums({theta + range.begin, range.size()}, gamma);
  const CompensatedSum wanted = weight_sum(range);
  const double saturated = found.from_upper > 0
                               ? std::fma(found.from_upper, g_.upper - g_.base, -wanted.rounded)
                               : -wanted.rounded;
  return {(saturated - wanted.error) + found.tail, found};
}

// Σ(x − least) − Σ(c − least), with the counts subtracted before anything is rounded.
Excess Pooling::clamped_excess(const PrimalSums& found, std::size_t count, std::size_t at_ceiling,
                               Range range, std::size_t top_count) const {
  const double greatest = weights()[range.begin];
  const double least = weights()[range.end - 1];
  const double from_base =
      static_cast<double>(count) - found.at_floor - found.at_ceiling - found.from_upper;
  const double extra_tops = static_cast<double>(at_ceiling) + found.at_ceiling + found.from_upper -
                            static_cast<double>(top_count);
  double ends = extra_tops * (greatest - least) - (weights()[range.begin + top_count] - least) +
                from_base * (g_.base - least);
  ends += found.from_upper > 0 ? found.from_upper * (g_.upper - greatest) : 0;
  return {ends + found.tail, found};
}

DoubleDouble Pooling::pooled_value(const double* theta, Range range, Extent extent,
                                   DoubleDouble guess) const {
  const double level = mean_level(range);
  const DoubleDouble low = DoubleDouble::sum(level, -extent.greatest);
  if (!low.is_finite() || extent.least == extent.greatest) {
    return low;
  }
  DoubleDouble high = DoubleDouble::sum(level, -extent.least);
  const double total = weight_sum(range).value();
  if (g_.is_inverse_power() || g_.kind == InverseGradient::Kind::exponential) {
    // No x exceeds the whole sum. From there F is convex, and Newton's steps fall to the root.
    const DoubleDouble whole =
        DoubleDouble::sum(divergence_.gradient(g_.base + total), -extent.greatest);
    high = whole < high ? std::max(whole, low) : high;
  } else if (!guess.is_finite()) {
    guess = DoubleDouble::sum(level, -theta[range.begin + range.size() / 2]);
  }
  const double largest = std::max(std::abs(weights()[range.begin]), std::abs(total));
  RootSearch search(g_, low, high, guess, true, largest);
  while (!search.finish_or_step(excess(theta, range, search.at()))) {
  }
  return search.at();
}

void Pooling::write_block(const double* theta, Range range, DoubleDouble gamma, double* x) const {
  work.evaluations += range.size();
  kernels.values(g_, theta + range.begin, range.size(), gamma, weights()[range.end - 1],
                 weights()[range.begin], x + range.begin);
}

MeanItem Pooling::mean_item(const double* theta, Range range) const {
  const ConstVector values(theta + range.begin, range.size());
  const auto count = static_cast<double>(values.size());
  if (values.size() <= 1) {
    return {{values.empty() ? 0 : values[0], 0}, count};
  }
  if (g_.kind == InverseGradient::Kind::linear) {
    return {DoubleDouble::sum(values[0], sums(values, {-values[0], 0}).tail / count), count};
  }
  if (g_.kind == InverseGradient::Kind::exponential) {
    const double top = order.extent(values.data(), values.size()).greatest;
    const double total = sums(values, DoubleDouble::sum(-top, g_.parameter)).tail;
    return {DoubleDouble::sum(top, std::log(total / count)), count};
  }
  const std::size_t middle = range.begin + range.size() / 2;
  ++work.evaluations;
  return pool(mean_item(theta, {range.begin, middle}), mean_item(theta, {middle, range.end}));
}

MeanItem Pooling::pool(const MeanItem& a, const MeanItem& b) const {
  if (a.count == 0 || b.count == 0) {
    return a.count == 0 ? b : a;
  }
  assert(is_incremental());
  const MeanItem& higher = a.theta < b.theta ? b : a;
  const MeanItem& lower = a.theta < b.theta ? a : b;
  const double count = a.count + b.count;
  return {higher.theta + incremental_->pool(lower.theta - higher.theta, lower.count / count),
          count};
}

}  // namespace permulearn::detail
