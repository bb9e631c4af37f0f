#include "blocks/ranked_items.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "ordering/selection.hpp"

namespace permulearn::detail {

RankedItems::RankedItems(const Pooling& pooling, Plan plan, bool warm_start)
    : pooling_(pooling), plan_(plan), theta_(pooling.items()), items_(pooling.items()) {
  const std::size_t n = pooling.items();
  if (!groups()) {
    sorter_.emplace(n, warm_start && plan == Plan::sorted);
  }
  if (plan != Plan::sorted) {
    spare_theta_ = Buffer<double>(n);
    spare_sample_ = Buffer<double>(n);
    spare_items_ = Buffer<std::uint32_t>(n);
  }
  for (std::size_t rank = 0; groups() && rank < n; rank = pooling.run_of(rank, {rank, n}).end) {
    run_starts_.push_back(static_cast<std::uint32_t>(rank));
  }
}

void RankedItems::arrange(ConstVector theta, Extent extent) {
  assert(theta.size() >= 2 && theta.size() <= pooling_.items());
  lay_out(theta, extent);
  assert(is_laid_out());
}

// No θ is above one of an earlier run, and the sorted ranks fall.
bool RankedItems::is_laid_out() const {
  double least_before = infinity;
  for (Range run; run.end < count_;) {
    run = pooling_.run_of(run.end, all());
    const auto [least, greatest] = std::minmax_element(theta() + run.begin, theta() + run.end);
    if (!(*greatest <= least_before)) {
      return false;
    }
    least_before = *least;
  }
  return std::is_sorted(theta() + sorted_.begin, theta() + sorted_.end, std::greater<>());
}

void RankedItems::lay_out(ConstVector theta, Extent extent) {
  count_ = theta.size();
  if (plan_ == Plan::sorted) {
    sorter_->sort(theta, extent, items_.data(), theta_.data(), pooling_.work);
    sorted_ = all();
    return;
  }
  std::copy(theta.begin(), theta.end(), theta_.data());
  if (keeps_items()) {
    std::iota(items_.data(), items_.data() + count_, 0U);
  }
  sorted_ = {};
  if (groups()) {
    group(all(), 0, run_starts().size());
    return;
  }
  // A short first or last run is sorted with the rest, which is cheaper than selecting it.
  const Range first = pooling_.run_of(0, all());
  const Range last = pooling_.run_of(count_ - 1, all());
  const Range middle{first.size() * 8 > last.begin ? first.end : 0,
                     last.size() * 8 > count_ ? last.begin : count_};
  if (middle.end < count_) {
    split_at(all(), middle.end);
  }
  if (middle.begin > 0 && !middle.empty()) {
    split_at({0, middle.end}, middle.begin);
  }
  if (!middle.empty()) {
    sort_range(middle);
  }
  sorted_ = middle;
}

void RankedItems::arrange_around(Range gap, ConstVector theta, const std::uint32_t* items) {
  count_ = theta.size() + gap.size();
  sorted_ = all();
  if (theta.empty()) {
    return;
  }
  sorter_->forget_order();
  sorter_->sort(theta, pooling_.order.extent(theta.data(), theta.size()), items_.data(),
                theta_.data(), pooling_.work);
  sorter_->forget_order();
  std::uint32_t* order = items_.data();
  std::transform(order, order + theta.size(), order,
                 [&](std::uint32_t place) { return items[place]; });
  std::copy_backward(order + gap.begin, order + theta.size(), order + count_);
  std::copy_backward(&theta_[gap.begin], &theta_[theta.size()], &theta_[count_]);
}

Order RankedItems::run_starts() const {
  return {run_starts_.begin(), std::lower_bound(run_starts_.begin(), run_starts_.end(), count_)};
}

void RankedItems::group(Range range, std::size_t first_run, std::size_t end_run) {
  if (end_run - first_run <= 1) {
    return;
  }
  if (range.size() <= OrderKernels::most_ranked_values) {
    sort_range(range);
    return;
  }
  const std::size_t middle_run = (first_run + end_run) / 2;
  const std::size_t rank = run_starts_[middle_run];
  split_at(range, rank);
  group({range.begin, rank}, first_run, middle_run);
  group({rank, range.end}, middle_run, end_run);
}

void RankedItems::sort_range(Range range) {
  const ConstVector values(&theta_[range.begin], range.size());
  if (sorter_) {
    sorter_->sort(values, extent(range), spare_items_.data(), spare_theta_.data(), pooling_.work);
  } else {
    pooling_.order.rank_values(values.data(), values.size(), spare_items_.data(),
                               spare_theta_.data());
    pooling_.work.visits += values.size();
  }
  std::copy_n(spare_theta_.data(), range.size(), &theta_[range.begin]);
  if (!keeps_items()) {
    return;
  }
  for (std::size_t i = 0; i < range.size(); ++i) {
    spare_items_[i] = items_[range.begin + spare_items_[i]];
  }
  std::copy_n(spare_items_.data(), range.size(), &items_[range.begin]);
}

Extent RankedItems::extent(Range range) const {
  if (is_sorted(range)) {
    return {theta_[range.end - 1], theta_[range.begin]};
  }
  return pooling_.order.extent(&theta_[range.begin], range.size());
}

std::size_t RankedItems::partition(Range range, const double* keys, double pivot) {
  pooling_.work.visits += range.size();
  if (!keeps_items()) {
    assert(keys == theta());
    return range.begin + pooling_.order.partition_values(pivot, &theta_[range.begin], range.size(),
                                                         spare_theta_.data());
  }
  return range.begin + pooling_.order.partition(keys + range.begin, pivot, &theta_[range.begin],
                                                &items_[range.begin], range.size(),
                                                spare_theta_.data(), spare_items_.data());
}

std::size_t RankedItems::split_by_level(Range range, DoubleDouble gamma, double level,
                                        bool takes_equal) {
  assert(range.empty() || pooling_.is_flat(range));  // Items may move only within their run.
  assert(std::isinf(level) || gamma.is_finite());
  if (std::isinf(level)) {
    return level > 0 ? range.begin : range.end;
  }
  // The double nearest to the limit on θ may fall on either side of it.
  const double limit = (-gamma + level).high;
  const DoubleDouble at_limit = DoubleDouble::sum(level, -limit);
  const bool takes_limit = takes_equal ? at_limit <= gamma : at_limit < gamma;
  const double pivot = takes_limit ? next_below(limit) : limit;
  if (is_sorted(range)) {
    return static_cast<std::size_t>(
        std::partition_point(theta() + range.begin, theta() + range.end,
                             [&](double value) { return value > pivot; }) -
        theta());
  }
  return partition(range, theta(), pivot);
}

double RankedItems::theta_at(Range range, std::size_t rank) {
  if (range.size() == 1) {
    return theta_[rank];
  }
  return value_at_rank(pooling_.order, {&theta_[range.begin], range.size()}, rank - range.begin,
                       spare_theta_.data(), spare_sample_.data(), pooling_.work);
}

// Leaves no θ before `rank` smaller than one from it on.
void RankedItems::split_at(Range range, std::size_t rank) {
  const double value = theta_at(range, rank);
  const std::size_t first_not_above = partition(range, theta(), value);
  if (first_not_above < rank) {
    partition({first_not_above, range.end}, theta(), next_below(value));
  }
}

Order RankedItems::order() const {
  return plan_ == Plan::sorted ? Order(items_.data(), count_) : Order();
}

}  // namespace permulearn::detail
