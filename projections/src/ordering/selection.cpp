#include "ordering/selection.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "numeric/double_double.hpp"

namespace permulearn::detail {

// Floyd and Rivest's idea: a sample brackets the rank, and one vector pass keeps what is inside.
double value_at_rank(const OrderKernels& kernels, ConstVector values, std::size_t rank,
                     double* scratch, double* spare, WorkCounts& work) {
  assert(rank < values.size());
  constexpr std::size_t samples = OrderKernels::most_ranked_values;
  std::array<double, samples> sample;
  std::array<double, samples> sorted;
  std::array<std::uint32_t, samples> order;
  std::uint64_t state = values.size();
  bool has_stalled = false;

  while (values.size() > samples) {
    const std::size_t count = values.size();
    for (double& drawn : sample) {
      state = state * 6364136223846793005U + 1442695040888963407U;
      drawn = values[(state >> 32U) * count >> 32U];
    }
    kernels.rank_values(sample.data(), samples, order.data(), sorted.data());
    // One value alone makes progress however many ties there are.
    const std::size_t margin = has_stalled ? 0 : 3;
    const std::size_t centre = rank * samples / count;
    Extent range{centre + margin < samples ? sorted[centre + margin] : -infinity,
                 centre >= margin ? sorted[centre - margin] : infinity};
    Filtered found = kernels.filter(values.data(), count, range, scratch);
    work.visits += count;
    if (rank < found.above || rank >= found.above + found.kept) {
      range = rank < found.above ? Extent{next_above(range.greatest), infinity}
                                 : Extent{-infinity, next_below(range.least)};
      found = kernels.filter(values.data(), count, range, scratch);
      work.visits += count;
    } else if (range.least == range.greatest) {
      return range.least;
    }
    has_stalled = found.kept > count - count / 8;
    rank -= found.above;
    values = {scratch, found.kept};
    std::swap(scratch, spare);
  }
  kernels.rank_values(values.data(), values.size(), order.data(), sorted.data());
  work.visits += values.size();
  return sorted[rank];
}

}  // namespace permulearn::detail
